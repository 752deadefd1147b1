"""A printed guide becomes a whole draft, which always compiles."""

import random

import pytest

from graybox.analysis import check_guide
from graybox.catalog import installed_catalog
from graybox.importing import report_text
from graybox.importing.importer import drafts_of
from graybox.importing.printed import Change, Code, Element, PrintedGuide, Section, StructureRow
from graybox.language import format_document, parse
from graybox.model import GuideText, guide_dict, load_guide
from tests.engine.importing.printing import (
    at,
    box,
    drafted,
    element,
    enrollment,
    errors,
    flat,
    line,
    loop,
    open_words,
    page,
    party,
    ref,
)
from tests.support import compile_guide


def compiled(draft):
    return load_guide(GuideText(draft.text), installed_catalog())


def labels(draft):
    return [node.place for node in compiled(draft).root.walk() if node.id not in ("", "ST", "SE")]


def other_set(*pages, **more):
    return PrintedGuide("SpecBuilder", at(), set="856", x12="005010", segments=flat(pages), **more)


def said(remarks):
    return " ".join(remark.text for remark in remarks)


def test_a_draft_carries_its_own_tables_and_cites_its_pages():
    unit = Element(2, at(), "C001", "Unit", "O", components=[element(1, "M ID 2/2", codes={"EA": "Each"})])
    notes = box("If either SN101 or SN102 is present, then the other is required.")
    item = page("SN1", "0300", [element(1, "X R 1/10", usage="must use"), unit], syntax_notes=notes, max_use=5)
    draft = drafted(other_set(item))
    assert f"segment SN1 [detail 0300, O, max 5, syntax P0102], repeats up to 5  # {item.at}\n" in draft.text
    (segment,) = (each for each in guide_dict(compiled(draft))["segments"] if each["id"] == "SN1")
    assert [(each["ref"], each["type"], each["usage"], each["codes"]) for each in segment["elements"]] == [
        ("SN101", "R", "required", []),
        ("SN102", None, "optional", []),
        ("SN102-01", "ID", "required", ["EA"]),
    ]


def test_pages_are_told_apart_by_the_element_that_differs():
    def level(code):
        return loop(page("HL", "010", [element(1, "M AN 1/12"), element(3, "M ID 1/2", codes={code: "A level"})]))

    def charge(area, code):
        kinds = element(2, "X ID 4/4", codes={code: "A charge"}, usage="must use")
        return page("SAC", "040", [element(1, "M ID 1/1", codes={"C": "Charge"}), kinds], area=area)

    charges = [
        charge("heading", "D240"),
        charge("heading", "H850"),
        charge("summary", "D240"),
        charge("summary", "B720"),
    ]
    assert labels(drafted(other_set(*charges[:2], level("S"), level("I"), *charges[2:]))) == [
        *("SAC*D240@heading", "SAC*H850", "HL*S", "HL*I", "SAC*D240@summary", "SAC*B720")
    ]


def test_a_variant_has_the_publishers_name_and_any_other_segment_keeps_x12s():
    item = page("SN1", "020", [element(1)], name="Item Detail (Shipment)")
    draft = drafted(other_set(item, ref("BM", name="Reference Identification (Bill of Lading)")))
    assert [node.title for node in compiled(draft).root.members[1:3]] == ["Item Detail (Shipment)", "Bill of Lading"]


def test_a_page_for_several_qualifiers_is_written_once():
    draft = drafted(enrollment(ref("11 12 45"), ref("1P 7G", "Gives the reason."), ref("TD")))
    assert labels(draft)[-4:] == ["LIN/REF", "LIN/REF*1P", "LIN/REF*7G", "LIN/REF*TD"]
    assert open_words(draft) == ["Gives the reason."]
    assert errors(draft.text, *line("CE reject", "REF*TD*1", "REF*7G*A13", "REF*12*1")) == []


def test_pages_that_nothing_tells_apart_allow_what_either_does():
    first = ref("12", "Required", elements=[element(2, "X AN 1/10", usage="must use")])
    draft = drafted(enrollment(first, ref("12", elements=[element(3, "X AN 1/80")])))
    assert "No code tells this REF from" in said(draft.contradictions)
    assert errors(draft.text, *line("CE request"), *line("HU request", "REF*12**A", "REF*12*1")) == []


