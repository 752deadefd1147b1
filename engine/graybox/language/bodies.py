"""The lines that start with ">" under a statement: the Markdown of a note or a section, or a picture in Base64."""

import base64
import binascii
import re
from collections.abc import Sequence
from dataclasses import replace

from graybox.language import statements as s
from graybox.language.mistakes import refusal

MAX_MARKDOWN_LENGTH = 100_000
MAX_PICTURE_BYTES = 500_000

_BASE64_WIDTH = 112
_PICTURE_SIGNATURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")
# An asterisk between letters or digits, as in REF*12, is never emphasis, so it needs no escape.
_MARKUP = re.compile(r"[\\`\[\]<>|_&#]|(?<![^\W_])\*|\*(?![^\W_])|^[-+=~]", re.MULTILINE)
_LIST_NUMBER = re.compile(r"^([0-9]+)([.)])(?!\S)", re.MULTILINE)


def with_body(statement: s.Statement, lines: Sequence[str]) -> s.Statement:
    """Raises GuideError if the statement needs a body and has none, or has one that does not suit it."""
    text = "\n".join(lines).strip("\n")
    match statement:
        case s.Picture():
            return replace(statement, data=_picture(statement, text))
        case s.Section() | s.Note(is_markdown=True):
            if not text:
                raise refusal(statement.span, 'its text is missing. Indent it under this line, after ">" on each line.')
            if len(text) > MAX_MARKDOWN_LENGTH:
                raise refusal(statement.span, f"this text is longer than {MAX_MARKDOWN_LENGTH:,} characters.")
            return replace(statement, text=text)
    if lines:
        raise refusal(statement.span, 'give a note either its text in quotes, or lines that start with ">".')
    return statement


def body_lines(statement: s.Statement) -> list[str]:
    """Each with its ">"."""
    match statement:
        case s.Picture(data=data):
            encoded = base64.b64encode(data).decode()
            lines = [encoded[at : at + _BASE64_WIDTH] for at in range(0, len(encoded), _BASE64_WIDTH)]
        case s.Section(text=text) | s.Note(text=text, is_markdown=True):
            lines = re.split(r"\r\n|\r|\n", text)
        case _:
            lines = []
    return [f"> {line}".rstrip() for line in lines]


def escape_markdown(text: str) -> str:
    """Markdown that prints as this very text. It may stand in a table's cell, if it is one line."""
    unindented = "\n".join(line.strip() for line in text.splitlines())
    return _LIST_NUMBER.sub(r"\1\\\2", _MARKUP.sub(r"\\\g<0>", unindented))


def _picture(statement: s.Picture, text: str) -> bytes:
    try:
        data = base64.b64decode("".join(text.split()).encode(), validate=True)
    except binascii.Error:
        raise refusal(statement.span, "the lines under this picture are not Base64, or some are missing.") from None
    if not data.startswith(_PICTURE_SIGNATURES):
        raise refusal(statement.span, 'a picture is a PNG or JPEG file, in Base64, on lines that start with ">".')
    if len(data) > MAX_PICTURE_BYTES:
        raise refusal(statement.span, f"this picture is larger than {MAX_PICTURE_BYTES:,} bytes.")
    return data
