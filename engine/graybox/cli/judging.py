"""The options that say how X12 is judged. `validate` and `read` both take all of them."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, fields
from datetime import datetime
from functools import wraps
from pathlib import Path

import click

from graybox.cli.counter import UserCounter
from graybox.cli.options import INPUT, OutputPath, context_option, guide_or_file, opened, pairs_of
from graybox.history import DEFAULT_DAYS, History
from graybox.validation import Others, Validation, validation_for

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)

_OPTIONS = (
    click.argument("files", metavar="FILE...", nargs=-1, required=True, type=INPUT),
    click.option("--guide", metavar="ID", help="A guide's id, a market, or a .guide file."),
    context_option,
    click.option("--request", type=INPUT, help="The requests that these responses answer."),
    click.option(
        "--processing-date",
        type=click.DateTime(["%Y-%m-%d", "%Y%m%d"]),
        metavar="YYYY-MM-DD",
        help="For rules about dates.",
    ),
    click.option(
        "--table", "tables", multiple=True, metavar="NAME=FILE", callback=pairs_of, help="A table, as CSV or XLSX."
    ),
    click.option("--partners", type=_FILE, help="CSV or XLSX that gives each transaction its guide and context."),
    click.option(
        "--history", type=OutputPath(dir_okay=False, path_type=Path), help="Remember transactions in this file."
    ),
    click.option("--history-days", type=click.IntRange(1), default=DEFAULT_DAYS, show_default=True, metavar="N"),
    click.option(
        "--others",
        type=click.Choice(["refuse", "ignore"]),
        default="refuse",
        show_default=True,
        help="What to do with transaction sets that no guide covers.",
    ),
    click.option("--dry-run", is_flag=True, help="Consult the history, but add nothing to it."),
)


@dataclass(frozen=True)
class Judging:
    """The options' values, by their names."""

    files: tuple[str, ...]
    guide: str | None
    context: dict[str, str]
    request: str | None
    processing_date: datetime | None
    tables: dict[str, str]
    partners: Path | None
    history: Path | None
    history_days: int
    dry_run: bool
    others: Others

    def __post_init__(self) -> None:
        if [*self.files, self.request].count("-") > 1:
            raise click.UsageError("Standard input can be read only once.")
        if not (self.guide or self.partners):
            raise click.UsageError("Missing option '--guide'.")

    @property
    def paths(self) -> list[Path]:
        """Of every file that the command reads."""
        names = [name for name in (*self.files, self.request, *self.tables.values()) if name and name != "-"]
        paths = [*map(Path, names), self.partners, self.history, self.guide and guide_or_file(self.guide)]
        return [path for path in paths if isinstance(path, Path)]

    @contextmanager
    def validation(self) -> Iterator[Validation]:
        with ExitStack() as stack:
            yield validation_for(
                guide=guide_or_file(self.guide) if self.guide else None,
                context=self.context,
                request=stack.enter_context(opened(self.request)) if self.request else None,
                processing_date=self.processing_date,
                tables={name: Path(file) for name, file in self.tables.items()},
                history=self.history
                and stack.enter_context(History(self.history, self.history_days, dry_run=self.dry_run)),
                partners=self.partners,
                counter=UserCounter(),
                others=self.others,
            )


def judging_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the options to a command, which gets them as a `Judging` in its first argument."""

    @wraps(command)
    def gathered(**values: object) -> None:
        own = {field.name: values.pop(field.name) for field in fields(Judging)}
        command(Judging(**own), **values)  # type: ignore[arg-type]

    decorated: Callable[..., None] = gathered
    for option in reversed(_OPTIONS):
        decorated = option(decorated)
    return decorated
