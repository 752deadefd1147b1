"""Load plugins and call their hooks, so that a broken plugin is named and harms no other."""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any, TypeVar

import pluggy

from graybox.catalog.hooks import PROJECT, Hooks
from graybox.findings import printable

T = TypeVar("T")

logger = logging.getLogger("graybox")


class Plugins:
    """`problems` says what is wrong with each plugin that failed."""

    def __init__(self, loaders: Mapping[str, Callable[[], object]] | None = None) -> None:
        """`loaders` give each plugin by its name. The default is the entry-point group `graybox`."""
        self.problems: list[str] = []
        self._manager = pluggy.PluginManager(PROJECT)
        self._manager.add_hookspecs(Hooks)
        for name, load in (_installed() if loaders is None else loaders).items():
            try:
                self._manager.register(load(), name)
                self._manager.check_pending()
            except (Exception, SystemExit) as error:  # noqa: BLE001 - a plugin is a stranger's code
                if self._manager.has_plugin(name):
                    self._manager.unregister(name=name)
                self.complain(name, f"it does not load ({type(error).__name__}: {error})")

    def complain(self, plugin: str, fault: str) -> None:
        self.warn(printable(f'The plugin "{plugin}" is broken: {fault.removesuffix(".")}.'))

    def warn(self, problem: str) -> None:
        if problem not in self.problems:
            self.problems.append(problem)
            logger.warning("%s", problem)

    def implements(self, hook: str) -> bool:
        return bool(getattr(self._manager.hook, hook).get_hookimpls())

    def call(self, hook: str, convert: Callable[[Any], T], **arguments: object) -> Iterator[tuple[str, T]]:
        """Each plugin's name and answer. They are called one by one, because pluggy's own call stops at a failure."""
        implementations = getattr(self._manager.hook, hook).get_hookimpls()
        for implementation in sorted(implementations, key=lambda item: (not item.tryfirst, item.trylast)):
            try:
                answer = implementation.function(*(arguments[name] for name in implementation.argnames))
                converted = None if answer is None else convert(answer)
            except (Exception, SystemExit) as error:  # noqa: BLE001
                # A hook that sees transactions may put a customer's data in its error.
                detail = "" if "segments" in arguments else f": {error}"
                self.complain(implementation.plugin_name, f"its hook {hook} failed ({type(error).__name__}{detail})")
            else:
                if converted is not None:
                    yield implementation.plugin_name, converted


def as_paths(answer: Iterable[Path]) -> list[Path]:
    if isinstance(answer, str | Path):
        raise TypeError("it must return a list of paths, not a single one")
    return [Path(path) for path in answer]


def _installed() -> dict[str, Callable[[], object]]:
    loaders: dict[str, Callable[[], object]] = {}
    for point in sorted(entry_points(group=PROJECT), key=lambda point: (point.name, point.value)):
        loaders[f"{point.name} ({point.value})" if point.name in loaders else point.name] = point.load
    return loaders
