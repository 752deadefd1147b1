"""One slip gives one finding, which says how to mend it. The verdict and the 997 stay those of what was sent."""

from random import Random
from textwrap import dedent
from unittest.mock import patch

import pytest

import graybox
from graybox.catalog.choosing import OneGuide
from graybox.evaluator.conditions import PluginFunction
from graybox.evaluator.slips import SlipFinder
from graybox.evaluator.slips.trial import rewritten
from graybox.evaluator.validator import Validator
from graybox.model.loading import load_guide
from graybox.model.text import GuideText
from graybox.validation.runner import Validation
from tests.engine.evaluator import planting
from tests.engine.reject_samples import ENROLLMENT, HEADING, reasons, request
from tests.support import (
    MOVE_IN,
    VIRGINIA,
    changed,
    enveloped,
    findings,
    group,
    guide_text,
    interchange,
    judge,
    places,
    texas,
    transaction,
)

STAR_IN_NAME = changed("N1*SJ", "N1*SJ*PRAIRIE*LIGHT ENERGY*1*614882307**41")
ESI_ID_IN_REF02 = changed("REF*Q5", "REF*Q5*10443720004418265")
METERS = """
    loop LIN, repeats
      LIN01
      LIN02
      LIN03
      segment REF*12, required
        REF02, required
      loop NM1*MQ, repeats
        NM102
        segment REF*MT, required
          REF02
        segment REF*TZ
          REF02
"""
ACCOUNT = "LIN*1*SH*EL~REF*12*5550001~NM1*MQ*3~REF*MT*KHMON~REF*TZ*07~"


def unterminated(*ends, body=MOVE_IN):
    text = transaction(body)
    for end in ends:
        text = text.replace(f"{end}~", end, 1)
    return text


def words(report):
    (finding,) = findings(report)
    return f"{finding.found} {finding.expected}"


@pytest.fixture
def trials():
    """The length of each repaired copy that is judged."""
    lengths = []

    def counted(sent, segments):
        lengths.append(len(segments := list(segments)))
        return rewritten(sent, segments)

    with patch("graybox.evaluator.slips.search.rewritten", counted):
        yield lengths


@pytest.mark.parametrize("plant", planting.SLIPS, ids=lambda plant: plant.__name__)
def test_a_slip_in_any_bundled_guides_examples_nearly_always_draws_exactly_one_error(catalog, plant):
    random, drawn = Random(1), []
    for segments, arguments in planting.examples(catalog):
        texts = list(plant(segments))
        drawn += filter(None, (planting.errors(text, arguments) for text in random.sample(texts, min(len(texts), 4))))
    assert len(drawn) > 100
    assert sum(len(errors) == 1 for errors in drawn) / len(drawn) >= 0.96
    slips = [errors[0].kind for errors in drawn if len(errors) == 1 and errors[0]._symptoms]
    assert slips.count(planting.SLIPS[plant]) / len(slips) >= 0.96


def test_a_line_without_its_terminator_is_named():
    report = texas(unterminated("ASI*7*021"))
    assert words(report) == 'This line lacks its "~", so REF*BLT is read as part of it. Add the "~" after "021".'
    assert [(f.kind, f.segment, f.position, f.line) for f in findings(report)] == [
        ("terminator-missing", "ASI", 12, 12)
    ]


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", ""),
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", " \n  "),
        lambda text: text.replace("*", "|").replace("~", "\x1c"),
        lambda text: interchange(group(text)),
        lambda text: interchange(group(text, transaction(number="0002"))).replace("\n", ""),
    ],
    ids=["no line breaks", "CRLF", "indented", "other delimiters", "enveloped", "with another"],
)
@pytest.mark.parametrize(("end", "segment"), [("ASI*7*021", "ASI"), ("DTM*375*20260309", "DTM")])
def test_a_missing_terminator_is_found_however_the_file_is_saved_and_also_just_before_se(saved, end, segment):
    assert places(texas(saved(unterminated(end)))) == [("terminator-missing", segment)]