def test_an_element_that_one_page_makes_mandatory_is_not_so_on_another():
    pages = ref("12", elements=[element(2, "M AN 1/30")]), ref("Q5", elements=[element(3, "X AN 1/80")])
    assert errors(drafted(enrollment(*pages)).text, *line("CE request", "REF*Q5**A")) == []
    pages = [
        page("ZA", "010", [element(1, "M ID 1/1", codes={code: "A"}), element(n, "M AN 1/9")])
        for code, n in (("A", 2), ("B", 3))
    ]
    text = drafted(enrollment(*pages)).text
    assert errors(text, "LIN*1*SH*CE", "ZA*A*1", "ZA*B**1") == []


def test_where_rows_of_a_page_were_lost_its_other_elements_are_allowed():
    assert errors(drafted(enrollment(ref("12", partial_elements=True))).text, *line("CE request", "REF*12**A")) == []


def test_must_use_on_an_inner_loops_first_segment_is_left_to_the_analyst():
    meter = page("NM1", "080", [element(1, "M ID 2/3"), element(2, "M ID 1/1")], usage="must use")
    draft = drafted(enrollment(loop(meter)))
    assert errors(draft.text, *line("CE request")) == []
    assert [(item.words, item.suggestion) for item in draft.open_items] == [("Must Use", "required")]


def test_the_report_says_where_the_document_contradicts_itself():
    row, idle = StructureRow("REF", at(), position="030", max_use=12), StructureRow("DTM", at(), position="040")
    notes = box("If either REF02 or REF03 is present, then the other is required.")
    account = ref("12", elements=[element(2, "X AN 2/1")], row=row, syntax_notes=notes, examples=box("REF~11~555"))
    imported = drafts_of([enrollment(account, structure=[row, idle])], "heron.pdf")
    text = report_text(imported)
    for words in (
        "The maximum use of REF is >1 on its page, but 12 in the structure table",
        "The structure table lists DTM at position 040, but it has no page",
        "REF02 is printed with the lengths 2/1",
        "The syntax note P0203 of REF asks for REF03, which is not listed",
        f"{str(account.examples[0].at).capitalize()}: The example REF*11*555 breaks its own page",
    ):
        assert words in text
    assert errors(imported.drafts[0].text, *line("CE request", "REF*12*555")) == []


def test_whole_examples_are_kept_and_those_that_are_not_valid_are_reported():
    def example(title, service):
        rows = "A customer moves.", "BGN*13*R1*20260302\tStarts it", f"LIN*1*SH*{service}", "ASI*7*021"
        return Section(f"Example: {title}", at(), box(*rows))

    draft = drafted(enrollment(back_notes=[example("Good", "CE"), example("Bad", "XX")]))
    assert [(each.title, each.breaks) for each in compiled(draft).examples] == [
        ("Good", None),
        ("Bad", "LIN/LIN03:codes"),
    ]
    (contradiction,) = draft.contradictions
    assert contradiction.text.startswith('The example "Bad" is not valid.')


def test_an_example_with_a_slip_leaves_the_draft_without_errors():
    meter = page(
        "NM1", "080", [element(1, "M ID 2/3"), element(2, "M ID 1/1"), *(element(n, "X ID 2/9") for n in (8, 9))]
    )
    rows = "BGN*13*R1*20260302", "LIN*1*SH*CE", "NM1*MQ*3*****32*ALL"
    text = drafted(enrollment(loop(meter), back_notes=[Section("Slip", at(), box(*rows))])).text
    problems = check_guide(compile_guide(text), GuideText(text), installed_catalog(), None)
    assert ", breaks " in text
    assert [each.advice for each in problems if each.severity == "error"] == []


def test_an_example_in_a_narrow_column_is_put_together_again():
    rows = "ST*814*0001\tIts start", "BGN*13*R1*2026\t13 is a request", "0302*\tR1 is its number", "It is new."
    section = Section("A move", at(), box(*rows, "LIN*1*SH*CE", "SE*4*0001", "That is all."))
    draft = drafted(enrollment(back_notes=[section]))
    assert "  # R1 is its number\n  # It is new.\n  BGN*13*R1*20260302*\n" in draft.text
    assert "  > That is all." in draft.text


