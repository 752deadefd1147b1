"""The real web server, on a loopback port of its own."""

import errno
import json
import socket
import threading
import time
from contextlib import ExitStack
from http.client import HTTPConnection, HTTPResponse
from itertools import repeat
from unittest.mock import Mock

import pytest
from waitress import wasyncore

from graybox_site import server as site_server
from graybox_site import threads
from tests.api import with_key

DIRECT, JOB = 2_000_000, 3_000_000
FORM = {"Content-Type": "multipart/form-data; boundary=x"}

thaw = threading.Event()


def echo(environ, start_response):
    """Stands in for Django, to show what the server alone lets through."""
    if environ["PATH_INFO"] == "/endless":
        start_response("200 OK", [])
        return repeat(b"A" * 100_000)
    if environ["PATH_INFO"] == "/frozen":
        thaw.wait()
    body = (
        str(threads.are_threads_stuck()).encode()
        if environ["PATH_INFO"] == "/healthz"
        else environ["wsgi.input"].read()
    )
    start_response("200 OK", [("Content-Length", str(len(body)))])
    return [body]


@pytest.fixture
def port(settings, monkeypatch):
    settings.GRAYBOX_MAX_DIRECT_BYTES, settings.GRAYBOX_MAX_JOB_BYTES, settings.GRAYBOX_THREADS = DIRECT, JOB, 1
    settings.GRAYBOX_MAX_CONNECTIONS = 6
    monkeypatch.setattr(site_server, "application", echo)
    thaw.clear()
    server = site_server.listening_server("127.0.0.1", 0)
    server.adj.asyncore_loop_timeout = server.adj.cleanup_interval = 0.05
    (thread := threading.Thread(target=server.run, daemon=True)).start()
    yield int(server.effective_port)
    thaw.set()
    server.task_dispatcher.shutdown()
    server.trigger.pull_trigger(lambda: wasyncore.close_all(server._map))
    thread.join(5)


@pytest.fixture
def connect(port):
    """Opens a connection that sends this much, and then neither sends nor reads."""
    with ExitStack() as connections:

        def open_connection(request=""):
            connection = connections.enter_context(socket.create_connection(("127.0.0.1", port), timeout=20))
            connection.sendall(request.encode())
            return connection

        yield open_connection


@pytest.fixture
def key(transactional_db):
    return {"Authorization": with_key()["authorization"]}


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


def test_only_jobs_and_the_admins_uploads_may_be_larger(port, key, admin_client):
    body, signed_in = b"A" * JOB, {**FORM, "Cookie": f"sessionid={admin_client.cookies['sessionid'].value}"}
    assert post(port, "/api/v1/jobs", body, key) == post(port, "/admin/jobs/job/add/", body, signed_in) == (200, body)
    assert post(port, "/api/v1/jobs", iter([body[:5], body[5:]]), key) == (200, body)
    assert post(port, "/api/v1/jobs", body + b"A", key)[0] == 413
    assert post(port, "/api/v1/jobs", body)[0] == 401
    for path, headers in [("/api/v1/validate", key), ("/sign-in/", signed_in)]:
        assert post(port, path, body, headers)[0] == 413


def test_an_upload_reaches_the_disk_only_once_its_key_or_session_is_checked(port, key, connect, full_disk):
    body, wrong = b"A" * JOB, {"Authorization": "Api-Key wrong.key"}
    assert post(port, "/api/v1/jobs", body, wrong)[0] == post(port, "/api/v1/jobs", iter([body]), wrong)[0] == 401
    status, page = post(port, "/admin/jobs/job/add/", body, {**FORM, "Cookie": "sessionid=ended-long-ago"})
    assert (status, b"Your session has ended" in page) == (403, True)
    status, problem = post(port, "/api/v1/jobs", body, key)
    assert (status, "disk is full" in json.loads(problem)["detail"]) == (507, True)

    asking = f"POST /api/v1/jobs HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: {JOB}\r\nAuthorization: "
    assert "not known" in problem_for(port, f"{asking}Api-Key wrong.key\r\n\r\n")["detail"]
    assert connect(f"{asking}{key['Authorization']}\r\n\r\n").recv(12).endswith(b"100")


def is_closed_by_the_server(connection):
    """Without reading, which would be a sign of life."""
    for _ in range(400):
        try:
            connection.send(b" ")
        except ConnectionError:
            return True
        time.sleep(0.05)
    return False


def test_clients_that_stop_reading_hold_up_nobody_and_time_out(port, connect, settings):
    stalled = [connect("GET /endless HTTP/1.1\r\n\r\n") for _ in range(4)]
    assert all(connection.recv(1) for connection in stalled)
    assert post(port, "/api/v1/validate", b"A") == (200, b"A")
    settings.GRAYBOX_CLIENT_SECONDS = 0.2
    trickling = connect("GET / HTTP/1.1\r\nSlow: ")
    assert all(map(is_closed_by_the_server, [*stalled, trickling]))
    assert connect().recv(1) == b""


def test_past_the_connection_limit_the_longest_idle_client_gives_way(port, connect):
    idle = [connect() for _ in range(9)]
    assert post(port, "/api/v1/validate", b"A") == (200, b"A")
    assert idle[0].recv(1) == b""
    idle[-1].sendall(b"GET / HTTP/1.1\r\nContent-Length: 1\r\n\r\nA")
    assert idle[-1].recv(12).endswith(b"200")


def test_a_request_that_hangs_gives_up_its_place_and_healthz_tells_when_all_have_hung(port, connect, monkeypatch):
    connect("POST /frozen HTTP/1.1\r\nContent-Length: 1\r\n\r\nA")
    assert post(port, "/healthz", b"A") == (200, b"False")
    monkeypatch.setattr(threads, "OVERDUE_SECONDS", 0.05)
    assert post(port, "/api/v1/validate", b"A") == (200, b"A")
    for _ in range(3):
        connect("POST /frozen HTTP/1.1\r\nContent-Length: 1\r\n\r\nA")
    assert any(post(port, "/healthz", b"A")[1] == b"True" or time.sleep(0.05) for _ in range(400))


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
