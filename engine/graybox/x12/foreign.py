"""Say what a file seems to be when it is not X12."""

import re

from graybox.x12.delimiters import FILLER

_BINARY = (
    ("%PDF-", "a PDF document"),
    ("PK\x03\x04", "a spreadsheet, a Word document or another zip archive"),
    ("ÐÏ\x11", "an old Excel spreadsheet or Word document"),
    ("\x1f‹", "a gzip archive"),
    ("{\\rtf", "a rich-text document"),
)
_TEXT = (
    # A blank, ISA, GS and ST in EBCDIC, when read as Windows-1252.
    ("@*+(?:ÉâÁ|Çâ|âã)[^A-Za-z ]", "in EBCDIC, a mainframe's encoding: convert it to ASCII or UTF-8"),
    (r"UNA.{6}|UN[BH]\+", "EDIFACT"),
    (r"-----BEGIN PGP", "PGP-encrypted"),
    (r"<", "XML or HTML"),
    (r"[\[{]", "JSON"),
    (r"[A-Z][A-Z0-9]{1,2}[*~|]", "a fragment of X12"),
    (r"[^\n,;\t]*([,;\t])[^\n]*\1[^\n]*\n[^\n]*\1", "a spreadsheet saved as text"),
    (r"(?s).*[\x01-\x08\x0e-\x19]", "binary data"),
)


def container_of(head: str) -> str | None:
    """The binary format that the text starts with. Any X12 inside such a file is not to be trusted."""
    return next((name for signature, name in _BINARY if head.startswith(signature)), None)


def describe(head: str) -> str:
    """What text that holds no X12 seems to be."""
    text = head.lstrip(FILLER)
    return container_of(head) or next((name for pattern, name in _TEXT if re.match(pattern, text)), "plain text")
