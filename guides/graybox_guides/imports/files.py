"""A document's folder in the storage: the file as it came, its excerpts, and the pages that have been drawn."""

import json
import sys
import threading
from bisect import bisect_left
from collections import defaultdict
from contextlib import suppress
from operator import itemgetter
from typing import Any

from django.core.files.base import ContentFile

from graybox.importing import DocumentError, Highlight, Imported, find_highlights, page_picture, text_around
from graybox_guides.background.storage import storage, stored
from graybox_guides.imports.models import Document

FOLDER = "imports"

Excerpts = dict[str, Any]
"""The "highlights" of a PDF's open items, or the numbered "lines" of any other document."""

_EXCERPTS = "excerpts.json"
_LINES_ON_EACH_SIDE = 40
_SECONDS_TO_WAIT = 3
_drawing = threading.BoundedSemaphore(2)
"""A page may hang its reader until the time limit, and that must not take every thread of the server."""


def original_name(folder: str) -> str:
    return f"{FOLDER}/{folder}/original"


def original(document: Document) -> bytes:
    try:
        return stored(original_name(document.folder))
    except FileNotFoundError:
        raise DocumentError("The document is gone from the storage. Upload it again.") from None


def excerpts_of(data: bytes, imported: Imported) -> Excerpts:
    """Worked out once, so that the document is not read again for each item. The review can do without them."""
    items = [(item.at, item.words) for draft in imported.drafts for item in draft.open_items if item.at]
    sentences = defaultdict(set)
    for at, words in items:
        if at.unit == "page":
            sentences[at.number].add(words)
    with suppress(DocumentError):
        if sentences:
            return {"highlights": find_highlights(data, sentences)}
        if items:
            return {"lines": text_around(data, 1, reach=sys.maxsize)}
    return {}


def keep_excerpts(document: Document, excerpts: Excerpts) -> None:
    storage().delete(name := _name(document, _EXCERPTS))  # of an attempt that was cut short
    storage().save(name, ContentFile(json.dumps(excerpts).encode()))


def lines_around(document: Document, line: int) -> list[tuple[int, str]]:
    lines = _excerpts(document).get("lines", [])
    middle = bisect_left(lines, line, key=itemgetter(0))
    return list(map(tuple, lines[max(middle - _LINES_ON_EACH_SIDE, 0) : middle + _LINES_ON_EACH_SIDE + 1]))


def highlights(document: Document, page: int, words: str) -> list[Highlight]:
    return [Highlight(*each) for each in _excerpts(document).get("highlights", {}).get(str(page), {}).get(words, [])]


def _excerpts(document: Document) -> Excerpts:
    try:
        return dict(json.loads(stored(_name(document, _EXCERPTS))))
    except FileNotFoundError:
        return {}


def picture(document: Document, page: int) -> bytes:
    """As a PNG. Raises DocumentError."""
    name = _name(document, f"page-{page}.png")
    with suppress(FileNotFoundError):
        if (png := stored(name)).endswith(b"IEND\xaeB`\x82"):  # or another request is still writing it
            return png
    if not _drawing.acquire(timeout=_SECONDS_TO_WAIT):
        raise DocumentError("The site is busy drawing other pages. Try again in a moment.")
    try:
        png = page_picture(original(document), page)
    finally:
        _drawing.release()
    if not storage().exists(name):
        storage().save(name, ContentFile(png))
    return png


def folders() -> list[str]:
    try:
        return storage().listdir(FOLDER)[0]
    except FileNotFoundError:
        return []


def names_in(folder: str) -> list[str]:
    try:
        return [f"{FOLDER}/{folder}/{name}" for name in storage().listdir(f"{FOLDER}/{folder}")[1]]
    except FileNotFoundError:
        return []


def delete_folder(folder: str) -> None:
    for name in (*names_in(folder), f"{FOLDER}/{folder}"):
        storage().delete(name)


def _name(document: Document, file: str) -> str:
    return f"{FOLDER}/{document.folder}/{file}"
