"""The `graybox` command. docs/validating.md lists its exit statuses."""

import atexit
import gc
import io
import logging
import sys
from importlib import import_module
from importlib.metadata import entry_points
from typing import Any

import click

from graybox.cli.exits import CRASHED, drop_unwritable_output, exit_statuses
from graybox.cli.options import OutputPath, context_option, validator_for

__all__ = ["OutputPath", "context_option", "main", "run", "validator_for"]

_MODULES = {
    name: name for name in ("validate", "check", "coverage", "diff", "guides", "read", "samples", "schema", "write")
}
_MODULES |= {"export": "guides", "import": "importing", "format": "formatting"}
_FUNCTIONS = {"import": "import_", "format": "format_guides"}
_ADDED_COMMANDS = "graybox.commands"


class _Commands(click.Group):
    """Each is imported only when it is needed. The site's join through entry points."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted({*_MODULES, *entry_points(group=_ADDED_COMMANDS).names})

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _MODULES:
            function = _FUNCTIONS.get(cmd_name, cmd_name)
            command: click.Command = getattr(import_module(f"graybox.cli.{_MODULES[cmd_name]}"), function)
            return command
        points = entry_points(group=_ADDED_COMMANDS, name=cmd_name)
        return next((point.load() for point in points), None)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if command and not ctx.resilient_parsing:
            _refuse_repeated_options(click.Context(command, ctx, name), arguments)
        return name, command, arguments

    def make_context(self, *arguments: Any, **options: Any) -> click.Context:  # noqa: ANN401 - passed on to click
        with exit_statuses():  # --help and --version print from here
            return super().make_context(*arguments, **options)

    def invoke(self, ctx: click.Context) -> object:
        with exit_statuses():
            return super().invoke(ctx)


def _refuse_repeated_options(ctx: click.Context, arguments: list[str]) -> None:
    """click would silently use the last value. So the arguments are first parsed as if every option could repeat."""
    command = ctx.command
    options = [
        param for param in command.params if isinstance(param, click.Option) and not (param.is_flag or param.count)
    ]
    repeatable: list[click.Parameter] = [
        click.Option([*one.opts, str(one.name)], multiple=True, nargs=one.nargs) for one in options
    ]
    given = click.Command(None, params=repeatable, add_help_option=False).make_context(
        None,
        list(arguments),
        resilient_parsing=True,
        ignore_unknown_options=True,
        allow_interspersed_args=command.allow_interspersed_args,
    )
    for option in options:
        values = list(dict.fromkeys(given.params.get(str(option.name)) or ()))
        if len(values) > 1 and not option.multiple:
            raise click.UsageError(f"{option.opts[0]} takes one value, but got {values[0]!r} and {values[1]!r}.", ctx)
    if isinstance(command, click.Group) and given.args and (inner := command.get_command(ctx, given.args[0])):
        _refuse_repeated_options(click.Context(inner, ctx, given.args[0]), given.args[1:])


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
    try:
        main()
    except Exception:  # noqa: BLE001 - a bug must not pass for the verdict "invalid"
        sys.excepthook(*sys.exc_info())
        sys.exit(CRASHED)
    finally:
        drop_unwritable_output()
