import io
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import graybox
from tests.support import IOU, MOVE_IN, TEXAS, changed, enveloped, guide_text, texas, transaction


def test_report_has_the_documented_shape():
    report = json.loads(json.dumps(texas(enveloped(changed("REF*Q5", "REF*Q5**1044-372000")), context=None).to_dict()))
    (result,) = report.pop("transactions")
    assert report == {"valid": False, "findings": []}
    assert {"rule": "membership-id", "needs": "context:territory"} in result.pop("unchecked")
    assert result == {
        "control_number": "0001",
        "set_id": "814",
        "line": 3,
        "guide": "tx-814-16",
        "version": "4.0A",
        "valid": False,
        "interchange": "000000101",
        "group": "11",
        "sender": "614882307",
        "keys": {"Reference": "MVI0017", "ESI ID": "1044-372000"},
        "findings": [
            {
                "severity": "error",
                "layer": "guide",
                "kind": "rule-broken",
                "rule": "esi-id-characters",
                "segment": "REF",
                "qualifier": "Q5",
                "element": "REF03",
                "name": "ESI ID",
                "position": 15,
                "line": 17,
                "loop": "the LIN loop",
                "value": "1044-372000",
                "reject_code": None,
                "waived": False,
                "found": '"1044-372000" contains "-".',
                "expected": "REF03 must contain only capital letters and digits.",
                "message": 'Segment 15, REF*Q5, REF03 (ESI ID), in the LIN loop: "1044-372000" contains "-". '
                "REF03 must contain only capital letters and digits. [rule esi-id-characters]",
            }
        ],
    }


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        ({"guide": "tx-814-61"}, 'Did you mean "tx-814-16"'),
        ({"guide": "ohio"}, "The guides are .*tx-814-16"),
        ({"guide": Path("nowhere.guide")}, "Cannot read nowhere.guide"),
        ({"guide": None}, "Name a guide"),
        ({"guide": 814}, "not as int"),
        ({"context": {"utility": "aep"}}, "Its keys are territory"),
        ({"context": {"territory": "coop"}}, "Choose iou or muni-coop"),
        ({"context": {"territory": True}}, "Choose iou or muni-coop"),
        ({"context": ["iou"]}, "must be a mapping"),
        ({"data": 814}, "not int"),
        ({"data": io.StringIO("ISA")}, 'Open it with "rb"'),
        ({"data": Path("nowhere.x12")}, "Cannot read nowhere.x12"),
        ({"processing_date": "today"}, "datetime.date"),
    ],
)
@pytest.mark.parametrize("door", [graybox.validate, graybox.validate_stream])
def test_a_wrong_call_raises_at_once_and_lists_the_choices(door, call, advice):
    with pytest.raises(graybox.GrayboxError, match=advice):
        door(**{"data": transaction(), "guide": TEXAS, **call})


def test_a_market_with_one_guide_needs_no_choice():
    assert graybox.validate(transaction(), "texas", IOU).transactions[0].guide == TEXAS


def test_the_stream_yields_before_it_has_read_the_whole_file():
    file = io.BytesIO(enveloped(*[MOVE_IN] * 2000).encode())
    assert next(graybox.validate_stream(file, TEXAS)).control_number == "0001"
    assert file.tell() < len(file.getvalue())


def test_a_guide_file_is_compiled_again_when_it_or_its_base_changes(tmp_path):
    base, profile = tmp_path / "sample.guide", tmp_path / "profile.guide"
    profile.write_text('guide profile "Profile"\n  extends sample\n', encoding="utf-16")
    data = transaction("BGN*13*R1*20260302")
    base.write_text(guide_text("segment BGN\n  BGN01\n    code 13"))
    assert graybox.validate(data, profile).valid
    base.write_text(guide_text("segment BGN\n  BGN01\n    code 11"))
    assert not graybox.validate(data, profile).valid


def test_threads_share_one_validator():
    files = [transaction(changed("REF*Q5", f"REF*Q5**{number}-12345678")) for number in range(200)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda data: texas(data).to_dict(), files)) == [texas(data).to_dict() for data in files]
