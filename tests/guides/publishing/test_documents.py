"""What the HTML, the PDF and the Word file all hold."""

import re
from dataclasses import replace
from datetime import date

import pytest

from graybox.catalog import installed_catalog
from graybox.language import escape_markdown, markdown_tree
from graybox.language import statements as s
from graybox.model import Assumption, Scope
from graybox_guides.documents.blocks import Group, Paragraph, Run, Table, plain_text, walk
from graybox_guides.documents.document import build_document
from graybox_guides.documents.gray_box import gray_box
from graybox_guides.documents.redline import build_redline
from graybox_guides.documents.view import View
from tests.guides.publishing.printing import GUIDE, READERS, page_of, squeezed
from tests.support import VIRGINIA, compile_guide

MARKUP = (
    '<script>alert(1)</script> </w:t> &amp; #panic("x") *bold* _it_ $x$ `raw` <label> @ref ] \\ // -- ~ /* '
    '{ INCLUDETEXT "a" } {{ 7 }} [a](javascript:alert(1))'
)


def lake(text=GUIDE, **context):
    validator = compile_guide(text)
    return build_document(validator, Assumption(validator.guide, context))


def words(pieces):
    return "".join(piece.text for piece in walk(pieces) if isinstance(piece, Run))


def box_of(guide, place, **context):
    scope = next(scope for scope in Scope.of(guide).places() if scope.place == place)
    (box,) = gray_box(scope, View(guide, Assumption(guide, context)))
    return box.blocks


def grid_of(guide, place, **context):
    grid = box_of(guide, place, **context)[0]
    assert isinstance(grid, Table)
    return [[plain_text(cell) for cell in row.cells] for row in filter(None, (grid.head, *grid.rows))]


def prose_wordings(statement):
    if isinstance(statement, s.Section) or statement.is_markdown:
        return [node.content for node in markdown_tree(statement.text).walk() if node.type in ("text", "code_inline")]
    return [statement.text]


def code_wordings(codes):
    for code in codes.entries:
        values = ",".join(word.text for word in code.values) + (f"to{code.last.text}" if code.last else "")
        yield values + (code.title or "")
        yield from (wording for note in code.children for wording in prose_wordings(note))


def wordings(guide):
    """Worked out from the guide, and not from the document."""
    for section in guide.prose.sections:
        yield from (section.title, *prose_wordings(section))
    yield from (revision.summary or "" for revision in guide.prose.revisions)
    yield from ["How a reject is built", "An invalid request is answered"] * bool(guide.reject_draft)
    yield from (table.title for table in guide.tables.values())
    for place in Scope.of(guide).places():
        if element := place.element:
            yield from (element.reference, element.title + element.table.number)
            yield from code_wordings(element.codes)
        else:
            yield place.node.label + place.node.title if place.node.id else guide.title
        yield from (wording for note in (element or place.node).notes for wording in prose_wordings(note))
        for rule in place.rules:
            if rule.code:
                yield place.code_sentence(rule.code)
            elif rule.statement.id or rule.statement.guards or not rule.usages:  # a plain usage is one word in a column
                yield place.sentence(rule) + rule.id
            for name in rule.lists_used:
                yield from code_wordings(guide.code_lists[name])


@pytest.mark.parametrize("guide_id", [listing.id for listing in installed_catalog().listings()])
def test_every_rule_element_code_and_section_is_in_all_three(catalog, guide_id):
    validator = catalog.validator(guide_id)
    document = build_document(validator)
    # The parts left out repeat the names, so they could hide a gap, and they are slow to print.
    parts = tuple(part for part in document.parts if part.anchor not in ("structure", "examples", "dictionary"))
    wanted = set(map(squeezed, wordings(validator.guide)))
    for name, read in READERS.items():
        text = read(replace(document, parts=parts))
        assert (name, sorted(wording for wording in wanted if wording not in text)) == (name, [])


@pytest.mark.parametrize("read", READERS.values(), ids=READERS)
def test_each_format_prints_every_word_of_the_document(read):
    document = lake()
    text = read(document)
    runs = [piece for piece in walk(document.parts) if isinstance(piece, Run) and not piece.picture]
    assert [run.text for run in runs if squeezed(run.text) not in text] == []
    for fact in ("The Lake working group", "edi@example.org", "Dated 21 March 2003", "1.0 August 2001 First issued."):
        assert squeezed(fact) in text


def test_the_reader_meets_the_transaction_before_the_engines_own_matter():
    assert [plain_text(part.title) for part in lake().parts] == [
        "Summary of changes",
        "Billing options",
        "How to read this guide",
        "Structure",
        "Segments",
        "Maryland notes",
        "Data dictionary",
        "Appendix A. Terms that the rules use",
        "Appendix B. Context",
    ]


def test_the_cover_says_what_the_reader_holds(catalog):
    validator = catalog.validator("tx-814-16")
    document = build_document(validator, Assumption(validator.guide, {"territory": "iou"}), effective=date(2026, 3, 1))
    assert document.facts["Effective"] == "1 March 2026"
    assert document.view == "Reduced to what applies when the territory is that of an investor-owned utility."


def test_markdown_becomes_headings_tables_lists_links_and_pictures():
    page = page_of(lake())
    for markup in (
        "<b>one</b>",
        '<a href="#LIN.REF.12">the account</a>',
        '<a href="#LIN.REF.12--account">the rule</a>',
        '<a href="https://example.org/a">the site</a>',
        "<h3>The matrix</h3>",
        "<td>DUAL</td> <td>Each party</td>",
        '<ol start="3">',
        "Send REF*12 and REF*45.",
        'alt="A blue bar"',
    ):
        assert markup in page
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r' id="([^"]+)"', page))


