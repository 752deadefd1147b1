"""Each kind of mistake, planted in a small guide."""

import json
import textwrap

import pytest
from click.testing import CliRunner

from graybox.catalog.installed import installed_catalog
from graybox.cli import main

SMALL = """\
guide small "Small"
  transaction 814 in X12 004010

context utility "the utility"
  value north "Northern Power"
  value lake "Lakeside Electric"

codes reasons "reject reasons"
  code A13 "Other"
  code A76 "Account not found"

reject with A13

segment BGN, required
  BGN02
    rule digits: has only digits

loop LIN, required, repeats
  situation request "a request": ASI01 is 7
  situation accept "an accept": ASI01 is WQ
  segment ASI, required
    ASI01, required
      code 7 "Request"
      code WQ "Accept"
  segment REF*7G, repeats
    REF02
      rule known-reason: is listed in reasons
  segment REF*12 "Account"
    rule account: required on request
    REF02, required
"""
DRAFT = """
reject draft
  for each rejected LIN
    for each reason
      send "REF*7G*{code}"
"""


def example(claim="", reference="17", account="REF*12*42"):
    body = ["ST*814*0001", f"BGN*13*{reference}*20260302", "LIN**SH*EL", "ASI*7*021", *filter(None, [account])]
    return f'example "Mine"{claim}\n' + "".join(f"  {line}\n" for line in [*body, f"SE*{len(body) + 1}*0001"])


@pytest.fixture
def check(tmp_path):
    def run(text, *options):
        (tmp_path / "small.guide").write_text(SMALL, encoding="utf-8")
        (path := tmp_path / "mine.guide").write_text(text, encoding="utf-8")
        return CliRunner().invoke(main, ["check", str(path), *options])

    return run


PLANTED = [
    (example(reference="R1"), "error", 'line 31, column 1: the example "Mine" claims to be valid, but is not. Segment'),
    (example(", breaks account"), "error", "claims to break the rule account, but is valid."),
    (example(", breaks account", "R1"), "error", "but fails for another reason. Segment 2, BGN, BGN02"),
    (example(", breaks account", "R1", ""), "warning", "and breaks another too."),
    (
        "    rule lake: required when utility is lake\n" + example(", breaks lake", account="").replace("*7*", "*WQ*"),
        "error",
        "that rule cannot be checked without context:utility.",
    ),
    (
        "    rule never: not used when utility is lake\n",
        "error",
        "line 31, column 5: for REF*12, the rule account (line 29: “Required on a request.”) and the rule never (line"
        " 31: “Not used when the utility is Lakeside Electric.”) contradict each other on a request when the utility"
        " is Lakeside Electric (utility=lake).",
    ),
    ('    rule never: not used when fact "it is new"\n', "warning", "may contradict each other on a request when it"),
    ("      rule a: is A on request\n      rule b: is B when utility is lake\n", "error", "the rule a (line 31"),
    ("    REF01, not used\n", "error", "and X12, which requires it, contradict each other in every case."),
    ("    rule idle: required when request and accept\n", "error", "the rule idle has a condition that can never hold"),
    ('  situation odd "odd": ASI01 is 7 and ASI01 is WQ\n', "error", "the situation odd has a condition that can"),
    ("    rule idle: required when request or (request and accept)\n", "warning", "part of a condition in the rule"),
    ("  LIN02\n    code ABC\n", "error", 'the code "ABC" is too long for LIN02, where X12 takes at most 2 characters.'),
    ("  LIN02\n    is listed in reasons\n", "error", 'line 9, column 3: the code "A13" is too long for LIN02'),
    ("  segment REF*LONG\n", "error", 'the code "LONG" is too long for REF01'),
    ("  segment REF\n    REF01\n      code 12\n", "error", "REF cannot be told apart from REF*12 (line 28)"),
    ("  segment REF*11\n    REF01\n      code 45\n", "error", "REF*11 can never be valid"),
    ("    reject with A77\n" + DRAFT, "error", 'the reject code "A77" is not among the codes of REF02 of REF*7G.'),
    ("    reject with A77\n", "warning", 'the reject code "A77" is not among this guide\'s reject reasons.'),
    ("      is not ASI01\n", "error", 'compares with the letters "ASI01", and not with that element. For the element'),
    ("      starts with BGN02\n", "error", 'compares with the letters "BGN02", and not with that element.'),
    ("      is REF*7G.REF02\n", "error", 'write "is the same as REF*7G.REF02"'),
    ("      is not empty\n", "error", 'compares with the letters "empty". Did you mean "is not sent"'),
    ("      is uniqe\n", "error", 'Did you mean "unique"?'),
    ("      is A or request\n", "error", "To mean the condition, put brackets around the test"),
    ('      is "JANE DOE", warn\n', "error", '"warn" is read as one more value. Did you mean "warning"?'),
    ("    rule x: only when BGN02 is A1\n", "error", "because of the rule digits"),
    (
        "  segment DTM\n    DTM02\n      is not Saturday\n",
        "error",
        'DTM02 can never be "Saturday", because it is a date',
    ),
    ("  segment DTM\n    DTM02\n      is not 20260230\n", "error", 'DTM02 can never be "20260230"'),
    (
        "  segment AMT\n    AMT02\n      starts with USD\n",
        "error",
        'AMT02 can never hold "USD", because it is a number',
    ),
    ("  LIN02\n    is not ABC\n", "error", 'the code "ABC" is too long for LIN02'),
    ("      rule x: optional when accept\n", "error", "is printed as optional by the rule x, but the rule"),
    ("    rule x: optional when utility is lake\n", "error", "“Required on a request.”) still holds then."),
    ('    rule x: optional when fact "it is new"\n', "warning", "may hold then."),
    ("  LIN02\n    optional when accept\n", "error", "but X12 always requires it."),
    ("".join(f"      is not A{n}\n" for n in range(101)), "warning", "were not checked for contradictions."),
    ("    rule lost: required when REFF*11 is sent\n", "error", "mine.guide, line 31"),
]


