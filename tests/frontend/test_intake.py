"""The real web server, on a loopback port of its own."""

import errno
import json
import socket
import threading
from http.client import HTTPConnection, HTTPResponse
from unittest.mock import Mock

import pytest
from waitress import wasyncore

from graybox_site import server as site_server

DIRECT, JOB = 2_000_000, 3_000_000
KEY = {"Authorization": "Api-Key any.key"}


def echo(environ, start_response):
    """Stands in for Django, to show what the server alone lets through."""
    body = environ["wsgi.input"].read()
    start_response("200 OK", [("Content-Length", str(len(body)))])
    return [body]


@pytest.fixture
def port(settings, monkeypatch):
    settings.GRAYBOX_MAX_DIRECT_BYTES, settings.GRAYBOX_MAX_JOB_BYTES, settings.GRAYBOX_THREADS = DIRECT, JOB, 1
    monkeypatch.setattr(site_server, "application", echo)
    server = site_server.listening_server("127.0.0.1", 0)
    (thread := threading.Thread(target=server.run, daemon=True)).start()
    yield int(server.effective_port)
    server.task_dispatcher.shutdown()
    server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
    thread.join(5)


@pytest.fixture
def full_disk(monkeypatch):
    monkeypatch.setattr("tempfile.TemporaryFile", Mock(side_effect=OSError(errno.ENOSPC, "full")))


def post(port, path, body, headers=None):
    connection = HTTPConnection("127.0.0.1", port, timeout=10)
    try:
        connection.request("POST", path, body, headers or {})
        response = connection.getresponse()
        return response.status, response.read()
    finally:
        connection.close()


def problem_for(port, request):
    with socket.create_connection(("127.0.0.1", port), timeout=10) as connection:
        connection.sendall(request.encode())
        assert not connection.recv(12, socket.MSG_PEEK).endswith(b"100")
        (response := HTTPResponse(connection)).begin()
        assert response.getheader("Content-Type") == "application/problem+json"
        return json.load(response)


def test_neither_a_direct_call_nor_its_answer_touches_the_disk(port, full_disk):
    body = b"A" * DIRECT
    assert post(port, "/api/v1/validate", body) == (200, body)
    assert post(port, "/api/v1/validate", iter([body[:5], body[5:]])) == (200, body)  # chunked


@pytest.mark.parametrize("expect", ["", "Expect: 100-continue\r\n"])
def test_a_large_body_is_refused_on_its_declared_length(port, expect):
    problem = problem_for(port, f"POST /api/v1/validate HTTP/1.1\r\n{expect}Content-Length: {DIRECT + 1}\r\n\r\n")
    assert (problem["status"], "/api/v1/jobs" in problem["detail"]) == (413, True)


def test_a_client_that_sends_everything_first_still_hears_why(port):
    assert post(port, "/api/v1/validate", b"A" * 30_000_000)[0] == 413
    assert post(port, "/api/v1/validate", iter([b"A" * 1_000_000] * 30))[0] == 413


def test_only_jobs_and_the_admins_uploads_may_be_larger(port):
    body, form = b"A" * JOB, {"Content-Type": "multipart/form-data; boundary=x"}
    signed_in = {**form, "Cookie": "sessionid=any"}
    assert post(port, "/api/v1/jobs", body, KEY)[0] == post(port, "/admin/jobs/job/add/", body, signed_in)[0] == 200
    assert post(port, "/api/v1/jobs", body + b"A", KEY)[0] == 413
    assert post(port, "/api/v1/jobs", body)[0] == 401
    for path, headers in [("/api/v1/validate", KEY), ("/admin/jobs/job/add/", form), ("/sign-in/", signed_in)]:
        assert post(port, path, body, headers)[0] == 413


def test_an_upload_to_a_full_disk_is_told_so(port, full_disk):
    status, body = post(port, "/api/v1/jobs", b"A" * JOB, KEY)
    assert (status, "disk is full" in json.loads(body)["detail"]) == (507, True)


def test_a_malformed_request_gets_a_problem_detail(port):
    start = "POST /api/v1/validate HTTP/1.1\r\n"
    for request, cause in [
        ("nonsense\r\n\r\n", "Start line"),
        (f"{start}Content-Length: many\r\n\r\n", "Content-Length"),
        (f"{start}Content-Length: {'9' * 5000}\r\n\r\n", "Content-Length"),
        (f"{start}Transfer-Encoding: chunked\r\n\r\nzz\r\n", "chunk size"),
        (f"{start}Transfer-Encoding: chunked\r\n\r\n{'0' * 100_000}", "framing"),
        (f"{start}Long: {'a' * 300_000}\r\n\r\n", "Too Large"),
    ]:
        assert cause in problem_for(port, request)["detail"]
