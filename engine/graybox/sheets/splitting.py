"""Split text into lines, and lines into cells.

The csv module either refuses a blank beside a quote or lets an unclosed quote swallow the rows below it.
"""

import io
import re
from collections.abc import Iterable, Iterator

from graybox.sheets.problems import SheetError

LONGEST_ROW = 100_000
MOST_LINES_IN_A_ROW = 200


def lines_of(chunks: Iterable[str]) -> Iterator[str]:
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    rest, count = "", 0
    for chunk in chunks:
        *lines, rest = (rest + newlines.decode(chunk.replace("\ufeff", ""))).split("\n")
        for line in lines:
            count += 1
            yield _checked(line, count)
        _checked(rest, count + 1)
    yield _checked(rest.removesuffix("\x1a"), count + 1)  # the end-of-file mark that DOS tools append


def _checked(line: str, number: int) -> str:
    if "\0" in line:
        raise SheetError(f"Line {number} is not text, so this is not a CSV file. Save the table as CSV UTF-8.")
    if line in ("```", "```csv"):  # pasted with the table from a chat or a wiki
        return ""
    if len(line) > LONGEST_ROW:
        raise SheetError(f"Line {number} is longer than {LONGEST_ROW:,} characters. Save the table as CSV UTF-8.")
    return line


def split_rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    blanks = r"[^\S\t]*+" if separator == "\t" else r"\s*+"
    quoted = re.compile(rf'{blanks}(=?)"((?:[^"]++|"")*+)("?){blanks}')
    remaining = iter(lines)
    for number, line in enumerate(remaining, 1):
        yield _split_quoted(line, remaining, separator, quoted, number) if '"' in line else line.split(separator)


def _split_quoted(text: str, more: Iterator[str], separator: str, quoted: re.Pattern[str], number: int) -> list[str]:
    cells: list[str] = []
    at, line_count = 0, 1
    while at <= len(text):
        match = quoted.match(text, at)
        if match and not match[3]:
            line = next(more, None)
            line_count += 1
            if line is None or line_count > MOST_LINES_IN_A_ROW or len(text) > LONGEST_ROW:
                raise _stray_quote(number)
            text += "\n" + line
            continue
        end = text.find(separator, match.end() if match else at)
        end = len(text) if end < 0 else end
        cell = text[at:end]
        if match and match.end() == end:
            cells.append(cell if match[1] else match[2].replace('""', '"'))
        elif match and (separator in cell or "\n" in cell or cell.rstrip().endswith('"')):
            raise _stray_quote(number)
        else:
            cells.append(cell)  # any quotes are part of the text, as in: "Green" rate
        at = end + 1
    return cells


def _stray_quote(number: int) -> SheetError:
    return SheetError(
        f"Row {number} opens a double quote that is not closed at the end of its cell. "
        'Close it, and write any quote inside the value twice ("").'
    )
