"""The options that say how X12 is judged. `validate` and `read` take all of them, and `write` most."""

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
_Command = Callable[..., None]

_OPTIONS = {
    "files": click.argument("files", metavar="FILE...", nargs=-1, required=True, type=INPUT),
    "guide": click.option("--guide", metavar="ID", help="A guide's id, a market, a .guide file or a folder of them."),
    "context": context_option,
    "request": click.option("--request", type=INPUT, help="The requests that these responses answer."),
    "processing_date": click.option(
        "--processing-date",
        type=click.DateTime(["%Y-%m-%d", "%Y%m%d"]),
        metavar="YYYY-MM-DD",
        help="For rules about dates.",
    ),
    "tables": click.option(
        "--table", "tables", multiple=True, metavar="NAME=FILE", callback=pairs_of, help="A table, as CSV or XLSX."
    ),
    "partners": click.option(
        "--partners", type=_FILE, help="CSV or XLSX that gives each transaction its guide and context."
    ),
    "history": click.option(
        "--history", type=OutputPath(dir_okay=False, path_type=Path), help="Remember transactions in this file."
    ),
    "history_days": click.option(
        "--history-days", type=click.IntRange(1), default=DEFAULT_DAYS, show_default=True, metavar="N"
    ),
    "others": click.option(
        "--others",
        type=click.Choice(["refuse", "ignore"]),
        default="refuse",
        show_default=True,
        help="What to do with transaction sets that no guide covers.",
    ),
    "waive": click.option("--waive", multiple=True, metavar="RULE", help="Count this rule's errors as warnings."),
    "dry_run": click.option("--dry-run", is_flag=True, help="Consult the history, but add nothing to it."),
}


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
    waive: tuple[str, ...]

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
                waive=self.waive,
            )


def judging_options(**settled: object) -> Callable[[_Command], _Command]:
    """Adds the options to a command, which gets a `Judging` as its first argument. Those `settled` are not offered."""

    def decorate(command: _Command) -> _Command:
        @wraps(command)
        def gathered(**values: object) -> None:
            values |= settled
            own = {field.name: values.pop(field.name) for field in fields(Judging)}
            command(Judging(**own), **values)  # type: ignore[arg-type]

        decorated: _Command = gathered
        for name, option in reversed(_OPTIONS.items()):
            decorated = decorated if name in settled else option(decorated)
        return decorated

    return decorate
