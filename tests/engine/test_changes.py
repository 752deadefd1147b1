"""The differences between two guides, and whether they may reject what passed before."""

import random
import textwrap
from itertools import pairwise

import pytest

from graybox.analysis.diff import Change, compare
from graybox.catalog.choosing import OneGuide
from graybox.catalog.installed import installed_catalog
from graybox.model.loading import GuideText, load_guide
from graybox.validation.report import Report
from graybox.validation.runner import Validation
from tests.support import compile_guide, guide_text, transaction

SAMPLE = guide_text("""
context utility "the utility"
  value north "Northern Power"
  value lake "Lakeside"
  value hill "Hill Country"
  group co-op "a co-operative": lake
codes reasons "reject reasons"
  code A13 "Other"
  code A76 "Not found"
codes barred "barred accounts"
  code X9
format short "a short number": has at most 3 characters
key "Reference": BGN02
match the request by BGN06 to BGN02
segment BGN "Beginning", required
  BGN02 "Reference"
  BGN06 "Request's reference"
    rule answers: is the same as the request's BGN02
loop N1*8R "Customer"
  N102 "Name"
loop LIN "Service", required, repeats
  situation accept "an accept": ASI01 is WQ
  term account "account number": REF*12.REF02
  segment ASI "Action", required
    ASI01 "Action code"
      code 7 "Request"
      code WQ "Accept"
  segment REF*12 "Account"
    rule account: required on accept unless utility is co-op
    REF02 "Number"
      rule short: is written as short
      rule not-barred: is not listed in barred
  segment REF*7G "Reason", repeats up to 2
    note "Say why."
    REF02 "Reason code"
      rule known: is listed in reasons
    REF03 "Text"
  segment DTM "Date", repeats
    DTM02 "Day"
  segment AMT*7N "Share"
""")
PRIORITY = '  segment REF*PH "Priority"\n    REF02\n  segment DTM "Date"'


def edited(*edits, text=SAMPLE):
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def between(old, new):
    return compare(*(load_guide(GuideText(text), installed_catalog()) for text in (old, new)))


def changes(*edits, text=SAMPLE):
    return between(text, edited(*edits, text=text))


def test_a_new_usage_reads_as_was_and_now():
    assert changes('REF03 "Text"', 'REF03 "Text"\n      rule why: required when utility is north') == [
        Change(
            place="LIN/REF*7G/REF03",
            subject="REF03 (Text) of REF*7G, in the LIN loop",
            kind="changed",
            summary="Was optional; now required when the utility is Northern Power.",
            before="Optional.",
            after="Required when the utility is Northern Power.",
            rule="why",
            may_reject=True,
        )
    ]


NO_CHANGE = {
    "comments and layout": ("loop LIN", "# The service.\n\nLOOP   LIN"),
    "the version label": ("  transaction 814", '  version "2"\n  transaction 814'),
    "renaming a situation": ("situation accept", "situation yes", "on accept", "on yes"),
    "renaming a list": ("codes reasons", "codes why", "in reasons", "in why"),
    "saying optional outright": ('REF03 "Text"', 'REF03 "Text", optional'),
    "moving a rule into a part": (
        *("      rule short: is written as short\n", "      include brief\n"),
        *("segment BGN", "part brief\n  rule short: is written as short\nsegment BGN"),
    ),
}


@pytest.mark.parametrize("edits", NO_CHANGE.values(), ids=NO_CHANGE)
def test_what_leaves_the_model_alone_is_no_change(edits):
    assert changes(*edits) == []


def rule(text):
    return 'REF03 "Text"', f'REF03 "Text"\n      rule: {text}'


