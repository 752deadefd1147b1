"""Each layout, printed to each format and read back."""

import copy
import random
import re
from contextlib import suppress

import pytest

from benchmarks.document_files import Box, Line, as_docx, as_pdf, as_rtf, as_text
from benchmarks.document_layouts import edisim, specbuilder
from benchmarks.made_up_guide import made_up_guide
from graybox.importing import DocumentError
from graybox.importing.documents import read_guides
from graybox.importing.layouts import find_guides
from graybox.importing.readers import Document, read_document

HEAD = "Lakeside Power, X12 004010"


def early_specbuilder(guide):
    return specbuilder(guide, late_edition=False)


def read(lines, write=as_pdf):
    [guide] = read_guides(write(lines, HEAD))
    return guide


def texts(paragraphs):
    return [paragraph.text for paragraph in paragraphs]


def places(guide):
    return ["/".join([*(loop.id for loop in segment.loops), segment.id]) for segment in guide.segments]


def page(guide, segment_id):
    return next(segment for segment in guide.segments if segment.id == segment_id)


def element_facts(e):
    codes = [(code.value, code.name, texts(code.notes)) for code in e.codes]
    size = (e.requirement, e.type, e.min, e.max, e.usage, e.partial_codes)
    return e.position, e.number, e.name, size, e.definition, texts(e.notes), codes, [*map(element_facts, e.components)]


def segment_facts(s):
    head = (s.id, s.name, s.area, s.position, s.requirement, s.usage, s.max_use, s.opens_loop, s.purpose)
    notes = [(note.label, note.text) for note in s.notes + s.examples]
    loops = [(loop.id, loop.repeat) for loop in s.loops]
    return head, loops, texts(s.syntax_notes), texts(s.semantic_notes), notes, [*map(element_facts, s.elements)]


def index_of(lines, text):
    return next(n for n, line in enumerate(lines) if any(box.text.startswith(text) for box in line.boxes))


def line_of(*boxes, shaded=False):
    return Line([Box(left, width, text, shaded) for left, width, text in boxes])


@pytest.mark.parametrize("write", [as_pdf, as_docx, as_rtf])
@pytest.mark.parametrize("layout", [edisim, specbuilder, early_specbuilder])
def test_a_guide_reads_back_as_it_was_printed(layout, write):
    printed = made_up_guide()
    guide = read(layout(printed), write)

    assert [*map(segment_facts, guide.segments)] == [*map(segment_facts, printed.segments)]
    assert (guide.title, guide.set, guide.functional_group) == ("814 Lakeside Enrollment", "814", "GE")
    assert (guide.x12, guide.version, guide.warnings) == ("004010", "1.1", [])
    assert [(r.id, r.name, r.area, r.position, r.max_use, len(r.loops)) for r in guide.structure] == [
        (r.id, r.name, r.area, r.position, r.max_use, len(r.loops)) for r in printed.structure
    ]
    assert [(c.date, c.version, texts(c.paragraphs)) for c in guide.changes] == [
        (c.date, c.version, texts(c.paragraphs)) for c in printed.changes
    ]
    assert [(s.heading, texts(s.paragraphs)) for s in guide.front_notes] == [
        ("Scope", texts(printed.front_notes[0].paragraphs))
    ]


def test_loop_pages_give_the_nesting_in_text_which_has_no_brackets():
    guide = read(specbuilder(made_up_guide()), as_text)
    assert (places(guide), guide.warnings) == (places(made_up_guide()), [])


def test_nesting_that_nothing_shows_is_owned_to_be_a_guess():
    guide = read(edisim(made_up_guide()), as_text)
    assert places(guide)[-3:] == ["LIN/PTD/PTD", "LIN/QTY/QTY", "SE"]
    assert texts(guide.warnings)[-1] == (
        "The document does not show which loop holds the QTY loop. It was put in the LIN loop."
    )


