import re
from datetime import date

import pytest
from click.testing import CliRunner

import graybox
from graybox.analysis import compare
from graybox.catalog import installed_catalog
from graybox.cli import main
from graybox.model.waivers import rule_owners
from graybox.validation import Unpacker, pack_outcomes

BASE = """\
guide base "Base"
  version "1"
  transaction 814 in X12 004010
segment BGN "Beginning", required
  BGN01 "Purpose", required
    code 13 "Request"
  BGN02 "Reference", required
    rule digits: has only digits, reject with A13
    rule short: has at most 4 characters
  BGN03 "Date", required
loop LIN "Item", required
  LIN02 "Qualifier", required
  LIN03 "Service", required
  segment REF*12 "Account", required
    REF02 "Number", required
  segment REF*45 "Old account"
    rule no-old: not used
    REF02 "Number", required
      rule old-digits: has only digits
"""
ISA = "ISA*00*          *00*          *01*{0}      *01*614882307      *260302*0930*U*00401*000000101*0*T*>~"


def edi(bgn="BGN*13*12*20260302", refs="REF*12*1", sender="402117583"):
    body = [bgn, "LIN**SH*EL", *refs.split()]
    segments = [f"GS*GE*{sender}*614882307*20260302*0930*1*X*004010", "ST*814*0001", *body, f"SE*{len(body) + 2}*0001"]
    return ISA.format(sender) + "~".join([*segments, "GE*1*1", "IEA*1*000000101", ""])


LETTERS = edi("BGN*13*AB*20260302")


def verdicts(report):
    return [(f.rule, f.severity, f.waived) for result in report.transactions for f in result.findings]


@pytest.fixture
def base(tmp_path):
    (path := tmp_path / "base.guide").write_text(BASE)
    return path


def extension(base, line):
    (path := base.with_name("lenient.guide")).write_text(f'guide lenient "Lenient"\n  extends base\n\n{line}\n')
    return path


def test_a_waived_error_is_a_warning_that_says_so(base):
    report = graybox.validate(LETTERS, base, waive=["digits"])
    (finding,) = report.to_dict()["transactions"][0]["findings"]
    assert report.valid
    assert (finding["severity"], finding["waived"], finding["reject_code"]) == ("warning", True, None)
    assert finding["message"].endswith("[rule digits, waived]")
    assert not graybox.validate(LETTERS, base).valid


@pytest.mark.parametrize(
    ("data", "rule", "other"),
    [
        (edi("BGN*13*ABCDE*20260302"), "digits", "short"),
        (edi(refs="REF*12*1 REF*45*X"), "no-old", "old-digits"),
        (edi(refs="REF*11*1"), "LIN:segments", "LIN/REF*12:usage"),
    ],
)
@pytest.mark.parametrize("warm_up", [0, 10**9])
def test_a_waiver_hides_no_other_rules_error(base, monkeypatch, data, rule, other, warm_up):
    monkeypatch.setattr("graybox.evaluator.validator.WARM_UP", warm_up)
    assert len(verdicts(graybox.validate(data, base))) == 1
    assert set(verdicts(graybox.validate(data, base, waive=[rule]))) == {
        (rule, "warning", True),
        (other, "error", False),
    }


@pytest.mark.parametrize(
    "data",
    [
        edi("BGN*11*ABCDE*20260230*0930"),
        edi(refs="REF*45 REF*12*1 REF*12*2 REF*11*1"),
        edi("BGN*13**20260302", ""),
        edi(refs="REF*12*1 REF*LONG*1"),
    ],
)
def test_waiving_every_rule_leaves_x12s_errors_and_the_997(base, data):
    strict = graybox.validate(data, base)
    lenient = graybox.validate(data, base, waive=rule_owners(installed_catalog().validator(base).guide))
    assert {f.layer for f in lenient.transactions[0].findings if f.severity == "error"} == {"x12"}
    assert re.findall("AK[^~]*", lenient.acknowledgment(1)) == re.findall("AK[^~]*", strict.acknowledgment(1))


@pytest.mark.parametrize(
    ("waive", "cause"),
    [(["digitz"], 'Did you mean "digits"'), (["too-long"], "X12 itself"), ("digits", "as a list"), (7, "as a list")],
)
def test_an_unknown_rule_is_a_wrong_call(base, waive, cause):
    with pytest.raises(graybox.GrayboxError, match=cause):
        graybox.validate(LETTERS, base, waive=waive)


