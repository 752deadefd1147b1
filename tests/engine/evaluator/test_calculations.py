"""Rules about money, usage and time: what they pass, what they refuse, and what a finding says."""

from datetime import date

import pytest

from graybox.catalog.choosing import OneGuide
from graybox.language import GuideError
from graybox.validation.runner import Validation
from tests.billing import edited, guide_with, judged, sent, validation
from tests.support import compile_guide, unchecked

MOMENT = "DTM02 at DTM03 in time zone DTM04"
PERIOD = "the period from DTM*150.DTM02 to DTM*151.DTM02"

# A place, a rule that the sound transaction keeps, and an edit that breaks it once.
RULES = [
    ("TDS01", "is at most 50", "TDS*5000>TDS*5001"),
    ("TDS01", "is 50.00 or 0", "TDS*5000>TDS*50"),
    ("TDS01", "is within 0.02 of 50", "TDS*5000>TDS*4997"),
    ("TDS01", "is equal to (the sum of SAC05 where SAC01 is C) plus the sum of TXI02", "CT*1.25>CT*1.26"),
    ("TDS01", "is equal to the sum of SAC05 where SAC01 is C plus the sum of TXI02", "SAC*N>SAC*C"),
    ("TDS01", "is at least the sum of (SAC08 times SAC10) where SAC01 is C and IT109 is not METER", "**250>**999"),
    ("TDS01", "is equal to (the sum of (SAC08 times SAC10) rounded to 2 places) plus 6.67", "3.333>3.335"),
    ("TDS01", "is at least the sum of SAC05 where SAC05 is within 0.01 of SAC08 times SAC10", "TDS*5000>TDS*4332"),
    ("TDS01", "is more than the largest SAC05 plus the smallest of TXI02 times 2", "*750>*4750"),
    ("TDS01", "is equal to 10 plus the sum of SAC08 times SAC10 where SAC01 is C", "**250>**251"),
    ("top", "the sum of SAC08 times SAC10 divided by the number of SAC is 10.83325", "**250>**251"),
    ("TDS01", "is at least TXI02 times 40", "CT*1.25>CT*1.26"),
    ("top", "the sum of SAC05 divided by the number of SAC is less than 13", "*750>*950"),
    ("top", "TDS01 divided by 3 times 3 is 50", "TDS*5000>TDS*5001"),
    ("top", "TDS01 minus 10 minus 5 times 2 is equal to 30", "TDS*5000>TDS*5001"),
    ("top", "100 is at least TDS01 times 2", "TDS*5000>TDS*5001"),
    ("top", "(the number of IT1 where metered) is 1", "ACCOUNT>METER"),
    ("top", "(the number of IT1 where the sum of SAC05 is more than 30) is at most 1", "*750>*7500"),
    ("top", "(the number of IT1 where IT101 is not equal to the previous IT101 plus 1) is 0", "IT1*2>IT1*3"),
    ("top", "(the number of SLN where SAC has (SAC08 is sent)) is equal to 3", "*750>*750***1"),
    ("top", "every (SAC08 times SAC10) is at most 20", "**160>**161"),
    ("top", "every IT1 has (the sum of SAC05 is at most 40)", "*2000>*2001"),
    ("top", "the last IT1 is metered", "METER>RATE"),
    ("top", "the last SAC05 is less than the first SAC05", "*750>*2000"),
    ("top", "(the first SAC05 where SAC01 is N) is equal to 3.33", "*333*>*334*"),
    ("IT1", "the sum of amount is at most 42.5", "CT*1.25>CT*1.26"),
    ("IT1", "every amount is at most 20", "*2000>*2001"),
    ("IT1", "the sum of SAC05 is less than the previous (the sum of SAC05)", "*750>*7500"),
    ("IT1", "not the previous IT1 is metered", "ACCOUNT>METER"),
    ("IT101", "is 1 unless the previous IT1 is sent", "IT1*1>IT1*0"),
    ("IT101", "is at least the first IT101", "IT1*2>IT1*0"),
    ("SLN01", "is equal to the previous one plus 1", "SLN*2>SLN*3"),
    ("TXI02", "is equal to the previous TXI02", "CT*1.25>CT*1.3"),
    ("TXI02", "is equal to the sum of SAC05 times 0.03125", "ST*1.25>ST*1.3"),
    ("SAC05", "is equal to SAC08 times SAC10 rounded to 2 decimal places", "3.333>3.335"),
    ("SAC05", "is equal to SAC08 times SAC10 rounded down to 2 decimal places", "3.333>3.34"),
    ("SAC05", "is within (SAC05 times 0.001) of SAC08 times SAC10", "3.333>3.34"),
    ("SAC", "SAC08 times SAC10 is within 0.01 of SAC05", "*333*>*335*"),
    ("SAC", "SAC08 times SAC10 is at most the previous (SAC08 times SAC10)", "**160>**161"),
    ("BIG01", "is a business day", "20260406>20260405"),
    ("BIG01", "is on or after 2026-04-06", "20260406>20260405"),
    ("BIG01", "is 2026-04-06", "20260406>20260405"),
    ("BIG01", "is on or before GS04 plus 1 month plus 4 days", "20260406>20260407"),
    ("BIG01", "is on or after ISA09", "20260406>20260301"),
    ("BIG01", "is on or after ITD06 minus 3 business days", "20260406>20260403"),
    ("ITD06", "is the same day as BIG01 plus ITD07 days", "*3~>*4~"),
    ("ITD06", "is equal to BIG01 plus (ITD07 times 2 minus 3) business days", "*3~>*4~"),
    ("ITD06", "is at most 4 business days after BIG01", "20260409>20260411"),
    ("ITD06", "is at least 1 year before 2027-04-09", "20260409>20260410"),
    ("ITD06", "is within 1 week of BIG01", "20260409>20260329"),
    ("ITD06", "BIG01 plus ITD07 days is a business day", "*3~>*5~"),
    ("top", "ITD06 minus BIG01 is equal to ITD07", "*3~>*4~"),
    ("top", "ITD06 minus BIG01 is at most 5 business days", "20260409>20260414"),
    ("BIG02", "the last 4 characters of BIG02 is 7710", "7710>7711"),
    ("BIG02", "starts with bILL ignoring case", "Bill>Bull"),
    ("BIG02", "the last 1 character of BIG02 is the same as the last 1 character of BIG08", "7710>7711"),
    ("BIG02", "is not the same as the first IT109 ignoring case", "Bill-7710>account"),
    ("BIG02", "is not the same as ISA06", "Bill-7710>614882307"),
    ("total", "is equal to the sum of PTD*PM.QTY02 with the same REF*MG.REF02", "QD*7~DTM>QD*7.001~DTM"),
    ("total", "is at least the sum of PTD*PM.QTY02 where DTM*582.DTM03 is 0145", "QD*1.5>QD*.4"),
    ("start", "is on or after the first DTM02", "150*20260301>150*20260302"),
    ("start", "is on or before the earliest DTM*582.DTM02", "150*20260301>150*20260309"),
    ("start", "is after the previous DTM*151.DTM02 with the same REF*MG.REF02", "MG*B>MG*A"),
    ("QTY02", "is at most the previous QTY02 where QTY01 is QD", "KA*.5>KA*.6"),
    ("QTY02", "is equal to the largest QTY02", "KA*.5>KA*.4"),
    ("PTD*BO", f"{PERIOD} does not overlap another with the same REF*MG.REF02", "MG*B>MG*A"),
    ("PTD*BO", "DTM*151.DTM02 minus DTM*150.DTM02 is at most 30 days", "20260331>20260401"),
    ("PTD*PM", "the largest (QTY02 minus the previous QTY02) is 0", "KA*.5>KA*.6"),
    ("DTM03", f"{MOMENT} is 15 minutes after the previous one", "0300*ED>0300*ES"),
    ("DTM03", f"{MOMENT} is unique within PTD", "0300*ED>0245*ED"),
    ("DTM03", 'DTM02 at DTM03 in time zone "America/New_York" is 15 minutes after the previous one', "0300>0315"),
    ("DTM03", f"{MOMENT} minus the first ({MOMENT}) is at most 30 minutes", "0300*ED>0301*ED"),
    ("DTM03", "DTM02 followed by DTM03 is unique within PTD", "0145>0130"),
    ("DTM03", "DTM02 at DTM03 is after 2026-03-08 at 0100", "0130>0100"),
]


