"""A mistake in a guide gets its line, its column and advice in an analyst's words."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graybox.language.mistakes import GuideError
from graybox.model.scope import Scope
from tests.support import ROOT, compile_guide, guide_text

AROUND = """
context utility "the utility"
  value aep "AEP"
loop LIN
  situation accept "an accept": ASI01 is WQ
  segment ASI
    ASI01
      code WQ, U
  segment REF*11
    REF02
  segment REF*12
    REF02
      {}
"""


def mistakes_in(text):
    with pytest.raises(GuideError) as raised:
        compile_guide(text)
    return raised.value.mistakes


@pytest.mark.parametrize(
    ("line", "at", "advice"),
    [
        ("required when REFF*11 is sent", "REFF", 'no segment "REFF*11". Did you mean "REF*11"?'),
        ("required when ASI01 is WX", "WX", 'ASI01 has no code "WX" in this guide. Choose WQ or U.'),
        ("required when ASI02 is 021", "ASI02", "does not list ASI02 under ASI"),
        ("required when ASI09 is 021", "ASI09", 'ASI has no element "ASI09"'),
        ("required when utility is aepp", "aepp", 'Did you mean "aep"?'),
        ("required when utilty is aep", "utilty", 'Did you mean "utility"?'),
        ("required on acept", "acept", 'no situation "acept" here. Did you mean "accept"?'),
        ("required when utility", "utility", "is not a situation"),
        ("required when REF*11 is 5", "REF*11", 'as in "REF*11.REF02"'),
        ("required when LIN.REF02 is 5", "LIN", "Say which: REF*11.REF02 or REF*12.REF02"),
        ("required when ASI01 is U or accept", "accept", "put brackets around"),
        ("required when accept and accept or accept", "or", "Add brackets"),
        ("required if accept", "if", 'write "when" in place of "if"'),
        ("required only when accept", "only", "otherwise not used"),
        ("on accept: required", "accept", "put the rule before its condition"),
        ("required when ASI01 = U", "=", 'write "is" in place of "="'),
        ("required when ASI01 is U.", "U.", "full stop"),
        ("requird", "requird", 'Did you mean "required"?'),
        ("requird when accept", "requird", 'Did you mean "required"?'),
        ("rule x: requird when accept", "requird", 'Did you mean "required"?'),
        ("not usd", "usd", 'Did you mean "not used"?'),
        ("is nevr reused", "nevr", 'Did you mean "never"?'),
        ("is at leats 5", "leats", 'Did you mean "least"?'),
        ("has onyl digits", "onyl", 'Did you mean "only"?'),
        ("strats with A", "strats", 'Did you mean "starts"?'),
        ("required when accept, othrwise not used", "othrwise", 'Did you mean "otherwise"?'),
        ("nte 'x'", "'", "double quotes"),
        ('note "never closed', '"', "never closed"),
        ("has only capitls", "capitls", 'Did you mean "capitals"?'),
        ("has 9 to 5 digits", "9", "smaller number first"),
        ("is written as CCYYMMD", "CCYYMMD", 'Did you mean "CCYYMMDD"?'),
        ("is listed in rates", "rates", 'no code list "rates"'),
        ("passes luhn", "luhn", "no installed plugin offers"),
        ('matches "(a"', '"', "missing )"),
        ("is before ASI01", "before", "ASI01 is not a date"),
        ("is sent", "is", 'write "required"'),
        ("only", "only", "needs a condition"),
        ("segment N3", "segment", "Check this line's indentation"),
        ("include nothing", "nothing", 'no part "nothing"'),
        ("remove code X", "X", 'no code "X" here'),
        ("required when " + "not " * 40 + "accept", "required", "nested more than"),
    ],
)
def test_a_slip_in_a_rule(line, at, advice):
    (mistake,) = mistakes_in(guide_text(AROUND.format(line)))
    assert advice in mistake.advice
    assert (mistake.span.line, mistake.span.column) == (15, 7 + line.index(at))
    assert str(mistake).startswith("Line 15, column ")


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        ("segmnt BGN", 'Did you mean "segment"?'),
        ("segment ASI", "it belongs in the LIN loop"),
        ("segment BNG", 'no segment "BNG"'),
        ("loop BGN", 'Write "segment BGN"'),
        ("segment BGN, repeats", "at most 1"),
        ("segment BGN\n  REF02", "BGN01 to BGN09"),
        ("segment BGN\n  BGN02 required", '"REF02, required"'),
        ("segment BGN\nsegment BGN", "already on line 3"),
        ("segment BGN\n    BGN01\n  BGN02", "Line it up with line 4"),
        ("segment BGN\n  rule a: required\nloop LIN\n  rule a: required", 'the rule "a" is already on line 4'),
        ("required", "belongs under"),
        ('situation a "a": b\nsituation b "b": a', "by way of itself"),
        ('loop LIN\n  situation a "a": LIN is sent\nloop N1\n  required on a', 'Try "any LIN is a"'),
        ("part a\n  include a\ninclude a", "includes itself"),
        ('context a "a"', "yes or no"),
        ('format a "a": BGN02 is 1', "only a test of the value"),
        ('example "a"', "needs its segments"),
        ("".join(f'situation s{n} "s": s{n + 1}\n' for n in range(2000)), "deep"),
        ("".join(" " * depth + "loop LIN\n" for depth in range(50)), "nested more than"),
        (
            "".join(f"part p{n}\n" + f"  include p{n + 1}\n" * 9 for n in range(20)) + "part p20\ninclude p0",
            "too large",
        ),
        ("codes all\n" + "".join(f"  code {n:04}0000 to {n:04}9998\n" for n in range(2000)), "250,000 codes"),
        ("#" * 2_000_001, "limit for a guide"),
    ],
    ids=lambda value: value[:30],
)
def test_a_slip_in_the_structure(body, advice):
    assert advice in " ".join(mistake.advice for mistake in mistakes_in(guide_text(body)))


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("", "starts with its id and title"),
        ('guide a "A"', "transaction 814 in X12 004010"),
        ('guide a "A"\n  transaction 814 in X12 4010', 'Did you mean "004010"?'),
        ('guide a "A"\n  extends tx-814-61', 'Did you mean "tx-814-16"?'),
        ('guide a "A"\n  extends a', "in a circle: a extends a"),
        ('library a "A"', "not a guide"),
    ],
)
def test_a_slip_in_the_heading(text, advice):
    assert advice in mistakes_in(text)[0].advice


def test_every_wrong_line_is_reported_at_once():
    assert [mistake.span.line for mistake in mistakes_in(guide_text("lop N1\nsegment BGN\n  note x"))] == [3, 5]


def test_a_mistake_on_a_continuation_line_is_placed_there():
    (mistake,) = mistakes_in(guide_text(AROUND.format("required when accept  # why\n          and acept")))
    assert (mistake.span.line, mistake.span.column) == (16, 15)


MANUAL = "\n".join(re.findall(r"```guide\n(.*?)```", (ROOT / "docs" / "language.md").read_text(), re.DOTALL)[:1])
WORDS = sorted(set(re.findall(r'"[^"\n]*"|[\w.*\'-]+|\S', (ROOT / "docs" / "language.md").read_text())))
RULE_WORDS = st.sampled_from(
    re.split(
        r"\s*\|\s*",
        """is|not|sent|any|every|no|earlier|has|(|)|and|or|when|on|unless|REF02|ASI01|LIN|REF*11|REF|LIN.ASI01|ASI|WQ
        |accept|utility|aep|1|required|only|unique|within|among|after|plus|days|the request's|the number of
        |followed by|the same as|at most|the processing date|, warning""",
    )
)


def compiles_or_says_why(text):
    try:
        guide = compile_guide(text).guide
    except GuideError as error:
        return all(mistake.advice for mistake in error.mistakes)
    places = [place for scope in Scope.of(guide).walk() for place in (scope, *scope.elements())]
    return all(place.sentence(rule).endswith(".") for place in places for rule in place.rules)


@settings(max_examples=400)
@given(
    st.text()
    | st.text().map(guide_text)
    | st.lists(RULE_WORDS, max_size=8).map(" ".join).map(AROUND.format).map(guide_text)
)
def test_no_text_makes_the_compiler_raise_anything_but_its_own_error(text):
    assert compiles_or_says_why(text)


@settings(max_examples=400)
@given(st.data())
def test_no_damage_to_a_guide_makes_the_compiler_raise_anything_but_its_own_error(data):
    pieces = re.split(r"(\s+)", MANUAL)
    for _ in range(data.draw(st.integers(1, 3))):
        pieces[data.draw(st.integers(0, len(pieces) - 1))] = data.draw(
            st.sampled_from([*WORDS, "", "\n", "\n  "]) | RULE_WORDS
        )
    assert compiles_or_says_why("".join(pieces))
