"""A whole guide: its statements merged with those of its bases, set on X12's tables, and type-checked."""
