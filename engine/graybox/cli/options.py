"""Options and arguments that several commands share."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import click

from graybox.catalog import installed_catalog, unknown_guide
from graybox.errors import GrayboxError
from graybox.evaluator import Validator

INPUT = click.Path(exists=True, dir_okay=False, allow_dash=True)


class OutputPath(click.Path):
    """A file or folder for which standard output cannot stand in."""

    def convert(
        self, value: str | os.PathLike[str], param: click.Parameter | None, ctx: click.Context | None
    ) -> str | bytes | os.PathLike[str]:
        if value == "-":
            self.fail(f"it needs a {self.name}, and cannot be standard output. For one named -, write ./-.", param, ctx)
        return super().convert(value, param, ctx)


def pairs_of(_ctx: click.Context, _option: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    context: dict[str, str] = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        if not equals:
            raise click.BadParameter(f"write {pair!r} as KEY=VALUE.")
        if context.setdefault(key, value) != value:
            raise click.BadParameter(f"{key!r} is given two different values.")
    return context


context_option = click.option(
    "--context", multiple=True, metavar="KEY=VALUE", callback=pairs_of, help="A fact that the guide asks for."
)


@contextmanager
def opened(name: str) -> Iterator[IO[bytes]]:
    try:
        file = click.open_file(name, "rb")
    except OSError as error:
        raise GrayboxError(f"Cannot read {name}: {error.strerror}.") from error
    with file:
        yield file


def guide_or_file(name: str) -> str | Path:
    """A folder's bare name counts only if no installed guide or market has it."""
    if name.endswith(".guide") or os.sep in name or "/" in name:
        return Path(name)
    is_folder = os.path.isdir(name)  # noqa: PTH112 - Path.is_dir raises for too long a name
    listings = installed_catalog().listings() if is_folder else ()
    return Path(name) if is_folder and all(name not in (item.id, item.market) for item in listings) else name


def validator_for(name: str) -> Validator:
    """For a command that works on one guide, and so takes no market."""
    guide, catalog = guide_or_file(name), installed_catalog()
    if isinstance(guide, Path) and guide.is_dir():
        raise GrayboxError(f"{name} is a folder. Name one of its .guide files.")
    if isinstance(guide, str) and not catalog.has_guide(guide):
        raise unknown_guide(guide, catalog, or_market=False)
    return catalog.validator(guide)
