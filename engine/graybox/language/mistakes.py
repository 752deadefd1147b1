"""Where something stands in a guide's text, and what is wrong with it."""

from collections.abc import Iterable
from dataclasses import dataclass

from graybox.errors import GrayboxError
from graybox.findings import printable

MOST_MISTAKES = 100
"""After so many, the rest of a guide is not looked at."""
_MOST_SHOWN = 20


@dataclass(frozen=True)  # with slots, it would be slow to unpickle
class Span:
    """A stretch of a guide's text. Lines and columns count from 1, and `end_column` is just past the end."""

    origin: str = ""
    line: int = 1
    column: int = 1
    end_line: int = 1
    end_column: int = 1


@dataclass(frozen=True, slots=True)
class Mistake:
    span: Span
    advice: str

    def __str__(self) -> str:
        place = f"{self.span.origin}, line" if self.span.origin else "Line"
        return printable(f"{place} {self.span.line}, column {self.span.column}: {self.advice}")


class GuideError(GrayboxError):
    """A guide does not compile. `mistakes` holds each cause, in the text's order."""

    def __init__(self, mistakes: Iterable[Mistake]) -> None:
        self.mistakes = tuple(
            sorted(dict.fromkeys(mistakes), key=lambda m: (m.span.origin, m.span.line, m.span.column))
        )
        lines = [str(mistake) for mistake in self.mistakes[:_MOST_SHOWN]]
        if len(self.mistakes) > _MOST_SHOWN:
            lines.append(f"And {len(self.mistakes) - _MOST_SHOWN:,} more.")
        super().__init__("\n".join(lines))


def refusal(span: Span, advice: str) -> GuideError:
    return GuideError([Mistake(span, advice)])
