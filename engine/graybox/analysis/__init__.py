"""What can be learned from a guide before it meets traffic: its mistakes, its changes, and test transactions."""

from graybox.analysis.coverage import STATUS_TITLES, Coverage, RuleCoverage
from graybox.analysis.diff import Change, compare
from graybox.analysis.lint.checking import check_guide, check_in_library, compile_problems, reject_guide_id
from graybox.analysis.lint.problem import Problem
from graybox.analysis.replay import Pair, Tally, known_context, replay_examples, replay_samples
from graybox.analysis.samples import generate

__all__ = [
    "STATUS_TITLES",
    "Change",
    "Coverage",
    "Pair",
    "Problem",
    "RuleCoverage",
    "Tally",
    "check_guide",
    "check_in_library",
    "compare",
    "compile_problems",
    "generate",
    "known_context",
    "reject_guide_id",
    "replay_examples",
    "replay_samples",
]
