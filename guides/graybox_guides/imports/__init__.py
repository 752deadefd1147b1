"""Guides that come from documents: reading them on a worker, and settling what the import left open."""
