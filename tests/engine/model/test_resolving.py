"""A guide reduced to a context or a situation says what the whole guide then says."""

import pytest

from graybox import GrayboxError
from graybox.model.resolving import Assumption
from graybox.model.scope import Scope
from tests.support import compile_guide, guide_text

GUIDE = """
    context utility "the utility"
      value north "North"
      value lake "Lake"
    loop LIN, repeats
      situation request "a request": ASI01 is 7
      situation accept "an accept": ASI01 is WQ
      segment ASI
        ASI01
      segment REF*12
        {}
"""
NORTH, LAKE = {"utility": "north"}, {"utility": "lake"}


@pytest.mark.parametrize(
    ("rule", "context", "situation", "usage", "sentences"),
    [
        ("required when utility is north", NORTH, None, "Required", ["Required."]),
        ("required when utility is north", LAKE, None, "Optional", []),
        ("required on accept when utility is north", NORTH, None, "Conditional", ["Required on an accept."]),
        (
            "required on accept unless utility is lake, otherwise not used",
            LAKE,
            None,
            "Conditional",
            ["Not used on an accept."],
        ),
        ("required on accept unless utility is lake, otherwise not used", LAKE, "request", "Optional", []),
        ("required on accept, otherwise not used", {}, "request", "Not used", ["Not used."]),
        ("only on accept when utility is north", LAKE, None, "Not used", ["Not used."]),
        ("only on accept when utility is north", NORTH, None, "Conditional", ["Used only on an accept."]),
        ("only on accept when utility is north", NORTH, "accept", "Optional", []),
        ("only when utility is north, warning", LAKE, None, "Discouraged", ["Should not be sent."]),
        ('required when fact "it rains" or ASI01 is not 7', {}, "request", "Conditional", ["Required when it rains."]),
        ("required when any LIN is accept", {}, "accept", "Required", ["Required."]),
    ],
)
def test_what_is_settled_is_left_out(rule, context, situation, usage, sentences):
    guide = compile_guide(guide_text(GUIDE.format(rule))).guide
    scope = next(scope for scope in Scope.of(guide).walk() if scope.node.id == "REF")
    assumed = Assumption(guide, context, situation)
    assert (assumed.usage(scope), [scope.sentence(rule) for rule in assumed.rules(scope)]) == (usage, sentences)


def test_an_unknown_situation_is_refused_with_the_choices():
    with pytest.raises(GrayboxError, match="request or accept"):
        Assumption(compile_guide(guide_text(GUIDE.format(""))).guide, situation="drop")
