"""Print a document as a PDF that is tagged for screen readers, to PDF/UA-1. The same input gives the same bytes.

Typst gets the text only as JSON, never as source, so nothing that an analyst types is markup. Calls share nothing, so
any thread may make them.
"""

import io
import json
import re
import shutil
import unicodedata
from dataclasses import replace
from functools import cache
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from graybox_guides.documents.anchors import Anchors
from graybox_guides.documents.blocks import (
    Block,
    Blocks,
    Group,
    ItemList,
    Paragraph,
    Part,
    Picture,
    Row,
    Run,
    Runs,
    Table,
    is_long,
    plain_text,
    spelled,
    visible,
)
from graybox_guides.documents.document import Document
from graybox_guides.documents.pictures import FIGURE_SIZE, printed_size

_SOURCES = Path(__file__).with_name("typst")
_FONTS = tuple(f"SourceSansPro-{face}.ttf" for face in ("Regular", "It", "Semibold", "SemiboldIt"))
_BEYOND_ASCII = re.compile(r"[^\n -~]")
_LONG_WORD = re.compile(r"[^ \n]{30,}")
_CHARACTERS_BETWEEN_BREAKS = 6

Data = dict[str, object]


def document_pdf(document: Document) -> bytes:
    encoder = _Encoder(Anchors(document.parts))
    data = encoder.document(document)
    with TemporaryDirectory() as name:
        folder = Path(shutil.copytree(_SOURCES, Path(name, "document")))
        (folder / "data.json").write_text(json.dumps(data), encoding="utf-8")
        for picture, file in encoder.pictures.items():
            (folder / file).write_bytes(picture.data)
        # Each face is installed in two formats, and Typst would take whichever the file system listed first.
        for font in _FONTS:
            (folder / font).write_bytes(_font(font))
        return typst.compile(
            folder / "document.typ",
            root=folder,
            font_paths=[folder],
            ignore_system_fonts=True,
            timestamp=0,
            pdf_standards="ua-1",
        )


class _Encoder:
    """Gives a document the shape that the Typst sources read. `pictures` are the files that they will need."""

    def __init__(self, anchors: Anchors) -> None:
        self._anchors = anchors
        self.pictures: dict[Picture, str] = {}

    def document(self, document: Document) -> Data:
        words = ("title", "subtitle", "kind", "publisher", "notice", "view", "watermark", "footer")
        return {
            **{name: _printable(getattr(document, name)) for name in words},
            "is_redline": document.is_redline,
            "logo": [self._run(document.logo)] if document.logo else [],
            "facts": [(name, _printable(value)) for name, value in document.facts.items()],
            "parts": list(map(self._part, document.parts)),
        }

    def _part(self, part: Part) -> Data:
        return {
            **self._anchor(part.anchor),
            "title": self._runs(part.title),
            "name": _printable(plain_text(tuple(run for run in part.title if run.change != "removed") or part.title)),
            "kind": part.kind,
            "blocks": self._blocks(part.blocks),
            "parts": list(map(self._part, part.parts)),
        }

    def _blocks(self, blocks: Blocks) -> list[Data]:
        return [
            {"type": type(block).__name__, **self._block(block, following)}
            for block, following in zip(blocks, (*blocks[1:], None), strict=False)
        ]

    def _block(self, block: Block, following: Block | None) -> Data:
        match block:
            case Paragraph():
                # A rule's id links to the rule itself, for copying the address. That is no use on paper.
                runs = tuple(replace(run, link="") if run.look == "id" else run for run in block.runs)
                return {
                    **self._anchor(block.anchor),
                    "runs": self._runs(runs),
                    "label": self._runs(block.label),
                    "label_length": len(plain_text(block.label)),
                    "style": block.style,
                    "depth": block.depth,
                    "is_long": is_long([block]),
                    "has_caption": isinstance(following, Paragraph) and following.style == "caption",
                }
            case Table():
                rows = {"head": block.head and self._row(block.head), "rows": list(map(self._row, block.rows))}
                return {**rows, "widths": block.widths, "kind": block.kind}
            case ItemList():
                return {"items": list(map(self._blocks, block.items)), "start": block.start}
            case Group():
                inner = self._blocks(block.blocks)
                return {**self._anchor(block.anchor), "blocks": inner, "kind": block.kind, "is_long": is_long([block])}

    def _row(self, row: Row) -> Data:
        cells = [tuple(replace(r, link="") if r.link == f"#{row.anchor}" else r for r in cell) for cell in row.cells]
        return {
            **self._anchor(row.anchor),
            "cells": list(map(self._runs, cells)),
            "detail": self._blocks(row.detail),
            "is_shaded": row.is_shaded,
            "is_long": bool(row.detail) and is_long([row]),
        }

    def _runs(self, runs: Runs) -> list[str | Data]:
        return list(map(self._run, runs))

    def _run(self, run: Run) -> str | Data:
        link = self._anchors.link(run) if run.text.strip() else ""
        special: Data = {
            **self._anchor(run.anchor),
            "look": run.look,
            "bold": run.is_bold,
            "italic": run.is_italic,
            "change": run.change,
            "to" if link[:1] == "#" else "url": link.removeprefix("#"),
        }
        if picture := run.picture:
            special["file"] = self.pictures.setdefault(picture, f"picture-{len(self.pictures)}.{picture.format}")
            special["width"] = printed_size(picture, *FIGURE_SIZE)[0]
        special = {name: value for name, value in special.items() if value}
        return {"text": _printable(run.text), **special} if special else _printable(run.text)

    def _anchor(self, anchor: str) -> Data:
        return {"anchor": name} if (name := self._anchors.place(anchor, only_if_linked=True)) else {}


def _printable(text: str) -> str:
    text = visible(unicodedata.normalize("NFC", text))
    return _LONG_WORD.sub(_breakable, _BEYOND_ASCII.sub(_drawable, text))


def _drawable(found: re.Match[str]) -> str:
    """A character that the font lacks would be an empty box, which can be neither read nor copied."""
    character = found[0]
    is_drawn = character == "\xa0" or ord(character) in _characters_in_font()
    return character if is_drawn and unicodedata.category(character)[0] != "C" else spelled(character)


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
