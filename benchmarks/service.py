"""The site as a service: calls, load, a crash, one worker against two, history and memory.

Each trial starts a site of its own on loopback, and fails if a call does or if a count is not exact.
"""

import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import click

from benchmarks.backends import MissingServiceError, own_database, own_queue
from benchmarks.site import Json, Site, running_site

_OPTIONS = "guide=tx-814-16&context.territory=iou"
_UNTHROTTLED = {"GRAYBOX_KEY_RATE": "1000000", "GRAYBOX_ADDRESS_RATE": "1000000"}
_CLIENTS = 16
_GROUP_SIZE = 10_000
_ONE_FAULTY_IN = 20

_ISA = "ISA*00*          *00*          *01*614882307      *01*183529049      *260302*0915*U*00401*000000101*0*T*>~\n"
_MOVE_IN = (
    "ST*814*{n:09}~\nBGN*13*MVI{n}*20260302*****16~\nN1*8R*CUSTOMER {n}~\nN4***78701~\n"
    "PER*IC*CUSTOMER, A*TE*5125550142~\nN1*AY*ERCOT*1*183529049**40~\nN1*N1*CUSTOMER {n}~\nN3*{n} PECAN HOLLOW LN~\n"
    "N4*AUSTIN*TX*78701~\nN1*SJ*PRAIRIE LIGHT ENERGY*1*614882307**41~\nLIN*1*SH*EL*SH*CE*SH*MVI~\nASI*7*021~\n"
    "REF*BLT*ESP~\nREF*PC*DUAL~\nREF*Q5**1044372{fault}{n:010}~\nREF*SU*N~\nDTM*375*20260309~\nSE*18*{n:09}~\n"
)
_ONE = _MOVE_IN.format(n=1, fault="").encode()

PUBLISH = """
from django.contrib.auth.models import User
from graybox_guides.authoring.actions import creating, publishing, reviewing
from graybox_guides.authoring.models import Guide
author, boss = User.objects.get(username="admin"), User.objects.create_superuser("boss")
draft = creating.start_draft(Guide.objects.get(pk="tx-814-16").in_force(), by=author)
reviewing.submit(draft, by=author)
reviewing.approve(draft, by=boss, seen=reviewing.fingerprint(draft))
print(publishing.publish(draft, by=boss).label)
"""