@pytest.mark.parametrize(("place", "rule", "edit"), RULES)
def test_a_rule_passes_a_sound_transaction_and_finds_one_fault(place, rule, edit):
    rules = {place: f"rule x: {rule}"}
    sound, broken = validation(rules).report(sent(edited(rules)) + sent(edited(rules, edit))).transactions
    assert (sound.findings, sound.unchecked) == ((), ())
    assert [finding.rule for finding in broken.findings] == ["x"]


@pytest.mark.parametrize(
    ("place", "rule", "edit", "found"),
    [
        ("TDS01", "is at most 50", "TDS*5000>TDS*5300", "It is 53.00."),
        (
            "TDS01",
            "is equal to (the sum of SAC05 where SAC01 is C) plus the sum of TXI02",
            "TDS*5000>TDS*5300",
            "It is 53.00. The sum of SAC05 (where SAC01 is C) is 47.50 and the sum of TXI02 is 2.50, "
            "which makes 50.00.",
        ),
        (
            "SAC05",
            "is within 0.01 of SAC08 times SAC10",
            "*333*>*335*",
            "It is 3.35. SAC08 is 3.333 and SAC10 is 1, which makes 3.333.",
        ),
        ("top", "TDS01 divided by 3 is 1", "SLN>SLN", "TDS01 is 50.00, which makes 16.666666666666…."),
        (
            "ITD06",
            "is at most 3 business days after BIG01",
            "20260409>20260410",
            "It is 2026-04-10. BIG01 is 2026-04-06, which makes 2026-04-09.",
        ),
        ("BIG02", "is the same as ISA06", "SLN>SLN", 'It is "Bill-7710". ISA06 is "614882307".'),
        (
            "SAC",
            "SAC05 divided by SAC10 is at most 5",
            "**250>**0",
            "SAC05 is 20.00 and SAC10 is 0. That makes a division by zero.",
        ),
        ("top", "the sum of IT101 is at least 1", "IT1*2>IT1*B", '"B" is not a number.'),
        (
            "PTD*BO",
            f"{PERIOD} does not overlap another",
            "BPT>BPT",
            "The period is from 2026-03-01 to 2026-03-31, and that of segment 3 is from 2026-03-01 to 2026-03-15.",
        ),
    ],
)
def test_a_finding_shows_its_working(place, rule, edit, found):
    assert [finding.found for finding in judged({place: f"rule x: {rule}"}, edit).findings] == [found]


