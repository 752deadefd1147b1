"""Turn the guide that a market already has, as PDF, Word, RTF, text or SEF, into a draft."""

from graybox.importing.errors import DocumentError

__all__ = ["DocumentError"]
