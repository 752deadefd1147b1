"""`graybox format`."""

import sys
from pathlib import Path

import click

from graybox.catalog import guide_files, read_guide_text
from graybox.cli.output_files import opened_for_output
from graybox.findings import counted, printable
from graybox.language import GuideError, format_document, parse


@click.command("format")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--check", "only_check", is_flag=True, help="Change nothing, and exit with 1 if a file would change.")
def format_guides(paths: tuple[Path, ...], only_check: bool) -> None:
    """Lay .guide files out in the standard way, keeping comments. A folder stands for those in it.

    A file that does not parse is left as it is, and the exit status is then 1.
    """
    changed = broken = 0
    files = [file for path in paths for file in (guide_files(path) if path.is_dir() else [path])]
    for file in files:
        text = read_guide_text(file)
        try:
            formatted = format_document(parse(text, str(file)))
        except GuideError as error:
            broken += 1
            for mistake in error.mistakes:
                click.echo(printable(f"error: {mistake}"))
            continue
        if formatted != text:
            changed += 1
            if not only_check:
                _rewrite(file, formatted)
            click.echo(printable(f"{'Would format' if only_check else 'Formatted'} {file}"))
    unparsed = f", {broken} with mistakes" * bool(broken)
    click.echo(f"{counted(len(files), 'file')}: {changed} {'to format' if only_check else 'formatted'}{unparsed}.")
    sys.exit(1 if broken or (changed and only_check) else 0)


def _rewrite(file: Path, text: str) -> None:
    """As UTF-8. Windows line ends stay, or git would show every line as changed."""
    line_end = "\r\n" if b"\r" in file.read_bytes() else "\n"
    with opened_for_output(str(file)) as out:
        out.write(text.replace("\n", line_end).encode())
