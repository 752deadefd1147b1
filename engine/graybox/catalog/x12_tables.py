"""Try each plugin's X12 tables before they join the others, since one bad entry would spoil its whole version."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from graybox.catalog.plugins import Plugins, as_paths
from graybox.errors import GrayboxError
from graybox.x12 import Standards, SyntaxNote, TransactionSet

_TYPES = {"AN", "ID", "DT", "TM", "R", *(f"N{decimals}" for decimals in range(10))}


def installed_standards(plugins: Plugins) -> Standards:
    """The bundled tables, with those of each plugin whose tables are sound."""
    accepted: list[Path] = []
    for plugin, paths in plugins.call("x12_table_files", as_paths):
        try:
            fault = next(_TrialStandards([*accepted, *paths]).faults(), None)
        except GrayboxError as error:
            fault = str(error)
        except (AttributeError, KeyError, RecursionError, TypeError, ValueError) as error:
            fault = f"its X12 tables are malformed ({error!r})"
        if fault:
            plugins.complain(plugin, fault)
        else:
            accepted += paths
    standards = Standards()
    standards.add_files(accepted)
    return standards


class _TrialStandards(Standards):
    def __init__(self, paths: Iterable[Path]) -> None:
        super().__init__()
        self.add_files(paths)

    def faults(self) -> Iterator[str]:
        """What is wrong with the tables, including mistakes that loading them does not notice."""
        for version in self._files:
            if not isinstance(version, str):
                yield f'the X12 version {version} must be text in quotes, such as "004010"'
            tables = self._tables(version)
            for number, entry in tables["elements"].items():
                if list(map(type, entry)) != [str, str, int, int] or entry[1] not in _TYPES:
                    yield f"the X12 element {number} is not given as [name, type, shortest, longest]"
            for name, entry in (tables["segments"] | tables["composites"]).items():
                for code in entry.get("syntax", "").split():
                    if SyntaxNote.parse(code) is None:
                        yield f'"{code}", under {name}, is not an X12 syntax note'
            for set_id in tables["sets"]:
                yield from _set_faults(self.transaction_set(set_id, version))


def _set_faults(standard: TransactionSet) -> Iterator[str]:
    ids = [slot.segment for slot in standard.structure.members]
    if ids[:1] != ["ST"] or ids[-1:] != ["SE"]:
        yield f"the structure of the {standard.id} must run from ST to SE"
    for name, segment in standard.segments.items():
        if segment.qualifier not in (None, *range(1, len(segment.elements) + 1)):
            yield f"the qualifier of {name} must be the position of one of its elements"
