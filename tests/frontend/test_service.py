"""Real servers and workers, on real databases and brokers."""

import json
import os
import shutil
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from urllib.error import HTTPError

import pytest

from benchmarks.backends import MissingServiceError, empty_queue, own_database, own_queue
from benchmarks.service import PUBLISH, batch_of
from benchmarks.site import GRAYBOX, fetch, running_site
from tests.enrollments import BLUE_RIDGE, VALLEY, enrollment
from tests.frontend.proxy import FreezingProxy
from tests.support import TEXAS, changed, enveloped, texas

SMALL_PARTS = {"GRAYBOX_JOB_PART_BYTES": "5000"}
PATIENCE = 90
HEALTHY = dict.fromkeys(("status", "database", "broker", "workers", "storage", "threads"), "ok")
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


def health(site, query=""):
    try:
        return json.load(fetch(f"{site.url}/healthz{query}", timeout=PATIENCE))
    except HTTPError as error:
        with error:
            return {**json.load(error), "code": error.code}


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_on_sqlite_two_first_starts_take_turns_and_a_job_whose_server_is_killed_finishes(batch, tmp_path):
    home = {"GRAYBOX_HOME": str(tmp_path)}
    with (
        subprocess.Popen([GRAYBOX, "key", "create", "a"], env=os.environ | home, stdout=subprocess.PIPE) as other,
        running_site(home | SMALL_PARTS | {"GRAYBOX_JOB_LEASE_SECONDS": "3600"}) as site,
    ):
        site.key = other.communicate()[0].decode().strip()
        eventually(lambda: health(site) == HEALTHY | {"broker": "embedded"})
        job = site.await_job(batch.send(site), lambda job: job["status"] == "running", PATIENCE)
        site.process.kill()
        site.process.wait()
        site.start_server()
        assert site.call(f"validate?guide={TEXAS}", enveloped().encode())["valid"]
        batch.check(site.await_job(job, seconds=PATIENCE))


def check_that_healthz_tells_of_frozen_services(site, *proxies):
    """While the server's only thread waits on the database."""
    site.call("jobs")
    with ThreadPoolExecutor() as clients:
        with ExitStack() as frozen:
            for proxy in proxies:
                proxy.freeze()
                frozen.callback(proxy.thaw)
            waiting = clients.submit(site.call, "jobs")
            assert health(site) == FAILING | {"database": "unreachable", "broker": "unreachable", "workers": "unknown"}
            assert not waiting.done()
        assert waiting.result()["count"] == 0


def check_that_healthz_tells_of_dead_workers(site):
    eventually(lambda: health(site) == HEALTHY | {"workers": "none"})
    worker = site.start_worker()
    eventually(lambda: health(site) == HEALTHY)
    worker.send_signal(signal.SIGTERM)
    assert worker.wait(PATIENCE) == 0
    eventually(lambda: health(site) == FAILING | {"workers": "stopped"})
    assert health(site, "?only=database,threads") == {"status": "ok", "database": "ok", "threads": "ok"}


TABLE_OF_ONE_PARTNER = f"""
import io
from django.contrib.auth.models import User
from graybox_guides.accounts.models import ApiKey
from graybox_guides.partners.models import TradingPartner
from graybox_guides.tables import actions, declarations, uploading
admin = User.objects.get(username="admin")
first, _ = (
    TradingPartner.objects.create(name=duns, where="N1*8S.N104", value=duns, guide="virginia")
    for duns in {(BLUE_RIDGE, VALLEY)}
)
table = actions.add_table("Accounts", declarations.TableName("virginia", "accounts"), by=admin)
actions.put_into_use(table, uploading.load_file(table, io.BytesIO(b"account\\n1"), "a.csv", by=admin), by=admin)
actions.tie_to(table, [first], by=admin)
actions.grant_to(table, ApiKey.objects.all(), by=admin)
"""


def check_that_a_worker_uses_a_partners_table_and_tells_what_went_unchecked(site):
    site.python(TABLE_OF_ONE_PARTNER)
    x12 = enveloped(enrollment("1"), enrollment("2"), enrollment("2", VALLEY))
    job = site.await_job(site.call("jobs?partners=true", x12.encode()), seconds=PATIENCE)
    results = site.call(f"jobs/{job['id']}/results")["results"]
    assert [[finding["reject_code"] for finding in result["findings"]] for result in results] == [[], ["A76"], []]
    assert job["partly_checked"] == 2
    assert {entry["count"] for entry in job["unchecked"] if entry["needs"] == "table:accounts"} == {1}


