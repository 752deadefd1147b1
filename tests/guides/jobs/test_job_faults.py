import errno
import fcntl
import io
import os
import shutil
import uuid
from contextlib import suppress
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from graybox import GrayboxError
from graybox.validation.runner import Validation
from graybox_guides.background.leases import end_all_leases
from graybox_guides.background.storage import storage
from graybox_guides.jobs import ending, leases, steps
from graybox_guides.jobs.accepting import Order, accept
from graybox_guides.jobs.models import Job, Step
from tests.api import detail
from tests.support import MOVE_IN, TEXAS, changed, enveloped

BATCH = enveloped(*[MOVE_IN, changed("DTM")] * 5)


def counts(state):
    return state["status"], state["transactions"], state["invalid"]


def let_time_pass():
    Step.objects.exclude(due_at=None).update(due_at=timezone.now())


def die():
    raise SystemExit


def test_reading_goes_on_where_it_was_however_often_its_worker_dies(gateway, settings):
    settings.GRAYBOX_JOB_ATTEMPTS = 2
    job = gateway.start(BATCH)
    for _ in range(4):
        with suppress(SystemExit):
            steps.do_next_step(wake_another=die)
        end_all_leases(Step)
    assert counts(gateway.finish(job)) == ("done", 10, 5)


def test_a_part_that_two_workers_judge_counts_once(gateway, monkeypatch):
    job = gateway.start(BATCH)
    steps.do_next_step()
    slow = leases.take_step()
    assert gateway.finish(job)["status"] == "running"
    let_time_pass()
    assert counts(gateway.finish(job)) == ("done", 10, 5)
    monkeypatch.setattr(steps, "take_step", lambda: slow)
    steps.do_next_step()
    assert counts(gateway.get(job).json()) == ("done", 10, 5)


def test_a_job_that_keeps_failing_ends_with_its_reason_holds_up_no_other_and_logs_no_value(
    gateway, monkeypatch, caplog
):
    def judge(self, transaction, sound=Validation.judge):
        if "POISON" in transaction.text:
            raise ValueError(transaction.text)
        return sound(self, transaction)

    monkeypatch.setattr(Validation, "judge", judge)
    bad, good = gateway.start(enveloped(changed("N3", "N3*POISON"))), gateway.start(BATCH)
    assert counts(gateway.finish(good)) == ("done", 10, 5)
    for _ in range(4):
        let_time_pass()
        state = gateway.finish(bad)
    assert state["status"] == "failed"
    assert state["reason"] == "Judging part 1 failed on each of 5 attempts. The last time: ValueError."
    assert "ValueError" in caplog.text
    assert "POISON" not in caplog.text


def test_a_job_that_kills_every_worker_ends_as_failed(gateway):
    job = gateway.start(BATCH)
    for _ in range(5):
        leases.take_step()
        let_time_pass()
    assert "the worker stopped" in gateway.finish(job)["reason"]


def test_a_small_job_does_not_wait_for_a_large_one(gateway):
    large = gateway.start(BATCH)
    steps.do_next_step()
    small = gateway.start(enveloped())
    for _ in range(3):
        steps.do_next_step()
    assert [gateway.get(job).json()["status"] for job in (large, small)] == ["running", "done"]


def test_a_job_that_is_deleted_while_it_is_read_leaves_no_file(gateway, folder, django_capture_on_commit_callbacks):
    def delete():
        with django_capture_on_commit_callbacks(execute=True):
            gateway.delete(job)

    job = gateway.start(BATCH)
    steps.do_next_step(wake_another=delete)
    assert list(folder.iterdir()) == []


def test_a_full_disk_or_a_lost_database_never_gives_a_202(gateway, folder, monkeypatch):
    def raising(error):
        def fail(*_, **__):
            raise error

        return fail

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", raising(OSError(errno.ENOSPC, "full")))
        answer, health = gateway.send(BATCH), gateway.get("/healthz")
    assert (answer.status_code, list(folder.iterdir())) == (507, [])
    assert "No space left" in answer.json()["detail"]
    assert (health.status_code, health.json()["storage"]) == (503, "full")

    monkeypatch.setattr(Step, "save", raising(OperationalError()))
    assert gateway.send(BATCH).status_code == 503
    assert not Job.objects.exists()

    monkeypatch.setattr(Job.objects, "exists", raising(OperationalError()))
    health = gateway.get("/healthz")
    assert (health.status_code, health.json()["database"]) == (503, "unreachable")


def test_an_upload_that_was_cut_short_is_not_a_job(published, folder):
    with pytest.raises(GrayboxError, match="cut short"):
        accept(Order(guide=TEXAS), io.BytesIO(b"ISA*"), 500, sent_by="gateway")
    assert (list(folder.iterdir()), Job.objects.count()) == ([], 0)


def test_uploads_and_results_are_deleted_when_their_time_is_up(gateway, folder, django_capture_on_commit_callbacks):
    old, recent = (gateway.finish(gateway.start(BATCH))["id"] for _ in range(2))
    Job.objects.filter(pk=old).update(finished_at=timezone.now() - timedelta(days=7, minutes=1))
    abandoned, arriving = str(uuid.uuid4()), str(uuid.uuid4())
    for name in (abandoned, arriving, "not-ours"):
        (folder / name).mkdir()
        (folder / name / "upload").touch()
    for path in (*(folder / recent).iterdir(), folder / abandoned / "upload", folder / "not-ours" / "upload"):
        os.utime(path, (0, 0))
    with django_capture_on_commit_callbacks(execute=True):
        ending.delete_expired()
    ending.delete_strays()
    assert {path.name for path in folder.iterdir()} == {recent, arriving, "not-ours"}
    assert [str(job) for job in Job.objects.all()] == [recent]
    assert all(path.stat().st_mode & 0o077 == 0 for path in (folder / recent).iterdir())


def test_after_a_restore_without_files_each_route_says_so_and_the_file_can_be_sent_again(gateway, folder):
    done = gateway.finish(gateway.send(BATCH, **{"Idempotency-Key": "done"})["Location"])["id"]
    queued, forgotten = (gateway.send(BATCH, **{"Idempotency-Key": key})["Location"] for key in ("queued", "other"))
    shutil.rmtree(folder)
    for route in ("results", "findings.csv", "findings.jsonl", "report", "997", "reject"):
        assert "files are gone" in detail(gateway.get(f"/api/v1/jobs/{done}/{route}"), 410)
    for key in ("done", "queued"):
        again = gateway.send(BATCH, **{"Idempotency-Key": key})["Location"]
        assert counts(gateway.finish(again)) == ("done", 10, 5)
        assert gateway.get(f"{again}/results").json()["count"] == 10
    for _ in range(4):
        let_time_pass()
        gateway.finish(forgotten)
    assert [gateway.get(job).json()["reason"] for job in (queued, forgotten)] == [ending.FILES_GONE] * 2


def test_a_file_is_synced_in_the_way_that_windows_allows(monkeypatch):
    def fsync(descriptor):
        """Windows flushes only a handle that may write, which a folder's never may."""
        assert fcntl.fcntl(descriptor, fcntl.F_GETFL) & (os.O_WRONLY | os.O_RDWR)
        synced.append(os.fstat(descriptor).st_size)

    synced = []
    monkeypatch.setattr("graybox_guides.background.storage._CAN_OPEN_FOLDERS", False)
    monkeypatch.setattr(os, "fsync", fsync)
    storage().save("job/upload", io.BytesIO(b"ISA"))
    assert synced == [3]


def test_a_process_has_one_client_of_the_storage():
    assert storage() is storage()
