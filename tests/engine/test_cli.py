import json
import os
import pty
import subprocess
import sys

import pytest
from click.testing import CliRunner

from graybox.cli import main
from tests.support import MOVE_IN, ROOT, TEXAS, changed, enveloped, texas, transaction

FAULTY = str(ROOT / "examples" / "texas-three-faults.x12")
VALID = str(ROOT / "examples" / "texas-valid.x12")


def graybox(*arguments, data=None):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], input=data, catch_exceptions=False)


def test_text_report_marks_the_element_and_ends_with_a_count():
    result = graybox("validate", FAULTY, "--guide", TEXAS)
    assert result.exit_code == 1
    assert "      REF*Q5**1044372-0009931\n              ^^^^^^^^^^^^^^^\n" in result.stdout
    assert result.stdout.count("--context territory=VALUE, as iou or muni-coop") == 1
    assert result.stdout.endswith("2 transactions: 0 valid, 2 invalid. 3 errors, 0 warnings.\n")


def test_a_valid_file_exits_with_0():
    assert graybox("validate", VALID, "--guide", TEXAS, "--context", "territory=iou").exit_code == 0


def test_json_is_the_report_of_the_python_call():
    data = enveloped(changed("REF*SU"))
    printed = json.loads(graybox("validate", "-", "--guide", TEXAS, "--format", "json", data=data).stdout)
    assert printed["transactions"][0].pop("file") == "-"
    assert printed == texas(data, context=None).to_dict()


def test_jsonl_has_a_line_for_each_transaction_and_envelope_finding():
    result = graybox("validate", VALID, "-", "--guide", TEXAS, "--format", "jsonl", data="")
    entries = [json.loads(line) for line in result.stdout.splitlines()]
    assert [(entry["type"], entry["file"]) for entry in entries] == [("transaction", VALID), ("finding", "-")]
    assert result.exit_code == 1


def test_data_never_reaches_the_terminal_as_control_codes():
    data = transaction(changed("REF*Q5", "REF*Q5**\x1b[2J\x9b1m\u202e12345678", "\x1b]0;x\x07*1"), number="0\x1b01")
    output = graybox("validate", "-", "--guide", TEXAS, data=data).stdout
    assert output.replace("\n", "").isprintable()
    assert "\\x1b[2J" in output


def test_ack_answers_every_file_with_rising_numbers(tmp_path):
    graybox("validate", VALID, FAULTY, "--guide", TEXAS, "--ack", tmp_path / "a.997", "--control-number", 7)
    reply = (tmp_path / "a.997").read_text()
    assert [line for line in reply.splitlines() if line.startswith("IEA")] == ["IEA*1*000000007~", "IEA*1*000000008~"]


def test_ack_is_written_through_a_link(tmp_path):
    (target := tmp_path / "outbox.997").touch()
    (link := tmp_path / "latest").symlink_to(target)
    graybox("validate", VALID, "--guide", TEXAS, "--ack", link)
    assert link.is_symlink()
    assert "AK5*A" in target.read_text()


def test_a_failed_ack_leaves_the_old_file(tmp_path):
    (ack := tmp_path / "a.997").write_text("old")
    result = graybox("validate", "-", "--guide", TEXAS, "--ack", ack, data=transaction())
    assert (result.exit_code, ack.read_text(), list(tmp_path.iterdir())) == (2, "old", [ack])
    assert "no ISA envelope" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["--guide", "tx-814"], 'Did you mean "tx-814-16"'),
        (["--guide", TEXAS, "--context", "iou"], "KEY=VALUE"),
        (["--guide", TEXAS, "--context", "territory=x"], "Choose iou or muni-coop"),
        (["--guide", TEXAS, "--ack", VALID], "would overwrite"),
        (["--guide", TEXAS, "--ack", "no/such/folder/a.997"], "Cannot write"),
        (["--guide", TEXAS, "nowhere.x12"], "does not exist"),
        (["--guide", "nowhere.guide"], "Cannot read nowhere.guide"),
    ],
)
def test_a_wrong_call_exits_with_2(arguments, advice):
    result = graybox("validate", VALID, *arguments)
    assert result.exit_code == 2
    assert advice in result.stderr


def test_guides_are_listed():
    assert [TEXAS, "texas", "4.0A"] in [line.split()[:3] for line in graybox("guides").stdout.splitlines()]


def test_an_exported_guide_loads_as_a_file(tmp_path):
    (path := tmp_path / "mine.guide").write_bytes(graybox("export", TEXAS).stdout_bytes)
    assert graybox("validate", FAULTY, "--guide", path).stdout == graybox("validate", FAULTY, "--guide", TEXAS).stdout


def test_a_long_file_shows_progress_on_a_terminal(tmp_path):
    (path := tmp_path / "long.x12").write_text(enveloped(*[MOVE_IN] * 6000))
    screen, terminal = pty.openpty()
    command = [sys.executable, "-c", "from graybox.cli import main; main()", "validate", "long.x12", "--guide", TEXAS]
    environment = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, cwd=path.parent, env=environment
    ) as process:
        shown = b""
        while b"MB" not in shown:
            shown += os.read(screen, 4096)
        process.kill()
    os.close(screen)
    os.close(terminal)
    assert b"long.x12" in shown
