"""New Hampshire's Electronic Business Transaction standard."""

from pathlib import Path

import graybox


@graybox.hookimpl
def guide_files() -> list[Path]:
    return sorted(Path(__file__).parent.glob("*.guide"))
