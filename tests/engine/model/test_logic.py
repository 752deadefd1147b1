"""The logic model: against truth tables, and against the evaluator."""

from decimal import Decimal
from itertools import product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graybox.analysis.diff.effects import Effects
from graybox.evaluator.run import NOTHING_SUPPLIED
from graybox.evaluator.validator import Validator
from graybox.model import expressions as e
from graybox.model import logic
from graybox.model.logic import Is, Range, Variable, all_of, any_of, implies, is_possible, negation, satisfy
from graybox.model.scope import Scope
from graybox.model.translation import Translator
from graybox.x12.envelopes import Transaction
from graybox.x12.reader import read
from tests.engine.evaluator.mutations import flaky_functions
from tests.engine.evaluator.tangles import tangled_body, tangled_guide
from tests.support import compile_guide, guide_text, transaction

VARIABLES = [Variable(name, name, ("A", "B", "C")) for name in "xyz"]
ATOMS = st.builds(Is, st.sampled_from(VARIABLES), st.frozensets(st.sampled_from("ABC")), st.booleans())
FORMULAS = st.recursive(
    ATOMS | st.booleans(),
    lambda inner: st.builds(negation, inner) | st.builds(all_of, st.lists(inner)) | st.builds(any_of, st.lists(inner)),
    max_leaves=12,
)


def is_true(formula, values):
    if isinstance(formula, Is):
        return (values[formula.variable] in formula.values) != formula.negated
    if isinstance(formula, logic.Junction):
        return (all if formula.every else any)(is_true(part, values) for part in formula.parts)
    return formula


def truth_table(formula):
    return [is_true(formula, dict(zip(VARIABLES, row, strict=True))) for row in product("ABC", repeat=3)]


@given(FORMULAS)
def test_a_formula_is_satisfied_just_when_its_truth_table_says_so(formula):
    values = satisfy(formula)
    assert (values is not None) == any(truth_table(formula))
    assert values is None or is_true(formula, {**dict.fromkeys(VARIABLES, "A"), **values})
    assert truth_table(negation(formula)) == [not truth for truth in truth_table(formula)]


@given(FORMULAS, FORMULAS)
def test_one_formula_implies_another_just_when_their_truth_tables_say_so(first, second):
    assert implies(first, second) == all(b for a, b in zip(truth_table(first), truth_table(second), strict=True) if a)


def test_a_test_holds_wherever_a_narrower_one_does():
    def length(low, high):
        return Is(Variable("length", "", extent=frozenset([Range((Decimal(low), 0), (Decimal(high), 0))])))

    assert implies(length(3, 5), length(1, 9))
    assert implies(negation(length(1, 9)), negation(length(3, 5)))
    assert not implies(length(1, 9), length(3, 5))


def test_a_search_that_would_take_too_long_is_given_up_on_the_safe_side():
    holes = tuple("ABCDEFGHIJ")
    pigeons = [Variable(number, "", holes) for number in range(len(holes) + 1)]
    apart = all_of(
        any_of([Is(one, frozenset(hole), True), Is(other, frozenset(hole), True)])
        for hole in holes
        for at, one in enumerate(pigeons)
        for other in pigeons[:at]
    )
    with pytest.raises(logic.TooComplexError):
        satisfy(apart)
    assert is_possible(apart)
    assert not implies(apart, False)


@pytest.mark.parametrize(
    ("first", "second", "follows"),
    [
        ("BGN02 is A", "BGN02 is A or B", True),
        ("BGN02 is A", "BGN02 is sent", True),
        ("BGN02 is not A", "BGN02 is sent", False),
        ("BGN02 has 5 digits", "BGN02 has at most 9 digits", True),
        ("any REF.REF02 is A", "any REF.REF02 is A or B", True),
        ("every REF.REF02 is A", "any REF.REF02 is A", False),
        ("the number of REF is more than 3", "the number of REF is at least 2", True),
        ("BGN02 is sent", "pooled or not pooled", False),
    ],
)
def test_a_condition_follows_from_another_only_if_the_evaluator_would_agree(first, second, follows):
    text = f"""
        context pooled "pooled", yes or no
        situation first "first": {first}
        situation second "second": {second}
        segment BGN
          BGN02
        loop LIN
          segment REF, repeats
            REF02
    """
    guide = compile_guide(guide_text(text)).guide
    assert (
        implies(*(Effects(guide).holds(guide.root.situation(name).condition) for name in ("first", "second")))
        is follows
    )


@pytest.mark.parametrize("seed", range(12))
def test_whatever_the_evaluator_finds_together_the_model_calls_possible(seed):
    random = Random(seed)
    guide = tangled_guide(random)
    validator, conditions = Validator(guide, flaky_functions()), {}
    for place in Scope.of(guide).places():
        for rule in place.rules:
            found = [guard.condition for guard in rule.guards] + ([rule.assertion.condition] if rule.assertion else [])
            conditions.setdefault(place.for_rule(rule).node, []).extend(found)
    conditions = {
        node: [(part, validator.compiler.compile(part)) for whole in found for part in (whole, *e.leaves(whole))]
        for node, found in conditions.items()
    }
    checked = 0
    for _ in range(12):
        (sent,) = (event for event in read(transaction(tangled_body(random)), {}) if isinstance(event, Transaction))
        run = validator.matching.arrange(sent)
        run.supplied = NOTHING_SUPPLIED._replace(context=random.choice([{}, {"pooled": True}, {"pooled": False}]))
        for translator in (Translator(), Effects(guide)):
            for node, instances in run.instances.items():
                for at in instances:
                    truths = [(part, judge(at, run)) for part, judge in conditions.get(node, ())]
                    known = [translator.holds(part, truth) for part, truth in truths if isinstance(truth, bool)]
                    assert is_possible(all_of(known)), [(part.source, truth) for part, truth in truths]
                    checked += len(known)
    assert checked
