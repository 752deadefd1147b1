"""One keyed call, against a bare view of Django REST framework on the same server."""

import json
import statistics
import sys
import time
from collections.abc import Mapping
from contextlib import closing
from http.client import HTTPConnection
from itertools import islice

from benchmarks.backends import own_database
from benchmarks.inputs import TEXAS, TEXAS_IN_ANY_ORDER, scaled, traffic
from benchmarks.measuring import row
from benchmarks.site import running_site

_MOST = 2.5
_WARM_UP = 200


def keyed_call(scale: float) -> None:
    _compare("SQLite", {}, scale)


def keyed_call_postgresql(scale: float) -> None:
    with own_database() as database:
        _compare("PostgreSQL", database, scale)


def _compare(database: str, settings: Mapping[str, str], scale: float) -> None:
    """The two take turns on one connection, and each call sends another Texas transaction."""
    bodies = ["".join(traffic(TEXAS_IN_ANY_ORDER).file(1)).encode() for _ in range(_WARM_UP + scaled(2000, scale))]
    times: dict[str, list[float]] = {"bare": [], f"validate?{TEXAS.query}": []}
    program = [sys.executable, "-m", "benchmarks.bare_view"]
    with (
        running_site({**settings, "GRAYBOX_KEY_RATE": "1000000"}, program) as site,
        closing(HTTPConnection("127.0.0.1", site.port)) as client,
    ):
        headers = {"Authorization": f"Api-Key {site.key}"}
        for body in bodies:
            for route, own in times.items():
                started = time.perf_counter()
                client.request("POST", f"/api/v1/{route}", body, headers)
                answer = client.getresponse().read()
                own.append(time.perf_counter() - started)
                if not json.loads(answer).get("valid"):
                    raise AssertionError(f"A valid transaction was answered with {answer!r}.")
    bare, keyed = (statistics.median(islice(own, _WARM_UP, None)) for own in times.values())
    measure = f"A keyed call on {database}, against a bare view (median wall time)"
    row(measure, f"{keyed * 1000:.2f} ms, {keyed / bare:5.2f}x", f"at most {_MOST}x", keyed / bare <= _MOST)
