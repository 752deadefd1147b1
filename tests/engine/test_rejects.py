import io
import re

import pytest
from click.testing import CliRunner

import graybox
from graybox.cli.validate import validate as command
from tests.engine.reject_samples import ENROLLMENT, HEADING, USAGE, VIRGINIA, enveloped, number_of, reasons, request

BAD_BILLING = ENROLLMENT.replace("BLT*LDC", "BLT*XYZ")
BAD_ZIP = "BGN*13*R1*20260302*****{}~N1*AY*AGENT*1*111222333**40~N1*SJ*SUN*1*444555666**41~N1*8R*ADA~N4***7-5~"
NAESB_LINE = "LIN*1*SH*EL*SH*{}~ASI*{}*{}~REF*Q5**1044000001~"


def draft(data, guide=VIRGINIA, **options):
    return graybox.validate(data, guide, **options).reject_response(7)


def test_a_reject_reverses_the_parties_and_echoes_the_request():
    data = request(HEADING, ENROLLMENT.replace("7N*1", "7N*.5"))
    reject = draft(data)
    assert re.sub(r"BGN\*11\*\w{24}\*\d{8}", "BGN*11*NEW*TODAY", reject) == (
        "ST*814*0001~BGN*11*NEW*TODAY***R1~N1*8S*WIRES*1*111222333**41~N1*SJ*SUN*1*444555666**40~N1*8R*QUILL,ADA~"
        "LIN*L1*SH*EL*SH*CE~ASI*U*021~REF*7G*PII*AMT 7N AMT02 BREAKS RULE WHOLE LOAD REQUESTED~REF*12*5550001~"
        "REF*BLT*LDC~REF*PC*DUAL~DTM*129*20260301~AMT*7N*.5~SE*14*0001~"
    )
    assert graybox.validate(reject, VIRGINIA, request=data).valid


def test_only_the_faulty_line_is_rejected_and_a_heading_fault_rejects_all():
    assert reasons(draft(request(HEADING, ENROLLMENT, USAGE.replace("ASI*7", "ASI*9")))) == {"HU": ["ACI"]}
    nameless = HEADING.replace("N1*8R*QUILL,ADA~", "")
    assert reasons(draft(request(nameless, ENROLLMENT, USAGE))) == {"CE": ["B33"], "HU": ["B33", "SSR"]}


def test_a_missing_segment_is_laid_to_its_own_line():
    data = request(HEADING, ENROLLMENT, USAGE.replace("REF*12*5550001~", ""))
    assert reasons(draft(data, context={"utility": "dvp"})) == {"HU": ["API"]}


def test_valid_and_cut_off_requests_and_responses_get_none():
    bad = request(HEADING, BAD_BILLING)
    assert [draft(data) for data in (request(HEADING, ENROLLMENT), bad[:-20], draft(bad))] == ["", "", ""]


def test_a_guide_without_a_reject_says_so():
    with pytest.raises(graybox.GrayboxError, match="tx-814-16 defines none"):
        draft(request(HEADING), "tx-814-16")


@pytest.mark.parametrize(
    ("kind", "line", "answer"),
    [
        ("1", ("CE", "7", "021"), "2"),
        ("16", ("CE", "7", "021"), "17"),
        ("6", ("CE", "7", "002"), "7"),
        ("24", ("CE", "7", "002"), "25"),
        ("28", ("CE", "PT", "021"), "29"),
        ("PC", ("MCI", "7", "001"), "21"),
    ],
)
def test_a_naesb_reject_passes_its_response_guide(kind, line, answer):
    data = request(BAD_ZIP.format(kind), NAESB_LINE.format(*line))
    reject = draft(data, "naesb")
    assert f"***R1**{answer}~" in reject
    assert graybox.validate(reject, "naesb", request=data).valid


def test_sdge_inherits_the_uig_draft():
    data = request(HEADING, "LIN*1*SH*EL*SH*CE~ASI*7*021~REF*12*5550001~DTM*007*20261345~")
    reject = draft(data, "ca-sdge-814")
    assert reasons(reject) == {"CE": ["DIV"]}
    assert graybox.validate(reject, "ca-sdge-814", request=data).valid


def test_the_reply_is_sound_in_the_delimiters_received_whatever_it_echoes():
    bad = request(HEADING.replace("*SUN*", "*SUN>\x07CO*"), ENROLLMENT)
    data = enveloped(bad, bad.replace("*0001~", "*0002~")).replace("*", "|").replace("~", "!\r\n")
    reject = draft(data)
    assert reject.startswith("ISA|00|          |00|          |01|111222333      |01|444555666      |")
    assert "N1|SJ|SUN  CO|1|" in reject
    assert reject.endswith("GE|2|7!\r\nIEA|1|000000007!\r\n")
    assert graybox.validate(reject, VIRGINIA).valid


def test_a_stream_gives_the_997_and_the_rejects_different_numbers():
    acknowledgment, rejects = io.StringIO(), io.StringIO()
    data = enveloped(request(HEADING, BAD_BILLING))
    list(graybox.validate_stream(data, VIRGINIA, acknowledgment=acknowledgment, rejects=rejects, control_number=7))
    assert [number_of(out.getvalue()) for out in (acknowledgment, rejects)] == [7, 8]


def test_with_history_replies_follow_the_partners_sequence(tmp_path):
    with graybox.History(tmp_path / "history") as history:
        report = graybox.validate(enveloped(request(HEADING, BAD_BILLING)), VIRGINIA, history=history)
        replies = [report.acknowledgment(), report.reject_response(), report.reject_response(50)]
    assert [number_of(reply) for reply in replies] == [1, 2, 50]
    with pytest.raises(graybox.GrayboxError):
        report.reject_response()


def test_the_command_writes_rejects_but_never_over_an_input(tmp_path):
    source, out = tmp_path / "in.x12", tmp_path / "out.x12"
    source.write_text(request(HEADING, BAD_BILLING))
    runs = [
        CliRunner().invoke(command, [str(source), "--guide", VIRGINIA, "--reject", str(to)]) for to in (out, source)
    ]
    assert [run.exit_code for run in runs] == [1, 2]
    assert reasons(out.read_text()) == {"CE": ["FRB"]}


@pytest.mark.parametrize(
    ("step", "advice"),
    [
        ('send "BGN*11*{fresh}"', "cannot be filled in"),
        ('send "BGN*11*{BGN99}"', "is not an element"),
        ('send "BGN*11*X{new}"', "braces hold a whole element"),
        ('send "REF*7G*{code}"', 'only under "for each reason"'),
        ('send "XYZ*1"', "start with a segment"),
        ("copy REF*ZZ", 'no segment "REF\\*ZZ"'),
        ("copy BGN", 'needs just one line such as "for each rejected LIN"'),
        ("for each rejected LIN", "must say why"),
    ],
)
def test_a_wrong_draft_is_explained(tmp_path, step, advice):
    path = tmp_path / "mine.guide"
    path.write_text(f'guide mine "Mine"\n  extends naesb-814-drop-request\n\nreject draft\n  {step}\n')
    with pytest.raises(graybox.GrayboxError, match=advice):
        graybox.validate("", path)
