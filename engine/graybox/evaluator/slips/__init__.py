"""Report one slip, such as a missing terminator, in place of the several errors that it causes.

`terminators`, `elements` and `structure` propose likely repairs. `search` judges a copy of the transaction with each,
and keeps those that clear errors. Only the findings change: a transaction with a slip stays invalid.
"""

from graybox.evaluator.slips.readings import likely_readings
from graybox.evaluator.slips.search import SlipFinder

__all__ = ["SlipFinder", "likely_readings"]
