import re
from datetime import date
from decimal import Decimal

import pytest

import graybox
from graybox import GrayboxError
from tests.engine.own_tables import BODY, SHIPMENT, interchange
from tests.support import IOU, TEXAS, guide_text, transaction

PARTIES = {"sender": "01:614882307", "receiver": "ERCOT"}


def move_in(**service):
    """Only what the guide cannot say itself."""
    return {
        "header": {"transaction_reference": "MVI0017", "creation_date": date(2026, 3, 2)},
        "customer": {
            "name": "ISAAC SE",
            "service_address": {"zip_code": "78701"},
            "contact": {"name": "SE, ISAAC", "telephone_number": "5125550142"},
        },
        "ercot": {"name": "ERCOT", "duns_number": "183529049"},
        "customer_notification_address": {
            "name": "ISAAC SE",
            "street_address": {"address": "418 PECAN HOLLOW LN"},
            "locality": {"city": "AUSTIN", "state_or_province": "TX", "postal_code": "78701"},
        },
        "competitive_retailer": {"name": "PRAIRIE LIGHT ENERGY", "kind_of_identifier": "1", "duns_number": "614882307"},
        "service": {
            "line_identifier": "1",
            "billing_type": "ESP",
            "esi_id": "10443720004418265",
            "special_needs": "N",
            "move_in_date": "2026-03-09",
            **service,
        },
    }


def faults(written):
    return [(finding.kind, finding.path) for result in written.transactions for finding in result.findings]


@pytest.fixture
def shipment(tmp_path):
    counted = SHIPMENT.replace("N0 1/6], required", "N0 1/6], required\n    rule: is equal to the number of HL")
    (path := tmp_path / "shipment.guide").write_text(counted.replace('"Has children"\n', '"Has children", required\n'))
    return path


def test_qualifiers_single_codes_and_the_count_are_filled_in():
    written = graybox.write([move_in()], TEXAS, IOU)
    assert (written.valid, written.text) == (True, transaction())


def test_blank_values_and_objects_of_them_are_left_out():
    record = move_in(priority="", membership_id=None, usage_history_wanted=" ")
    record["customer_billing_address"] = {"name": "", "locality": {"city": None}}
    assert graybox.write([record], TEXAS, IOU).text == transaction()


def test_parties_get_one_interchange_with_its_counts_and_numbers():
    written = graybox.write([move_in(), move_in()], TEXAS, IOU, **PARTIES, control_number=41, test=True)
    isa, gs, *_, ge, iea = written.text.splitlines()
    assert written.valid
    assert re.fullmatch(r"ISA.{29}01\*614882307 {6}\*ZZ\*ERCOT {10}\*.{11}\*U\*00401\*000000041\*0\*T\*>~", isa)
    assert (gs[:22], ge, iea) == ("GS*GE*614882307*ERCOT*", "GE*2*41~", "IEA*1*000000041~")
    assert [(result.group, result.control_number) for result in written.transactions] == [
        ("41", "0001"),
        ("41", "0002"),
    ]


def test_valid_text_leaves_out_invalid_records_and_is_itself_valid():
    written = graybox.write([move_in(esi_id="1-2"), move_in()], TEXAS, IOU, **PARTIES)
    report = graybox.validate(written.valid_text, TEXAS, IOU)
    assert (written.valid, report.valid) == (False, True)
    assert [result.control_number for result in report.transactions] == ["0002"]
    assert graybox.write([{}], TEXAS, **PARTIES).valid_text == ""


@pytest.mark.parametrize(
    ("service", "kind", "path"),
    [
        ({"esi_id": "1044-3720004"}, "rule-broken", "service.esi_id"),
        ({"esi_id": None}, "missing", "service.esi_id"),
        ({"line_identifier": None}, "missing", "service.line_identifier"),
        ({"action": {"code": "U"}}, "bad-code", "service.action.code"),
        ({"move_in_date": "3/9/2026"}, "bad-date", "service.move_in_date"),
        ({"esi_id": 10443720004418265}, "bad-character", "service.esi_id"),
        ({"access_instructions": "GATE *44"}, "separator-in-value", "service.access_instructions"),
        ({"access_instructions": "X~SE*3*1"}, "separator-in-value", "service.access_instructions"),
        ({"access_instructions": "A>B"}, "separator-in-value", "service.access_instructions"),
        ({"access_instructions": "TWO\nLINES"}, "bad-character", "service.access_instructions"),
    ],
)
def test_one_fault_gives_one_finding_that_names_its_field(service, kind, path):
    written = graybox.write([move_in(**service)], TEXAS, IOU, **PARTIES)
    assert faults(written) == [(kind, path)]
    assert written.to_dict()["transactions"][0]["findings"][0]["message"].startswith(f"{path}: ")
    assert service.get("access_instructions", "?") not in written.text


def test_a_missing_loop_and_a_missing_mandatory_segment_are_named():
    record = move_in()
    del record["header"], record["ercot"]
    assert sorted(faults(graybox.write([record], TEXAS, IOU))) == [("missing", "ercot"), ("missing", "header")]


