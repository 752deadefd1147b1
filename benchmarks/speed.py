"""Graybox's speed and memory, each figure beside its target.

The floor is decoding a file, splitting it into segments and splitting those into elements, in plain Python, keeping
nothing. Times are CPU time unless marked. What is compared takes turns and the best of five counts, so the one-time
compiling of a guide and its patterns is left out, except in start-up and the first call.
"""

import re
from functools import partial
from itertools import islice, product
from unittest.mock import patch

import click

import graybox
from benchmarks.backends import MissingServiceError
from benchmarks.billing import billing
from benchmarks.calls import keyed_call, keyed_call_postgresql
from benchmarks.inputs import (
    MARKETS,
    NEW_HAMPSHIRE,
    TEXAS,
    TEXAS_IN_ANY_ORDER,
    VIRGINIA,
    Market,
    exchanges,
    file_of,
    scaled,
    traffic,
)
from benchmarks.measuring import Work, best_seconds, floor, ratio_row, row
from benchmarks.peers import peers
from benchmarks.processes import first_call, history, jsonl, memory, start_up
from benchmarks.records import records
from benchmarks.traffic import FAULTS
from graybox.evaluator import Validator

_SIZE_BY_FAULTY_SHARE: dict[float, float] = {0: 1, 0.05: 0.5, 1: 0.2}
_TEXAS_TARGETS: dict[float, float] = {0: 4, 0.05: 5, 1: 20}
_OTHER_TARGETS: dict[float, float] = {0: 10}


def texas(scale: float) -> None:
    """The headline figure."""
    _market_row(TEXAS_IN_ANY_ORDER, 0, scale)


def texas_in_order(scale: float) -> None:
    for faulty in _SIZE_BY_FAULTY_SHARE:
        _market_row(TEXAS, faulty, scale)


def markets(scale: float) -> None:
    for market in MARKETS:
        for faulty in _SIZE_BY_FAULTY_SHARE if market is not TEXAS else ():
            _market_row(market, faulty, scale)


def _market_row(market: Market, faulty: float, scale: float) -> None:
    targets = _TEXAS_TARGETS if market.guide == TEXAS.guide else _OTHER_TARGETS
    size = scaled(market.size * _SIZE_BY_FAULTY_SHARE[faulty], scale)
    data = file_of(market, size, faulty)
    base, seconds = best_seconds(partial(floor, data), partial(market.is_valid if faulty else market.accept, data))
    ratio_row(f"{market.name}, {size:,}, {faulty:.0%} faulty, against the floor", seconds, base, targets.get(faulty))


def fast_path(scale: float) -> None:
    """Its gain over the evaluator alone, and its cost to single calls whose contexts keep changing."""
    for market in (TEXAS, TEXAS_IN_ANY_ORDER, VIRGINIA):
        work = partial(market.accept, file_of(market, scaled(market.size / 10, scale), 0))
        fast, slow = best_seconds(work, partial(_by_evaluator_alone, work))
        ratio_row(f"{market.name}: the evaluator alone, against the fast path", slow, fast)

    keys = graybox.load_guide(VIRGINIA.guide).to_dict()["context"]
    contexts = [dict(zip(keys, values, strict=True)) for values in islice(product(*keys.values()), 17)]
    data = file_of(VIRGINIA, 1, 0)

    def rotate() -> None:
        for context in contexts * scaled(100, scale):
            graybox.validate(data, VIRGINIA.guide, context)

    fast, slow = best_seconds(rotate, partial(_by_evaluator_alone, rotate))
    ratio_row(f"Virginia calls in {len(contexts)} contexts by turns, against the evaluator alone", fast, slow, most=1.2)


def _by_evaluator_alone(work: Work) -> None:
    with patch.object(Validator, "fast_path", lambda *_: None):
        work()


