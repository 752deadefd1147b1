"""What Graybox remembers from one call to the next, if it is given a store."""

from graybox.history.file import History
from graybox.history.session import HistorySession
from graybox.history.store import DEFAULT_DAYS, Store

__all__ = ["DEFAULT_DAYS", "History", "HistorySession", "Store"]
