"""Judge the same transactions by an old guide and a new one, and count the verdicts that change."""

from graybox.analysis.replay.guide_cases import replay_examples, replay_samples
from graybox.analysis.replay.pair import Pair, known_context
from graybox.analysis.replay.tally import Case, Shift, Tally

__all__ = ["Case", "Pair", "Shift", "Tally", "known_context", "replay_examples", "replay_samples"]
