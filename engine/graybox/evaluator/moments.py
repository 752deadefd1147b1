"""Join a date, a time and a zone into a moment, whose offset from UTC is fixed."""

from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache

from graybox.evaluator.calculations import calculated
from graybox.evaluator.conversions import as_time
from graybox.evaluator.routes import FetchValues, Values, fetch_segments
from graybox.evaluator.run import Run, remembered
from graybox.model import expressions as e
from graybox.tree import Instance
from graybox.x12 import TIME_CODES, is_time_zone

_fixed = lru_cache(maxsize=None)(timezone)  # moments that share a zone's object compare more quickly


def fetch_moment(moment: e.Moment, fetch: Callable[[e.Values], FetchValues]) -> FetchValues:
    """Without a zone, the clock is taken as it reads."""
    as_read = calculated([fetch(part) for part in (moment.date, moment.time, moment.zone) if part], _combined)
    fetch_peers = fetch_segments(moment.peers)

    def find_repeated(at: Instance, run: Run) -> set[Instance]:
        """When clocks go back, an hour comes twice. It is the second from where the times stop going up."""
        repeated, latest = set(), dict[date, datetime | None]()
        for peer in fetch_peers(at, run).found:
            for clock in filter(_is_ambiguous, as_read(peer, run).found):
                day = clock.date()
                if day in latest and ((before := latest[day]) is None or clock <= before):
                    repeated.add(peer)
                latest[day] = None if peer in repeated else clock
        return repeated

    repeated = remembered(find_repeated, moment.peers.up)

    def fixed(at: Instance, run: Run) -> Values:
        values = as_read(at, run)
        for clock in values.found:
            if type(clock.tzinfo) is not timezone:
                is_second = _is_ambiguous(clock) and at in repeated(at, run)
                offset = (clock.replace(fold=1) if is_second else clock).utcoffset()
                return Values((datetime.combine(clock, clock.time(), _fixed(offset)),), None)
        return values

    return fixed


def _combined(day: date, clock: str, zone: str = "UT") -> datetime | None:
    return datetime.combine(day, zoned) if (zoned := _time(clock, zone)) else None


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
