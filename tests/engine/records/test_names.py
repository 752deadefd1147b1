import pytest

from graybox import GrayboxError
from graybox.analysis import compare
from graybox.records import named_fields
from graybox.records.names import name_from
from tests.support import compile_guide, guide_text, judge

GUIDE = """
loop LIN "Service", repeats
  segment REF*12 "Account number"
    REF02 "Number"
  segment REF*45 "Former number"
    REF02 "Number"
"""


def paths(body):
    return {place: named.path for place, named in named_fields(compile_guide(guide_text(body)).guide).items()}


def changes(old, new):
    return compare(*(compile_guide(guide_text(body)).guide for body in (GUIDE, GUIDE.replace(old, new, 1))))


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("Utility's D-U-N-S number (LDC)", "utility_duns_number"),
        ("Date of the move-in", "date_of_move_in"),
        ("Numéro de série", "numero_de_serie"),
        ("SDG&E’s rate?", "sdge_rate"),
        ("???", ""),
    ],
)
def test_a_name_is_its_titles_words(title, name):
    assert name_from(title) == name


def test_fields_that_share_a_title_each_get_their_label_unless_one_is_pinned():
    shared = GUIDE.replace("Former number", "Account number")
    assert {"service[].account_number_ref_12", "service[].account_number_ref_45"} <= {*paths(shared).values()}
    pinned = paths(shared + "    field name account_number\n")
    assert (pinned["LIN/REF*12"], pinned["LIN/REF*45"]) == (
        "service[].account_number_ref_12",
        "service[].account_number",
    )


def test_a_title_that_gives_no_name_falls_back_on_the_label():
    found = paths(GUIDE.replace("Account number", "???").replace("Former number", "2nd number"))
    assert (found["LIN/REF*12"], found["LIN/REF*45"]) == ("service[].ref_12", "service[].ref_45_2nd_number")


def test_pinning_a_variants_one_element_keeps_it_an_object():
    assert paths(GUIDE)["LIN/REF*45/REF02"] == "service[].former_number"
    assert paths(GUIDE + "      field name value\n")["LIN/REF*45/REF02"] == "service[].former_number.value"


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        (GUIDE + "    field name Zip-Code\n", "Use small letters, digits and underscores"),
        (GUIDE + "    field name _unplaced\n", "start with a letter"),
        (GUIDE.replace('    REF02 "Number"', "    field name same"), '"same" is already the field name of REF*12'),
        (GUIDE + "field name whole\n", "belongs under an element, a segment or a loop"),
    ],
)
def test_a_wrong_pin_is_refused(body, advice):
    with pytest.raises(GrayboxError) as refusal:
        paths(body)
    assert advice in str(refusal.value)


def test_a_released_guide_may_still_call_something_field():
    guide = 'context field "the field"\n  value north "North"\nsegment BGN\n  field is north\n'
    assert judge(guide, "BGN*13*R1*20260302", {"field": "north"}).valid


def test_a_new_title_breaks_programs_unless_the_name_is_pinned():
    (change,) = changes('"Service", repeats', '"Line", repeats')
    assert change.breaks_programs
    assert 'service[] is renamed line[]. The line "field name service" keeps the old name.' in change.summary
    (change,) = changes('"Service", repeats', '"Line", repeats\n  field name service')
    assert not change.breaks_programs


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"Account number"', '"Account number", repeats', "was text from REF02; now it is a list"),
        ('REF02 "Number"', 'REF02 "Number"\n    REF03 "Remark"', "was text from REF02; now it is an object"),
        ('"Account number"', '"Account number"\n    field name account', "is renamed service[].account"),
    ],
)
def test_another_shape_or_pin_breaks_programs(old, new, words):
    (breaking,) = (change for change in changes(old, new) if change.breaks_programs)
    assert words in breaking.summary


def test_a_key_under_several_loops_gives_each_value():
    guide = 'key "Account": REF*12.REF02\n' + GUIDE
    lines = [f"LIN**SH*EL~REF*12*{account}" for account in "AABCDEFG"]
    assert judge(guide, "~".join(lines[:3])).transactions[0].keys == {"Account": "A", "Account #2": "B"}
    assert judge(guide, "~".join(lines)).transactions[0].keys["Account, others"] == "2 more"