def test_a_segment_belongs_to_the_printing_of_its_loop_that_it_follows():
    utility, customer, address = read(edisim(made_up_guide())).segments[2:5]
    assert address.loops[0] is customer.loops[0] is not utility.loops[0]
    assert utility.row is customer.row


@pytest.mark.parametrize("layout", [edisim, specbuilder])
def test_a_list_of_codes_goes_on_over_page_breaks_without_the_running_heads(layout):
    printed = made_up_guide(more_refs=1, codes_each=60)
    codes = read(layout(printed)).segments[7].elements[1].codes
    assert [(code.value, code.name, texts(code.notes)) for code in codes] == [
        (code.value, code.name, texts(code.notes)) for code in printed.segments[7].elements[1].codes
    ]
    assert codes[-1].at.number - codes[0].at.number >= 2


def test_pages_that_all_end_alike_keep_their_ends():
    guide = read(specbuilder(made_up_guide(more_refs=20)), as_text)
    assert all(len(segment.notes) == 2 and segment.examples for segment in guide.segments[7:27])


@pytest.mark.parametrize("layout", [edisim, specbuilder])
def test_a_document_may_hold_several_guides(layout):
    second = made_up_guide(more_refs=1)
    second.title, second.set_name, second.changes, second.front_notes = "814 Lakeside Drop", "Lakeside Drop", [], []
    guides = read_guides(as_pdf(layout(made_up_guide()) + layout(second), HEAD))
    assert [(guide.title, len(guide.segments)) for guide in guides] == [
        ("814 Lakeside Enrollment", 10),
        ("814 Lakeside Drop", 11),
    ]


def test_a_specimen_page_is_no_part_of_the_guide():
    lines = edisim(made_up_guide())
    specimen = lines[index_of(lines, "N4 Geographic") : index_of(lines, "LIN Item")]
    title = index_of(lines, "814 Lakeside")
    guide = read(lines[:title] + specimen + lines[title:])
    assert places(guide) == places(made_up_guide())
    assert "taken for a specimen" in guide.warnings[0].text


def test_what_follows_the_last_page_is_kept_as_notes():
    after = [Line([Box(0, 400, "Examples", bold=True)], starts_page=True), line_of((0, 400, "ST*814*0001"))]
    guide = read(edisim(made_up_guide()) + after)
    assert [(section.heading, texts(section.paragraphs)) for section in guide.back_notes] == [
        ("Examples", ["ST*814*0001"])
    ]


def test_without_a_structure_table_the_pages_give_the_loops():
    lines = edisim(made_up_guide())
    guide = read(lines[index_of(lines, "Segment:") :])
    assert places(guide)[:7] == places(made_up_guide())[:7]
    assert "No structure table" in guide.warnings[0].text


def test_a_page_that_the_table_lacks_is_placed_by_its_own_words():
    printed = made_up_guide()
    del printed.structure[3]
    address = page(read(edisim(printed)), "N4")
    assert ([loop.id for loop in address.loops], address.row) == (["N1"], None)


@pytest.mark.parametrize("write", [as_pdf, as_docx])
def test_each_cell_of_a_usage_table_is_labelled_with_its_column(write):
    lines = edisim(made_up_guide())
    at = index_of(lines, "Example:")
    lines[at:at] = [
        line_of((200, 100, "Ohio"), (300, 100, "Maine"), shaded=True),
        line_of((100, 100, "Request"), (200, 100, "Required"), (300, 100, "Not Used"), shaded=True),
        line_of((100, 100, "Response"), (200, 100, "Required if it was asked for"), (300, 100, "N/A"), shaded=True),
    ]
    assert [(note.label, note.text) for note in read(lines, write).segments[0].notes[1:]] == [
        ("Ohio", "Request: Required"),
        ("Maine", "Request: Not Used"),
        ("Ohio", "Response: Required if it was asked for"),
        ("Maine", "Response: N/A"),
    ]


