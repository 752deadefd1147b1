"""What came as one byte goes back as that byte."""

import io

import pytest

import graybox
from tests.engine.reject_samples import ENROLLMENT, HEADING, VIRGINIA, enveloped, request
from tests.engine.test_cli import graybox as command

REQUEST = enveloped(request(HEADING, ENROLLMENT.replace("*LDC", "*NOBODY"))).encode()


def replies(data):
    report, streamed = graybox.validate(data, VIRGINIA), (io.BytesIO(), io.BytesIO())
    list(graybox.validate_stream(data, VIRGINIA, acknowledgment=streamed[0], rejects=streamed[1]))
    return [report.acknowledgment_bytes(), report.reject_response_bytes(), *(file.getvalue() for file in streamed)]


@pytest.mark.parametrize(("old", "new"), [(b"*", b"\xa6"), (b"~", b"\x85"), (b">", b"\xbb"), (b"*", b"\x81")])
def test_a_replys_isa_has_106_bytes_with_the_delimiters_received(old, new):
    data = REQUEST.replace(old, new)
    for reply in replies(data):
        assert (reply[3], reply[104:109]) == (data[3], data[104:106] + b"\nGS")
        assert reply.replace(new, old).isascii()


def test_a_delimiter_that_came_as_utf_8_goes_back_as_utf_8():
    assert all(reply.decode().startswith("ISA¦00¦") for reply in replies(REQUEST.replace(b"*", "¦".encode())))


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_a_reject_echoes_a_name_in_the_bytes_received(encoding):
    name = "MUÑOZ".encode(encoding)
    assert name in replies(REQUEST.replace(b"QUILL", name))[1]


def test_the_command_line_answers_each_file_in_its_own_bytes(tmp_path):
    marks = {tmp_path / "windows": b"\xa6", tmp_path / "utf-8": "¦".encode()}
    for path, mark in marks.items():
        path.write_bytes(REQUEST.replace(b"*", mark))
    result = command("validate", *marks, "--guide", VIRGINIA, "--ack", "-", "--reject", tmp_path / "rejects")
    for written in (result.stdout_bytes, (tmp_path / "rejects").read_bytes()):
        _, windows, utf_8 = written.split(b"ISA")
        assert windows.replace(b"\xa6", b"").isascii()
        assert utf_8.decode().startswith("¦00¦")
