"""The differences between two guides, as sentences, each saying whether it may reject what passed before."""

from graybox.changes.change import Change
from graybox.changes.walk import compare

__all__ = ["Change", "compare"]