def test_other_delimiters_let_a_value_hold_a_star():
    written = graybox.write([move_in(access_instructions="GATE *44")], TEXAS, IOU, **PARTIES, delimiters="|:\n")
    assert written.valid
    assert "\nREF|RAA||GATE *44\n" in written.text


def test_what_was_unplaced_is_not_silently_dropped():
    (record,) = graybox.read(transaction().replace("N4***", "N4*WACO**"), TEXAS)
    assert faults(graybox.write([record], TEXAS, IOU)) == [("not-used", "_unplaced")]


@pytest.mark.parametrize(
    ("records", "options", "words"),
    [
        ([{}, move_in(esiid="1")], {}, 'Record 2: There is no field "service.esiid". Did you mean "esi_id"?'),
        ([{"zip_code": "78701"}], {}, 'Did you mean "customer.service_address.zip_code"?'),
        ([{"customer": "ISAAC"}], {}, 'customer must be an object, such as {"name": …}, but it is "ISAAC".'),
        ([move_in(esi_id=["1"])], {}, "service.esi_id must be text, but it is a list."),
        (["ST*814"], {}, "It must be an object"),
        ("ST*814", {}, "a list of dicts"),
        ([{}], {"sender": "US"}, "both a sender and a receiver"),
        ([{}], {**PARTIES, "sender": "A*B"}, "The sender cannot be"),
        ([{}], {**PARTIES, "receiver": "Q9:ERCOT"}, "is not one of X12's"),
        ([{}], {"delimiters": "**~"}, "Give different marks"),
        ([{}], {"control_number": 0}, "A control number is a whole number"),
    ],
)
def test_a_wrong_call_names_its_cause(records, options, words):
    with pytest.raises(GrayboxError) as refusal:
        graybox.write(records, TEXAS, **options)
    assert words in str(refusal.value)


def test_a_market_writes_each_record_by_the_guide_that_it_fits(catalog):
    ids = ["naesb-814-drop-request", "naesb-814-cancel-response"]
    records = [next(graybox.read(catalog.validator(one).guide.examples[0].edi, "naesb")) for one in ids]
    for given in (records, [record.to_dict() for record in records], [record.fields for record in records]):
        assert [result.guide for result in graybox.write(given, "naesb").transactions] == ids
    with pytest.raises(GrayboxError, match="do not tell which guide of naesb"):
        graybox.write([{}], "naesb")


def test_a_history_is_consulted_and_not_added_to(tmp_path):
    def write():
        return graybox.write([move_in()], TEXAS, IOU, **PARTIES, history=tmp_path / "history.db")

    assert write().valid
    assert graybox.validate(write().text, TEXAS, IOU, history=tmp_path / "history.db").valid
    assert faults(write()) == [("rule-broken", "header.transaction_reference")]


def test_a_short_date_fills_in_its_century_and_refuses_another():
    written = graybox.write([{"header": {"transaction_reference": "R1", "file_creation_date": "1998-06-01"}}], "nh-814")
    assert "BGN*13*R1*980601*******19~" in written.text
    assert next(graybox.read(written.text, "nh-814")).fields["header"]["file_creation_date"] == "1998-06-01"
    header = {"transaction_reference": "R1", "file_creation_date": "1998-06-01", "file_creation_century": "20"}
    assert ("bad-date", "header.file_creation_date") in faults(graybox.write([{"header": header}], "nh-814"))


def test_levels_composites_repeats_and_places_write_back_as_they_were_sent(shipment):
    (record,) = graybox.read(interchange(("SH", "005010", ("856", BODY))), shipment)
    written = graybox.write([record.fields], shipment, **PARTIES, delimiters="*:~")
    assert written.valid
    assert BODY.replace("\n", "~\n") in written.text
    assert faults(graybox.write([record.fields], shipment)) == [("repeated", "item[0].pieces.marks")]


def test_levels_are_numbered_and_linked_and_counts_follow_their_rule(shipment):
    record = {"beginning": {"shipment": "S1"}, "item": [{}, {}], "charge": [{"amount": Decimal("5.3")}]}
    written = graybox.write([record], shipment)
    assert written.valid
    assert written.text.split("~\n")[2:-2] == ["SAC*C****530", "HL*1**S", "HL*2*1*I*0", "HL*3*1*I*0", "CTT*3"]


def test_an_amount_is_never_rounded(shipment):
    written = graybox.write([{"beginning": {"shipment": "S1"}, "charge": [{}, {"amount": 0.1 + 0.2}]}], shipment)
    assert faults(written) == [("too-long", "charge[1].amount")]


def test_the_order_of_variants_is_kept_where_a_rule_looks_at_it(tmp_path):
    guide = """
        segment BGN
        loop N1*8R "Customer", repeats
          N102 "Name"
          rule: any earlier N1 has (N101 is SJ)
        loop N1*SJ "Supplier"
          N102 "Name"
    """
    (path := tmp_path / "own.guide").write_text(guide_text(guide))
    (record,) = graybox.read(text := transaction("BGN*13*R*20260302~N1*SJ*B~N1*8R*A"), path)
    assert record.fields["_order"] == ["supplier", "customer"]
    assert graybox.write([record], path).valid_text == text
    with pytest.raises(GrayboxError, match="_order must name each of customer and supplier"):
        graybox.write([record.fields | {"_order": ["supplier"]}], path)
