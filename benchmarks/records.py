"""Reading and writing named fields: their speed, and the memory that reading takes."""

from functools import partial

import graybox
from benchmarks.inputs import TEXAS, VIRGINIA, Market, file_of, scaled
from benchmarks.measuring import best_seconds, floor, ratio_row

_TEXAS_TARGET = 25


def records(scale: float) -> None:
    for market, target in ((TEXAS, _TEXAS_TARGET), (VIRGINIA, None)):
        data = file_of(market, size := scaled(market.size, scale), 0)
        base, seconds = best_seconds(partial(floor, data), partial(_read, market, data))
        ratio_row(f"read, {market.name}, {size:,}, against the floor", seconds, base, target)

    data = file_of(TEXAS, size := scaled(TEXAS.size / 10, scale), 0)
    fields = [record.fields for record in graybox.read(data, TEXAS.guide)]
    base, seconds = best_seconds(partial(floor, data), partial(_write, TEXAS, fields))
    ratio_row(f"write, {TEXAS.name}, {size:,}, against the floor", seconds, base)


def _read(market: Market, data: bytes) -> None:
    for record in graybox.read(data, market.guide, dict(market.context)):
        if not (record.result.valid and record.fields):
            raise AssertionError(f"Valid {market.name} traffic was not read.")


def _write(market: Market, fields: list[dict[str, object]]) -> None:
    if not graybox.write(fields, market.guide, dict(market.context)).valid:
        raise AssertionError(f"Valid {market.name} records were written invalid.")
