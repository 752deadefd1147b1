"""Render a document as HTML. It needs no database, so the site and `graybox publish` both use it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from django.template.loader import render_to_string

from graybox_guides.documents.document import Document
from graybox_guides.documents.redline import Redline


class Frame(NamedTuple):
    """What surrounds a document. `assets` is where its styles are, and `links` are each a label and an address."""

    assets: str
    links: Sequence[tuple[str, str]]
    extra: Mapping[str, object] = {}


def guide_html(document: Document, frame: Frame, template: str = "documents/guide.html") -> str:
    return render_to_string(template, {"document": document, **_context(document, frame)})


def redline_html(redline: Redline, frame: Frame, template: str = "documents/redline.html") -> str:
    return render_to_string(template, {"redline": redline, **_context(redline, frame)})


def _context(shown: Document | Redline, frame: Frame) -> dict[str, object]:
    page = {"title": shown.title, "watermark": shown.watermark, "assets": frame.assets, "links": frame.links}
    return {**page, **frame.extra}
