import json

import pytest
from click.testing import CliRunner

from graybox.cli import main
from tests.engine.test_check import SMALL
from tests.support import TEXAS, transaction

RULES = """\
    rule lake: required when utility is lake
  LIN01
    rule same-line: is the same as the request's LIN01
"""
ACCEPT = "BGN*11*17*20260302~LIN*1*SH*EL~ASI*WQ*021"
BAD_REQUEST = "BGN*13*17*20260302~LIN*1*SH*EL~ASI*7*021"


@pytest.fixture
def measure(tmp_path):
    def run(*bodies, options=()):
        (guide := tmp_path / "small.guide").write_text(SMALL + RULES, encoding="utf-8")
        arguments = ["coverage", "--guide", str(guide), "-", "--format", "json", *options]
        result = CliRunner().invoke(main, arguments, input="".join(map(transaction, bodies)))
        return {rule["rule"]: rule for rule in json.loads(result.output)["rules"]}

    return run


def test_a_rule_comes_into_play_only_in_its_situation_and_when_its_element_is_sent(measure):
    rules = measure(ACCEPT)
    assert [rules[name]["status"] for name in ("digits", "account", "known-reason")] == ["passed", *["untouched"] * 2]


def test_transactions_are_counted(measure):
    rule = measure(ACCEPT, BAD_REQUEST, BAD_REQUEST + "~REF*12*42")["account"]
    assert (rule["status"], rule["applied"], rule["failed"]) == ("failed", 2, 1)


def test_a_rule_is_unchecked_until_it_has_what_it_needs(measure, tmp_path):
    assert measure(ACCEPT + "~REF*12*42")["lake"]["status"] == "unchecked"
    rules = measure(ACCEPT)
    assert [(rules[name]["status"], rules[name]["needs"]) for name in ("lake", "same-line")] == [
        ("unchecked", ["context:utility"]),
        ("unchecked", ["request"]),
    ]
    (request := tmp_path / "request.x12").write_text(transaction(BAD_REQUEST))
    rules = measure(ACCEPT, options=["--context", "utility=lake", "--request", str(request)])
    assert [rules[name]["status"] for name in ("lake", "same-line")] == ["failed", "passed"]


def test_without_files_the_examples_are_measured():
    output = CliRunner().invoke(main, ["coverage", "--guide", TEXAS]).output
    assert "esi-id-characters: applied in 3, failed in 1" in output
    assert output.endswith("applied in 3 examples.\n")


def test_a_file_without_transactions_is_a_wrong_call():
    result = CliRunner().invoke(main, ["coverage", "--guide", TEXAS, "-"], input="Dear Sir")
    assert (result.exit_code, "holds no 814" in result.output) == (2, True)
