"""Print a document as a Word file, with real styles, and a redline's marks as tracked changes."""

from graybox_guides.documents.word.package import DOCX_TYPE, document_docx

__all__ = ["DOCX_TYPE", "document_docx"]