def test_a_division_by_zero_in_a_usages_condition_is_a_finding_unless_the_rule_steps_around_it():
    no_terms, rule = ("ITD******20260409*3~>", "TDS*5000>TDS*0"), "required when 1 divided by TDS01 is more than 5"
    assert [each.found for each in judged({"ITD": rule}, *no_terms).findings] == ["That makes a division by zero."]
    assert judged({"ITD": f"{rule} and TDS01 is not 0"}, *no_terms).valid


@pytest.mark.parametrize("edit", ["*2000*>*20.00*", "SAC*C>SAC*X", "SAC*C****750>SAC*C", "~SAC*C****750>"])
def test_a_faulty_operand_keeps_its_sum_silent(edit):
    result = judged({"TDS01": "rule x: is equal to 2.5 plus the sum of SAC05 where SAC01 is C"}, edit)
    assert [finding.segment for finding in result.findings] == ["SAC"]


def test_a_wrong_charge_is_not_reported_again_in_the_total():
    rules = {"SAC05": "rule x: is within 0.01 of SAC08 times SAC10", "TDS01": "is at most the sum of SAC05"}
    assert [finding.rule for finding in judged(rules, "*2000*>*200*").findings] == ["x"]


def test_a_sum_of_nothing_is_0_but_nothing_has_no_largest():
    no_tax = "TXI*ST*1.25~TXI*CT*1.25~>"
    assert not judged({"TDS01": "is at most the sum of TXI02"}, no_tax).valid
    assert judged({"TDS01": "is at most the largest TXI02"}, no_tax).valid


def test_a_format_reads_implied_decimals_where_it_is_used():
    rules = {"top": 'format small "small": is at most 50', "TDS01": "is written as small"}
    assert [judged(rules, edit).valid for edit in ("TDS>TDS", "TDS*5000>TDS*5001")] == [True, False]


def test_without_an_envelope_a_rule_about_it_is_unchecked():
    rules = {"BIG02": "rule x: is the same as GS02"}
    report = validation(rules).report(sent(edited(rules), is_enveloped=False))
    assert (report.valid, unchecked(report)) == (True, [("x", "envelope")])


