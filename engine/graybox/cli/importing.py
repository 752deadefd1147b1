"""`graybox import`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from graybox.cli.options import OutputPath
from graybox.errors import GrayboxError
from graybox.findings import counted, printable
from graybox.importing import MAX_BYTES, DocumentError, import_document, report_text, summary

_NO_GUIDE = 1


@click.command("import")
@click.argument("document", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option(
    "--out", required=True, metavar="DIR", type=OutputPath(file_okay=False), help="Where to write the drafts."
)
@click.option("--overwrite", is_flag=True, help="Replace drafts that are there already, and any work done on them.")
def import_(document: Path, out: str, overwrite: bool) -> None:
    """Make a draft of each guide in a PDF, Word, RTF, text or SEF file. Exits with 1 if it finds none."""
    with document.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    try:
        with _progress(document.name) as progress:
            imported = import_document(data, document.name, progress)
    except DocumentError as error:
        click.echo(printable(f"Error: {document.name} cannot be imported. {error}"), err=True)
        sys.exit(_NO_GUIDE)
    files = {Path(out, f"{draft.id}.guide"): draft.text.encode() for draft in imported.drafts}
    for path, content in files.items():
        if not overwrite and path.exists() and path.read_bytes() != content:
            raise GrayboxError(f"{path} is there already, and differs. Choose another folder, or give --overwrite.")
    report = Path(out, f"{imported.id}-report.md")
    report.parent.mkdir(parents=True, exist_ok=True)
    for path, content in {**files, report: report_text(imported).encode()}.items():
        path.write_bytes(content)
    for path, draft in zip(files, imported.drafts, strict=True):
        click.echo(printable(f"{path}: an X12 {draft.x12} {draft.set} with {summary(draft)}."))
        left = counted(len(draft.open_items), "open item"), counted(len(draft.contradictions), "contradiction")
        click.echo(f"  {left[0]}, {left[1]} in the document, {counted(len(draft.warnings), 'warning')}.")
    click.echo(printable(f"{report} lists them."))


@contextmanager
def _progress(name: str) -> Iterator[Callable[[int, int], None] | None]:
    """A bar, on a terminal only."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
    )
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(printable(name), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
