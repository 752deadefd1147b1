"""Guides as documents: HTML, PDF and the data dictionary. Needs no database."""
