"""No mishap passes for a verdict, and none leaves half a file."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import click
import pytest

from graybox.cli import main
from tests.engine.test_cli import FAULTY, VALID, graybox
from tests.support import TEXAS, enveloped

COMMAND = [sys.executable, "-c", "from graybox.cli import run; run()"]
needs_full_disk = pytest.mark.skipif(not Path("/dev/full").exists(), reason="There is no /dev/full.")


def single_value_options(command=main, path=()):
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from single_value_options(command.get_command(None, name), (*path, name))
    for option in command.params:
        if isinstance(option, click.Option) and not (option.is_flag or option.multiple):
            yield [*path, option.opts[0]]


@pytest.mark.parametrize("words", list(single_value_options()), ids=" ".join)
def test_a_second_value_for_an_option_is_refused(words):
    result = graybox(*words, "one", f"{words[-1]}=two")
    assert result.exit_code == 2
    assert f"{words[-1]} takes one value, but got 'one' and 'two'." in result.stderr


def test_the_same_value_twice_is_no_mistake():
    assert graybox("validate", "--guide", TEXAS, "--dry-run", VALID, "--guide", TEXAS, "--dry-run").exit_code == 0


def test_a_dash_sends_the_reply_alone_to_standard_output(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = graybox("validate", FAULTY, "--guide", TEXAS, "--ack", "-", "--control-number", 5)
    assert result.stdout.startswith("ISA*")
    assert result.stdout.endswith("IEA*1*000000005~\n")
    assert (result.exit_code, "2 invalid" in result.stderr, list(tmp_path.iterdir())) == (1, True, [])


@pytest.mark.parametrize(
    "arguments",
    [
        ["validate", VALID, "--guide", "virginia", "--ack", "-", "--reject", "-"],
        ["validate", VALID, "--guide", TEXAS, "--history", "-"],
        ["validate", VALID, "--guide", TEXAS, "--history", "new", "--ack", "new"],
        ["validate", VALID, "--guide", TEXAS, "--ack", ""],
        ["samples", TEXAS, "--out", "-"],
        ["publish", TEXAS, "--out", "-"],
    ],
)
def test_an_output_that_cannot_work_is_refused_and_makes_no_file(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert (graybox(*arguments).exit_code, list(tmp_path.iterdir())) == (2, [])


@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGHUP", 129)])
def test_a_signal_has_its_own_status_and_leaves_the_old_reply(name, status, tmp_path):
    (ack := tmp_path / "a.997").write_text("old")
    command = [*COMMAND, "validate", "-", "--guide", TEXAS, "--ack", ack]
    number = getattr(signal, name)
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),  # a background job inherits it as ignored
    ) as process:
        process.stdin.write(enveloped().encode().ljust(200_000))  # more than a pipe holds, so it is being read
        process.stdin.flush()
        assert len(list(tmp_path.glob(".*.part"))) == 1
        process.send_signal(number)
        assert b"Traceback" not in process.communicate()[1]
    assert (process.returncode, ack.read_text(), list(tmp_path.iterdir())) == (status, "old", [ack])


@needs_full_disk
@pytest.mark.parametrize(
    "arguments", [["validate", VALID, "--guide", TEXAS, "--ack", "a.997"], ["export", TEXAS], ["--version"]]
)
def test_a_full_disk_under_standard_output_exits_with_2(arguments, tmp_path):
    with Path("/dev/full").open("w") as full:
        result = subprocess.run([*COMMAND, *arguments], stdout=full, stderr=subprocess.PIPE, text=True, cwd=tmp_path)
    assert (result.returncode, list(tmp_path.iterdir())) == (2, [])
    assert result.stderr.endswith("its output is not whole: No space left on device.\n")


@needs_full_disk
def test_a_full_disk_under_one_reply_is_named_and_the_other_is_not_written(tmp_path):
    result = graybox("validate", VALID, "--guide", "virginia", "--ack", "/dev/full", "--reject", tmp_path / "rejects")
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert result.stderr == "Error: Cannot write /dev/full: No space left on device.\n"


def test_a_closed_pipe_exits_quietly_with_141(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [*COMMAND, "validate", VALID, "--guide", TEXAS, "--ack", tmp_path / "a.997"]
    result = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (result.returncode, result.stderr, list(tmp_path.iterdir())) == (141, b"", [])


def test_a_bug_exits_with_70():
    script = "import graybox.cli, graybox.cli.guides as g; g.installed_catalog = None; graybox.cli.run()"
    result = subprocess.run([sys.executable, "-c", script, "guides"], capture_output=True, text=True)
    assert (result.returncode, "Traceback" in result.stderr) == (70, True)
