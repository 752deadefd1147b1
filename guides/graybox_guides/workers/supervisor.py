"""Have a child process do the work. Renew its leases meanwhile, and kill it if it hangs or its work is cancelled."""

import pickle
import subprocess
import sys
import threading
import time
from contextlib import suppress
from queue import Empty, SimpleQueue

from django.conf import settings
from django.db import Error, connection

from graybox_guides.background.attempts import Held
from graybox_guides.background.faults import logger
from graybox_guides.background.leases import LeaseLostError, leased, postpone, renew

_SECONDS_BETWEEN_LOOKS = 0.25
_LOOKS_TO_STOP = 3
"""A child whose lease has gone gets this long to notice by itself, which saves starting another."""
_LEAST_SECONDS_TO_START = 60
_RENEWALS_TO_A_LEASE = 3

Message = list[Held] | bool | None
"""What the child holds; at the end, whether there was work; or None if it has died."""


class _Child:
    def __init__(self) -> None:
        command = [sys.executable, "-P", "-m", "graybox_guides.workers.child"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.messages: SimpleQueue[Message] = SimpleQueue()
        threading.Thread(target=self._listen, name="worker-pipe", daemon=True).start()

    def ask(self) -> None:
        assert self.process.stdin
        with suppress(OSError):  # it has died, which its messages will say
            self.process.stdin.write(b".")
            self.process.stdin.flush()

    def kill(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self.process.stdin.close()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as pipe, suppress(EOFError, pickle.UnpicklingError):
            while True:
                self.messages.put(pickle.load(pipe))
        self.messages.put(None)


class Supervisor:
    """Its child starts with the first work, and lives until it has to be killed."""

    def __init__(self) -> None:
        self._child: _Child | None = None

    @property
    def has_child(self) -> bool:
        return self._child is not None

    def do_next_work(self) -> bool:
        """False if none was due."""
        child = self._child = self._child or _Child()
        child.ask()
        watch, look_at = _Watch(), time.monotonic() + _SECONDS_BETWEEN_LOOKS
        while not (watch.is_stuck or watch.is_cancelled):
            with suppress(Empty):
                message = child.messages.get(timeout=max(look_at - time.monotonic(), 0))
                if isinstance(message, bool):
                    return message
                if message is None:
                    logger.error("A worker's child process has died, with the status %s.", child.process.wait())
                    break
                watch.hear(message)
            if time.monotonic() >= look_at:
                watch.look()
                look_at = time.monotonic() + _SECONDS_BETWEEN_LOOKS
        self._child = None
        child.kill()
        return watch.release()


class _Watch:
    """Time is counted in looks that reached the database, so an outage is not taken for a hang."""

    def __init__(self) -> None:
        self._held: list[Held] = []
        self._silent_looks = self._looks_without_lease = 0
        self._renewed_at = time.monotonic()

    @property
    def is_stuck(self) -> bool:
        limit = max(settings.GRAYBOX_JOB_STEP_SECONDS, 0 if self._held else _LEAST_SECONDS_TO_START)
        return bool((self._silent_looks - 2) * _SECONDS_BETWEEN_LOOKS > limit)  # after the child has logged its stack

    @property
    def is_cancelled(self) -> bool:
        return self._looks_without_lease >= _LOOKS_TO_STOP

    def hear(self, held: list[Held]) -> None:
        if held != self._held:
            self._looks_without_lease = 0
        self._held, self._silent_looks = held, 0

    def look(self) -> None:
        try:
            if time.monotonic() > self._renewed_at + settings.GRAYBOX_JOB_LEASE_SECONDS / _RENEWALS_TO_A_LEASE:
                self._renewed_at = time.monotonic()
                for each in self._held:
                    renew(each.work)
            if self._held and not leased(self._held[-1].work).exists():
                self._looks_without_lease += 1
        except Error:  # at worst, the step is done twice
            connection.close()
        else:
            self._silent_looks += 1

    def release(self) -> bool:
        """What the dead child held is tried again, unless it hung. False if it held nothing."""
        if self._held and self.is_stuck:
            work, give_up = self._held[-1]
            logger.error("Stopped %s, which made no progress.", work)
            seconds = settings.GRAYBOX_JOB_STEP_SECONDS
            with suppress(LeaseLostError):
                give_up(
                    work,
                    f"was stopped at its time limit, after {seconds} seconds without progress. "
                    "A plugin's function may hang: the worker's log shows where it was.",
                )
        for each in self._held:
            postpone(each.work)
        return bool(self._held)
