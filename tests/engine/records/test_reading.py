import inspect
import io

import pytest

import graybox
from tests.engine.own_tables import BODY, SHIPMENT, interchange
from tests.support import IOU, MOVE_IN, TEXAS, changed, enveloped, group, guide_text, texas, transaction
from tests.support import interchange as around


def fields(body):
    (record,) = graybox.read(transaction(body), TEXAS, IOU)
    return record.fields


def test_a_transaction_reads_as_named_plain_values():
    (record,) = graybox.read(enveloped(), TEXAS, IOU)
    assert record.result == texas(enveloped()).transactions[0]
    assert record.fields["customer"]["service_address"] == {"zip_code": "78701"}
    assert record.fields["service"] == {
        "line_identifier": "1",
        "commodity": "EL",
        "service_type": "CE",
        "kind_of_enrollment": "MVI",
        "action": {"code": "7", "maintenance_type": "021"},
        "billing_type": "ESP",
        "bill_calculator": "DUAL",
        "esi_id": "10443720004418265",
        "special_needs": "N",
        "move_in_date": "2026-03-09",
    }


def test_codes_come_with_their_descriptions_on_request():
    body = changed("N4*AUSTIN", "N4*OAKVILLE*ON*L6J1H9*CA")
    (record,) = graybox.read(transaction(body), TEXAS, describe=True)
    assert record.fields["service"]["special_needs"] == {"code": "N", "description": "No special needs"}
    assert record.fields["customer_notification_address"]["locality"]["country"]["description"] == "Canada"


def test_read_takes_whatever_validate_takes():
    theirs, ours = (inspect.signature(call).parameters for call in (graybox.validate, graybox.read))
    assert [name for name in theirs if ours.get(name) != theirs[name]] == []


def test_a_wrong_call_raises_before_any_record_is_asked_for():
    with pytest.raises(graybox.GrayboxError, match="no guide or market"):
        graybox.read("", "tx-814-61")


@pytest.mark.parametrize(
    ("body", "unplaced"),
    [
        (changed("REF*SU", "REF*ZZ*X"), {"position": 16, "segment": "REF", "values": ["ZZ", "X"]}),
        (changed("REF*SU", "REF*SU*N", "REF*SU*Y"), {"position": 17, "segment": "REF", "values": ["SU", "Y"]}),
        (changed("REF*SU", "REF*SU"), {"position": 16, "segment": "REF", "values": ["SU"]}),
        (changed("REF*SU", "XYZ*1"), {"position": 16, "segment": "XYZ", "values": ["1"]}),
        (changed("N4*", "N4*WACO**78701"), {"position": 4, "segment": "N4", "element": "N401", "value": "WACO"}),
        (changed("ASI", "ASI*7*021**X"), {"position": 12, "segment": "ASI", "element": "ASI04", "value": "X"}),
        (
            changed("LIN", "LIN*1*XX*EL*SH*CE*SH*MVI"),
            {"position": 11, "segment": "LIN", "element": "LIN02", "value": "XX"},
        ),
    ],
)
def test_what_has_no_field_is_kept_beside_all_that_has(body, unplaced):
    found = fields(body)
    assert found["_unplaced"] == [unplaced]
    assert found["service"]["esi_id"] == "10443720004418265"


def test_an_unknown_loop_is_kept_whole_and_a_bad_date_as_it_was_sent():
    found = fields(changed("LIN", "N1*ZZ*OTHER", "N3*1 MAIN ST", MOVE_IN[9], body=changed("DTM", "DTM*375*20260230")))
    assert [entry["segment"] for entry in found["_unplaced"]] == ["N1", "N3"]
    assert found["service"]["move_in_date"] == "20260230"


def test_nothing_is_dropped_past_the_cap_on_findings():
    assert len(fields([*MOVE_IN, *["XYZ*1"] * 10_050])["_unplaced"]) >= 10_050


def test_a_set_without_a_guide_is_all_unplaced_or_else_passed_over():
    other = transaction("BPT*00", set_id="867")
    (record,) = graybox.read(other, TEXAS)
    assert [entry["segment"] for entry in record.fields["_unplaced"]] == ["ST", "BPT", "SE"]
    assert list(graybox.read(other, TEXAS, others="ignore")) == []


def test_findings_about_the_file_gather_on_the_iterator():
    records = graybox.read(enveloped().replace("GE*1*", "GE*2*"), TEXAS)
    assert len(list(records)) == 1
    assert [finding.kind for finding in records.findings] == ["count-wrong"]