def faults(scale: float) -> None:
    for kind in FAULTS:
        data = "".join(traffic(TEXAS).file(scaled(TEXAS.size / 20, scale), 1, kinds=[kind])).encode()
        base, seconds = best_seconds(partial(floor, data), partial(TEXAS.is_valid, data))
        ratio_row(f"Texas, all faulty: {kind}, against the floor", seconds, base)


def with_table(scale: float) -> None:
    data = file_of(TEXAS, scaled(TEXAS.size / 5, scale), 0)
    numbers = {number.decode() for number in re.findall(rb"N1\*(?:AY|SJ)\*[^*]*\*[^*]*\*([^*]*)", data)}
    validate = partial(graybox.validate, data, TEXAS.guide, dict(TEXAS.context), tables={"participants": numbers})
    base, seconds = best_seconds(partial(floor, data), validate)
    ratio_row("Texas, with both parties looked up in a table, against the floor", seconds, base)


def delimiters(scale: float) -> None:
    plain = file_of(TEXAS, scaled(TEXAS.size / 5, scale), 0)
    variants = {
        "CRLF": plain.replace(b"\n", b"\r\n"),
        "No line breaks": plain.replace(b"\n", b""),
        "| and a line break as delimiters": plain.replace(b"*", b"|").replace(b"~", b""),
        "Control characters as delimiters": plain.translate(bytes.maketrans(b"*~^", b"\x1d\x1c\x1f")),
    }
    base, *times = best_seconds(*(partial(TEXAS.accept, data) for data in (plain, *variants.values())))
    for name, seconds in zip(variants, times, strict=True):
        ratio_row(f"{name}, against the plain file", seconds, base, most=1.3)


def growth(scale: float) -> None:
    size = scaled(TEXAS.size / 10, scale)
    files = [file_of(TEXAS, n, 0) for n in (size, size * 10)]
    _tenfold("Texas transactions", size, [partial(TEXAS.accept, data) for data in files])

    size = scaled(10_000, scale)
    files = [file_of(NEW_HAMPSHIRE, 1, accounts=n) for n in (size, size * 10)]
    _tenfold("accounts in one New Hampshire transaction", size, [partial(NEW_HAMPSHIRE.accept, data) for data in files])

    size = scaled(500, scale)
    small, large = exchanges(VIRGINIA, size), exchanges(VIRGINIA, size * 10)
    _check_matched(*small)
    _tenfold("Virginia responses with request=", size, [partial(VIRGINIA.accept, *pair) for pair in (small, large)])


def _tenfold(what: str, size: int, works: list[partial[None]]) -> None:
    base, seconds = best_seconds(*works)
    ratio_row(f"{size * 10:,} {what}, against {size:,}", seconds, base, most=12)


def _check_matched(responses: bytes, requests: bytes) -> None:
    """A response that finds no request is still valid, but skips the rules that are to be timed."""
    report = graybox.validate(responses, VIRGINIA.guide, dict(VIRGINIA.context), requests)
    if any("matching-request" in rule.needs for result in report.transactions for rule in result.unchecked):
        raise AssertionError("A response found no request.")


TRIALS = {
    trial.__name__.replace("_", "-"): trial
    for trial in (
        texas,
        texas_in_order,
        jsonl,
        history,
        markets,
        fast_path,
        faults,
        first_call,
        with_table,
        delimiters,
        growth,
        billing,
        records,
        memory,
        start_up,
        peers,
        keyed_call,
        keyed_call_postgresql,
    )
}


@click.command(help=__doc__)
@click.argument("trials", nargs=-1, type=click.Choice(list(TRIALS)))
@click.option("--scale", type=click.FloatRange(0.001, 3), default=1.0, help="Multiplies each size and number of calls.")
def main(trials: tuple[str, ...], scale: float) -> None:
    print(__doc__)
    row("Measure", "Figure", "Target")
    for name in trials or TRIALS:
        try:
            TRIALS[name](scale)
        except MissingServiceError as error:
            print(f"Skipped {name}. {error}")


if __name__ == "__main__":
    main()
