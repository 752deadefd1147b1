"""Everything that a plugin can do. The bundled markets use nothing else. docs/plugins.md has an example of each."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Protocol

import pluggy

PROJECT = "graybox"

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


class Hooks(Protocol):
    @hookspec
    def guide_files(self) -> Iterable[Path]:
        """The plugin's guides and libraries, as `.guide` files."""

    @hookspec
    def amendment_files(self) -> Iterable[Path]:
        """`.guide` files that start with `amend ID`, each changing that installed guide: to add a utility, say."""

    @hookspec
    def extra_codes(self, guide: str) -> Mapping[str, Mapping[str, str]] | None:
        """Codes for the named lists of this guide or library, as `{list name: {code: description}}`."""

    @hookspec
    def rule_functions(self) -> Mapping[str, Callable[[str], bool]]:
        """Tests of one value, which a rule calls with `passes NAME`. They may be called from several threads."""

    @hookspec
    def pick_guide(self, market: str, segments: Sequence[Sequence[str]]) -> str | None:
        """The id of the guide for a transaction, when the caller named only the market. None leaves it to others."""

    @hookspec
    def x12_table_files(self) -> Iterable[Path]:
        """TOML files that add transaction sets, segments or elements to an X12 version."""
