"""The Utility Industry Group's 814, and San Diego Gas & Electric's profile of it."""

from pathlib import Path

import graybox


@graybox.hookimpl
def guide_files() -> list[Path]:
    return sorted(Path(__file__).parent.glob("*.guide"))
