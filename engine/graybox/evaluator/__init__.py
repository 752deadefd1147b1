"""Compile a Guide into a validator, and run it on transactions. A validator holds no state, so threads can share it."""

from graybox.evaluator.conditions import PluginFunction
from graybox.evaluator.judge import Judge
from graybox.evaluator.operands import FROM_TEXT, as_text, descend, fetch_segments, fetch_values
from graybox.evaluator.requests import NEEDS_MATCHING_REQUEST, RequestFinder, RequestTrees
from graybox.evaluator.run import NEEDS_REQUEST, NOTHING_SUPPLIED, CompiledCondition, Run, Supplied, no_request
from graybox.evaluator.truth import Truth, Unknown, negate, settle
from graybox.evaluator.validator import Validator
from graybox.evaluator.value_tests import ORDERINGS, ValueTest, value_test

__all__ = [
    "FROM_TEXT",
    "NEEDS_MATCHING_REQUEST",
    "NEEDS_REQUEST",
    "NOTHING_SUPPLIED",
    "ORDERINGS",
    "CompiledCondition",
    "Judge",
    "PluginFunction",
    "RequestFinder",
    "RequestTrees",
    "Run",
    "Supplied",
    "Truth",
    "Unknown",
    "Validator",
    "ValueTest",
    "as_text",
    "descend",
    "fetch_segments",
    "fetch_values",
    "negate",
    "no_request",
    "settle",
    "value_test",
]
