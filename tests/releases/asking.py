"""Start a site on a stored data folder, and ask it questions through its routes and commands alone.

A question has a `path` or a `command`, and may have a `body`. One about a page lists the words that it `shows`.
"""

import hashlib
import json
import os
import re
import socket
import subprocess
import time
import zipfile
from contextlib import contextmanager
from http.cookiejar import CookieJar
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

API_KEY = "testonly.opensOnlyTheStoredFolders"
PASSWORD = "correct horse battery"

_MAY_CHANGE = {"message", "found", "expected", "finished_at", "expires_at"}
"""Wording may improve, and an unfinished job ends when it is run."""
_SECONDS_FOR_JOBS = 60


def environment(home):
    """Without any setting of the developer's own."""
    kept = {name: text for name, text in os.environ.items() if not re.match("GRAYBOX_|DJANGO_|DATABASE_|CELERY_", name)}
    return {**kept, "GRAYBOX_HOME": str(home), "GRAYBOX_JOB_RETENTION_DAYS": "36500"}


@contextmanager
def site_on(archive, home, graybox):
    """Unpacks the folder into `home`, and serves it with that `graybox` command until its jobs have ended."""
    with zipfile.ZipFile(archive) as stored:
        stored.extractall(home)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [graybox, "serve", "--port", str(port)]
    with subprocess.Popen(command, env=environment(home), stdout=subprocess.PIPE, text=True) as server:
        try:
            assert "Graybox is running" in server.stdout.readline()
            site = Site(f"http://127.0.0.1:{port}", home, graybox)
            site.sign_in("analyst")
            site.wait_for_jobs()
            yield site
        finally:
            server.terminate()


class Site:
    def __init__(self, address, home, graybox):
        self._address, self._home, self._graybox = address, home, graybox
        self._cookies = CookieJar()
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(self._cookies))

    def open(self, path, body=None, content_type="text/plain"):
        headers = {"Authorization": f"Api-Key {API_KEY}", "Content-Type": content_type}
        return self._opener.open(Request(self._address + path, body and body.encode(), headers), timeout=60)

    def sign_in(self, name):
        self.open("/admin/login/").close()
        token = next(cookie.value for cookie in self._cookies if cookie.name == "csrftoken")
        form = urlencode({"username": name, "password": PASSWORD, "csrfmiddlewaretoken": token, "next": "/admin/"})
        with self.open("/admin/login/", form, "application/x-www-form-urlencoded") as page:
            assert page.url.endswith("/admin/")

    def wait_for_jobs(self):
        deadline = time.monotonic() + _SECONDS_FOR_JOBS
        while {job["status"] for job in json.load(self.open("/api/v1/jobs"))["results"]} & {"queued", "running"}:
            assert time.monotonic() < deadline, "A stored job does not end."
            time.sleep(0.2)

    def answer(self, question):
        """As much of it as every later release has to give too."""
        if "command" in question:
            run = subprocess.run(
                [self._graybox, *question["command"]],
                input=question["body"],
                cwd=self._home,
                env=environment(self._home),
                capture_output=True,
                text=True,
            )
            assert run.stdout, run.stderr
            return {"exit": run.returncode, "output": _lasting_json(run.stdout)}
        with self.open(question["path"], question.get("body")) as response:
            kind, content = response.headers.get_content_type(), response.read()
        if "shows" in question:
            return [words for words in question["shows"] if words in content.decode()]
        if kind == "application/json":
            return _lasting_json(content)
        if kind == "application/edi-x12":
            return _lasting_segments(content.decode())
        return {"type": kind, "sha256": hashlib.sha256(content).hexdigest()}


def _lasting_json(text):
    return json.loads(text, object_hook=lambda entry: {key: entry[key] for key in entry if key not in _MAY_CHANGE})


def _lasting_segments(reply):
    """A reply's control numbers and verdicts, without its dates, times and wording."""
    segments = [segment.strip().split("*") for segment in reply.split("~")]
    return ["*".join(values[:3]) for values in segments if re.fullmatch("AK.|LIN|ASI|REF|GE|IEA", values[0])]
