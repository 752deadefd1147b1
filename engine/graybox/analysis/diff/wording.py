"""The small pieces of English that summaries share."""

from collections.abc import Iterator, Sequence

from graybox.analysis.diff.change import Change, Subject
from graybox.errors import listing
from graybox.language import clause
from graybox.language import conditions as c
from graybox.model import Scope

MOST_LISTED = 8


def some_of(items: Sequence[str], last: str = "and") -> str:
    if len(items) <= MOST_LISTED + 1:
        return listing(items, last)
    return listing([*items[:MOST_LISTED], f"{len(items) - MOST_LISTED:,} more"], last)


def quote(text: str) -> str:
    """A quotation that the sentence goes on after."""
    return f"“{text.removesuffix('.')}”"


def closing_quote(text: str) -> str:
    """A quotation that ends the sentence."""
    return f"“{text}”" if text.endswith((".", "?", "!")) else f"“{text}”."


def as_sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:].removesuffix('.')}."


def path_words(path: c.Path, scope: Scope) -> str:
    """As a rule's sentence would name it: "REF02 of REF*12"."""
    return clause(c.Test(path, c.Sent()), scope).removesuffix(" is sent")


def reworded(subject: Subject, noun: str, before: str | None, after: str | None) -> Iterator[Change]:
    """For a title or the like, which no check reads."""
    if before and after and before != after:
        yield subject.change(f"The {noun} was {quote(before)}; now it is {closing_quote(after)}", before, after)
    elif after and not before:
        yield subject.change(f"The {noun} is now given as {closing_quote(after)}", None, after)
    elif before and not after:
        yield subject.change(f"The {noun}, {quote(before)}, is no longer given.", before, None)
