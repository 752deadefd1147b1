"""From a document's bytes to the guides that it prints."""

from graybox.importing.layouts import find_guides
from graybox.importing.limits import Progress, no_progress
from graybox.importing.printed import PrintedGuide
from graybox.importing.readers import read_document


def read_guides(data: bytes, progress: Progress | None = None) -> list[PrintedGuide]:
    """At least one, or a DocumentError. This runs in the caller's process: see `isolation` for untrusted files."""
    return find_guides(read_document(data, progress or no_progress))
