"""`graybox check`."""

import json
import sys
from pathlib import Path

import click

from graybox.analysis import Problem, check_in_library, compile_problems
from graybox.catalog import Folder, guide_files, installed_catalog, read_guide_file
from graybox.cli.junit_report import Case, junit_xml
from graybox.cli.options import guide_or_file, validator_for
from graybox.findings import counted, printable
from graybox.language import GuideError
from graybox.model import Library


@click.command()
@click.argument("names", metavar="ID-OR-FILE...", nargs=-1, required=True)
@click.option("--format", "output", type=click.Choice(["text", "json", "junit"]), default="text", show_default=True)
def check(names: tuple[str, ...], output: str) -> None:
    """Look for mistakes in guides, or in a folder of them.

    Exits with 1 if there is an error, 2 on a wrong call, and otherwise 0.
    """
    results = {name: _problems(name) for given in names for name in _guides_in(given)}
    errors = {name: sum(problem.severity == "error" for problem in found) for name, found in results.items()}
    if output == "json":
        problems = [{"guide": name, **problem.to_dict()} for name, found in results.items() for problem in found]
        click.echo(json.dumps({"valid": not any(errors.values()), "problems": problems}, indent=2))
    elif output == "junit":
        click.echo(junit_xml([("graybox check", [_case(name, found) for name, found in results.items()])]), nl=False)
    else:
        for name, found in results.items():
            for problem in found:
                click.echo(f"{problem.severity}: {problem}")
            warnings = len(found) - errors[name]
            click.echo(printable(f"{name}: {counted(errors[name], 'error')}, {counted(warnings, 'warning')}."))
    sys.exit(1 if any(errors.values()) else 0)


def _guides_in(name: str) -> list[str]:
    """A folder's libraries are checked through the guides that extend them."""
    if not (isinstance(folder := guide_or_file(name), Path) and folder.is_dir()):
        return [name]
    return [str(path) for path in guide_files(folder) if not _is_library(path)]


def _is_library(path: Path) -> bool:
    try:
        return read_guide_file(path).heading.kind == "library"
    except GuideError:
        return False


def _case(name: str, problems: list[Problem]) -> Case:
    errors = [str(problem) for problem in problems if problem.severity == "error"]
    return Case(name, errors, [str(problem) for problem in problems if problem.severity != "error"])


def _problems(name: str) -> list[Problem]:
    guide, catalog = guide_or_file(name), installed_catalog()
    try:
        validator = validator_for(name)
    except GuideError as error:
        return compile_problems(error.mistakes)
    library: Library = Folder(guide.parent, catalog) if isinstance(guide, Path) else catalog
    text = read_guide_file(guide) if isinstance(guide, Path) else catalog.text_of(guide)
    return check_in_library(validator, text, library)
