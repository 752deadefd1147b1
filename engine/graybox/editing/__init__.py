"""Edit, rename and merge a guide's text, changing only the lines concerned."""

from graybox.editing.descriptions import Description, describe, described_lines
from graybox.editing.edit import Edit, as_written
from graybox.editing.locations import LISTS, Location, locations
from graybox.editing.merging import Dispute, Merge, Wording, merge

__all__ = [
    "LISTS",
    "Description",
    "Dispute",
    "Edit",
    "Location",
    "Merge",
    "Wording",
    "as_written",
    "describe",
    "described_lines",
    "locations",
    "merge",
]