def test_reading_writing_and_the_shell_take_waivers(base, tmp_path):
    (record,) = graybox.read(LETTERS, base, waive=["digits"])
    assert record.result.valid
    assert graybox.write([record.fields], base, waive=["digits"]).valid
    (file := tmp_path / "in.x12").write_text(LETTERS)
    for rule, status in (("digits", 0), ("short", 1), ("nothing", 2)):
        assert (
            CliRunner().invoke(main, ["validate", str(file), "--guide", str(base), "--waive", rule]).exit_code == status
        )


def test_a_jobs_stored_results_keep_the_mark(base):
    (result,) = graybox.validate(LETTERS, base, waive=["digits"]).transactions
    (unpacked,) = Unpacker().outcomes(pack_outcomes([result]))
    assert unpacked.findings[0].waived


def test_a_partners_waiver_is_its_own_and_ends_after_its_last_day(base, tmp_path):
    rows = "where,value,guide,waive,reason,until\nsender,402117583,base.guide,digits,Old system,6/30/2026\n"
    (table := tmp_path / "partners.csv").write_text(rows)

    def is_valid(sender, day):
        data = edi("BGN*13*AB*20260302", sender=sender)
        return graybox.validate(data, base, partners=table, processing_date=day).valid

    assert is_valid("402117583", date(2026, 6, 30))
    assert not is_valid("402117583", date(2026, 7, 1))
    assert not is_valid("999999999", date(2026, 6, 30))
    table.write_text(rows.replace("digits", "digit"))
    with pytest.raises(graybox.GrayboxError, match=r'row 2\. Cannot waive "digit"'):
        is_valid("402117583", None)


def test_one_line_of_an_extension_waives_a_rule_and_softens_its_sentence(base):
    path = extension(base, 'waive rule digits, because "old systems send letters"')
    assert verdicts(graybox.validate(LETTERS, path)) == [("digits", "warning", True)]
    guide = graybox.load_guide(path)
    sentence = next(rule["sentence"] for rule in guide.to_dict()["rules"] if rule["id"] == "digits")
    assert "should" in sentence.lower()
    assert "old systems send letters" in sentence
    assert guide.check() == []


@pytest.mark.parametrize("rule", ["digits", '"BGN/BGN01:codes"'])
def test_the_redline_says_that_ending_a_waiver_may_reject(base, rule):
    strict, lenient = (
        installed_catalog().validator(path).guide for path in (base, extension(base, f"waive rule {rule}"))
    )
    assert any(change.may_reject for change in compare(lenient, strict))
    assert not any(change.may_reject for change in compare(strict, lenient))


def test_a_waived_code_list_is_printed_as_such(base):
    path = extension(base, 'waive rule "BGN/BGN01:codes"')
    assert verdicts(graybox.validate(edi("BGN*11*12*20260302"), path)) == [("BGN/BGN01:codes", "warning", True)]
    element = installed_catalog().validator(path).guide.root.variants["BGN"][None].elements["BGN01"]
    assert [note.text for note in element.notes] == ["A code that is not listed draws only a warning."]


def test_an_extension_can_end_the_waiver_that_it_inherits(base):
    lenient = extension(base, "waive rule digits")
    (strict := lenient.with_name("strict.guide")).write_text(
        f'guide strict "Strict"\n  extends {graybox.load_guide(lenient).id}\nremove waiver digits\n'
    )
    assert verdicts(graybox.validate(LETTERS, strict)) == [("digits", "error", False)]


def test_a_guide_cannot_waive_a_rule_that_it_lacks(base):
    with pytest.raises(graybox.GrayboxError, match=r'line 4.*Did you mean "digits"'):
        graybox.load_guide(extension(base, "waive rule digitz"))


def test_a_waived_type_or_length_lets_rules_read_a_value_that_is_no_number(base):
    path = extension(base, "segment BGN\n  BGN02 [127 M N0 1/3]\n    rule small: BGN02 plus 1 is less than 500")
    report = graybox.validate(LETTERS, path, waive=["BGN/BGN02:attributes", "digits"])
    assert ("BGN/BGN02:attributes", "warning", True) in verdicts(report)