def test_the_first_record_comes_before_the_file_has_been_read():
    file = io.BytesIO(transaction().encode() * 20_000)
    next(graybox.read(file, TEXAS))
    assert file.tell() < len(file.getvalue()) / 4


def test_a_guide_with_its_own_tables_reads_places_levels_composites_and_repeats(tmp_path):
    (path := tmp_path / "shipment.guide").write_text(SHIPMENT)
    (record,) = graybox.read(interchange(("SH", "005010", ("856", BODY))), path)
    assert record.fields["charge"] == [{"indicator": "C", "amount": "1234.56"}]
    assert record.fields["allowance"] == [{"indicator": "A", "amount": "1.00"}]
    assert [(item["number"], item["parent"]) for item in record.fields["item"]] == [("2", "1"), ("3", "2"), ("4", "1")]
    pieces = {"quantity": "5", "unit_code": "PC", "exponent": "1", "multiplier": "2", "marks": ["A", "B"]}
    assert record.fields["item"][0]["pieces"] == pieces


@pytest.mark.parametrize(
    ("attributes", "sent", "field"),
    [
        ("N2 1/10", "-5", "-0.05"),
        ("N2 4/10", "0530", "5.30"),
        ("N4 1/10", "0", "0.0000"),
        ("N0 1/10", "007", "007"),
        ("R 1/18", "123456789012345.670", "123456789012345.670"),
        ("DT 6/6", "260309", "2026-03-09"),
        ("TM 4/8", "0915", "09:15"),
        ("TM 4/8", "09153025", "09:15:30.25"),
    ],
)
def test_each_type_reads_exactly_and_writes_back(tmp_path, attributes, sent, field):
    heading = 'guide own "Own"\n  transaction 810 in X12 004010\n'
    body = f'segment ZZZ "Part" [heading 020, M, max 1]\n  ZZZ01 "Value" [M {attributes}]\n'
    (path := tmp_path / "own.guide").write_text(guide_text(body, heading))
    (record,) = graybox.read(text := transaction(f"ZZZ*{sent}", set_id="810"), path)
    assert record.fields == {"part": {"value": field}}
    assert graybox.write([record.fields], path).text == text


@pytest.mark.parametrize(
    ("sent", "field"),
    [
        ("D8*20260309", "2026-03-09"),
        ("RD8*20260301-20260331", "2026-03-01/2026-03-31"),
        ("DT*202603090915", "2026-03-09T09:15"),
        ("DD*09", "09"),
    ],
)
def test_a_period_follows_its_format_code(tmp_path, sent, field):
    body = 'segment BGN\nloop LIN "Line"\n  segment DTM*150 "Start"\n    DTM05 "Format"\n    DTM06 "Period"\n'
    (path := tmp_path / "own.guide").write_text(guide_text(body))
    (record,) = graybox.read(text := transaction(f"BGN*13*R*20260302~LIN**SH*EL~DTM*150****{sent}"), path)
    assert record.fields["line"]["start"]["period"] == field
    assert graybox.write([record.fields], path).text == text


def test_our_own_997_reads_as_verdicts_in_words():
    reply = texas(enveloped(MOVE_IN, changed("DTM", "DTM*375*20260230"))).acknowledgment()
    (record,) = graybox.read(reply, TEXAS, others="ignore")
    assert record.result.valid
    summary, (sound, faulty) = record.fields["group"], record.fields["transactions"]
    assert (summary["control_number"], summary["accepted"], summary["transactions_accepted"]) == ("11", False, 1)
    assert (sound["control_number"], sound["accepted"], faulty["accepted"]) == ("0001", True, False)
    assert faulty["errors"] == [{"code": "5", "description": "One or more segments have errors"}]
    error = {"code": "8", "description": "The date is not a real one"}
    assert faulty["segments"][0]["elements"] == [
        {"element": "DTM02", "number": "373", "error": error, "value": "20260230"}
    ]


def acknowledged(body):
    (record,) = graybox.read(around(group(transaction(body, set_id="997"), kind="FA")), TEXAS)
    return record.fields


def test_a_refused_group_refuses_its_sound_transactions():
    found = acknowledged("AK1*GE*11~AK2*814*0001~AK5*A~AK9*R*2*1*0*5")
    assert found["transactions"][0]["accepted"] is False
    assert "count in the GE" in found["group"]["errors"][0]["description"]


def test_a_997_that_does_not_say_accepts_nothing():
    found = acknowledged("AK1*GE*11~AK4*1**1~AK2*814*0001")
    assert (found["group"]["accepted"], found["transactions"][0]["accepted"]) == (None, None)
    assert [entry["segment"] for entry in found["_unplaced"]] == ["AK4"]
