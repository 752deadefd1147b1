"""Split a SEF file into its sections, and each section into records."""

import io
import re
from collections import defaultdict
from typing import NamedTuple

from graybox.decoding import decoded
from graybox.importing.errors import DocumentError
from graybox.importing.printed import Location

_BINARY_MARK = b"EDIDE"
_SNIFFED_BYTES = 400
_FIRST_SECTION = re.compile(r"\ufeff?\s*+\.(?:VER|INI)\b")
_SECTION = re.compile(r"\.([A-Z]{3,12}(?:,[A-Z]{3,12})?)(?: |$)")
_DEFINITION = re.compile(r"([\w/-]{1,40})=")
_TEXT = re.compile(r"([^\s,]{1,80},[0-9]{1,3}),")
_ESCAPE = re.compile(r"\\([0-9]{3}|[rnt\\])")
_ESCAPED = {"r": "", "n": "\n", "t": " ", "\\": "\\"}
_LISTS = "VALLISTS"


class Record(NamedTuple):
    value: str
    at: Location


Sections = dict[str, dict[str, Record]]
"""By a section's name, then by what stands before a record's "=". The key of a text is "where,what"."""


def is_sef(data: bytes) -> bool:
    return data.startswith(_BINARY_MARK) or bool(_FIRST_SECTION.match(_text(data[:_SNIFFED_BYTES])))


def read_sections(data: bytes) -> Sections:
    """A line that starts no record continues the one before, since mail and editors wrap these long lines."""
    if data.startswith(_BINARY_MARK):
        raise DocumentError(
            "This SEF file is not text: it is in a vendor's own binary form, which only their tools can open."
            " Ask its publisher for a plain SEF file, or for the guide as PDF or Word."
        )
    pieces: dict[str, dict[str, tuple[list[str], int]]] = defaultdict(dict)
    name, key = "", ""
    for number, line in enumerate(map(str.rstrip, _text(data).splitlines()), start=1):
        if section := _SECTION.match(line):
            name, key = section[1], ""
        elif start := (_TEXT if name.startswith("TEXT") else _DEFINITION).match(line):
            key = start[1]
            pieces[name][key] = [line[start.end() :]], number
        elif (line.strip() and not line.startswith(".")) or name == "SETS":
            pieces[name].setdefault(key, ([], number))[0].append(line)
    sections: Sections = defaultdict(dict)
    for name, records in pieces.items():
        joint = "\n" if name == _LISTS else " " if name.startswith(("TEXT", "INI")) else ""
        sections[name] = {key: Record(joint.join(lines), Location("line", at)) for key, (lines, at) in records.items()}
    return sections


def unescaped(text: str) -> str:
    """SEF is ASCII: it writes a line break as \\r\\n, and "é" by its decimal code, as \\233."""

    def character(escape: re.Match[str]) -> str:
        code = escape[1]
        return _ESCAPED[code] if code in _ESCAPED else bytes([min(int(code), 255)]).decode("cp1252", "replace")

    return _ESCAPE.sub(character, text)


def _text(data: bytes) -> str:
    return "".join(decoded(io.BytesIO(data), 1 << 16))
