"""Texas SET, the standard electronic transactions of the ERCOT retail market."""

from pathlib import Path

import graybox


@graybox.hookimpl
def guide_files() -> list[Path]:
    return sorted(Path(__file__).parent.glob("*.guide"))
