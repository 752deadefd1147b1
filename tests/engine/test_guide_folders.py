"""Guides kept in git: a folder as a market, `graybox format`, JUnit reports and `--strict`."""

from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import graybox
from graybox.cli import main

COMMON = """\
library common "Shared"
  version "1"
  transaction 814 in X12 004010

context state "State"
  value md "Maryland"
  value va "Virginia"

# Every guide starts so.
segment BGN "Beginning", required
  BGN01 "Purpose", required
  BGN02 "Reference", required
    rule digits: has only digits when state is md
  BGN03 "Date", required
"""


def edi(*purposes, reference="12"):
    return "".join(f"ST*814*000{n}~BGN*{code}*{reference}*20260302~SE*3*000{n}~\n" for n, code in enumerate(purposes))


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "rules").mkdir()
    (folder / "common.guide").write_text(COMMON)
    (folder / "general.guide").write_text('guide general "All others"\n  extends common\n')
    (folder / "request.guide").write_text('guide request "Request"\n  extends general\n  chosen when BGN01 is 13\n')
    (folder / "._general.guide").write_bytes(b"\0\5\26\7")
    return folder


def test_chosen_when_picks_and_the_guide_without_it_takes_the_rest(folder):
    report = graybox.validate(edi("13", "11"), folder, {"state": "md"})
    assert [(result.guide, result.valid) for result in report.transactions] == [("request", True), ("general", True)]


def test_without_a_guide_for_the_rest_none_fits(folder):
    (folder / "general.guide").write_text('library general "All others"\n  extends common\n')
    (result,) = graybox.validate(edi("11"), folder).transactions
    assert [finding.rule for finding in result.findings] == ["no-guide"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('guide more "More"\n  extends general\n', "general and more would each"),
        ('guide general "A"\n  extends common\n', "both hold"),
    ],
)
def test_a_folder_that_cannot_choose_is_a_wrong_call(folder, text, cause):
    (folder / "more.guide").write_text(text)
    with pytest.raises(graybox.GrayboxError, match=cause):
        graybox.validate(edi("11"), folder)


def test_an_empty_folder_is_a_wrong_call(tmp_path):
    with pytest.raises(graybox.GrayboxError, match=r"holds no \.guide file"):
        graybox.validate(edi("11"), tmp_path)


@pytest.mark.parametrize(
    ("cell", "chosen"), [("rules/general.guide", "general"), ("rules\\general.guide", "general"), ("rules/", "request")]
)
def test_a_partner_row_names_a_file_or_folder_from_its_own_folder(folder, cell, chosen):
    (table := folder.parent / "partners.csv").write_text(f"where,value,guide\nBGN02,12,{cell}\n")
    assert graybox.validate(edi("13"), partners=table).transactions[0].guide == chosen


def test_strict_fails_only_for_want_of_context_or_the_request(folder, monkeypatch):
    monkeypatch.chdir(folder.parent)
    (folder.parent / "in.x12").write_text(edi("13", reference="AB"))
    call = ("validate", "in.x12", "--guide", "rules")
    assert run(*call).exit_code == 0
    assert (strict := run(*call, "--strict")).exit_code == 1
    assert "1 rule went unchecked for want of context:state" in strict.stderr
    assert run(*call, "--strict", "--context", "state=va").exit_code == 0
    assert ElementTree.fromstring(run(*call, "--strict", "--format", "junit").stdout).get("failures") == "1"


def test_junit_has_a_case_for_each_transaction_and_keeps_data_as_text(folder):
    (file := folder.parent / "in.x12").write_bytes((edi("13") + edi("13", reference="<Ñ\x01&>")).encode())
    done = run("validate", file, "--guide", folder, "--context", "state=md", "--format", "junit")
    root = ElementTree.fromstring(done.stdout_bytes)
    assert (done.exit_code, root.get("tests"), root.get("failures")) == (1, "2", "1")
    assert "<Ñ\\x01&>" in root.find("testsuite/testcase/failure").text


def test_check_takes_a_folder_and_writes_junit(folder):
    (folder / "request.guide").write_text('guide request "Request"\n  extends general\nsegment BGN\n  requird\n')
    done = run("check", folder, "--format", "junit")
    cases = ElementTree.fromstring(done.stdout).findall("testsuite/testcase")
    assert (done.exit_code, [case.find("failure") is not None for case in cases]) == (1, [False, True])
    assert "line 4" in cases[1].find("failure").get("message")


def test_format_lays_a_file_out_and_keeps_its_comments_and_line_ends(folder):
    untidy = COMMON.replace("\n\n", "\n").replace("  ", "    ").replace("required", "REQUIRED").replace("\n", "\r\n")
    (path := folder / "common.guide").write_bytes(untidy.encode("utf-8-sig"))
    assert run("format", folder, "--check").exit_code == 1
    assert path.read_bytes() == untidy.encode("utf-8-sig")
    assert run("format", folder).exit_code == 0
    assert path.read_bytes() == COMMON.replace("\n", "\r\n").encode()
    assert run("format", folder, "--check").exit_code == 0


def test_format_leaves_a_file_with_a_mistake_as_it_is(folder):
    (path := folder / "common.guide").write_text(broken := COMMON + "    segment\n")
    done = run("format", path)
    assert (done.exit_code, path.read_text()) == (1, broken)
    assert "line 15" in done.stdout