def test_two_segments_on_one_line_lack_a_line_break_where_that_is_the_terminator():
    assert "lacks its line break" in words(texas(transaction().replace("021~\n", "021").replace("~", "")))


def test_several_lines_in_a_row_without_terminators_are_one_slip():
    assert words(texas(unterminated("ASI*7*021", "BLT*ESP", "PC*DUAL"))).endswith("and to the next 2 segments.")


def test_two_segments_that_run_into_a_valid_one_are_not_reported_as_a_wrong_count():
    body = changed("N3", "N2*ATTN", "N2*BILLING", "N3*418 PECAN HOLLOW LN")
    assert places(texas(unterminated("N2*ATTN", body=body))) == [("terminator-missing", "N2")]


def test_a_count_that_the_missing_terminator_does_not_explain_is_still_wrong():
    report = texas(unterminated("ASI*7*021").replace("SE*18", "SE*25"))
    assert places(report) == [("terminator-missing", "ASI"), ("count-wrong", "SE01")]


def test_a_name_that_ends_like_a_segment_id_is_no_missing_terminator():
    report = texas(transaction(changed("N1*8R", "N1*8R*ADA COOPER*92*5550001")))
    assert places(report) == [("not-used", "N103"), ("not-used", "N104")]


@pytest.mark.parametrize("name", ["PRAIRIE*LIGHT ENERGY", "PRAIRIE*LIGHT*ENERGY"])
def test_a_name_that_holds_the_separator_is_named(name):
    (finding,) = findings(texas(transaction(changed("N1*SJ", f"N1*SJ*{name}*1*614882307**41"))))
    assert (finding.kind, finding.element, finding.value) == ("separator-in-value", "N102", name)


@pytest.mark.parametrize(
    ("start", "sent", "element", "advice"),
    [
        ("REF*Q5", "REF*Q5*10443720004418265", "REF03", "Move the value from REF02 to REF03."),
        ("N4", "N4*78701", "N403", "Move the value from N401 to N403."),
        ("N1*SJ", "N1*SJ*PRAIRIE LIGHT ENERGY*1**614882307*41", "N104", "Move the value from N105 to N104."),
        ("N1*SJ", "N1*SJ**PRAIRIE*1*614882307**41", "N102", 'Remove one separator before "PRAIRIE".'),
        ("ASI", "ASI*7021", "ASI01", 'Add one separator between "7" and "021".'),
    ],
)
def test_a_value_in_the_wrong_element_is_sent_to_its_own(start, sent, element, advice):
    (finding,) = findings(texas(transaction(changed(start, sent))))
    assert (finding.kind, finding.element, finding.expected) == ("element-misplaced", element, advice)


def test_a_segment_that_is_one_separator_short_is_told_where_to_add_it():
    rate_ready = ENROLLMENT.replace("PC*DUAL", "PC*LDC") + "NM1*MQ*3*****32*ALL~REF*RB*R7~"
    report = graybox.validate(request(HEADING, rate_ready), VIRGINIA, {"utility": "dvp"})
    assert words(report).endswith('Add one separator before "32".')


def test_a_slip_that_breaks_only_the_guide_keeps_the_guides_rule_and_the_transaction_has_its_keys():
    (result,) = texas(transaction(ESI_ID_IN_REF02)).transactions
    assert [(finding.layer, finding.rule) for finding in result.findings] == [("guide", "LIN/REF*Q5/REF03:usage")]
    assert result.keys["ESI ID"] == "10443720004418265"


