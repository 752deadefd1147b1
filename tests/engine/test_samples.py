import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

import graybox
from graybox.analysis.samples import generate
from graybox.catalog.choosing import OneGuide
from graybox.catalog.installed import installed_catalog
from graybox.cli import main
from graybox.model.scope import Scope
from graybox.validation.report import Report
from graybox.validation.runner import Validation
from tests.random_guides import random_guide
from tests.support import compile_guide, findings, guide_text

IDS = [listing.id for listing in installed_catalog().listings()]

SMALL = guide_text("""
    context utility "the utility"
      value north "Northern Power"
      value lake "Lakeside Electric"
    table accounts "accounts"
      column account "account number"
    match only requests whose BGN01 is 13
    match the request by BGN06 to BGN02
    rule plain-text: every element has none of "#"
    situation response "a response": BGN01 is 11
    segment BGN "Beginning", required
      BGN01 "Purpose", required
        code 13 "Request"
        code 11 "Response"
      BGN02 "Reference"
        rule fresh: is never reused
      BGN03 "Date"
        rule recent: is on or before the processing date
      BGN06 "Reference of the request"
        rule cited: required on response, otherwise not used
        rule answers: is the same as the request's BGN02
    loop N1*8R "Customer"
      rule customer: required when utility is lake
      rule renamed: required when fact "the customer has a new name"
      N102 "Name", required
        rule short-name: has at most 20 characters, warning
        rule known: is found in accounts
      segment N3 "Street"
        rule street: optional
        N301 "Street"
""")


@pytest.fixture(scope="module")
def small():
    return generate(compile_guide(SMALL))


def judged(validator, sample):
    validation = Validation(OneGuide(validator), sample.context, sample.request)
    return Report(validation.outcomes(sample.edi), validation.standard)


def assert_holds(validator, deck):
    assert any(sample.rule is None for sample in deck.samples)
    for sample in deck.samples:
        report = judged(validator, sample)
        assert report.valid is sample.valid, sample.file
        assert sample.rule in {finding.rule for finding in findings(report)} if sample.rule else sample.valid
    accounted = {sample.rule for sample in deck.samples} | {entry.rule for entry in deck.missing}
    assert {rule.id for place in Scope.of(validator.guide).places() for rule in place.rules} <= accounted


@pytest.mark.parametrize("guide_id", IDS)
def test_a_bundled_guides_samples_get_the_verdicts_that_they_claim(catalog, guide_id):
    validator = catalog.validator(guide_id)
    deck = generate(validator)
    assert_holds(validator, deck)
    assert len(deck.broken) >= 0.95 * len(deck.expected)


@pytest.mark.parametrize("seed", range(12))
def test_a_random_guides_samples_hold(seed):
    validator = compile_guide(random_guide(seed))
    deck = generate(validator)
    assert_holds(validator, deck)
    assert len(deck.broken) >= 0.8 * len(deck.expected)  # a random rule may well be impossible to break


@pytest.mark.parametrize("rule", ["plain-text", "cited", "answers", "customer", "short-name", "BGN/BGN01:codes"])
def test_a_sample_breaks_its_rule_and_no_other(small, rule):
    (sample,) = (sample for sample in small.samples if sample.rule == rule)
    assert [finding.rule for finding in findings(judged(compile_guide(SMALL), sample))] == [rule]
    assert sample.valid is (rule == "short-name")


def test_the_smallest_sample_has_only_what_its_context_requires(small):
    edi = {sample.file: sample.edi for sample in small.samples}
    assert "N1*8R" not in edi["valid/any-utility-north-smallest.edi"]
    assert "N1*8R" in edi["valid/any-utility-lake-smallest.edi"]
    assert "N3*" not in edi["valid/any-utility-lake-smallest.edi"]
    assert "N3*" in edi["valid/any-utility-lake-fullest.edi"]


def test_only_a_response_comes_with_a_request_and_that_is_valid(small):
    samples = {sample.file: sample for sample in small.samples}
    assert samples["valid/any-smallest.edi"].request is None
    response = samples["valid/response-smallest.edi"]
    assert "BGN*13*" in response.request
    validation = Validation(OneGuide(compile_guide(SMALL)), response.context)
    assert Report(validation.outcomes(response.request), validation.standard).valid


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ("known", "It needs a reference table."),
        ("fresh", "It needs history."),
        ("renamed", "It needs a fact"),
        ("recent", "It needs the processing date."),
        ("street", "nothing can break it"),
        ("BGN/BGN01:usage", "X12 requires the same"),
    ],
)
def test_a_rule_without_a_sample_is_listed_with_the_reason(small, rule, reason):
    assert reason in dict(small.missing)[rule]


def test_a_situation_with_no_valid_transaction_is_named():
    deck = generate(compile_guide(SMALL + "rule requests-only: BGN01 is 13\n"))
    assert "a response" in deck.unmet


def test_the_command_writes_files_that_get_the_verdicts_in_its_index(tmp_path):
    guide, out = tmp_path / "small.guide", tmp_path / "deck"
    guide.write_text(SMALL)
    assert CliRunner().invoke(main, ["samples", str(guide), "--out", str(out)]).exit_code == 0
    for entry in json.loads((out / "index.json").read_text()):
        assert list(entry) == ["file", "valid", "context", "request", "rule"]
        request = entry["request"] and (out / entry["request"]).read_text()
        report = graybox.validate((out / entry["file"]).read_text(), guide, entry["context"], request)
        assert report.valid is entry["valid"]
    assert {"rule": "fresh", "reason": "It needs history."} in json.loads((out / "missing.json").read_text())


def test_a_folder_that_cannot_be_made_is_a_wrong_call(tmp_path):
    (tmp_path / "file").touch()
    result = CliRunner().invoke(main, ["samples", "naesb-814-cancel-request", "--out", str(tmp_path / "file/deck")])
    assert (result.exit_code, "cannot be written" in result.output) == (2, True)


def test_samples_are_the_same_under_any_hash_seed(tmp_path):
    guide, decks = tmp_path / "random.guide", []
    guide.write_text(random_guide(3))
    for seed in "12":
        out = tmp_path / seed
        command = [sys.executable, "-c", "from graybox.cli import main; main()", "samples", guide, "--out", out]
        subprocess.run(command, check=True, capture_output=True, env={**os.environ, "PYTHONHASHSEED": seed})
        decks.append({path.relative_to(out): path.read_bytes() for path in out.rglob("*.*")})
    assert decks[0] == decks[1]