@pytest.mark.parametrize(("addition", "severity", "words"), PLANTED, ids=[words[:45] for _, _, words in PLANTED])
def test_a_planted_mistake_is_reported(check, addition, severity, words):
    result = check(SMALL + addition)
    assert [line.partition(":")[0] for line in result.output.splitlines() if words in line] == [severity], result.output
    assert result.exit_code == (severity == "error")


@pytest.mark.parametrize(
    "addition",
    [
        example() + DRAFT,
        example(", breaks digits", "R1"),
        "    rule never: not used on accept\n",
        "    rule never: not used when utility is lake, warning\n",
        "  rule mixed: BGN02 has 2 digits when (any LIN is request) and (any LIN is accept)\n",
        "    rule never: not used when utility is lake\n  rule no-requests: ASI01 is WQ when utility is lake\n",
        "  loop NM1\n    only on accept\n    segment N3, required\n      rule street: not used on request\n",
    ],
)
def test_a_sound_guide_draws_no_complaint(check, addition):
    assert check(SMALL + addition).output.endswith("mine.guide: 0 errors, 0 warnings.\n")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("segment ASI, optional", "it replaces the rule LIN/ASI:usage (line 21 of"),
        ("segment REF*12\n  rule account: required on request when utility is lake", "it replaces the rule account"),
        ("segment REF*12, repeats", "more than 1 of REF*12"),
        ("segment ASI\n  ASI01\n    code U", "forbids: U in ASI01."),
        ("segment REF*11", "REF*11, which it does not list here"),
        ('segment ASI, optional\n  note "We infer the action."', None),
        ('segment REF*12\n  rule account: optional, because "we look it up"', None),
        ("segment REF*12\n  remove rule account", None),
        ("segment REF*12\n  rule account: required", None),
    ],
)
def test_an_extension_must_say_when_it_allows_more_than_its_base(check, change, words):
    result = check(f'guide mine "Mine"\n  extends small\nloop LIN\n{textwrap.indent(change, "  ")}\n')
    assert result.exit_code == 0
    assert (words or "0 errors, 0 warnings") in result.output


def test_problems_come_as_json(check):
    (problem,) = json.loads(check(SMALL + example(reference="R1"), "--format", "json").output)["problems"]
    assert (problem["severity"], problem["kind"], problem["line"]) == ("error", "example", 31)


@pytest.mark.parametrize("name", ["no-such-guide", "missing.guide"])
def test_a_guide_that_is_not_there_is_a_wrong_call(name):
    assert CliRunner().invoke(main, ["check", name]).exit_code == 2


def test_the_bundled_guides_check_clean():
    ids = [listing.id for listing in installed_catalog().listings()]
    lines = CliRunner().invoke(main, ["check", *ids]).output.splitlines()
    assert lines == [f"{guide_id}: 0 errors, 0 warnings." for guide_id in ids]


@pytest.mark.parametrize(
    "lines",
    [
        '      is not "ASI01"\n',
        "      code ASI01\n      code REF12\n      is not ASI01 on accept\n",
        "      is not REF12\n",
        "    rule x: optional on accept\n",
    ],
)
def test_a_quoted_value_a_declared_code_and_an_exception_that_holds_are_no_mistakes(check, lines):
    assert check(SMALL + lines).output.endswith("0 errors, 0 warnings.\n")


def test_situations_that_multiply_are_given_up_on_by_name(check):
    lines = [f'situation s0-{n} "s": BGN02 is {n}' for n in range(9)]
    for level in range(1, 8):
        word = " or " if level % 2 else " and "
        lines += [
            f'situation s{level}-{n} "s": ' + word.join(f"s{level - 1}-{k}" for k in range(9) if k != n)
            for n in range(9)
        ]
    assert "the situation s3-0 is built of too many situations" in check(SMALL + "\n".join(lines)).output
