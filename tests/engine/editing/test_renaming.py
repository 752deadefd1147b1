"""Renaming keeps a guide's meaning, and other edits that would change it are noticed."""

from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graybox import GrayboxError
from graybox.catalog.choosing import OneGuide
from graybox.catalog.installed import installed_catalog
from graybox.editing import all_uses, can_rename, dependents, locations, removed_statements, rename, repointings
from graybox.language import statements as s
from graybox.model.merging import handle
from graybox.model.text import GuideText
from graybox.validation.runner import Validation
from tests.support import TEXAS, VIRGINIA, compile_guide, guide_text, transaction

GUIDE = guide_text("""
context utility "the utility"
  value north "Northern"
  value lake "Lakeside"
  group co-op "a co-operative": lake

context pjm "the account is in PJM", yes or no

codes units "units"
  code KH

format short "short": has at most 3 characters

situation request "a request": BGN01 is 13

part address
  segment N3
    N301
      rule street: is written as short on request unless utility is co-op

segment BGN
  BGN01

loop N1*8R
  rule customer-street: N3.N301 is sent when pjm
  segment N3
    N301

loop N1*BT
  include address

loop LIN, repeats
  situation request "a request line": ASI01 is 7
  situation plain "a plain request": request and REF*12 is not sent
  term account "account number": REF*12.REF02
  rule numeric: every account has only digits when (utility is north) or plain
  segment ASI
    ASI01
  segment REF*12
    REF02
      rule unit: is listed in units on request

rule requested: any LIN is request on request

example "One", breaks requested
  given utility is lake
  given pjm is yes
  ST*814*0001
""")
SEGMENTS = [
    ["BGN*13*R1*20260302", "BGN*11*R1*20260302"],
    ["N1*8R*A", "N1*8R*A~N3*LONG STREET"],
    ["", "N1*BT*B~N3*LONG STREET"],
    ["LIN*1*SH*EL~ASI*7*021", "LIN*1*SH*EL~ASI*WQ*021"],
    ["", "REF*12*KH", "REF*12*42"],
]


@cache
def compiled(text):
    return compile_guide(text)


def statement_at(text, key, name):
    location = locations(compiled(text).guide)[key]
    return location, next(child for child in location.statement.children if handle(child) == name)


def renamed(text, key, old, new):
    return rename(GuideText(text), *statement_at(text, key, old), new)


def definitions(text):
    found = locations(compiled(text).guide).items()
    return [
        (key, child) for key, place in found for child in place.statement.children if can_rename(GuideText(text), child)
    ]


def verdict(text, edi, context):
    (result,) = Validation(OneGuide(compiled(text)), context).report(edi).transactions
    return [(finding.rule, finding.severity) for finding in result.findings], [entry.rule for entry in result.unchecked]


@settings(max_examples=80)
@given(
    st.data(),
    st.tuples(*map(st.sampled_from, SEGMENTS)),
    st.fixed_dictionaries({}, optional={"utility": st.sampled_from(["north", "lake"]), "pjm": st.just("yes")}),
)
def test_a_rename_changes_no_verdict(data, segments, context):
    key, definition = data.draw(st.sampled_from(definitions(GUIDE)))
    old, edi = definition.name.text, transaction("~".join(segments))
    is_given = isinstance(definition, s.ContextKey | s.ContextValue)
    followed = {"x" if is_given and k == old else k: "x" if is_given and v == old else v for k, v in context.items()}
    assert verdict(renamed(GUIDE, key, old, "x"), edi, followed) == verdict(GUIDE, edi, context)


def test_only_the_uses_of_the_inner_situation_follow_it():
    text = renamed(GUIDE, "LIN", "request", "request-line")
    assert "any LIN is request-line on request\n" in text
    assert "is written as short on request unless" in text
    assert text.count("request-line") == 4
    assert renamed(text, "LIN", "request-line", "asked").replace("asked", "request") == GUIDE


def test_virginias_line_situation_is_renamed_and_every_sentence_stays():
    def sentences(text):
        return [
            place.scope.sentence(rule)
            for place in locations(compiled(text).guide).values()
            for rule in place.scope.rules
        ]

    text = installed_catalog().text_of(VIRGINIA).text
    assert sentences(renamed(text, "LIN", "request", "line-request")) == sentences(text)


@pytest.mark.parametrize(
    ("text", "key", "old", "new", "reason"),
    [
        (GUIDE, "", "request", "plain", "already the situation plain in LIN"),
        (GUIDE, "LIN", "account", "utility", "already the context key utility"),
        (GUIDE, "context/utility", "north", "co-op", "already the group co-op"),
        (GUIDE, "", "short", "whole-number", "built-in format"),
        (GUIDE, "LIN", "plain", "unless", "cannot be a name"),
        (f'guide ours "Ours"\n  extends {TEXAS}\n', "", "territory", "area", "defined in the base"),
        (
            GUIDE + 'loop N1*PK\n  situation request "ours": N102 is sent\n  N102\n  include address\n',
            *("", "request", "ask", "the same word means the situation request of N1\\*PK"),
        ),
    ],
)
def test_a_rename_that_would_change_the_meaning_is_refused(text, key, old, new, reason):
    with pytest.raises(GrayboxError, match=reason):
        renamed(text, key, old, new)


@pytest.mark.parametrize(
    ("key", "name", "users"),
    [
        ("context/utility", "lake", ["the group co-op in the context key utility", "the example One"]),
        ("", "units", ["the rule unit in LIN / REF*12 / REF02"]),
        ("LIN", "REF*12", ["the situation plain in LIN", "the term account in LIN"]),
        ("", "requested", ["the example One"]),
        ("", "N1*BT", []),
    ],
)
def test_what_depends_on_a_statement_is_named(key, name, users):
    location, statement = statement_at(GUIDE, key, name)
    assert sorted(use.title for use in dependents(statement, location, all_uses(compiled(GUIDE).guide))) == sorted(
        users
    )


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("  segment N3\n    N301\n\nloop N1*BT", "\nloop N1*BT", [("customer-street", "N1*BT / N3 / N301")]),
        (
            'situation request "a request line"',
            'situation line "a request line"',
            [(name, "the situation request of the guide as a whole") for name in ("plain", "requested", "unit")],
        ),
        ("  segment ASI\n", "  segment REF*11\n    REF02\n  segment ASI\n", []),
        ("ASI01 is 7", "ASI01 is WQ", []),
    ],
)
def test_an_edit_that_points_a_rule_elsewhere_is_noticed(old, new, expected):
    found = repointings(compiled(GUIDE).guide, compiled(GUIDE.replace(old, new)).guide)
    assert sorted((handle(each.use.statement), str(each.now)) for each in found) == expected


def test_what_an_edit_removed_is_named_but_not_what_it_reworded():
    edited = GUIDE.replace("      rule unit: is listed in units on request\n", "").replace(
        "rule numeric", "rule digits"
    )
    assert removed_statements(GUIDE, edited) == ["the rule unit in LIN / REF*12 / REF02"]
