"""The `graybox` command. Exit status 0 is valid, 1 is invalid and 2 is a wrong call."""

import io
import logging
import sys
from importlib.metadata import entry_points

import click

from graybox.cli.check import check
from graybox.cli.coverage import coverage
from graybox.cli.diff import diff
from graybox.cli.guides import export, guides
from graybox.cli.samples import samples
from graybox.cli.validate import validate
from graybox.errors import GrayboxError
from graybox.findings import printable

_ADDED_COMMANDS = "graybox.commands"


class WrongCall(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    """The site's commands join through entry points, and are imported only when they are needed."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted({*super().list_commands(ctx), *entry_points(group=_ADDED_COMMANDS).names})

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if command := super().get_command(ctx, cmd_name):
            return command
        points = entry_points(group=_ADDED_COMMANDS, name=cmd_name)
        return next((point.load() for point in points), None)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except GrayboxError as error:
            raise WrongCall("\n".join(map(printable, str(error).split("\n")))) from error


@click.group(cls=_Commands, commands=[validate, check, coverage, diff, guides, export, samples])
@click.version_option(package_name="graybox-edi")
def main() -> None:
    """Validate X12 against implementation guides."""
    logging.basicConfig(format="%(levelname)s: %(message)s")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal that cannot show "Ñ" is no reason to stop