# The edit, the words of its one change, and whether it may reject.
ONE_CHANGE = {
    "guide title": ('"Sample"', '"Trial"', "The title was “Sample”; now it is “Trial”.", False),
    "new choice": ("  group", '  value bay "Bay"\n  group', "now include Bay (bay)", False),
    "lost choice": ('  value hill "Hill Country"\n', "", "no longer include Hill Country", True),
    "wider exemption": (": lake", ": lake, hill", "now includes Hill Country", False),
    "other exemption": (": lake", ": hill", "no longer includes Lakeside", True),
    "longer list": ("  code A76", "  code A77\n  code A76", "Adds the code A77.", False),
    "shorter list": ('  code A13 "Other"\n', "", "Drops the code A13 (Other).", True),
    "longer list under a negation": ("  code X9", "  code X9\n  code X8", "Adds the code X8.", True),
    "emptied list": ("  code X9\n", "", "nothing is checked", False),
    "code description": ('"Not found"', '"Unknown"', "A76 was described as “Not found”", False),
    "looser format": ("at most 3", "at most 4", "The definition has changed", False),
    "tighter format": ("at most 3", "at most 2", "The definition has changed", True),
    "situation that an error rests on": ("ASI01 is WQ", "ASI01 is 7", "now it means that ASI01 is 7", True),
    "situation title": ('"an accept"', '"an acceptance"', "The title was", False),
    "term that nothing uses": (": REF*12.REF02", ": REF*12.REF02 except NONE", "other than NONE", False),
    "optional segment": ('  segment DTM "Date"', PRIORITY, "Added; it is optional.", False),
    "required segment": ("  segment AMT", "  segment AMT*DP, required\n  segment AMT", "it is required", True),
    "variant of a catch-all": ("  segment AMT", "  segment DTM*150\n  segment AMT", "the general DTM", True),
    "lost loop": ('loop N1*8R "Customer"\n  N102 "Name"\n', "", "may no longer be sent", True),
    "optional element": ('DTM02 "Day"', 'DTM02 "Day"\n    DTM03', "Added; it is optional.", False),
    "mandatory element with codes": ("  BGN02 ", "  BGN01\n    code 13\n  BGN02 ", "Added", True),
    "mandatory element, required": ('"Action code"', '"Action code", required', "now required", False),
    "lost element": ('  N102 "Name"\n', "", "must be left empty", True),
    "first code": ('REF03 "Text"', 'REF03 "Text"\n      code A', "Took any value; now takes only the code A.", True),
    "further code": ("      code 7", "      code U\n      code 7", "Now also takes the code U.", False),
    "lost code": ('      code 7 "Request"\n', "", "No longer takes the code 7 (Request).", True),
    "code that requires": ('7 "Request"', '7 "Request", requires REF*12', "7 requires REF*12", True),
    "more repeats": ("up to 2", "up to 3", "Could be sent up to 2 times; now up to 3 times.", False),
    "fewer repeats": (", repeats up to 2", "", "now only once", True),
    "narrower requirement": ("unless utility", "when REF*7G is sent unless utility", "Was required", False),
    "wider requirement": (" unless utility is co-op", "", "now required on an accept.", True),
    "error to warning": ("in reasons", "in reasons, warning", "now only a warning", False),
    "new rule": (*rule("has only digits"), "A new rule says: “REF03 must contain only digits.”", True),
    "new warning": (*rule("has only digits, warning"), "A new warning", False),
    "new fact": (*rule('fact "it is true"'), "cannot be checked", False),
    "rule's id": ("rule known", "rule listed", "the id listed, in place of known", False),
    "rule's reject code": ("in reasons", "in reasons, reject with A13", "the reject code A13", False),
    "default reject code": ("segment BGN", "reject with API if missing\nsegment BGN", "is now API", False),
    "key": ('"Reference": BGN02', '"Answers": BGN02', "identify the transaction by BGN02 (Answers)", False),
    "request match": ("by BGN06 to BGN02", "by BGN06", "now by matching BGN06 to its BGN06", True),
    "request kind": ("match the", "match only requests whose BGN06 is A\nmatch the", "whose BGN06 is A", True),
    "note": ("Say why.", "Give a reason.", "A note now reads: “Give a reason.”", False),
    "segment example": ('note "Say why."', 'note "Say why."\n    example REF*7G*A13', "REF*7G*A13", False),
    "whole example": ("segment BGN", 'example "One"\n  ST*814*1\nsegment BGN', "a valid transaction", False),
}


