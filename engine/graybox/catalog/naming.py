"""From what a caller names to what chooses each transaction's guide."""

from pathlib import Path

from graybox.catalog.choosing import Chooser, GuideFile, chooser_on
from graybox.catalog.folder_market import FolderMarket
from graybox.catalog.installed import Catalog
from graybox.catalog.lookup import GuideLookup
from graybox.errors import GrayboxError


def chooser_for(guide: str | Path, guides: GuideLookup) -> Chooser:
    """`guide` is an id, a market, a file or a folder. A site's guides are never files."""
    if isinstance(guide, str):
        return chooser_on(guides, guide)
    if not (isinstance(guide, Path) and isinstance(guides, Catalog)):
        raise GrayboxError(f"A guide is given as its id, its market or a Path, not as {type(guide).__name__}.")
    return FolderMarket(guide, guides) if guide.is_dir() else GuideFile(guide, guides)
