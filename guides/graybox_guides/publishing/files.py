"""A document as a download."""

from typing import Literal

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from graybox_guides.authoring.models import Version
from graybox_guides.documents.word import DOCX_TYPE, document_docx
from graybox_guides.publishing.editions import Edition, redline_between, redline_pdf_between

FileFormat = Literal["pdf", "docx"]

_TYPES = {"pdf": "application/pdf", "docx": DOCX_TYPE}


def guide_file(edition: Edition, suffix: FileFormat) -> HttpResponse:
    content = edition.pdf() if suffix == "pdf" else document_docx(edition.document())
    return download(content, _TYPES[suffix], f"{edition.version}.{suffix}")


def redline_file(old: Version, new: Version, suffix: FileFormat) -> HttpResponse:
    content = redline_pdf_between(old, new) if suffix == "pdf" else document_docx(redline_between(old, new))
    name = f"{old} to {new.label}" if old.guide_id == new.guide_id else f"{new} differences"
    return download(content, _TYPES[suffix], f"{name}.{suffix}")


def download(content: bytes, content_type: str, name: str) -> HttpResponse:
    """A PDF opens in the browser."""
    disposition = content_disposition_header(content_type != _TYPES["pdf"], name.replace("/", "-"))
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})
