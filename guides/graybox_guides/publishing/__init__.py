"""The documents of stored versions, and the PDFs that are kept of them."""
