import csv
import io
import json

import graybox
from tests.support import IOU, MOVE_IN, TEXAS, changed, enveloped, transaction

DATA = enveloped(MOVE_IN, changed("REF*Q5", "REF*Q5**1044-372"), *[MOVE_IN] * 3) + transaction("BPT*00", set_id="867")


def test_a_job_of_several_parts_downloads_the_fields_that_python_reads(gateway):
    gateway.finish(job := gateway.start(DATA))
    lines = gateway.download(f"{job}/fields.jsonl").splitlines()
    assert list(map(json.loads, lines)) == [record.to_dict() for record in graybox.read(DATA, TEXAS, IOU)]
    rows = list(csv.DictReader(io.StringIO(gateway.download(f"{job}/fields.csv"))))
    assert [row["customer.name"] for row in rows] == ["ISAAC SE"] * 5 + [""]
    assert "BPT*00" in rows[-1]["_unplaced"]