@pytest.mark.parametrize(
    ("start", "shift", "end"),
    [
        ("20260131", "plus 1 month", "2026-02-28"),
        ("20240229", "plus 1 year", "2025-02-28"),
        ("20260331", "minus 13 months", "2025-02-28"),
        ("20260404", "plus 1 business day", "2026-04-06"),
        ("20260405", "minus 1 business day", "2026-04-03"),
        ("20260405", "plus 0 business days", "2026-04-05"),
        ("20260702", "plus 1 business day", "2026-07-06"),
        ("20261125", "plus 1 business day", "2026-11-30"),
        ("20261130", "minus 2 business days", "2026-11-24"),
    ],
)
def test_dates_move_by_months_and_past_the_guides_holidays(start, shift, end):
    rules = {"heading": 'holiday calendar "US, 2026-11-27"', "top": f"rule: BIG01 {shift} is before 2000-01-01"}
    (finding,) = judged(rules, f"20260406>{start}").findings
    assert finding.found.endswith(f"which makes {end}.")
    assert ("except US holidays and 2026-11-27." in finding.expected) is ("business" in shift)


def test_the_processing_date_can_be_calculated_with():
    rules = {"BIG01": "is at most 2 business days before the processing date"}
    assert [judged(rules, processing_date=date(2026, 4, day)).valid for day in (8, 9)] == [True, False]


@pytest.mark.parametrize(
    ("times", "is_valid"),
    [
        ("0045 0100 0115 0130 0145 0100 0115 0130 0145 0200 0215", True),
        ("0130 0145 0200", False),
        ("0145 0100 0115 0130 0145 0100", False),
    ],
)
def test_prevailing_time_has_an_hour_twice_when_clocks_go_back(times, is_valid):
    rules = {"DTM03": f"rule: {MOMENT} is 15 minutes after the previous one and {MOMENT} is unique"}
    body = "BPT*00~PTD*PM~REF*MG*A~" + "".join(f"QTY*QD*1~DTM*582*20261101*{time}*ET~" for time in times.split())
    assert validation(rules).report(sent(body)).valid is is_valid


@pytest.mark.parametrize(("word", "is_valid"), [("to", True), ("through", False)])
def test_a_period_may_start_on_the_day_that_another_runs_to_but_not_through(word, is_valid):
    rules = {"PTD*BO": f"rule: {PERIOD.replace(' to ', f' {word} ')} does not overlap another"}
    assert judged(rules, "150*20260301~DTM*151*20260331>150*20260315~DTM*151*20260331").valid is is_valid


def test_a_code_may_be_allowed_only_when_something_holds():
    rules = {"BIG08": 'code 05 "Replacement", only when TDS01 is more than 0'}
    assert judged(rules, "**00>**05").valid
    (finding,) = judged(rules, "**00>**05", "TDS*5000>TDS*0").findings
    assert (finding.rule, finding.expected) == (
        "BIG/BIG08:code-05",
        "BIG08 must not be 05 unless TDS01 is more than 0.",
    )


def test_the_new_words_are_still_free_as_names_and_codes():
    names = ["previous", "sum", "first", "last", "where", "times", "of", "days", "within", "one", "holiday", "at"]
    top = [f'situation {name} "{name}": BIG02 is not SUM, WITHIN, PREVIOUS, TIMES or WHERE' for name in names]
    top += [f"rule: {' and '.join(names)}", "rule: BIG02 is not within when sum", 'table zone "zones"']
    top += [f'  column {name} "{name}"' for name in ("key", "sum", "first", "previous", "largest")]
    top += [f"rule: the {name} of BIG02 in zone is A" for name in ("sum", "first", "previous", "largest")]
    row = dict.fromkeys(("sum", "first", "previous", "largest"), "A")
    result = judged({"top": "\n".join(top)}, tables={"zone": {"Bill-7710": row}})
    assert (result.findings, result.unchecked) == ((), ())


