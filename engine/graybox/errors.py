"""The error that a wrong call raises, and the wording that such errors share."""

from collections.abc import Iterable
from difflib import get_close_matches


class GrayboxError(Exception):
    """A wrong call or a guide that does not compile. Bad X12 is never an error: it is a finding."""


def listing(items: Iterable[str], last: str = "or") -> str:
    """Join words as a sentence would: "A, B or C"."""
    *others, final = list(items) or [""]
    return f"{', '.join(others)} {last} {final}" if others else final


def suggestion(word: str, known: Iterable[str], *, most_listed: int = 12) -> str:
    """Advice to append to a message: the nearest known word, or all of them if they are few."""
    choices = {choice.lower(): choice for choice in known}
    if nearest := get_close_matches(word.lower()[:80], choices, n=1, cutoff=0.66):
        return f' Did you mean "{choices[nearest[0]]}"?'
    return f" Choose {listing(choices.values())}." if 0 < len(choices) <= most_listed else ""
