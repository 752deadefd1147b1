"""A report lists only so many findings, and that changes no verdict and no reply."""

import io
import json
from dataclasses import fields

import pytest

import graybox
from graybox.validation.packing import Unpacker, pack_outcomes
from tests.engine.reject_samples import ENROLLMENT, HEADING, VIRGINIA, enveloped, request
from tests.engine.test_cli import graybox as command

NOISY = request(HEADING, ENROLLMENT, "ZZ*1~" * 5)
THREE_FAULTS = request(HEADING.replace("20260302", "20260230"), ENROLLMENT.replace("*LDC", "*NOBODY"), "ZZ*1~")
LAST = [
    THREE_FAULTS,
    request(HEADING.replace("QUILL,ADA", "QUILL*ADA*B"), ENROLLMENT, "ZZ*1~"),
    request(HEADING, ENROLLMENT),
]
DATA = enveloped(*(one.replace("*0001~", f"*{number:04}~") for number, one in enumerate([NOISY] * 8 + LAST, 1)))


@pytest.fixture
def report(monkeypatch):
    monkeypatch.setattr("graybox.validation.capping.MAX_LISTED_FINDINGS", 38)
    return graybox.validate(DATA, VIRGINIA)


@pytest.fixture(scope="module")
def stream():
    acknowledgment, rejects = io.StringIO(), io.StringIO()
    results = list(graybox.validate_stream(DATA, VIRGINIA, acknowledgment=acknowledgment, rejects=rejects))
    return results, acknowledgment.getvalue(), rejects.getvalue()


def body(reply):
    return reply[reply.index("\nST*") : reply.index("\nGE*")]


def test_past_the_cap_a_transaction_lists_its_first_error_and_a_warning_counts_the_rest(report, stream):
    whole = stream[0]
    assert sum(len(result.findings) for result in whole[:8]) == 40
    assert [result.findings for result in report.transactions[:8]] == [result.findings for result in whole[:8]]
    assert [result.findings for result in report.transactions[8:]] == [result.findings[:1] for result in whole[8:]]
    assert [result.valid for result in report.transactions] == [False] * 10 + [True]
    (notice,) = report.findings
    left_out = sum(len(result.findings[1:]) for result in whole[8:])
    assert (notice.kind, notice.severity, left_out > 2) == ("limit-exceeded", "warning", True)
    assert f"leaves out {left_out} more findings" in notice.found


def test_the_cap_changes_neither_the_997_nor_the_rejects(report, stream):
    assert [body(report.acknowledgment()), body(report.reject_response())] == [body(stream[1]), body(stream[2])]


def test_the_command_lines_json_has_the_same_cap(report):
    printed = json.loads(command("validate", "-", "--guide", VIRGINIA, "--format", "json", data=DATA).stdout)
    assert {entry.pop("file") for entry in printed["findings"] + printed["transactions"]} == {"-"}
    assert printed == report.to_dict()


def test_packing_keeps_every_field_of_every_finding_but_the_excerpt(report):
    def stored(findings):
        names = [field.name for field in fields(graybox.Finding) if field.name not in ("_excerpt", "_symptoms")]
        return [([getattr(one, name) for name in names], stored(one._symptoms or ())) for one in findings]

    before = [*graybox.validate(enveloped(*LAST), VIRGINIA).transactions, *report.transactions[8:]]
    after = list(Unpacker().outcomes(pack_outcomes(before)))
    assert after == before
    assert [stored(one.findings + one._uncapped) for one in after] == [
        stored(one.findings + one._uncapped) for one in before
    ]
