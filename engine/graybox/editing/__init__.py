"""Edit, rename and merge a guide's text, changing only the lines concerned."""

from graybox.editing.citations import Citation, cite
from graybox.editing.descriptions import Description, describe, described_lines, title_of
from graybox.editing.edit import Edit, as_written, bare, is_fixed
from graybox.editing.location import LISTS, Location, locations
from graybox.editing.merging import Dispute, Merge, Wording, merge
from graybox.editing.removals import removed_statements
from graybox.editing.renaming import Renamable, can_rename, rename
from graybox.editing.uses import Repointing, Use, all_uses, dependents, repointings

__all__ = [
    "LISTS",
    "Citation",
    "Description",
    "Dispute",
    "Edit",
    "Location",
    "Merge",
    "Renamable",
    "Repointing",
    "Use",
    "Wording",
    "all_uses",
    "as_written",
    "bare",
    "can_rename",
    "cite",
    "dependents",
    "describe",
    "described_lines",
    "is_fixed",
    "locations",
    "merge",
    "removed_statements",
    "rename",
    "repointings",
    "title_of",
]
