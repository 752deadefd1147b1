"""X12 that a partner has pasted or dropped on a page. It stays in memory, and goes back only in that page."""

from django.conf import settings
from django.http import HttpRequest

from graybox import GrayboxError
from graybox.x12 import DecodedText

LONGEST_EDITABLE = 200_000
"""A longer text is carried unseen, since a browser is slow to show it."""


def posted(request: HttpRequest) -> dict[str, str]:
    """The form's fields, with each file's text in the place of what was typed."""
    if int(request.META.get("CONTENT_LENGTH") or 0) > (limit := settings.GRAYBOX_MAX_DIRECT_BYTES):
        raise GrayboxError(f"The inspector takes at most {limit:,} bytes. Send a larger file as a batch job.")
    data = {"edi": "", "request": "", **{name: str(value) for name, value in request.POST.dict().items()}}
    for name, field in (("file", "edi"), ("request_file", "request")):
        if file := request.FILES.get(name):
            file.seek(0)  # signing in has looked at it first
            text = DecodedText(file.read())
            data[field] = "".join(text) or " "
            if field == "edi":  # a download posts only the text again, so the page has to carry this
                data["single_bytes"] = "".join(sorted(text.single_bytes))
    # A page cannot carry NUL. The reader takes Ctrl-Z for the same thing: padding, or else a bad character.
    return {name: value.replace("\x00", "\x1a") for name, value in data.items()}
