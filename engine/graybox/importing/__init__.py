"""Turn the guide that a market already has, as PDF, Word, RTF, text or SEF, into a draft, and settle what is open."""

from graybox.importing.drafting.draft import Draft
from graybox.importing.drafting.tree import Remark
from graybox.importing.errors import DocumentError
from graybox.importing.excerpts import page_picture, text_around
from graybox.importing.highlights import Highlight, find_highlights
from graybox.importing.importer import Imported, import_document
from graybox.importing.limits import MAX_BYTES, MAX_PAGES, MAX_SECONDS
from graybox.importing.printed import Location
from graybox.importing.report import report_text, summary
from graybox.importing.review import (
    NotOpenError,
    OpenItem,
    ask_the_caller,
    define_situation,
    drop_notes,
    items_of,
    keep_as_notes,
    open_items,
    settle_as_rule,
)

__all__ = [
    "MAX_BYTES",
    "MAX_PAGES",
    "MAX_SECONDS",
    "DocumentError",
    "Draft",
    "Highlight",
    "Imported",
    "Location",
    "NotOpenError",
    "OpenItem",
    "Remark",
    "ask_the_caller",
    "define_situation",
    "drop_notes",
    "find_highlights",
    "import_document",
    "items_of",
    "keep_as_notes",
    "open_items",
    "page_picture",
    "report_text",
    "settle_as_rule",
    "summary",
    "text_around",
]
