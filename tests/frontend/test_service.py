"""Real servers and workers, on real databases and brokers."""

import json
import os
import signal
import socket
from contextlib import ExitStack
from urllib.error import HTTPError

import pytest

from benchmarks.backends import MissingServiceError, empty_queue, own_database, own_queue
from benchmarks.service import PUBLISH, batch_of
from benchmarks.site import fetch, running_site
from tests.support import TEXAS, enveloped, texas

SMALL_PARTS = {"GRAYBOX_JOB_PART_BYTES": "5000"}
PATIENCE = 90
HEALTHY = dict.fromkeys(("status", "database", "broker", "workers", "storage"), "ok")
FAILING = HEALTHY | {"status": "failing", "code": 503}


@pytest.fixture
def batch():
    with batch_of(0.5) as made:
        yield made


@pytest.fixture
def postgresql_and_redis():
    with ExitStack() as services:
        try:
            settings = services.enter_context(own_database()) | services.enter_context(own_queue())
        except MissingServiceError as error:
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(str(error))
        yield settings


def health(site):
    try:
        return json.load(fetch(f"{site.url}/healthz"))
    except HTTPError as error:
        with error:
            return {**json.load(error), "code": error.code}


def test_on_sqlite_a_job_whose_server_is_killed_finishes_after_a_restart(batch):
    with running_site({**SMALL_PARTS, "GRAYBOX_JOB_LEASE_SECONDS": "3600"}) as site:
        assert health(site) == HEALTHY | {"broker": "embedded"}
        job = site.await_job(batch.send(site), lambda job: job["status"] == "running", PATIENCE)
        site.process.kill()
        site.process.wait()
        site.start_server()
        assert site.call(f"validate?guide={TEXAS}", enveloped().encode())["valid"]
        batch.check(site.await_job(job, seconds=PATIENCE))


def test_on_postgresql_a_job_outlasts_a_lost_queue_and_the_death_of_one_of_two_workers(postgresql_and_redis, batch):
    with running_site({**postgresql_and_redis, **SMALL_PARTS, "GRAYBOX_JOB_LEASE_SECONDS": "2"}) as site:
        assert health(site) == HEALTHY | {"workers": "none"}
        doomed = site.start_worker()
        doomed.send_signal(signal.SIGTERM)
        assert doomed.wait(PATIENCE) == 0

        job = batch.send(site)
        assert empty_queue(postgresql_and_redis["GRAYBOX_JOB_QUEUE"])
        label = site.python(PUBLISH)
        assert site.call(f"validate?guide={TEXAS}", enveloped().encode())["transactions"][0]["version"] == label

        doomed = site.start_worker()
        site.await_job(job, lambda job: job["status"] == "running", PATIENCE)
        doomed.send_signal(signal.SIGSTOP)  # so that it is still mid-job when the other joins
        assert site.call(f"jobs/{job['id']}")["status"] == "running"
        site.start_worker()
        doomed.kill()
        batch.check(site.await_job(job, seconds=PATIENCE))
        assert site.call(f"jobs/{job['id']}/report") == texas(batch.path).to_dict()


def test_without_its_broker_the_site_says_so_and_still_keeps_a_job():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with running_site({"CELERY_BROKER_URL": f"redis://127.0.0.1:{deaf.getsockname()[1]}/0"}) as site:
            assert health(site) == FAILING | {"broker": "unreachable", "workers": "none"}
            assert site.call(f"jobs?guide={TEXAS}", enveloped().encode())["status"] == "queued"
