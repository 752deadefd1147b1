"""The command line as a whole process: its memory, its start-up and its first call."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.inputs import TEXAS, scaled, traffic
from benchmarks.measuring import best_seconds, ratio_row, row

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
import pathlib, sys, time, graybox
from benchmarks.measuring import best_seconds, floor
data = pathlib.Path(sys.argv[2]).read_bytes()
(seconds,) = best_seconds(lambda: graybox.validate(data, sys.argv[4]).valid, rounds=1)
print(seconds, *best_seconds(lambda: floor(data)), file=sys.stderr)
"""


def first_call(scale: float) -> None:
    """It also loads the guide, makes the gate and teaches it."""
    with _arguments_for(size := scaled(TEXAS.size, scale)) as arguments:
        runs = [map(float, _run(sys.executable, "-c", _FIRST_CALL, *arguments).split()) for _ in range(3)]
    seconds, base = map(min, zip(*runs, strict=True))
    ratio_row(f"Texas, {size:,}, a process's first call, against the floor", seconds, base)


def memory(scale: float) -> None:
    size = scaled(500_000, scale)
    with _arguments_for(size) as arguments:
        status = _run(sys.executable, "-c", _WITH_PEAK, *arguments, "--format", "jsonl")
    peak = int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    measure = f"Peak memory of validate --format jsonl, {size:,} transactions"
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
def _arguments_for(size: int) -> Iterator[list[str]]:
    with tempfile.NamedTemporaryFile("w", prefix="graybox-speed-") as file:
        file.writelines(traffic(TEXAS).file(size))
        file.flush()
        yield ["validate", file.name, "--guide", TEXAS.guide]


def _run(*command: str) -> str:
    """What it wrote to standard error."""
    return subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=True).stderr
