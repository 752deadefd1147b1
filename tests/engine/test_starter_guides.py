"""The made-up Heron market's guides, and the 824 with which it rejects an invoice or a usage report."""

import shutil

import pytest

import graybox
from graybox.catalog import installed_catalog
from tests.support import ROOT, findings, group, interchange

HERON = ROOT / "examples" / "heron"
INVOICE, ADVICE, USAGE = (HERON / f"heron-{number}.guide" for number in (810, 824, 867))


def example(path, *edits):
    edi = installed_catalog().validator(path).guide.examples[0].edi
    for old, new in edits:
        assert old in edi
        edi = edi.replace(old, new, 1)
    return edi


def reject_of(edi, path):
    return graybox.validate(edi, path).reject_response()


@pytest.mark.parametrize("number", [810, 820, 824, 867])
def test_each_is_sound_and_says_that_it_is_made_up(number):
    path = HERON / f"heron-{number}.guide"
    assert graybox.load_guide(path).check() == []
    assert 'notice "Made up.' in path.read_text()


@pytest.mark.parametrize(
    ("number", "old", "new", "rule"),
    [
        (810, "*.04712*", "*.04812*", "charge-arithmetic"),
        (810, "TXI*ST*2.61", "TXI*ST*2.62", "tax-arithmetic"),
        (810, "C310***200", "C310***300", "total"),
        (810, "20260427", "20260417", "time-to-pay"),
        (810, "CTT*1", "CTT*2", "line-count"),
        (820, "*-7.75", "*-7.85", "paid-as-adjusted"),
        (820, "**49.92*49.92", "**49.92*50", "paid-in-full"),
        (820, "20260424", "20260425", "settles-on-business-day"),
        (824, "DTM*050*20260406", "DTM*050*20260401", "rejected-in-time"),
        (867, "*7218", "*7219", "usage-from-readings"),
        (867, "PTD*SU~\nQTY*QD*120", "PTD*SU~\nQTY*QD*121", "account-total"),
        (867, "QTY*QD*41.5", "QTY*QD*43.5", "intervals-add-up"),
        (867, "0315*ED", "0315*ES", "quarter-hours"),
    ],
)
def test_one_wrong_figure_breaks_its_own_rule(number, old, new, rule):
    path = HERON / f"heron-{number}.guide"
    assert [finding.rule for finding in findings(graybox.validate(example(path, (old, new)), path))] == [rule]


def test_an_invoice_that_is_a_cent_out_gets_its_824_in_a_group_of_824s():
    edi = interchange(group(example(INVOICE, ("TDS*4992", "TDS*4993")), kind="IN", number="77"))
    reject = reject_of(edi, INVOICE)
    lines = reject.split("~\n")
    assert (lines[1][:6], lines[2]) == ("GS*AG*", "ST*824*0001")
    assert lines[6:10] == [
        "OTI*TR*TN*INV30418*****77**810",
        "REF*12*55018279",
        "TED*848*SUM",
        "NTE*ADD*TDS01 BREAKS RULE TOTAL",
    ]
    assert findings(graybox.validate(reject, ADVICE)) == []


def test_a_usage_report_is_rejected_as_a_whole_with_each_reason():
    reject = reject_of(example(USAGE, ("U77120", ""), ("0315*ED", "0330*ED"), ("*7218", "*7219")), USAGE)
    assert [line for line in reject.split("~\n") if line.startswith(("OTI", "TED"))] == [
        "OTI*TR*TN*UNKNOWN*******867",
        "TED*848*API",
        "TED*848*SUM",
        "TED*848*DIV",
    ]
    assert findings(graybox.validate(reject, ADVICE)) == []


def test_a_valid_invoice_gets_no_824():
    assert reject_of(example(INVOICE), INVOICE) == ""


@pytest.fixture
def changed_market(tmp_path):
    def change(path, old, new):
        shutil.copytree(HERON, tmp_path, dirs_exist_ok=True)
        assert old in path.read_text()
        (tmp_path / path.name).write_text(path.read_text().replace(old, new))
        return tmp_path / INVOICE.name

    return change


def test_an_explanation_is_cut_to_fit_its_element(changed_market):
    path = changed_market(ADVICE, "[352 M AN 1/80]", "[352 M AN 1/12]")
    assert "NTE*ADD*TDS01 BREAKS~" in reject_of(example(INVOICE, ("TDS*4992", "TDS*1")), path)


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [("TED*848", "TXI*848", "start with a segment of the X12 824"), ("copy REF*12", "copy TDS", "no place for TDS")],
)
def test_a_draft_may_send_only_what_the_other_set_has(changed_market, old, new, advice):
    path = changed_market(INVOICE, old, new)
    assert advice in str(graybox.load_guide(path).check())
    with pytest.raises(graybox.GrayboxError, match=advice):
        reject_of(example(INVOICE), path)


def test_a_rejects_guide_must_name_its_functional_group(changed_market):
    with pytest.raises(graybox.GrayboxError, match="functional group of heron-824"):
        reject_of(example(INVOICE), changed_market(ADVICE, ", functional group AG", ""))
