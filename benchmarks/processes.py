"""The command line: its JSON Lines and its history and, as a whole process, its memory, start-up and first call."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import partial
from itertools import count
from pathlib import Path

from benchmarks.inputs import TEXAS, TEXAS_IN_ANY_ORDER, Market, scaled, traffic
from benchmarks.measuring import best_seconds, floor, ratio_row, row
from graybox.cli import main

_GRAYBOX = str(Path(sys.executable).with_name("graybox"))
_MOST_MEGABYTES = 150

# The child reads its own VmHWM, because the peak that getrusage gives starts at the size of the parent.
_WITH_PEAK = """
import atexit, pathlib, sys
from graybox.cli import main
atexit.register(lambda: print(pathlib.Path("/proc/self/status").read_text(), file=sys.stderr))
main()
"""
_WITH_COMPILED = """
import sys
from graybox.evaluator.validator import Validator
from graybox.cli import main
compile_guide = Validator.__init__
def counted(*args, **kwargs):
    print("compiled", file=sys.stderr)
    compile_guide(*args, **kwargs)
Validator.__init__ = counted
main()
"""
_FIRST_CALL = """
import pathlib, sys
from benchmarks.inputs import TEXAS
from benchmarks.measuring import best_seconds, floor
data = pathlib.Path(sys.argv[2]).read_bytes()
(seconds,) = best_seconds(lambda: TEXAS.accept(data), rounds=1)
print(seconds, *best_seconds(lambda: floor(data)), file=sys.stderr)
"""


def jsonl(scale: float) -> None:
    _command_row("to --format jsonl", scale, lambda: ["--format", "jsonl"], most=7)


def history(scale: float) -> None:
    """Into a new file each time, or every round but the first would be a retry, which writes nothing."""
    with tempfile.TemporaryDirectory(prefix="graybox-speed-") as folder:
        files = (f"{folder}/{number}.db" for number in count())
        _command_row("with --history", scale, lambda: ["--history", next(files)], most=15)


def _command_row(what: str, scale: float, options: Callable[[], list[str]], most: float) -> None:
    """In this process, so that start-up is left out."""

    def validate() -> None:
        with Path(os.devnull).open("w") as nowhere, redirect_stdout(nowhere):
            try:
                main([*arguments, *options()])
            except SystemExit as end:
                if end.code:
                    raise AssertionError("Valid Texas traffic was found invalid.") from None

    with _arguments_for(size := scaled(TEXAS.size, scale), TEXAS_IN_ANY_ORDER) as arguments:
        base, seconds = best_seconds(partial(floor, Path(arguments[1]).read_bytes()), validate)
    ratio_row(f"Texas in any order, {size:,}, {what}, against the floor", seconds, base, most)


def first_call(scale: float) -> None:
    """It also loads the guide, and makes and fills its fast path."""
    with _arguments_for(size := scaled(TEXAS.size, scale)) as arguments:
        runs = [map(float, _run(sys.executable, "-c", _FIRST_CALL, *arguments).split()) for _ in range(3)]
    seconds, base = map(min, zip(*runs, strict=True))
    ratio_row(f"Texas, {size:,}, a process's first call, against the floor", seconds, base)


def memory(scale: float) -> None:
    size = scaled(500_000, scale)
    with _arguments_for(size) as (_, *arguments):
        for command in ("validate", "read"):
            status = _run(sys.executable, "-c", _WITH_PEAK, command, *arguments, "--format", "jsonl")
            peak = int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
            measure = f"Peak memory of {command} --format jsonl, {size:,} transactions"
            row(measure, f"{peak:.0f} MB", f"under {_MOST_MEGABYTES} MB", peak < _MOST_MEGABYTES)


def start_up(scale: float) -> None:
    with _arguments_for(1) as arguments:
        base, seconds = best_seconds(
            lambda: _run(sys.executable, "-c", "import lark, click, pluggy, rich.console"),
            lambda: _run(_GRAYBOX, *arguments),
            clock=time.perf_counter,
            rounds=scaled(7, scale),
        )
        compiled = _run(sys.executable, "-c", _WITH_COMPILED, *arguments).splitlines().count("compiled")
    ratio_row("A process for one transaction, against imports alone (wall time)", seconds, base, most=3)
    row("Guides that it compiles", str(compiled), "1", compiled == 1)


@contextmanager
def _arguments_for(size: int, market: Market = TEXAS) -> Iterator[list[str]]:
    with tempfile.NamedTemporaryFile("w", prefix="graybox-speed-") as file:
        file.writelines(traffic(market).file(size))
        file.flush()
        yield ["validate", file.name, *TEXAS.options]


def _run(*command: str) -> str:
    """What it wrote to standard error."""
    return subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=True).stderr