@dataclass(frozen=True)
class Batch:
    path: Path
    transactions: int

    def __str__(self) -> str:
        return f"{self.path.stat().st_size / 1e6:.0f} MB ({self.transactions:,} transactions)"

    def send(self, site: Site) -> Json:
        return site.call(f"jobs?{_OPTIONS}", self.path)

    def check(self, job: Json) -> None:
        found = (job["status"], job["transactions"], job["invalid"], job["file_errors"])
        if found != (wanted := ("done", self.transactions, self.transactions // _ONE_FAULTY_IN, 0)):
            raise AssertionError(f"The job ended as {found}, not as {wanted}.")


@contextmanager
def batch_of(megabytes: float) -> Iterator[Batch]:
    """Distinct Texas move-ins, 5% of them faulty."""
    total = int(megabytes * 1e6 / len(_MOVE_IN.format(n=10_000, fault="")))
    starts = range(1, total + 1, _GROUP_SIZE)
    with tempfile.NamedTemporaryFile("w", prefix="graybox-batch-") as file:
        file.write(_ISA)
        for group, start in zip(count(1), starts):
            numbers = range(start, min(start + _GROUP_SIZE, total + 1))
            file.write(f"GS*GE*614882307*183529049*20260302*0915*{group}*X*004010~\n")
            file.writelines(_MOVE_IN.format(n=n, fault="" if n % _ONE_FAULTY_IN else "-") for n in numbers)
            file.write(f"GE*{len(numbers)}*{group}~\n")
        file.write(f"IEA*{len(starts)}*000000101~\n")
        file.flush()
        yield Batch(Path(file.name), total)


def _direct_call(site: Site) -> float:
    """In milliseconds."""
    started = time.perf_counter()
    if not site.call(f"validate?{_OPTIONS}", _ONE)["valid"]:
        raise AssertionError("A valid transaction was found invalid.")
    return (time.perf_counter() - started) * 1000


def _spread(times: list[float]) -> str:
    return f"median {statistics.median(times):.1f} ms, slowest {max(times):.0f} ms"


def _peak_megabytes(pid: int) -> str:
    """Of the process, and of the child in which a worker does its steps."""
    children: list[str] = []
    for task in Path(f"/proc/{pid}/task").iterdir():
        with suppress(FileNotFoundError):  # the thread has ended
            children += (task / "children").read_text().split()
    statuses = (Path(f"/proc/{each}/status").read_text() for each in (pid, *children))
    return " + ".join(f"{int(status.partition('VmHWM:')[2].split()[0]) / 1000:.0f} MB" for status in statuses)


def call_rate(scale: float) -> None:
    """Each call opens a connection of its own, as through a proxy that keeps none."""
    calls = max(_CLIENTS, int(3000 * scale))
    with running_site(_UNTHROTTLED) as site, ThreadPoolExecutor(_CLIENTS) as clients:
        for _ in range(100):
            _direct_call(site)
        started = time.perf_counter()
        times = list(clients.map(_direct_call, [site] * calls))
        rate = calls / (time.perf_counter() - started)
        print(f"{calls:,} calls from {_CLIENTS} clients: {rate:.0f} calls a second, {_spread(times)}")


def call_memory(scale: float) -> None:
    with batch_of(min(9 * scale, 9)) as batch, running_site(_UNTHROTTLED) as site:
        site.call("guides")
        _direct_call(site)
        before = _peak_megabytes(site.process.pid)
        site.call(f"validate?{_OPTIONS}", batch.path)
        print(
            f"A server's peak memory: {before}, and after a direct call of {batch}, {_peak_megabytes(site.process.pid)}"
        )


def job_with_history(scale: float) -> None:
    with batch_of(2 * scale) as batch:
        _history_rate("SQLite", {}, batch)
        with own_database() as database:
            _history_rate("PostgreSQL", database, batch)


def _history_rate(name: str, database: dict[str, str], batch: Batch) -> None:
    with running_site(_UNTHROTTLED | database) as site:
        _job_seconds(site, batch)  # which starts the worker's child
        site.python("from graybox_guides.accounts.models import ApiKey; ApiKey.objects.update(history_days=1)")
        rate = batch.transactions / _job_seconds(site, batch)
        print(f"A job with history, on {name}: {rate:,.0f} transactions a second")


def load(scale: float) -> None:
    calls = max(_CLIENTS, int(2000 * scale))
    with batch_of(30 * scale) as batch, running_site(_UNTHROTTLED) as site, ThreadPoolExecutor(_CLIENTS) as clients:
        jobs = [batch.send(site) for _ in range(3)]
        started = time.perf_counter()
        answers = clients.map(_direct_call, [site] * calls)
        site.python(PUBLISH)
        times, seconds = list(answers), time.perf_counter() - started
        for job in jobs:
            batch.check(site.await_job(job))
        print(
            f"Load: {calls:,} calls from {_CLIENTS} clients, beside 3 jobs of {batch} and a publication: "
            f"no failure, {calls / seconds:.0f} calls a second, {_spread(times)}"
        )


def crash(scale: float) -> None:
    with batch_of(30 * scale) as batch, running_site(_UNTHROTTLED) as site:
        job = batch.send(site)
        site.process.kill()
        site.process.wait()
        started, times = time.perf_counter(), list[float]()
        site.start_server()
        batch.check(site.await_job(job, until=lambda _: times.append(_direct_call(site))))
        print(f"Killed after the 202 of {batch}: done {time.perf_counter() - started:.1f} s after the restart began")
        print(f"Direct calls meanwhile: {len(times)}, {_spread(times or [0])}")


def memory(scale: float) -> None:
    for megabytes in (30 * scale, 300 * scale):
        with batch_of(megabytes) as batch, own_queue() as queue, running_site(_UNTHROTTLED | queue) as site:
            worker, job = site.start_worker(), batch.send(site)
            batch.check(site.await_job(job))
            for name in ("findings.csv", "997"):
                with site.open(f"jobs/{job['id']}/{name}") as download:
                    while download.read(1_000_000):
                        pass
            peaks = f"server {_peak_megabytes(site.process.pid)}, worker {_peak_megabytes(worker.pid)}"
            print(f"Peak memory for {batch}, with downloads: {peaks}")


def seconds_by_workers(batch: Batch) -> list[float]:
    """On one worker, then on two. From the 202 to the end, with the guide compiled. The best of three counts."""
    with (
        own_database() as database,
        own_queue() as queue,
        running_site(_UNTHROTTLED | database | queue) as site,
    ):
        best = []
        for _ in range(2):
            site.start_worker()
            best.append(min(_job_seconds(site, batch) for _ in range(3)))
        return best


def workers(scale: float) -> None:
    with batch_of(100 * scale) as batch:
        one, two = seconds_by_workers(batch)
        print(f"{batch}: one worker {one:.1f} s, two {two:.1f} s, {one / two:.2f} times as fast (at least 1.5)")


def _job_seconds(site: Site, batch: Batch) -> float:
    job, started = batch.send(site), time.perf_counter()
    batch.check(site.await_job(job))
    return time.perf_counter() - started


TRIALS = {
    trial.__name__.replace("_", "-"): trial
    for trial in (call_rate, load, crash, workers, job_with_history, call_memory, memory)
}


@click.command(help=__doc__)
@click.argument("trials", nargs=-1, type=click.Choice(list(TRIALS)))
@click.option("--scale", type=click.FloatRange(0.001, 3), default=1.0, help="Multiplies each size and number of calls.")
def main(trials: tuple[str, ...], scale: float) -> None:
    for name in trials or TRIALS:
        try:
            TRIALS[name](scale)
        except MissingServiceError as error:
            print(f"Skipped {name}. {error}")


if __name__ == "__main__":
    main()
