"""Open items are listed from a guide's text, and settled by editing it."""

import difflib

import pytest

from graybox import GrayboxError
from graybox.catalog import installed_catalog
from graybox.importing import (
    Location,
    NotOpenError,
    ask_the_caller,
    define_situation,
    drop_notes,
    keep_as_notes,
    open_items,
    settle_as_rule,
)
from graybox.language import GuideError
from graybox.model import GuideText
from tests.support import guide_text, judge, places, unchecked

BODY = """
loop LIN  # page 3
  open situation move-in "a move-in"
  LIN02
  LIN03

  segment REF*12  # page 4
    rule priority: required on move-in
    # Ask the working group.
    open note "Required if the account is new."
    REF02
      open note "The number on the bill."  # page 5
      code A13
        open note "See explanation in REF03"
    REF03
      is listed in reasons

codes reasons
  code NEW
    open note "Only for Lakeside."
"""
TEXT = GuideText(guide_text(BODY))


def items(text=TEXT.text):
    return open_items(GuideText(text), installed_catalog())


def changes(new):
    return [row for row in difflib.ndiff(TEXT.text.split("\n"), new.split("\n")) if row[0] in "+-"]


def body(text):
    return text.split("\n", 2)[2]


def test_each_item_has_its_place_its_page_and_any_suggestion():
    assert [(each.kind, each.place, each.at, each.suggestion, each.is_description) for each in items()] == [
        ("situation", "LIN", Location("page", 3), None, False),
        ("note", "LIN/REF*12", Location("page", 4), 'required when fact "the account is new"', False),
        ("note", "LIN/REF*12/REF02", Location("page", 5), None, True),
        ("note", "LIN/REF*12/REF02", Location("page", 4), "rule: REF03 is sent when REF02 is A13", False),
        ("note", "LIN/REF*12/REF03", None, None, False),
    ]
    assert items()[3].where == "code A13 in REF02 of REF*12 in LIN"


def test_a_note_becomes_a_rule_in_its_place_and_the_other_keys_stay():
    new = settle_as_rule(TEXT, installed_catalog(), items()[1].key, "required when LIN03 is EL")
    assert changes(new) == [
        '-     open note "Required if the account is new."',
        "+     required when LIN03 is EL  # page 4",
    ]
    assert [each.key for each in items(new)] == [each.key for each in items() if each != items()[1]]


@pytest.mark.parametrize(("index", "rule"), [(3, "rule: REF03 is sent when REF02 is A13"), (4, "is not NEW")])
def test_the_rule_for_a_codes_note_goes_under_its_element(index, rule):
    new = settle_as_rule(TEXT, installed_catalog(), items()[index].key, rule)
    assert not judge(body(new), f"LIN**SH*EL~REF*12*A13{'*NEW' * (index == 4)}").valid


def test_notes_are_kept_or_dropped_several_at_once():
    _, first, second, *_ = items()
    assert changes(keep_as_notes(TEXT, [second.key]))[1] == '+       note "The number on the bill."  # page 5'
    assert len(changes(drop_notes(TEXT, [first.key, second.key]))) == 3


def test_a_situation_gets_a_condition_is_asked_of_the_caller_or_stays_a_fact():
    key, catalog = items()[0].key, installed_catalog()
    assert places(judge(body(define_situation(TEXT, catalog, key, "LIN03 is EL")), "LIN**SH*EL")) == [
        ("missing", "REF")
    ]
    asked = body(ask_the_caller(TEXT, catalog, key))
    assert [judge(asked, "LIN**SH*EL", {"move-in": answer}).valid for answer in ("yes", "no")] == [False, True]
    kept = keep_as_notes(TEXT, [key])
    assert (len(items(kept)), [rule for rule, _ in unchecked(judge(body(kept), "LIN**SH*EL"))]) == (4, ["priority"])


def test_a_slip_is_refused_with_its_cause():
    situation, note, *_ = (each.key for each in items())
    with pytest.raises(GuideError, match='no segment "REFF"'):
        settle_as_rule(TEXT, installed_catalog(), note, "required when REFF is sent")
    with pytest.raises(GrayboxError, match="Write a rule here"):
        settle_as_rule(TEXT, installed_catalog(), note, "segment N3")
    with pytest.raises(GrayboxError, match="a situation gets a condition"):
        drop_notes(TEXT, [situation])
    with pytest.raises(NotOpenError):
        drop_notes(GuideText(drop_notes(TEXT, [note])), [note])


def test_items_are_listed_while_the_guide_does_not_compile():
    assert [each.key for each in items(TEXT.text + "segment ZZ\n")] == [each.key for each in items()]
