"""Guides that carry their own X12 tables."""

import pytest

from graybox.language import GuideError, format_document, parse
from graybox.model.plain_data import guide_dict
from tests.engine.own_tables import BODY, SHIPMENT, compiled, interchange, judged

GUIDE = compiled(SHIPMENT)
ENROLLMENT = 'guide mine "Mine"\n  transaction 814 in X12 004010\nsegment BGN\n'


def report(old="", new="", guide=GUIDE):
    assert old in BODY
    return judged(guide, interchange(("SH", "005010", ("856", BODY.replace(old, new, 1)))))


def faults(result):
    return [(f.segment, f.element, f.kind.value, f.layer) for f in (*result.findings, *result.transactions[0].findings)]


def test_a_set_and_a_version_that_graybox_lacks_need_no_plugin():
    assert faults(report()) == []


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("*20260302", "*20260231", ("BSN", "BSN03", "bad-date", "x12")),
        ("*20260302", "**0930", ("BSN", "BSN03", "syntax-note", "x12")),
        ("*20260302", "*20260302***X", ("BSN", "BSN06", "not-used", "guide")),
        ("BSN**", "BSN*00*", ("BSN", "BSN01", "not-used", "guide")),
        ("DEPOT", "DEPOTS", ("N1", "N102", "too-long", "guide")),
        ("DEPOT", "D" * 61, ("N1", "N102", "too-long", "x12")),
        ("SAC*A****100", "SAC*A****12345", ("SAC", "SAC05", "too-long", "guide")),
        ("SAC*A", "SAC*C", ("SAC", "SAC01", "bad-code", "guide")),
        ("SAC*C", "SAC*A", ("SAC", "SAC01", "bad-code", "guide")),
        ("SAC*C", "SAC*C\nSAC*C\nSAC*C", ("SAC", None, "repeated", "x12")),
        ("*EA*", "*CA*", ("QTY", "QTY04", "bad-code", "guide")),
        ("PC:1:2", "PC:1", ("QTY", "QTY03-03", "syntax-note", "x12")),
        ("A^B", "A^C", ("QTY", "QTY05", "bad-code", "guide")),
        ("A^B", "A^B^A^B", ("QTY", "QTY05", "repeated", "x12")),
        ("A LONG", "A^LONG", ("N1", "N102", "repeated", "x12")),
        ("CTT*4", "TD5*1\nCTT*4", ("TD5", None, "segment-unknown", "x12")),
    ],
)
def test_each_attribute_is_checked_where_it_is_stated(old, new, fault):
    assert faults(report(old, new)) == [fault]


@pytest.mark.parametrize(
    ("old", "new", "element", "words"),
    [
        ("HL*4*1", "HL*4*9", "HL02", 'No earlier HL is "9"'),
        ("HL*4*1", "HL*4*4", "HL02", 'No earlier HL is "4"'),
        ("HL*4*1", "HL*4*", "HL02", "Send the number of its HL*S or HL*I loop"),
        ("HL*4*1*I*0", "HL*4*1*I*0\nHL*5*2*I*0", "HL02", 'The loop "2" has ended'),
        ("HL*2*1", "HL*1*1", "HL01", "already an earlier HL's number"),
        ("HL*1**", "HL*1*1*", "HL02", "This level has no parent"),
        ("HL*3*2*I*0", "HL*3*2*I*1", "HL04", "no later HL names this one"),
        ("HL*2*1*I*1", "HL*2*1*I*0", "HL04", "a later HL names this one"),
    ],
)
def test_a_broken_link_between_levels_is_one_finding_that_no_997_reports(old, new, element, words):
    result = report(old, new)
    (finding,) = result.transactions[0].findings
    assert (finding.element, words in finding.message) == (element, True)
    assert "AK5*A" in result.acknowledgment()


def test_a_level_may_hang_only_from_the_parents_that_it_names():
    result = report(guide=compiled(SHIPMENT.replace("parent HL*S, HL*I", "parent HL*S")))
    assert [finding.rule for finding in result.transactions[0].findings] == ["HL*I/HL02:hierarchy"]


def test_each_place_keeps_the_lengths_that_it_prints():
    lengths = {
        node.place: node.elements["N102"].table.max_length for node in GUIDE.guide.root.walk() if node.id == "N1"
    }
    assert lengths == {"HL*S/N1*ST": 60, "HL*S/N1*SF": 5}


def test_of_a_mandatory_places_variants_only_the_required_one_is_described_so():
    described = guide_dict(GUIDE.guide)["segments"]
    assert {each["qualifier"]: each["usage"] for each in described if each["id"] == "HL"} == {
        "S": "required",
        "I": "optional",
    }


def test_a_rule_names_one_of_two_places_by_its_tag():
    guide = compiled(SHIPMENT + "rule small: SAC@summary.SAC05 is less than SAC@heading.SAC05\n")
    assert report(guide=guide).valid
    assert [f.rule for f in report("123456", "1", guide).transactions[0].findings] == ["small"]