@pytest.mark.parametrize(("old", "new", "words", "may_reject"), ONE_CHANGE.values(), ids=ONE_CHANGE)
def test_one_edit_is_one_change_that_says_whether_it_may_reject(old, new, words, may_reject):
    (change,) = changes(old, new)
    assert words in change.summary
    assert change.may_reject is may_reject


def test_another_x12_version_may_reject():
    assert changes("004010", "003070")[0].may_reject


def test_filling_an_empty_list_may_reject_and_lists_only_a_few_codes():
    empty = edited('  code A13 "Other"\n  code A76 "Not found"\n', "")
    codes = "".join(f"\n  code R{number}" for number in range(500))
    (change,) = changes('"reject reasons"', f'"reject reasons"{codes}', text=empty)
    assert change.may_reject
    assert change.summary.endswith("500 codes: R0, R1, R2, R3, R4, R5, R6, R7 and 492 more.")


def test_a_segment_moved_to_another_loop_is_one_change():
    segment = '  segment N3 "Street"\n    N302\n      rule: has only digits\n'
    old = edited("loop LIN", f"{segment}loop N1*BT\nloop LIN")
    (change,) = between(old, edited("loop LIN", f"loop N1*BT\n{segment}loop LIN"))
    assert (change.place, change.may_reject) == ("N1*BT/N3", True)
    assert change.summary == "Moved from the N1*8R loop to the N1*BT loop."


def test_reordering_variants_rejects_nothing():
    (change,) = between(SAMPLE + "  segment AMT*DP\n", edited("  segment AMT", "  segment AMT*DP\n  segment AMT"))
    assert (change.before, change.after, change.may_reject) == ("AMT*7N, AMT*DP", "AMT*DP, AMT*7N", False)


def test_a_new_variant_does_not_disturb_a_rule_that_counts_its_kind():
    text = SAMPLE + "  rule few: the number of REF is at most 4\n"
    assert [change.may_reject for change in changes('  segment DTM "Date"', PRIORITY, text=text)] == [False]


def test_a_rule_whose_situation_is_shadowed_says_so():
    inner = '  situation accept "an accept": ASI01 is WQ\n'
    text = edited(inner, "") + 'situation accept "an accept": any ASI01 is WQ\n'
    situation, usage = changes("  term", '  situation accept "an accept": ASI01 is 7\n  term', text=text)
    assert (situation.may_reject, usage.rule, usage.may_reject) == (True, "account", True)


def test_an_alternative_about_another_element_may_reject_because_the_rule_is_now_always_checked():
    text = edited('note "Say why."', "rule either: REF03 is A")
    assert [change.may_reject for change in changes("REF03 is A", "REF03 is A or B", text=text)] == [False]
    assert [change.may_reject for change in changes("REF03 is A", "REF03 is A or REF02 is A13", text=text)] == [True]


def test_listing_one_component_shuts_out_the_others():
    text = edited('REF03 "Text"', "REF04")
    assert [change.may_reject for change in changes("REF04", "REF04\n    REF04-01", text=text)] == [True]


def test_changes_come_in_the_guides_order():
    found = changes('"Share"', '"Part"', 'loop N1*8R "Customer"\n  N102 "Name"\n', "", '"Sample"', '"Trial"')
    assert [change.place for change in found] == ["", "N1*8R", "LIN/AMT*7N"]


@pytest.mark.parametrize("guide_id", [listing.id for listing in installed_catalog().listings()])
def test_a_bundled_guide_does_not_differ_from_itself(catalog, guide_id):
    assert compare(catalog.validator(guide_id).guide, load_guide(catalog.text_of(guide_id), catalog)) == []


def test_an_extensions_differences_from_its_base_are_sentences(catalog):
    found = compare(catalog.validator("uig-814").guide, catalog.validator("ca-sdge-814").guide)
    assert "Was optional; now discouraged, because SDG&E has not adopted it." in {change.summary for change in found}
    assert all(change.summary[0].isupper() and change.summary.endswith((".", ".”")) for change in found)


