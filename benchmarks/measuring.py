"""Time things side by side, and print each figure beside its target."""

import gc
import time
from collections.abc import Callable

Work = Callable[[], object]

_ROUNDS = 5


def floor(data: bytes) -> None:
    """The least that a reader in plain Python must do."""
    for segment in data.decode().split("~"):
        segment.split("*")


def best_seconds(*works: Work, clock: Callable[[], float] = time.process_time, rounds: int = _ROUNDS) -> list[float]:
    """Each one's best time. They take turns, so that a busy spell slows them alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(rounds):
        for work, own in zip(works, times, strict=True):
            gc.collect()
            started = clock()
            work()
            own.append(clock() - started)
    return [min(own) for own in times]


def row(measure: str, figure: str, target: str = "", met: bool | None = None) -> None:
    verdict = "" if met is None else "met" if met else "MISSED"
    print(f"{measure:<74}{figure:>20}  {target:<15}{verdict}".rstrip(), flush=True)


def ratio_row(measure: str, seconds: float, base: float, most: float | None = None) -> None:
    ratio = seconds / base
    figure = f"{seconds:.3f} s, {ratio:5.2f}x"
    if most is None:
        row(measure, figure)
    else:
        row(measure, figure, f"at most {most:g}x", ratio <= most)