@pytest.mark.parametrize(
    ("place", "rule", "advice"),
    [
        ("TDS01", "is equal to SAC08 times SAC10", "in their loop"),
        ("TDS01", "is the sum of SAC05", "is equal to"),
        ("TDS01", "is equal to 2 times SAC10 where SAC01 is C", "the sum of (A times B) where"),
        ("TDS01", "is equal to the sum of SAC05 plus TXI02", "ends before it"),
        ("TDS01", "is equal to the sum of SAC05 where SAC05 is more than 0 plus the sum of TXI02", "with brackets"),
        ("TDS01", "is equal to the sum of SAC05 where SAC01 is C or is 0", "with brackets"),
        ("top", "the number of IT1 where metered is at most 1", "with brackets"),
        ("IT101", f"is equal to {'the sum of SAC05 with the same (' * 9}IT101{')' * 9}", "at most 200 kinds"),
        ("TDS01", "is equal to the sum of SAC", "whole segment"),
        ("TDS01", "is equal to the sum of BIG01", "this is a date"),
        ("TDS01", "is equal to the previous TDS01", "inside a loop that repeats"),
        ("TDS01", "is equal to TDS01 divided by 0", "divided by 0"),
        ("TDS01", "is equal to (BIG08 is 00) plus 1", "not a condition"),
        ("ITD06", "is before BIG01 plus 3", "plus 3 days"),
        ("ITD06", "is before BIG01 plus 15 minutes", "without a time"),
        ("ITD06", "is before 2026-02-30", "not a real date"),
        ("ITD06", "is at most 2026-02-03", 'compare dates with "before"'),
        ("ITD06", "is within 3 of BIG01", "within 3 days of"),
        ("BIG02", "is the same as ISA17", "ISA01 to ISA16"),
        ("BIG02", "has only digits ignoring case", '"ignoring case" goes with'),
        ("DTM03", 'DTM02 at DTM03 in time zone "../Eastern" is unique', "no time zone"),
        ("TDS01", "is equal to the average of SAC05", "divided by the number of"),
        ("TDS01", "is equal to the total of SAC05", "the sum of"),
        ("SAC05", "is equal to SAC08 * SAC10", "A times B"),
        ("SAC05", "is equal to SAC08 multiplied by SAC10", "A times B"),
        ("SAC05", "is equal to the square root of SAC10", "has no"),
        ("SAC05", "is equal to SAC08 less SAC10", "A minus B"),
        ("SAC05", "is equal to 5 percent of SAC10", "times 0.05"),
        ("SAC05", "is between 1 and 5", "is at least"),
        ("SAC05", "is equal to SAC08 rounded", "rounded to 2 decimal places"),
        ("SAC05", "is equal to SAC08 rounded to 2 places plus 1", "brackets"),
        ("SAC05", "is equal to the next SAC05", "the previous"),
        ("SAC05", "is at most $5", "plain digits"),
    ],
)
def test_a_mistake_gets_advice(place, rule, advice):
    with pytest.raises(GuideError) as raised:
        compile_guide(guide_with({place: f"rule x: {rule}"}))
    assert advice in str(raised.value)
    assert "unless" not in str(raised.value)


def test_an_unknown_holiday_calendar_is_refused():
    with pytest.raises(GuideError, match='"MON" is no holiday calendar'):
        compile_guide(guide_with({"heading": 'holiday calendar "US, MON"'}))


@pytest.mark.parametrize(
    ("rules", "edit"),
    [
        ({"TDS01": "is equal to the sum of SAC05 plus the sum of TXI02 minus 3.33"}, "*750>*700~SAC*C****50"),
        ({"top": "the number of ITD is 2"}, "*3~>*3~ITD******20260410~"),
        ({"PTD*BO": "the sum of QTY02 is at least 1.5"}, "QTY*QD*1.5>QTY*QD*1~QTY*QD*.5"),
    ],
)
def test_no_total_is_worked_out_without_a_segment_that_is_one_too_many(rules, edit):
    assert [finding.kind for finding in judged(rules, edit).findings] == ["repeated"]


def test_waiving_a_repeat_lets_no_wrong_total_pass():
    rules = {"top": 'waive rule "IT1/SLN/SAC:repeats"', "TDS01": "rule total: is equal to the sum of SAC05 plus 99"}
    findings = judged(rules, "*750>*750~SAC*C****50").findings
    assert [(finding.kind, finding.severity) for finding in findings] == [
        ("repeated", "warning"),
        ("rule-broken", "error"),
    ]


def test_no_total_is_worked_out_without_the_segments_past_x12s_own_limit():
    text = guide_with({"TDS01": "is equal to the sum of TXI02 plus 47"}).replace("040, O]", "040, O, max 2]")
    body = edited({}, "CT*1.25>CT*1.25~TXI*LS*.5")
    (result,) = Validation(OneGuide(compile_guide(text))).report(sent(body)).transactions
    assert [(finding.kind, finding.layer) for finding in result.findings] == [("repeated", "x12")]