def test_front_notes_and_changes_are_kept():
    notes = Section("Notes", at(), box("One *account* each.", "• First", "• Second", "Who\tWhat", "Utility\tBills"))
    changes = [Change(at(), "March 3rd, 2021", "2.0", box("Added REF*12")), Change(at(), "1/5/2020", "1.0")]
    text = drafted(enrollment(front_notes=[notes], changes=changes)).text
    assert text.index('revision "1.0", dated 2020-01-05') < text.index(
        'revision "2.0", dated 2021-03-03: "Added REF*12."'
    )
    assert 'version "2.0"' in text
    assert "  > - First\n  > - Second\n  >\n  > | Who | What |\n  > | --- | --- |\n  > | Utility | Bills |\n" in text


def test_several_guides_get_ids_from_their_titles():
    guides = [enrollment(title=title) for title in ("814 Drop Request", "814 Drop Request", "")]
    assert [each.id for each in drafts_of(guides, "all.pdf").drafts] == [
        "drop-request-814",
        "drop-request-814-2",
        "guide-814",
    ]


def test_a_documents_text_stays_text():
    words = 'It says "x"\n  rule evil: not used # “page 1” \\ ""\r\nguide other, required\x00.'
    account = ref("12", words, name=words, purpose=words, elements=[element(2, "X AN 1/30", codes={'A"B #': words})])
    draft = drafted(
        enrollment(account, heading=[loop(party("8R"))], title=words, front_notes=[Section(words, at(), box(words))])
    )
    assert open_words(draft) == ['It says "x" rule evil: not used # “page 1” \\ "" guide other, required .']
    assert (draft.counts["rules"], draft.warnings) == (0, ())
    assert errors(draft.text, *line("CE request", 'REF*12*A"B #')) == []


SENTENCES = ["Required", "Request: Not Used", "Only one REF will be sent.", "Required if REF01 = 12", "x" * 11_000]
WORDS = ["Required", "Not used", "if", "on", "only", "otherwise", "All other", "Request:", "CE", "REF02", "=", "OR"]
MARKS = '",\t#\n“>é\0'


class Printer(random.Random):
    """Prints anything that the model can hold."""

    def some(self, make, most=3):
        return [make() for _ in range(self.randint(0, most))]

    def words(self):
        return self.choice([self.choice(SENTENCES), " ".join(self.choices([*WORDS, *MARKS], k=self.randint(0, 6)))])

    def box(self):
        return box(*self.some(self.words), label=self.choice(["", "PA Use", "NJ Use"]))

    def shared(self):
        usage = self.choice([None, "must use", "not used", "recommended"])
        return {"name": self.words(), "usage": usage, "requirement": self.choice([None, "M", "O"]), "notes": self.box()}

    def repeat(self):
        return self.choice([None, 0, 1, 3, ">1", 10**12])

    def code(self):
        return Code(self.choice(["12", "OR", "CE", "", "a b", "7"]), self.words(), at(), notes=self.box())

    def element(self):
        made = Element(self.randint(0, 4), at(), self.choice(["", "127", "C040", "?"]), **self.shared())
        made.type, made.repeat = self.choice([None, "AN", "ID", "DT", "N2", "??"]), self.repeat()
        made.min, made.max = self.choices([None, 0, 1, 1, 30, 10**9], k=2)
        made.codes, made.heading = self.some(self.code), self.choice(["", "For (CE)", "Others"])
        made.components = self.some(self.element, 2) if self.random() < 0.2 else []
        return made

    def page(self):
        ids, positions = ["REF", "REF", "N1", "HL", "ST", "SE", "ZZZ", "GS"], ["", "010", "030", "x"]
        made = page(self.choice(ids), self.choice(positions), self.some(self.element), **self.shared())
        made.area, made.max_use = self.choice([None, "heading", "summary"]), self.repeat()
        made.examples = box(self.choice(["REF*12*#", "N1~A", "ZZZ*"]))
        made.syntax_notes = box(self.choice(["P0102", "C0099", "?"]))
        return loop(made, *self.some(self.page, 2), repeat=self.repeat()) if self.random() < 0.3 else made


@pytest.mark.parametrize("seed", range(12))
def test_whatever_is_printed_the_draft_compiles_and_is_laid_out_in_the_standard_way(seed):
    printer = Printer(seed)
    prose = {"front_notes": [Section(printer.words(), at(), printer.box())], "title": printer.words()}
    draft = drafted((enrollment if seed % 2 else other_set)(*printer.some(printer.page, 4), **prose))
    assert compiled(draft).id == "heron"
    assert format_document(parse(draft.text)) == draft.text
