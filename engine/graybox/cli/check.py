"""`graybox check`."""

import json
import sys
from pathlib import Path

import click

from graybox.analysis import Problem, check_in_library, compile_problems
from graybox.catalog import Folder, installed_catalog, read_guide_file
from graybox.cli.options import guide_or_file, validator_for
from graybox.findings import counted, printable
from graybox.language import GuideError
from graybox.model import Library


@click.command()
@click.argument("names", metavar="ID-OR-FILE...", nargs=-1, required=True)
@click.option("--format", "output", type=click.Choice(["text", "json"]), default="text", show_default=True)
def check(names: tuple[str, ...], output: str) -> None:
    """Look for mistakes in guides. Exits with 1 if there is an error, 2 on a wrong call, and otherwise 0."""
    results = {name: _problems(name) for name in names}
    errors = {name: sum(problem.severity == "error" for problem in found) for name, found in results.items()}
    if output == "json":
        problems = [{"guide": name, **problem.to_dict()} for name, found in results.items() for problem in found]
        click.echo(json.dumps({"valid": not any(errors.values()), "problems": problems}, indent=2))
    else:
        for name, found in results.items():
            for problem in found:
                click.echo(f"{problem.severity}: {problem}")
            warnings = len(found) - errors[name]
            click.echo(printable(f"{name}: {counted(errors[name], 'error')}, {counted(warnings, 'warning')}."))
    sys.exit(1 if any(errors.values()) else 0)


def _problems(name: str) -> list[Problem]:
    guide, catalog = guide_or_file(name), installed_catalog()
    try:
        validator = validator_for(name)
    except GuideError as error:
        return compile_problems(error.mistakes)
    library: Library = Folder(guide.parent, catalog) if isinstance(guide, Path) else catalog
    text = read_guide_file(guide) if isinstance(guide, Path) else catalog.text_of(guide)
    return check_in_library(validator, text, library)