# A small guide with a choice at each {}, and transactions that tell the choices apart.
TEMPLATE = textwrap.dedent("""
    context utility "the utility"
      value north "North"
      value lake "Lake"
      group co-op "a co-operative": {}
    codes known "known codes"{}
    format brief "brief": {}
    segment BGN
    loop LIN, repeats
      situation special "special": {}
      term number "number": {}
      {}
      segment ASI
        ASI01{}
      segment REF*12{}
        {}
        REF02
          {}
        {}
      {}
      {}
""")
GUARDS = ["", " on special", " unless special", " when utility is co-op", " unless utility is co-op", ", warning"]
TESTS = ["is A", "is A or B", "is not A", "is listed in known", "is not listed in known", "is written as brief"]
CHOICES = [
    ["north", "lake", "north, lake"],
    ["", "\n  code A", "\n  code A\n  code B", "\n  code B"],
    ["has 1 character", "has at most 2 characters", "is not listed in known", "starts with A"],
    ["ASI01 is 7", "ASI01 is 7 or WQ", "REF*12.REF02 is listed in known", "no REF has (REF02 starts with B)"],
    ["REF*12.REF02", "REF*12.REF02 except A"],
    ["", "rule: every number starts with B", "rule: the number of REF is at most 1", "rule: no earlier LIN is special"],
    ["", "\n      code 7\n      code WQ", "\n      code 7, requires REF*12\n      code WQ"],
    ["", ", repeats", ", required"],
    ["", "rule: REF02 is A", "rule: REF02 is A or REF02 is sent"]
    + [f"rule use: {usage}{guard}" for usage in ("required", "not used") for guard in GUARDS],
    ["", "code A", *(f"rule value: {test}{guard}" for test in TESTS for guard in GUARDS)],
    ["", "REF03", "REF03, required", "REF03, not used"],
    ["", "segment REF, repeats\n    REF02", "segment REF\n    REF01\n      code 45\n    REF02"],
    ["", "segment REF*11\n    REF02", "segment REF*11, not used\n    REF02", "segment REF*11\n    REF02\n      code A"],
]
REFERENCES = ["", "REF*12*A", "REF*12*B", "REF*12*CC", "REF*12**T", "REF*12*A*T", "REF*12*A~REF*12*B", "REF*11*B"]
LINES = [f"LIN**SH*EL~ASI*{action}*021~{ref}" for action in ("7", "WQ", "U") for ref in REFERENCES]
BODIES = [*LINES, *(f"{line}~REF*45*B" for line in LINES[:3]), *(f"{line}~{LINES[1]}" for line in LINES[::5])]
DATA = "".join(transaction(f"BGN*13*R1*20260302~{body}", f"{at:04}") for at, body in enumerate(BODIES, start=1))


def verdicts(validator):
    validations = [Validation(OneGuide(validator), {"utility": utility}) for utility in ("north", "lake")]
    return [result.valid for one in validations for result in Report(one.outcomes(DATA), one.standard).transactions]


def test_whenever_a_valid_transaction_becomes_invalid_some_change_may_reject():
    chance, versions, rejections = random.Random(814), [], 0
    picks = [choices[0] for choices in CHOICES]
    for _ in range(100):
        slot = chance.randrange(len(CHOICES))
        picks[slot] = chance.choice(CHOICES[slot])
        validator = compile_guide(guide_text(TEMPLATE.format(*picks)))
        versions.append((list(picks), validator.guide, verdicts(validator)))
    for (was, old, passed), (now, new, passes) in [*pairwise(versions), *pairwise(reversed(versions))]:
        if any(before and not after for before, after in zip(passed, passes, strict=True)):
            rejections += 1
            assert any(change.may_reject for change in compare(old, new)), (was, now)
    assert rejections > 20


@pytest.mark.parametrize(
    ("old", "new", "may_reject"),
    [("Enrollment rejected", "No enrollment", False), ("column rival ", 'column note "note"\n  column rival ', True)],
    ids=["reject draft", "table"],
)
def test_a_change_to_a_draft_or_a_table_is_seen(old, new, may_reject):
    text = installed_catalog().export("va-814-enrollment")
    (change,) = compare(compile_guide(text).guide, compile_guide(text.replace(old, new)).guide)
    assert change.may_reject is may_reject
