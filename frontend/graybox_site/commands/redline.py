"""The file that `graybox diff --redline` writes."""

from collections.abc import Sequence

from graybox.validation import Validator
from graybox_site.commands import need_site


def redline_file(old: Validator, new: Validator, change_controls: Sequence[tuple[str, str]], suffix: str) -> bytes:
    """Each change control is a number and a reason. `suffix` is ".docx" or ".pdf"."""
    need_site()
    from graybox_guides.documents.changes import ChangeControlEntry
    from graybox_guides.documents.pdf import document_pdf
    from graybox_guides.documents.redline import build_redline
    from graybox_guides.documents.word import document_docx

    entries = tuple(ChangeControlEntry(new.guide.version, *each) for each in change_controls)
    return (document_pdf if suffix == ".pdf" else document_docx)(build_redline(old, new, entries))