@pytest.mark.parametrize(
    ("start", "sent"),
    [
        ("REF*Q5", "REF*Q5*NO-SUCH-ID"),
        ("N1*8R", "N1*8R*ISAAC SE*92"),
        ("N1*SJ", "N1*SJ*PRAIRIE LIGHT ENERGY*7*614882307*X*41"),
        ("ASI", "ASI*9*099"),
    ],
)
def test_two_faults_that_no_repair_clears_stay_two(start, sent):
    report = texas(transaction(changed(start, sent)))
    assert [finding._symptoms for finding in findings(report)] == [None, None]


def test_a_missing_opening_segment_is_named_and_its_members_are_not_blamed():
    (finding,) = findings(judge(METERS, ACCOUNT.replace("NM1*MQ*3~", "")))
    assert (finding.kind, finding.segment, finding.qualifier, finding.line) == ("missing", "NM1", "MQ", 5)
    assert finding.found == "NM1*MQ is missing before REF*MT, segment 5."


def test_where_several_opening_segments_would_do_all_are_named():
    party = "loop {}\n  N102\n  segment N3\n    N301\n  segment N4\n    N401\n"
    guide = "segment N1*SJ\n  N102\n" + party.format("N1*BT") + party.format("N1*PK")
    assert "N1*BT or N1*PK seems to be missing" in words(judge(guide, "N1*SJ*A~N3*1 MILL RD~N4*AUSTIN"))


def test_a_loop_whose_opening_segment_is_sent_too_early_is_not_said_to_lack_it():
    body = [*MOVE_IN[:4], MOVE_IN[5], MOVE_IN[4], *MOVE_IN[6:]]
    assert words(texas(transaction(body))).endswith("N1*N1 belongs after N1*AY, segment 7.")


def test_swapped_segments_are_told_their_order():
    body = [*MOVE_IN[:9], MOVE_IN[10], MOVE_IN[9], *MOVE_IN[11:]]
    assert words(texas(transaction(body))).endswith("ASI belongs after LIN, segment 12.")


def test_a_segment_in_the_wrong_loop_is_sent_to_its_own_and_not_offered_other_qualifiers():
    (finding,) = findings(judge(METERS, "LIN*1*SH*EL~NM1*MQ*3~REF*MT*KHMON~REF*12*5550001"))
    assert (finding.rule, finding.expected) == ("LIN/NM1*MQ:segments", "REF*12 belongs before NM1*MQ, segment 4.")


def test_unrelated_slips_and_ordinary_faults_are_one_finding_each():
    body = changed("REF*Q5", "REF*Q5*10443720004418265", body=changed("N4***", "N4***787", body=STAR_IN_NAME))
    assert places(texas(unterminated("ASI*7*021", "SU*N", body=body))) == [
        ("rule-broken", "N403"),
        ("separator-in-value", "N102"),
        ("terminator-missing", "ASI"),
        ("element-misplaced", "REF03"),
        ("terminator-missing", "REF"),
    ]


def test_a_slip_in_the_segment_that_chooses_the_guide_does_not_leave_the_transaction_without_one(catalog):
    guide = catalog.validator("naesb-814-drop-request").guide
    segments = planting.segments_of(guide.examples[0].edi)
    for text in (next(planting.missing_terminators(segments)), next(planting.values_one_element_off(segments))):
        (result,) = graybox.validate(text, "naesb").transactions
        assert (result.guide, [finding.segment for finding in result.findings]) == (guide.id, ["BGN"])


@pytest.mark.parametrize("plant", planting.SLIPS, ids=lambda plant: plant.__name__)
def test_the_997_and_the_verdicts_are_those_of_what_was_sent(plant):
    texts = plant(planting.segments_of(transaction()))
    data = interchange(group(*(text.replace("*0001", f"*{number:04}") for number, text in enumerate(texts, start=1))))

    def answers():
        report = texas(data)
        acknowledged = [line for line in report.acknowledgment(1).splitlines() if line.startswith("AK")]
        return [result.valid for result in report.transactions], acknowledged

    with patch.object(SlipFinder, "explained", lambda _self, _transaction, verdict: verdict):
        as_sent = answers()
    assert answers() == as_sent


