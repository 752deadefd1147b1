"""The `graybox` command. Exit status 0 is valid, 1 is invalid and 2 is a wrong call."""

import atexit
import gc
import io
import logging
import sys
from importlib import import_module
from importlib.metadata import entry_points

import click

from graybox.errors import GrayboxError
from graybox.findings import printable

_MODULES = {name: name for name in ("validate", "check", "coverage", "diff", "guides", "samples")}
_MODULES["export"] = "guides"
_ADDED_COMMANDS = "graybox.commands"


class WrongCall(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    """Each is imported only when it is needed. The site's join through entry points."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted({*_MODULES, *entry_points(group=_ADDED_COMMANDS).names})

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _MODULES:
            command: click.Command = getattr(import_module(f"graybox.cli.{_MODULES[cmd_name]}"), cmd_name)
            return command
        points = entry_points(group=_ADDED_COMMANDS, name=cmd_name)
        return next((point.load() for point in points), None)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except GrayboxError as error:
            raise WrongCall("\n".join(map(printable, str(error).split("\n")))) from error


@click.group(cls=_Commands)
@click.version_option(package_name="graybox-edi")
def main() -> None:
    """Validate X12 against implementation guides."""
    logging.basicConfig(format="%(levelname)s: %(message)s")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal that cannot show "Ñ" is no reason to stop


def run() -> None:
    """As a process of its own, where the garbage collector need not go over the modules again and again."""
    gc.freeze()
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    main()
