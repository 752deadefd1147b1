"""How a sheet is refused, and how warnings about one are collected."""

from collections.abc import Iterable

from graybox.errors import GrayboxError

MOST_WARNINGS = 20
_LONGEST_SHOWN = 60


class SheetError(GrayboxError):
    """A file that cannot be read without guessing. The message names the cause, the row and the fix.

    If the header is the cause, `headings` are the filled cells of the row that is most like one.
    """

    def __init__(self, message: str, headings: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.headings = tuple(filter(None, headings))


class HeaderError(SheetError):
    """No row names the columns wanted, so this may be some other table."""


class EmptySheetError(HeaderError):
    """There is nothing in the sheet at all."""


def warn(warnings: list[str], message: str) -> None:
    """Add a warning, unless there are already more than a person would read."""
    if len(warnings) < MOST_WARNINGS:
        warnings.append(message)
    elif len(warnings) == MOST_WARNINGS:
        warnings.append("There are more warnings, which are not shown.")


def shown(text: str) -> str:
    """A cell as a message quotes it: short, and on one line."""
    visible = "".join(char if char.isprintable() else " " for char in text[:_LONGEST_SHOWN])
    return f'"{visible}{"…" * (len(text) > _LONGEST_SHOWN)}"'
