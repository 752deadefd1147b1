"""The error for a document that cannot be imported."""

from graybox.errors import GrayboxError


class DocumentError(GrayboxError):
    """The message says why the document cannot be imported, and what its owner can do about that."""
