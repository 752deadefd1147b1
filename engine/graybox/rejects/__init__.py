"""Draft the reject of an invalid request, as its guide says."""

from graybox.rejects.drafter import Drafter
from graybox.rejects.writer import RejectWriter

__all__ = ["Drafter", "RejectWriter"]