def test_an_element_that_repeats_is_sent_as_one_and_its_values_are_judged_each():
    guide = compiled(SHIPMENT + 'rule marked: QTY05 is sent\nrule plain: every element has none of "^Z"\n')
    assert report(guide=guide).valid
    assert [f.rule for f in report("*A^B", "", guide).transactions[0].findings] == ["marked"]


def test_positions_order_the_segments_whatever_the_texts_order():
    heading, *blocks = SHIPMENT.replace("\n\n ", "\n ").split("\n\n")
    assert report(guide=compiled("\n".join([heading, *reversed(blocks)]))).valid


def test_two_neighbouring_places_of_a_segment_are_told_apart_by_their_variants():
    added = "segment REF*AA [heading 0210, max 1]\n  REF02 [AN 1/2]\nsegment REF*BB [heading 0220]\n  REF02 [AN 3/4]\n"
    guide = compiled(SHIPMENT + added)
    assert faults(report("SAC*C", "REF*BB*123\nSAC*C", guide)) == []
    assert faults(report("SAC*C", "REF*BB*123\nREF*AA*1\nSAC*C", guide)) == [("REF", "REF01", "bad-code", "guide")]


def test_a_guide_adds_to_an_installed_set_and_inherits_the_rest():
    guide = compiled(ENROLLMENT + "segment REF*12 [heading 030, O, max 2]\n  REF02 [1/5]\nloop N1*8R\n  N102\n")
    edi = "ST*814*0001~BGN*13*R1*20260302~REF*12*{}~N1*8R*A~SE*5*0001~"
    assert judged(guide, edi.format("12345")).valid
    (finding,) = judged(guide, edi.format("123456")).transactions[0].findings
    assert (finding.rule, finding.expected) == ("REF*12/REF02:attributes", "This guide wants 1 to 5.")
    assert not compiled(ENROLLMENT).guide.standard.structure.index_of.get("REF")


def test_an_extension_restates_only_the_attributes_that_differ():
    extension = 'guide narrow "Narrow"\n  extends shipment\nsegment BSN\n  BSN02 [3/9]\n'
    table = compiled(extension + SHIPMENT).guide.root.members[1].elements["BSN02"].table
    assert (table.number, table.mandatory, table.type, table.min_length, table.max_length) == ("396", True, "AN", 3, 9)


def test_attributes_are_formatted_as_they_are_read():
    assert format_document(parse(SHIPMENT)) == SHIPMENT
    assert parse("BSN02 [an 2 / 30,m 396]") == parse("BSN02 [396 M AN 2/30]")


@pytest.mark.parametrize(
    ("added", "advice"),
    [
        ("segment TD5", "Give X12's attributes after its title, as in [heading 050"),
        ("segment TD5 [heading 0250]\n  TD501", "Give X12's attributes after its title, as in [373"),
        ("segment TD5 [heading 0250]\n  TD501 [AN]", "give both the type and the lengths"),
        ("segment TD5 [heading 0250]\n  TD501 [AN 5/2]", '"5/2" cannot be'),
        ("segment TD5 [heading 0250]\n  TD501 [XY 1/2]", '"XY 1/2" is not one of'),
        ("segment TD5 [heading 0250]\n  REF01 [AN 1/2]", 'TD5 has no element "REF01"'),
        ("segment TD5 [heading 0250]\n  TD501 [C001 AN 1/2]", "is a composite"),
        ("segment TD5 [heading 0250, max 1], repeats", "X12 allows TD5 at most 1"),
        ("segment TD5 [heading 0250, syntax Z0102]", "is not a syntax note"),
        ("segment TD5 [heading 0250, qualifier REF01]", "must be an element of TD5"),
        ("segment TD5 [M, O]", "says again"),
        ("segment TD5 []", "these brackets are empty"),
        ("segment TD5 [heading 0250", "never closed"),
        ("segment GS [heading 0010]", "belongs to the envelope"),
        ("loop SAC@other [summary 0200]", "would never be used"),
        pytest.param("\n".join(f"segment TD5@p{n} [heading {n}]" for n in range(600)), "at most 500", id="places"),
        pytest.param(
            "segment TD5 [M]\n"
            + "".join(f"  TD5{n:02}-99 [AN 1/2]\n" for n in range(1, 99))
            + "\n".join(f"segment TD5*Q{n}" for n in range(10)),
            "more than 100,000 elements",
            id="elements",
        ),
        ("rule marks: QTY05 is A", "QTY05 may hold several values"),
        ("loop HL*O\n  HL02\n  parent HL*X", 'there is no loop "HL*X"'),
    ],
)
def test_a_slip_in_the_tables_gets_one_piece_of_advice(added, advice):
    with pytest.raises(GuideError) as refusal:
        compiled(f"{SHIPMENT}{added}\n")
    assert len(refusal.value.mistakes) == 1
    assert advice in str(refusal.value)
