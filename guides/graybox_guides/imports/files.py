"""A document's folder in the storage: the file as it came, its lines of text, and the pages that have been drawn."""

import json
import sys
import threading
from bisect import bisect_left
from contextlib import suppress

from django.core.files.base import ContentFile

from graybox.importing import DocumentError, page_picture, text_around
from graybox_guides.background.storage import storage, stored
from graybox_guides.imports.models import Document

FOLDER = "imports"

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


def lines_of_document(data: bytes) -> list[tuple[int, str]]:
    """Each with its number. A PDF has none."""
    with suppress(DocumentError):
        return text_around(data, 1, reach=sys.maxsize)
    return []


def keep_lines(document: Document, lines: list[tuple[int, str]]) -> None:
    """So that a Word file is not read again for each item."""
    storage().delete(name := _name(document, "lines.json"))  # of an attempt that was cut short
    storage().save(name, ContentFile(json.dumps(lines).encode()))


def lines_around(document: Document, number: int) -> list[tuple[int, str]]:
    try:
        lines = json.loads(stored(_name(document, "lines.json")))
    except FileNotFoundError:
        return []
    middle = bisect_left(lines, number, key=lambda line: line[0])
    return list(map(tuple, lines[max(middle - _LINES_ON_EACH_SIDE, 0) : middle + _LINES_ON_EACH_SIDE + 1]))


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
