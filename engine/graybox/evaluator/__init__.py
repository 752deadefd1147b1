"""Compile a Guide into a validator, and run it on transactions. A validator holds no state, so threads can share it."""

from graybox.evaluator.conditions import PluginFunction
from graybox.evaluator.conversions import as_text, reader_of
from graybox.evaluator.judge import Judge
from graybox.evaluator.requests import NEEDS_MATCHING_REQUEST, RequestFinder, RequestTrees
from graybox.evaluator.routes import descend, fetch_segments
from graybox.evaluator.run import NEEDS_REQUEST, NOTHING_SUPPLIED, CompiledCondition, Run, Supplied, no_request
from graybox.evaluator.truth import Truth, Unknown, negate, problem_in, settle
from graybox.evaluator.validator import Validator
from graybox.evaluator.value_tests import ORDERINGS, ValueTest, value_test

__all__ = [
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
    "negate",
    "no_request",
    "problem_in",
    "reader_of",
    "settle",
    "value_test",
]
