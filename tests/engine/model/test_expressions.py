"""The typed tree, and what becomes of a node that only the evaluator knows."""

from dataclasses import replace
from decimal import Decimal
from typing import ClassVar

import pytest

from graybox.analysis.diff import compare
from graybox.analysis.lint.impossible import impossible_conditions
from graybox.analysis.samples import generate
from graybox.catalog.choosing import OneGuide
from graybox.evaluator import conditions, operands
from graybox.evaluator.validator import Validator
from graybox.language import conditions as c
from graybox.language.located import record
from graybox.model import expressions as e
from graybox.model.operand_check import OperandChecker
from graybox.validation.runner import Validation
from tests.support import compile_guide, guide_text, judge, transaction

GUIDE = """
    table accounts "accounts"
      column number "number"
      column closed "closing date", a date
    segment BGN, required
      BGN03
    loop LIN, repeats
      situation gas "gas": LIN03 is GAS
      term account "account": REF*12.REF02
      LIN03
      segment REF*12, repeats
        REF02
    rule x: {}
"""


def guide_with(condition):
    return compile_guide(guide_text(GUIDE.format(condition))).guide


def places(condition):
    (rule,) = guide_with(condition).root.rules
    return {f"{node.place}/{element or ''}" for node, element in e.places_read(*rule.expressions)}, rule.needs


@pytest.mark.parametrize(
    ("condition", "reads", "needs"),
    [
        ("any LIN is gas", {"LIN/", "LIN/LIN03"}, set()),
        ("every LIN has (the number of account is at most 1)", {"LIN/", "LIN/REF*12/REF02"}, set()),
        ("BGN03 is before the processing date plus 3 days", {"BGN/BGN03"}, {"processing-date"}),
        ("BGN03 is before the closed of REF02 in accounts", {"BGN/BGN03", "LIN/REF*12/REF02"}, {"table"}),
        ("the request's BGN03 is sent", set(), {"request"}),
    ],
)
def test_one_walk_tells_what_a_rule_reads_and_needs(condition, reads, needs):
    assert places(condition) == (reads, needs)


def test_values_have_types():
    (rule,) = guide_with("BGN03 is after BGN03 plus 1 day and the number of LIN is less than 2.50").root.rules
    dates, numbers = (part.test for part in rule.assertion.condition.parts)
    assert (dates.others.type, dates.of_text) == ("date", True)
    assert (numbers.others, numbers.of_text) == (e.Number(Decimal("2.5")), False)


def test_equal_values_are_each_counted_though_a_term_holds_them_once():
    body = "LIN**SH*EL~REF*12*A~REF*12*A"
    assert judge(GUIDE.format("the number of REF02 is equal to 2"), body).valid
    assert judge(GUIDE.format("every LIN has (the number of account is equal to 1)"), body).valid


def test_each_name_and_path_is_listed_with_what_it_means():
    found = {(each.kind, each.name, each.owner) for each in guide_with("any LIN is gas").references}
    assert found == {("place", place, "") for place in ("LIN", "LIN/LIN03", "LIN/REF*12/REF02")} | {
        ("situation", "gas", "LIN")
    }


@record
class LastPosition(e.Expression):
    """Reads something of its segments that no fact of the fast path holds."""

    of: e.Route
    type: ClassVar[e.Type] = "number"


@pytest.fixture
def new_operator(monkeypatch):
    """Gives "the number of" another meaning, in just the type-checker and the evaluator."""
    check, fetch = OperandChecker.operand, operands.fetch_values

    def operand(self, written, scope):
        values = check(self, written, scope)
        return LastPosition(values.parts[0]) if isinstance(written, c.Aggregate) else values

    def fetch_values(values, compile_where):
        if not isinstance(values, LastPosition):
            return fetch(values, compile_where)
        find = operands.fetch_segments(values.of)
        return lambda at, run: operands.Values([Decimal(last.position) for last in find(at, run).found[-1:]], None)

    monkeypatch.setattr(OperandChecker, "operand", operand)
    monkeypatch.setattr(conditions, "fetch_values", fetch_values)


def test_a_node_that_only_the_evaluator_knows_is_opaque_to_all_else(new_operator, monkeypatch):
    monkeypatch.setattr("graybox.evaluator.validator.WARM_UP", 0)
    guide = guide_with("the number of REF*12 is at most 4 when any REF*12 is sent")
    bodies = ["LIN**SH*EL~REF*12*A", "LIN**SH*EL~LIN**SH*EL~REF*12*A"] * 3
    report = Validation(OneGuide(Validator(guide, {}))).report(
        "".join(transaction(f"BGN*13*R1*20260302~{body}") for body in bodies)
    )
    assert [result.valid for result in report.transactions] == [True, False] * 3
    assert impossible_conditions(guide) == []
    assert compare(guide, replace(guide)) == []
    other = guide_with("the number of LIN is at most 4 when any REF*12 is sent")
    assert [change.may_reject for change in compare(guide, other)] == [True]
    assert any(sample.valid for sample in generate(Validator(guide, {})).samples)
