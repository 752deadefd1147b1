import json
from dataclasses import replace

import pytest

from graybox.validation import ResultEncoder
from tests.support import MOVE_IN, changed, enveloped, texas, transaction


@pytest.mark.parametrize("separators", [(", ", ": "), (",", ":")])
def test_a_result_is_encoded_to_the_very_json_of_its_dict(separators):
    files = (enveloped(MOVE_IN, changed("DTM"), MOVE_IN), enveloped(number="000000102"), transaction())
    results = [
        each
        for data in files
        for context in ({}, {"territory": "iou"})
        for each in texas(data, context=context).transactions
    ]
    results += [replace(results[0], control_number='"\\\n', keys=keys) for keys in ({}, {"é{}": "\ud800", "%s": ""})]
    encode = ResultEncoder({"type": "transaction"}, {"file": 'a "{file}"'}, separators)
    for result in results * 2:
        whole = {"type": "transaction", **result.to_dict(), "file": 'a "{file}"'}
        assert encode(result) == json.dumps(whole, separators=separators)