def test_a_quoted_note_is_not_markdown():
    assert Paragraph((Run("Keep *REF*12* | as_it_is_ # here."),), "note") in list(walk(lake().parts))


def test_a_segments_purpose_and_semantic_notes_stand_above_its_gray_box():
    *_, account = (part for part in walk(lake().parts) if getattr(part, "anchor", "") == "LIN.REF.12")
    above = words(account.blocks[: next(n for n, block in enumerate(account.blocks) if isinstance(block, Group))])
    assert re.search("PurposeTo name the account.*Semantic notesREF02 is as billed", above)


def test_a_codes_condition_stands_beside_it():
    document = lake(GUIDE.replace('code U "Reject"', 'code U "Reject", only when state is md'))
    assert "URejectUsed only when the state is Maryland." in words(document.parts)


def test_a_note_or_a_section_for_one_context_says_so_or_is_left_out():
    whole, maryland, other = (words(each.parts) for each in (lake(), lake(state="md"), lake(state="pa")))
    assert "When the state is Maryland: Ten digits.Unless the state is Maryland: Nine digits." in whole
    assert "Maryland notesThis section applies when the state is Maryland.Send a contract date." in whole
    assert ("here.Ten digits." in maryland, "Nine" in maryland, "notesSend a contract" in maryland) == (1, 0, 1)
    assert ("Ten" in other, "here.Nine digits." in other, "Maryland" in other) == (0, 1, 0)


def test_a_grid_sets_the_situations_against_the_states_that_differ():
    guide, echoed = compile_guide(GUIDE).guide, "Required when the request has REF*12"
    assert grid_of(guide, "LIN/REF*12") == [
        ["The state", "Maryland and Pennsylvania", "New Jersey"],
        ["Request", "Required", "Not used"],
        ["Accept", "Required", "Not used"],
        ["Reject", echoed, echoed],
    ]
    assert grid_of(guide, "LIN/REF*12", state="nj") == [
        ["Request", "Not used"],
        ["Accept", "Not used"],
        ["Reject", echoed],
    ]


def test_a_grid_joins_the_main_situations_that_agree(catalog):
    guide = catalog.validator(VIRGINIA).guide
    assert [row[0] for row in grid_of(guide, "LIN/REF*12")] == ["The utility", "Request", "Accept", "Reject"]
    assert grid_of(guide, "LIN/REF*12")[0][1:] == ["AEP", "All others"]
    assert grid_of(guide, "LIN/REF*BF") == [
        ["Request", "Not used"],
        ["Enrollment accept", "Required"],
        ["Secondary accept", "Not used"],
        ["Reject", "Not used"],
    ]
    assert not isinstance(box_of(guide, "BGN")[0], Table)


def test_no_sentence_seems_to_contradict_the_next(catalog):
    guide = catalog.validator(VIRGINIA).guide
    assert "otherwise" not in words(box_of(guide, "LIN/REF*12"))
    assert "Otherwise optional" not in words(box_of(guide, "N1*8R/PER*IC"))
    assert "Otherwise optional" in words(box_of(guide, "LIN/REF*11"))


@pytest.mark.parametrize("read", READERS.values(), ids=READERS)
def test_markup_code_and_control_characters_stay_text(read):
    typed = f"{MARKUP} a\x00b\x13c\x1bd\u202e Ωж é"
    quoted, printed = typed.replace('"', '""'), squeezed(f"{MARKUP} a[U+0000]b[U+0013]c[U+001B]d[U+202E] Ωж é")
    places = (
        "Lake enrollment",
        "The Lake working group",
        "First issued.",
        "Billing options",
        "Ten digits.",
        "Response",
    )
    text = GUIDE
    for place in places:
        text = text.replace(f'"{place}"', f'"{quoted}"')
    text = text.replace(
        "Send a contract date.", escape_markdown(MARKUP) + " <b>Raw</b> [x](vbscript:y) ![x](http://a/b)"
    )
    document = lake(text)
    found = read(document)
    assert found.count(printed) >= len(places)
    assert squeezed(f"{MARKUP} <b>Raw</b> [x](vbscript:y)") in found
    assert not re.search(r"<script>alert|<b>Raw|(href|src)=\"(javascript|vbscript|http://a)", page_of(document))


@pytest.mark.parametrize(
    "markdown",
    [
        "#\n\n###### Deep\n\n# []()\n\n[ ](https://example.org)\n\n[a](#nowhere) ![b](missing)",
        "-\n- - -\n-\n  > a\n0. | a |\n   | - |",
        "|" + " a |" * 70 + "\n|" + " - |" * 70 + "\n| ![](mark) |",
        "> " * 40 + "deep\n\n" + "- " * 40 + "deep",
        "![](mark) " * 30 + "\n\n# ![](mark)\n\n[![](mark)](#billing)",
        "[out](https://example.org) **[in](#billing)** `code`",
        "W" * 500 + " 電力 😀 שלום \ud800\n\n```\n```\n\n---",
    ],
    ids=range(7),
)
def test_no_markdown_stops_an_export(markdown):
    body = "\n".join(f"  > {line}" for line in markdown.split("\n"))
    document = lake(text := f'{GUIDE}\nsection odd ""\n{body}\n  >\n  > The end.\n\nnote\n{body}\n')
    assert all("Theend." in read(document) for read in READERS.values())
    assert "Theend." in READERS["pdf"](build_redline(compile_guide(text), compile_guide(GUIDE)))


def test_a_damaged_picture_is_named_in_its_place():
    document = lake(re.sub(r"> (iVBOR.{35}).*", r"> \1", GUIDE))
    assert "[A blue bar The picture is not a PNG or JPEG file, or it is damaged.]" in words(document.parts)
