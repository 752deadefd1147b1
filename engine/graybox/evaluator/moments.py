"""Join a date, a time and a zone into a moment, whose offset from UTC is fixed."""

from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from typing import Any

from graybox.evaluator.calculations import calculated
from graybox.evaluator.conversions import as_time, reader_of
from graybox.evaluator.routes import FetchOne, fetch_segments
from graybox.evaluator.run import Run, remembered
from graybox.evaluator.truth import Unknown
from graybox.model import expressions as e
from graybox.tree import Instance
from graybox.x12 import TIME_CODES, is_time_zone

_day = lru_cache(maxsize=1024)(reader_of("date"))
_fixed = cache(timezone)  # moments that share a zone's object compare more quickly


def fetch_moment(moment: e.Moment, fetch: Callable[[e.Values], FetchOne]) -> FetchOne:
    """Without a zone, the clock is taken as it reads."""
    as_read, fetch_peers = _as_read(moment, fetch), fetch_segments(moment.peers)

    def find_repeated(at: Instance, run: Run) -> set[Instance]:
        """When clocks go back, an hour comes twice. It is the second from where the times stop going up."""
        repeated, latest = set(), dict[date, datetime | None]()
        for peer in fetch_peers(at, run).found:
            if isinstance(read := as_read(peer, run), datetime) and _is_ambiguous(read):
                day = read.date()
                if day in latest and ((before := latest[day]) is None or read <= before):
                    repeated.add(peer)
                latest[day] = None if peer in repeated else read
        return repeated

    repeated = remembered(find_repeated, moment.peers.up)

    def fixed(at: Instance, run: Run) -> Any:  # noqa: ANN401 - a moment, or an Unknown
        if type(read := as_read(at, run)) is Unknown or type(read.tzinfo) is timezone:
            return read
        is_second = _is_ambiguous(read) and at in repeated(at, run)
        return datetime.combine(read, read.time(), _fixed((read.replace(fold=1) if is_second else read).utcoffset()))

    return fixed


def _as_read(moment: e.Moment, fetch: Callable[[e.Values], FetchOne]) -> FetchOne:
    """In its own zone, which may have daylight time."""
    zone = moment.zone or e.Text("UT")
    clock = calculated(_time, [fetch(moment.time), fetch(zone)])
    combined = calculated(datetime.combine, [fetch(moment.date), clock])
    day = moment.date.of if isinstance(moment.date, e.Converted) else moment.date
    day_at, time_at, zone_at = map(_own_position, (day, moment.time, zone))
    named = zone.value if isinstance(zone, e.Text) else ""
    if not (day_at and time_at and (zone_at or named)):
        return combined
    last = max(day_at, time_at, zone_at)

    def of_one_segment(at: Instance, run: Run) -> object:
        """The usual case, which a year of intervals meets 70,000 times."""
        if len(values := at.values) > last and not at.faulty:
            start, zoned = _day(values[day_at]), _time(values[time_at], named or values[zone_at])
            if start and zoned:
                return datetime.combine(start, zoned)
        return combined(at, run)

    return of_one_segment


def _own_position(values: e.Values) -> int:
    """0 for anything but a whole element of the segment at which it is read."""
    if isinstance(values, e.Route) and values.is_here and values.element and "-" not in values.element:
        return int(values.element[-2:])
    return 0


@lru_cache(maxsize=1024)
def _time(clock: str, code: str) -> time | None:
    return as_time(clock, zone) if (zone := _zone(code)) else None


def _zone(code: str) -> tzinfo | None:
    if isinstance(known := TIME_CODES.get(code, code), timedelta):
        return _fixed(known) if known else UTC
    from zoneinfo import ZoneInfo  # few guides need it

    return ZoneInfo(known) if is_time_zone(code) else None


def _is_ambiguous(clock: datetime) -> bool:
    first, second = clock.utcoffset(), clock.replace(fold=1).utcoffset()
    return first is not None and second is not None and first > second