def check_that_a_job_without_its_files_is_gone_and_can_be_sent_again(site):
    def finish():
        job = site.call(f"jobs?guide={TEXAS}", enveloped().encode(), {"Idempotency-Key": "night"})
        return site.await_job(job, seconds=PATIENCE)["id"]

    lost = finish()
    shutil.rmtree(Path(site.environment["GRAYBOX_HOME"], "jobs"))
    with pytest.raises(HTTPError, match="410") as refusal:
        site.call(f"jobs/{lost}/results")
    with refusal.value as answer:
        assert "files are gone" in json.load(answer)["detail"]
    assert site.call(f"jobs/{finish()}/results")["count"] == 1


def test_on_postgresql_healthz_tells_of_outages_and_jobs_outlast_a_lost_queue_a_dead_worker_and_lost_files(
    postgresql_and_redis, batch
):
    settings = postgresql_and_redis | SMALL_PARTS | {"GRAYBOX_JOB_LEASE_SECONDS": "2", "GRAYBOX_THREADS": "1"}
    with (
        FreezingProxy(settings["DATABASE_URL"]) as database,
        FreezingProxy(settings["CELERY_BROKER_URL"]) as broker,
        running_site(settings | {"DATABASE_URL": database.url, "CELERY_BROKER_URL": broker.url}) as site,
    ):
        check_that_healthz_tells_of_frozen_services(site, database, broker)
        check_that_healthz_tells_of_dead_workers(site)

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

        check_that_a_worker_uses_a_partners_table_and_tells_what_went_unchecked(site)
        check_that_a_job_without_its_files_is_gone_and_can_be_sent_again(site)


def test_without_its_broker_the_site_says_so_and_still_keeps_a_job():
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with running_site({"CELERY_BROKER_URL": f"redis://127.0.0.1:{deaf.getsockname()[1]}/0"}) as site:
            eventually(lambda: health(site) == FAILING | {"broker": "unreachable", "workers": "none"})
            assert site.call(f"jobs?guide={TEXAS}", enveloped().encode())["status"] == "queued"


HANGING_PLUGIN = """
import ctypes, os, pathlib, graybox

HERE = pathlib.Path(__file__).parent

def check(street):
    if street == "HANG":
        (HERE / "hung").write_text(str(os.getpid()))
        ctypes.PyDLL(None).sleep(600)  # without letting any other thread run, like a pattern that backtracks
    return True

@graybox.hookimpl
def rule_functions():
    return {"street": check}

@graybox.hookimpl
def amendment_files():
    return [HERE / "hanging.guide"]
"""
KEY_WITH_HISTORY = """
from graybox_guides.accounts.models import ApiKey
print(ApiKey.objects.create_key(name="gateway", history_days=1)[1])
"""


@pytest.fixture
def hanging_plugin(tmp_path):
    (tmp_path / "hanging.py").write_text(HANGING_PLUGIN)
    (tmp_path / "hanging.guide").write_text(
        f"amend {TEXAS}\nloop N1*N1\n  segment N3\n    N301\n      rule street: passes street\n"
    )
    (info := tmp_path / "hanging-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: hanging\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[graybox]\nhanging = hanging\n")
    return {"PYTHONPATH": str(tmp_path)}


@pytest.mark.parametrize("services", ["sqlite", "postgresql_and_redis"])
def test_a_function_that_hangs_is_stopped_by_cancelling_or_the_time_limit_and_other_jobs_go_on(
    services, request, hanging_plugin, tmp_path, capfd
):
    def send(*bodies, number):
        return site.call(f"jobs?guide={TEXAS}", enveloped(*bodies, number=number).encode())

    settings = {} if services == "sqlite" else request.getfixturevalue(services)
    sound, hanging = changed("BGN", "BGN*13*SOUND*20260302*****16"), changed("N3", "N3*HANG")
    with running_site(settings | hanging_plugin | {"GRAYBOX_JOB_STEP_SECONDS": "3600"}) as site:
        worker = site.start_worker() if settings else site.process
        site.key = site.python(KEY_WITH_HISTORY)
        job = send(sound, hanging, number="000000001")
        eventually(lambda: (tmp_path / "hung").exists() and (tmp_path / "hung").read_text())
        site.call(f"jobs/{job['id']}/cancel", b"")
        eventually(lambda: not Path("/proc", (tmp_path / "hung").read_text()).exists())

        worker.kill()
        worker.wait()
        site.environment["GRAYBOX_JOB_STEP_SECONDS"] = "3"
        site.start_worker() if settings else site.start_server()
        reason = site.await_job(send(sound, hanging, number="000000001"), seconds=PATIENCE)["reason"]
        assert reason.startswith("Judging part 1 was stopped at its time limit, after 3 seconds without progress.")
        assert 'hanging.py", line 9 in check' in capfd.readouterr().err
        assert site.await_job(send(sound, number="000000001"), seconds=PATIENCE)["valid"], "neither left a repeat"
