"""The differences between two guides, as sentences, each saying whether it may reject what passed before."""

from graybox.analysis.diff.change import Change
from graybox.analysis.diff.walk import compare

__all__ = ["Change", "compare"]
