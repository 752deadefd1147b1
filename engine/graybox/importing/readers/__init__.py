"""Read a PDF, DOCX, RTF or text file into rows and cells. Readers know nothing of X12 or of any layout."""

from typing import Literal

from graybox.importing import limits
from graybox.importing.errors import DocumentError
from graybox.importing.limits import Progress, no_progress
from graybox.importing.readers.rows import LOCKED, Cell, Document, Row

__all__ = ["Cell", "Document", "Format", "Row", "format_of", "missing_extra", "read_document"]

Format = Literal["PDF", "DOCX", "RTF", "text"]

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*", b"GIF8")


def format_of(data: bytes) -> Format:
    """Goes by the content, as names mislead: many a ".doc" is RTF. Refuses what no reader takes."""
    if len(data) > limits.MAX_BYTES:
        raise DocumentError(
            f"The file is larger than {limits.MAX_BYTES // limits.MEGABYTE} MB. Remove its pictures, or split it."
        )
    if not data.strip():
        raise DocumentError("The file is empty.")
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise DocumentError(LOCKED)
        raise DocumentError("This is an old Office file, such as a .doc. Open it in Word, and save it as DOCX.")
    if data.startswith(_PICTURES):
        raise DocumentError("The file is a picture, with no text to read. Ask its publisher for the PDF or Word file.")
    if data.startswith(b"PK\x03\x04"):
        return "DOCX"
    if data[:64].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{\\rtf"):
        return "RTF"
    return "PDF" if b"%PDF-" in data[:1024] else "text"


def read_document(data: bytes, progress: Progress = no_progress) -> Document:
    try:
        match format_of(data):
            case "PDF":
                from graybox.importing.readers.pdf import read_pdf as read
            case "DOCX":
                from graybox.importing.readers.docx import read_docx as read
            case "RTF":
                from graybox.importing.readers.rtf import read_rtf as read
            case "text":
                from graybox.importing.readers.text import read_text as read
    except ModuleNotFoundError as error:
        raise missing_extra() from error
    document = read(data, progress)
    if len(document.rows) > limits.MAX_ROWS:
        raise DocumentError(f"The document has more than {limits.MAX_ROWS:,} lines. Split it, and import each part.")
    return document


def missing_extra() -> DocumentError:
    return DocumentError('Reading PDF and Word files needs the "import" extra: pip install "graybox-edi[import]"')
