"""The pages of an import: the document and its report, the open items, and the source beside them."""
