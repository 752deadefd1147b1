"""Virginia's electric retail choice market."""

from pathlib import Path

import graybox


@graybox.hookimpl
def guide_files() -> list[Path]:
    return sorted(Path(__file__).parent.glob("*.guide"))