@pytest.mark.parametrize("write", [as_pdf, as_docx])
def test_each_state_has_its_own_box_and_its_rows_keep_their_words(write):
    lines = edisim(made_up_guide())
    at = index_of(lines, "Example:")
    lines[at:at] = [
        Line(
            [
                Box(0, 100, "OH Use:"),
                Box(100, 120, "Request:\nResponse:", True),
                Box(220, 200, "Required\nOptional", True),
            ]
        ),
        Line([Box(0, 100, "ME Use:"), Box(100, 320, "Same as OH", shaded=True)]),
    ]
    assert [(note.label, note.text) for note in read(lines, write).segments[0].notes[1:]] == [
        ("OH Use", "Request: Required"),
        ("OH Use", "Response: Optional"),
        ("ME Use", "Same as OH"),
    ]


def test_a_table_in_a_gray_box_is_not_a_list_of_codes():
    lines = edisim(made_up_guide())
    lines.insert(index_of(lines, "The sender gives"), line_of((160, 60, "NNN"), (220, 200, "Minutes"), shaded=True))
    number = page(read(lines), "BGN").elements[1]
    assert (number.codes, number.notes[0].text) == ([], "NNN\tMinutes")


def test_prose_that_starts_like_an_element_or_an_example_stays_prose():
    printed = made_up_guide()
    printed.segments[1].notes[0].text = "BGN*13 is sent by the supplier."
    printed.segments[1].elements[1].notes[0].text = "BGN02 127 Must Be Unique"
    bgn = page(read(edisim(printed)), "BGN")
    assert (len(bgn.elements), bgn.examples) == (3, [])
    assert texts(bgn.notes + bgn.elements[1].notes) == ["BGN*13 is sent by the supplier.", "BGN02 127 Must Be Unique"]


@pytest.mark.parametrize(
    ("mark", "last_columns", "usage"),
    [
        (">>", "", "must use"),
        ("X", "", "not used"),
        ("Rec", "", "recommended"),
        ("", " N/U", "not used"),
        ("", "", None),
    ],
)
def test_the_marks_of_other_editions_give_an_element_its_usage(mark, last_columns, usage):
    lines = edisim(made_up_guide())
    boxes = lines[index_of(lines, "N403")].boxes
    boxes[0].text, boxes[-1].text = mark, f"1 ID 3/15{last_columns}"
    [postal_code] = page(read(lines), "N4").elements
    assert (postal_code.usage, postal_code.type, postal_code.max) == (usage, "ID", 15)


def test_a_list_shorter_than_its_count_allows_any_code():
    lines = specbuilder(made_up_guide())
    del lines[index_of(lines, "CodeList Summary (Total Codes: 298, Included: 2)") + 2]
    guide = read(lines)
    assert page(guide, "BGN").elements[0].partial_codes
    assert texts(guide.warnings) == ["BGN01 is said to have 2 codes, but the list has 1, so any code is allowed."]


def test_a_component_whose_composite_has_no_row_does_not_join_the_element_before():
    lines = edisim(made_up_guide())
    del lines[index_of(lines, "QTY03") : index_of(lines, "C00101")]
    elements = page(read(lines), "QTY").elements
    assert [(e.position, e.number, len(e.components)) for e in elements] == [(2, "380", 0), (3, "C001", 1)]


def test_a_remark_among_the_codes_is_not_one_of_them():
    lines = specbuilder(made_up_guide())
    lines.insert(index_of(lines, "A76") + 1, line_of((100, 300, "NOTE Others may come.")))
    reason = page(read(lines), "REF").elements[1]
    assert ([code.value for code in reason.codes], texts(reason.notes)) == (["A13", "A76"], ["NOTE Others may come."])


