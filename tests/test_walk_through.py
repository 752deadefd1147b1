import re
import shlex

import pytest
from click.testing import CliRunner

import graybox
from graybox.cli import main
from tests.support import ROOT, unchecked

PAGE = (ROOT / "docs" / "walk-through.md").read_text(encoding="utf-8")
JUDGE, CHECK = (shlex.split(block.replace("\\\n", ""))[1:] for block in re.findall(r"```sh\n(.*?)```", PAGE, re.S))


@pytest.mark.parametrize("runs", [1, 2])
def test_a_utilitys_day_goes_as_the_page_says(tmp_path, monkeypatch, runs):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    assert [CliRunner().invoke(main, JUDGE).exit_code for _ in range(runs)] == [1] * runs

    rejects = (tmp_path / "rejects.x12").read_text()
    sent = re.findall(r"BGN\*11\*[^~]*\*([^*~]+)~.*?(REF\*7G\*\w+)", rejects, re.S)
    assert sent == re.findall(r"\| (\w+-\d+) \|.*`(.*)` \|", PAGE)
    assert re.findall(r"AK5\*(\w)", (tmp_path / "acks.x12").read_text()) == ["A"] * 5

    assert CliRunner().invoke(main, CHECK).exit_code == 0
    report = graybox.validate(rejects, "virginia", {"utility": "dvp"}, history=tmp_path / "history.db")
    assert not {"request", "matching-request"} & {needs for _, needs in unchecked(report)}