def test_a_reject_gives_one_reason_for_one_slip():
    report = graybox.validate(request(HEADING, ENROLLMENT.replace("021~", "021")), VIRGINIA, {"utility": "dvp"})
    assert reasons(report.reject_response()) == {"CE": ["A13"]}
    assert "ASI LACKS TERMINATOR" in report.reject_response()


def test_a_repaired_copy_leaves_nothing_in_the_history(tmp_path):
    history, slipped = tmp_path / "history.db", changed("BGN", "BGN*13**MVI0017*20260302*****16")
    assert places(texas(enveloped(slipped), history=history)) == [("element-misplaced", "BGN02")]
    assert texas(enveloped(number="000000102"), history=history).valid


def test_a_reused_reference_is_still_reported_beside_a_slip(tmp_path):
    texas(enveloped(), history=tmp_path / "history.db")
    report = texas(enveloped(ESI_ID_IN_REF02, number="000000102"), history=tmp_path / "history.db")
    assert places(report) == [("rule-broken", "BGN02"), ("element-misplaced", "REF03")]


def test_a_plugins_function_is_asked_once_about_a_value_however_many_repairs_are_tried(catalog):
    asked = []
    functions = {"is-known": PluginFunction("hill", lambda value: asked.append(value) or len(asked) > 1)}
    text = guide_text(f"{dedent(METERS)}segment BGN\n  BGN02\n    rule known: passes is-known\n")
    with patch.object(catalog, "function_names", lambda: functions):
        guide = load_guide(GuideText(text), catalog)
    data = transaction(f"BGN*13*R1*20260302~{ACCOUNT.replace('NM1*MQ*3~', '')}")
    report = Validation(OneGuide(Validator(guide, functions))).report(data * 2)
    assert [[f.segment for f in result.findings] for result in report.transactions] == [["BGN", "NM1"], ["NM1"]]
    assert asked == ["R1", "R1"]


def test_valid_transactions_and_ordinary_faults_are_judged_only_once(trials):
    bodies = [changed("REF*SU"), changed("REF*BLT", "REF*ZZ*ESP"), changed("ASI", "ASI*9*099"), MOVE_IN]
    assert [result.valid for result in texas(enveloped(*bodies)).transactions] == [False, False, False, True]
    assert trials == []


def test_a_long_transaction_is_repaired_by_excerpts_and_its_findings_have_their_true_places(trials):
    accounts = [ACCOUNT] * 400
    accounts[99] = ACCOUNT.replace("REF*12*", "REF*12**")
    accounts[199] = ACCOUNT.replace("NM1*MQ*3~", "")
    accounts[299] = ACCOUNT.replace("KHMON~", "KHMON")
    assert [(f.kind, f.line, f.loop) for f in findings(judge(METERS, "".join(accounts)))] == [
        ("element-misplaced", 499, "LIN loop 100"),
        ("missing", 1000, None),
        ("terminator-missing", 1500, "LIN loop 300, NM1*MQ loop 1"),
    ]
    assert max(trials) < 150


def test_a_file_of_hopeless_transactions_soon_gets_few_trials(trials, monkeypatch):
    hopeless = transaction("N3*A~N4*B~REF*SU*N~PER*IC~" * 5)
    monkeypatch.setattr("graybox.evaluator.slips.search._CREDIT", 1000)
    assert not texas(hopeless * 40).valid
    assert len(trials) < 4 * 40


def test_after_that_one_with_many_findings_gets_no_trial_and_one_slip_is_still_explained(trials, monkeypatch):
    monkeypatch.setattr("graybox.evaluator.slips.search._CREDIT", 0)
    assert not texas(transaction("N3*A~N4*B~REF*SU*N~PER*IC~" * 5)).valid
    assert trials == []
    assert [f.kind for f in findings(texas(transaction().replace("*021~", "*021")))] == ["terminator-missing"]