def test_the_structure_table_is_the_one_most_like_the_pages():
    standard = made_up_guide()
    standard.structure[3].id = "N3"
    lines, other = edisim(made_up_guide()), edisim(standard)
    first_page = index_of(lines, "Segment:")
    guide = read([*lines[:first_page], *other[index_of(other, "Heading:") : first_page], *lines[first_page:]])
    assert guide.structure[3].id == "N4"
    assert texts(guide.warnings) == ["Another structure table starts here. It was left out."]


def test_a_table_of_some_segments_among_the_pages_does_not_start_another_guide():
    lines = edisim(made_up_guide())
    detail = index_of(lines, "LIN Item")
    lines[detail:detail] = lines[index_of(lines, "Detail:") : index_of(lines, "Summary:")]
    assert places(read(lines)) == places(made_up_guide())


@pytest.mark.parametrize(
    ("head", "release"), [("X12V5010", "005010"), ("814_4030.ecs", "004030"), ("Version 2012, call 555-4010", "")]
)
def test_the_release_is_found_however_it_is_written(head, release):
    assert read_guides(as_rtf(edisim(made_up_guide()), head))[0].x12 == release


def test_specbuilders_sentence_for_any_code_is_not_a_note():
    lines = specbuilder(made_up_guide())
    lines.insert(index_of(lines, "N403") + 1, line_of((100, 300, "All valid standard codes are used.")))
    [postal_code] = page(read(lines), "N4").elements
    assert (postal_code.partial_codes, postal_code.notes) == (True, [])


def test_a_loops_page_gives_the_loop_its_notes():
    lines = specbuilder(made_up_guide())
    opening_page = next(n for n in range(index_of(lines, "Loop Summary"), len(lines)) if lines[n].starts_page)
    after_table = ["Comments:", "1. X12 says this.", "User Note 1:", "Send one for each party."]
    lines[opening_page:opening_page] = [line_of((0, 400, text)) for text in after_table]
    [loop] = page(read(lines), "N1").loops
    assert [(note.label, note.text) for note in loop.notes] == [("User Note 1", "Send one for each party.")]


@pytest.mark.parametrize("label", ["Repeat:", "Max:"])
def test_a_count_that_wraps_in_the_box_and_starts_above_the_position_loses_no_page(label):
    lines = specbuilder(made_up_guide())
    whole = [*map(segment_facts, read(lines).segments)]
    for line in lines:
        if len(line.boxes) == 2 and (found := re.match(rf"(Pos: \d+) +{label} (\S+)", line.boxes[1].text)):
            title, box = line.boxes
            title.text, box.text = f"\n{title.text}", f"{label}\n{found[1]}\n{found[2]}{box.text[found.end() :]}"
    assert [*map(segment_facts, read(lines).segments)] == whole


def test_a_segment_whose_id_starts_with_x_is_not_marked_unused():
    printed = made_up_guide()
    printed.structure[3].id = printed.segments[4].id = "XPO"
    printed.segments[4].elements[0].usage = None
    guide = read(edisim(printed))
    assert (page(guide, "XPO").elements[0].usage, guide.warnings) == (None, [])


def scanned(table, head="Segment: **REF** Reference Identification\nPosition: 030 Loop: LIN Level: Detail:"):
    text = f"{head}\nUsage: Optional Max Use: >1\nSen\tnantic Notes: 1 One.\n#### Data Element Summary\n{table}"
    [guide] = read_guides(text.encode())
    return guide.segments[0]


def test_an_element_that_a_scan_ran_together_is_taken_apart():
    segment = scanned(
        "Must Use\tREF01\t128\tReference Identification Qualifier Code qualifying the value 12 Billing Account "
        "Used for the bill PR Price Quote LDC Rate Class\t\N{CYRILLIC CAPITAL LETTER EM} ID 2 / 3"
    )
    assert (segment.position, segment.printed_loop, texts(segment.semantic_notes)) == ("030", "LIN", ["One."])
    assert element_facts(segment.elements[0])[2:7] == (
        "Reference Identification Qualifier",
        ("M", "ID", 2, 3, "must use", False),
        "Code qualifying the value",
        [],
        [("12", "Billing Account", ["Used for the bill"]), ("PR", "Price Quote LDC Rate Class", [])],
    )


