"""A real site for benchmarks and tests, on loopback and on a data folder of its own."""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO, Any
from urllib.request import ProxyHandler, Request, build_opener

GRAYBOX = str(Path(sys.executable).with_name("graybox"))

fetch = build_opener(ProxyHandler({})).open


Json = dict[str, Any]

_MAKE_KEY = "from graybox_guides.accounts.models import ApiKey; print(ApiKey.objects.create_key(name='bench')[1])"


@dataclass
class Site:
    """Every process that it starts is stopped with it."""

    port: int
    environment: dict[str, str]
    processes: ExitStack
    program: Sequence[str]
    process: subprocess.Popen[str] = field(init=False)

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    @cached_property
    def key(self) -> str:
        return self.python(_MAKE_KEY)

    def start_server(self) -> None:
        self.process = self._start("serve", "--port", str(self.port))

    def start_worker(self) -> subprocess.Popen[str]:
        return self._start("worker")

    def python(self, program: str) -> str:
        """Runs a program on the site's database, and gives the last line that it prints."""
        command = [sys.executable, "-c", f"import graybox_site.wsgi\n{program}"]
        return subprocess.check_output(command, env=self.environment, text=True).strip().rpartition("\n")[2]

    def open(self, route: str, body: bytes | Path | None = None, headers: Mapping[str, str] | None = None) -> IO[bytes]:
        """Calls the API with the key."""
        headers = {"Authorization": f"Api-Key {self.key}", **(headers or {})}
        with ExitStack() as files:
            if isinstance(body, Path):
                headers["Content-Length"] = str(body.stat().st_size)
            data = files.enter_context(body.open("rb")) if isinstance(body, Path) else body
            answer: IO[bytes] = fetch(Request(f"{self.url}/api/v1/{route}", data, headers), timeout=120)
        return answer

    def call(self, route: str, body: bytes | Path | None = None, headers: Mapping[str, str] | None = None) -> Json:
        with self.open(route, body, headers) as answer:
            return dict(json.load(answer))

    def await_job(self, job: Json, until: Callable[[Json], object] | None = None, seconds: float = 1800) -> Json:
        """The job when it has ended, or as soon as `until` holds."""
        deadline = time.monotonic() + seconds
        while not ((job := self.call(f"jobs/{job['id']}"))["finished_at"] or (until and until(job))):
            if time.monotonic() > deadline:
                raise TimeoutError(f"The job is still {job['status']}.")
            time.sleep(0.1)
        return job

    def _start(self, *arguments: str) -> subprocess.Popen[str]:
        process = subprocess.Popen([*self.program, *arguments], env=self.environment, stdout=subprocess.PIPE, text=True)
        self.processes.enter_context(process)
        self.processes.callback(process.kill)
        if not (process.stdout and "is running" in process.stdout.readline()):
            raise RuntimeError(f"graybox {arguments[0]} did not start.")
        return process


@contextmanager
def running_site(settings: Mapping[str, str] | None = None, program: Sequence[str] = (GRAYBOX,)) -> Iterator[Site]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("DATABASE_URL", "CELERY_", "GRAYBOX_"))
    }
    with tempfile.TemporaryDirectory(prefix="graybox-bench-") as home, ExitStack() as processes:
        own = {
            "GRAYBOX_HOME": home,
            "GRAYBOX_ADMIN_PASSWORD": "bench",
            "DJANGO_SETTINGS_MODULE": "graybox_site.settings",
        }
        site = Site(port, {**inherited, **own, **(settings or {})}, processes, program)
        site.start_server()
        yield site
