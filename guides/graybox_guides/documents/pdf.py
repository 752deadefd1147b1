"""A document or a redline as a PDF. The same input always gives the same bytes.

Typst gets the text only as JSON, never as source, so nothing that an analyst types is markup. Calls share nothing, so
any thread may make them.
"""

import io
import json
import re
import unicodedata
from dataclasses import is_dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from graybox_guides.documents.document import Document
from graybox_guides.documents.redline import Redline

_SOURCES = Path(__file__).with_name("typst")
_FONTS = tuple(f"SourceSansPro-{face}.ttf" for face in ("Regular", "It", "Semibold", "SemiboldIt"))
_BEYOND_ASCII = re.compile(r"[^\n -~]")
_LONG_WORD = re.compile(r"[^ \n]{30,}")
_CHARACTERS_BETWEEN_BREAKS = 6


def guide_pdf(document: Document) -> bytes:
    data = _plain(document)
    _mend_links(data)
    return _render("guide.typ", data)


def redline_pdf(redline: Redline) -> bytes:
    return _render("redline.typ", _plain(redline))


def _render(source: str, data: dict[str, Any]) -> bytes:
    # Each face is installed in two formats, and Typst would take whichever the file system happened to list first.
    with TemporaryDirectory() as fonts:
        for name in _FONTS:
            Path(fonts, name).write_bytes(_font(name))
        return typst.compile(
            _SOURCES / source,
            root=_SOURCES,
            font_paths=[Path(fonts)],
            ignore_system_fonts=True,
            sys_inputs={"data": json.dumps(data)},
            timestamp=0,
            pdf_tags=False,  # they make the file five times as large, and a third slower
        )


def _mend_links(guide: dict[str, Any]) -> None:
    """Empties each anchor that repeats an earlier one or leads nowhere. Typst could look, but takes far longer."""
    targets: set[str] = set()
    for target in (*guide["context"], *guide["sections"], *guide["code_lists"]):
        if target["anchor"] in targets:
            target["anchor"] = ""
        targets.add(target["anchor"])
    links = (
        *(table for section in guide["sections"] for row in section["elements"] for table in row["code_tables"]),
        *(segment for example in guide["examples"] for segment in example["segments"]),
    )
    for link in links:
        if link["anchor"] not in targets:
            link["anchor"] = ""


def _plain(record: object) -> dict[str, Any]:
    return {name: _plain_value(value) for name, value in vars(record).items()}


def _plain_value(value: object) -> object:
    if isinstance(value, str):
        return _printable(value)
    if isinstance(value, tuple):
        return [_plain_value(item) for item in value]
    return _plain(value) if is_dataclass(value) else value


def _printable(text: str) -> str:
    text = unicodedata.normalize("NFC", text).replace("\r\n", "\n").replace("\t", " ")
    return _LONG_WORD.sub(_breakable, _BEYOND_ASCII.sub(_spelled, text))


def _spelled(found: re.Match[str]) -> str:
    """A character that the font lacks would be an empty box, which can be neither read nor copied."""
    code = ord(found[0])
    return found[0] if code in _characters_in_font() and unicodedata.category(found[0])[0] != "C" else f"[U+{code:04X}]"


def _breakable(word: re.Match[str]) -> str:
    """Typst lets a word that is wider than its line run off the page, unless it has zero-width spaces to break at."""
    return "".join(
        f"\u200b{character}"
        if index and index % _CHARACTERS_BETWEEN_BREAKS == 0 and not unicodedata.combining(character)
        else character
        for index, character in enumerate(word[0])
    )


def _font(name: str) -> bytes:
    return (files("font_source_sans_pro") / "files" / name).read_bytes()


@cache
def _characters_in_font() -> frozenset[int]:
    """The code points that the regular face can draw."""
    from fontTools.ttLib import TTFont  # here, since it is slow to import and ASCII text does not need it

    return frozenset(TTFont(io.BytesIO(_font(_FONTS[0]))).getBestCmap())
