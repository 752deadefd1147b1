"""No two runs of the command line share a control number."""

import re
import subprocess
import time

from graybox.x12 import control_numbers
from graybox.x12.control_numbers import StoredCounter
from tests.engine.test_cli import VALID, graybox
from tests.engine.test_cli_exits import COMMAND
from tests.support import TEXAS, group, interchange, texas, transaction

TWO_GROUPS = [group(transaction()), group(transaction(), number="12")]
DATA = "".join(interchange(*TWO_GROUPS, number=f"{number:09}") for number in range(1, 101))


def numbers(reply, trailer="IEA"):
    return [int(number) for number in re.findall(rf"^{trailer}\*\d+\*(\d+)", reply, re.M)]


def test_simultaneous_and_later_runs_share_no_interchange_or_group_number(tmp_path, monkeypatch):
    monkeypatch.setenv("GRAYBOX_COUNTER_FILE", str(tmp_path / "new" / "counter"))
    (path := tmp_path / "in.x12").write_text(DATA)
    arguments = ["validate", path, "--guide", TEXAS, "--ack", "-"]
    runs = [subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE, text=True) for _ in range(2)]
    replies = "".join(run.communicate()[0] for run in runs) + graybox(*arguments).stdout
    assert (len(set(numbers(replies))), len(set(numbers(replies, "GE")))) == (300, 600)


def test_the_counter_is_in_the_users_own_folder(tmp_path, monkeypatch):
    monkeypatch.delenv("GRAYBOX_COUNTER_FILE")
    monkeypatch.setattr("platformdirs.user_state_path", lambda name, appauthor: tmp_path / name)
    first, second = (numbers(graybox("validate", VALID, "--guide", TEXAS, "--ack", "-").stdout) for _ in range(2))
    assert second == [first[0] + 1]
    assert (tmp_path / "graybox" / "control-numbers.sqlite3").exists()


def test_a_counter_that_cannot_be_used_draws_a_warning_and_no_failure(tmp_path, monkeypatch, caplog):
    (path := tmp_path / "counter").write_text("not a database, but long enough to be taken for one\n" * 9)
    monkeypatch.setenv("GRAYBOX_COUNTER_FILE", str(path))
    result = graybox("validate", "-", "--guide", TEXAS, "--ack", "-", data=DATA)
    assert (result.exit_code, len(set(numbers(result.stdout)))) == (0, 100)
    assert caplog.text.count("another run may repeat them") == 1


def test_a_new_counter_starts_ahead_of_the_numbers_that_the_clock_has_given(monkeypatch):
    monkeypatch.setattr(time, "time_ns", lambda: 500_000_000 * 10_000_000)
    monkeypatch.setattr(control_numbers, "clock_number", clock := control_numbers._Clock())
    sent = max(clock() for _ in range(1000))
    assert StoredCounter(lambda count: control_numbers.counter_start() + count)() > sent + 1_000_000


def test_the_counter_wraps_to_nine_digits_and_not_into_the_historys_numbers():
    taken = [899_999_998]

    def advance(count):
        taken[0] += count
        return taken[0]

    counter = StoredCounter(advance)
    assert [counter() for _ in range(4)] == [999_999_998, 999_999_999, 100_000_000, 100_000_001]


def test_in_one_process_no_two_groups_share_a_number():
    assert len(set(numbers(texas(DATA).acknowledgment(), "GE"))) == 200