def test_what_a_scan_has_lost_is_allowed_and_not_guessed():
    segment = scanned(
        "Must Use\tREF01\t128\tQualifier\tM ID 2/3\n\t\t\t12\tBilling Account\n\t\t\tЭd\tOld Account\n"
        "\tREF02\n\t127\n\teference Identif\tfication\tX AN 1/30"
    )
    assert [(e.position, e.max, e.partial_codes) for e in segment.elements] == [(1, 3, True), (2, 30, False)]
    assert segment.partial_elements


def test_an_element_that_is_printed_twice_keeps_the_heading_of_each():
    row = "Must Use\tREF02\t127\tReference Identification\tX AN 1/30\n\t\t\t{0}1\tOne\n\t\t\t{0}2\tTwo\n"
    first = "Must Use\tREF01\t128\tQualifier\tM ID 2/3\n\t\t\t7G\tReject\n"
    segment = scanned(f"{first}Enrollment Codes:\n{row.format('A')}Drop Codes:\n{row.format('B')}")
    assert [(e.heading, [code.value for code in e.codes]) for e in segment.elements[1:]] == [
        ("Enrollment Codes", ["A1", "A2"]),
        ("Drop Codes", ["B1", "B2"]),
    ]


def test_an_unknown_layout_is_refused_with_what_was_and_was_not_found():
    lines = [line_of((0, 400, "Notes on Transaction Set 810")), line_of((0, 400, "Put the date in BIG01."))]
    with pytest.raises(DocumentError) as refusal:
        read(lines)
    assert "Found: 1 page of text, mention of the 810 and 1 element reference, such as BIG01." in str(refusal.value)
    assert 'Not found: EDISIM\'s segment pages ("Segment:"' in str(refusal.value)


def test_text_whose_tables_were_taken_apart_is_refused():
    lines = specbuilder(made_up_guide())
    text = "\n".join(box.text for line in lines for box in line.boxes)
    with pytest.raises(DocumentError, match="import the PDF or Word file instead"):
        read_guides(text.encode())


@pytest.mark.parametrize("layout", [edisim, specbuilder])
def test_no_damage_to_the_rows_crashes_a_layout(layout):
    chance = random.Random(17)
    whole = read_document(as_pdf(layout(made_up_guide()), HEAD)).rows
    words = [word for row in whole for word in row.text.split()] + ["²", "9" * 5000, ":", "½", "0/0", "REF00", "-"]
    outcomes = []
    for _ in range(40):
        rows = [copy.copy(row) for row in whole]
        columns = chance.choice(["measured", "tabbed", "scanned"])
        for _ in range(chance.choice([3, 30, 200])):
            _damage(rows, words, chance)
        for row in rows:
            row.columns = columns
        with suppress(DocumentError):
            outcomes += find_guides(Document(rows, wrapped=True))
    assert len(outcomes) > 20


def _damage(rows, words, chance):
    at = chance.randrange(len(rows))
    row = rows[at]
    cells = [copy.copy(cell) for cell in row.cells]
    cell = chance.choice(cells)
    match chance.randrange(6):
        case 0:
            del rows[at : at + chance.choice([1, 1, 9]) * (len(rows) > 20)]
            return
        case 1:
            rows.insert(chance.randrange(len(rows)), copy.copy(row))
            return
        case 2:
            cell.text = " ".join(chance.sample(words, chance.randint(1, 3)))
        case 3:
            cell.text = cell.text[: chance.randint(1, len(cell.text))].strip()
        case 4:
            cell.left = chance.uniform(0, 500)
        case 5:
            cells = chance.sample(cells, chance.randint(1, len(cells)))
    row.cells = cells
    row.__post_init__()
