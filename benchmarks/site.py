"""A real site for benchmarks, on loopback and on a data folder of its own."""

import os
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

GRAYBOX = str(Path(sys.executable).with_name("graybox"))

fetch = build_opener(ProxyHandler({})).open


@dataclass(frozen=True)
class Site:
    url: str
    environment: dict[str, str]
    process: subprocess.Popen[str]

    def python(self, program: str) -> str:
        """Runs a program on the site's database, and gives the last line that it prints."""
        command = [sys.executable, "-c", f"import graybox_site.wsgi\n{program}"]
        return subprocess.check_output(command, env=self.environment, text=True).strip().rpartition("\n")[2]


@contextmanager
def running_site(settings: Mapping[str, str] | None = None) -> Iterator[Site]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    inherited = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "CELERY_BROKER_URL")}
    with tempfile.TemporaryDirectory(prefix="graybox-bench-") as home:
        environment = {**inherited, "GRAYBOX_HOME": home, "GRAYBOX_ADMIN_PASSWORD": "bench", **(settings or {})}
        command = [GRAYBOX, "serve", "--port", str(port)]
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
            try:
                if not (process.stdout and "is running" in process.stdout.readline()):
                    raise RuntimeError("The site did not start.")
                yield Site(f"http://127.0.0.1:{port}", environment, process)
            finally:
                process.terminate()
