"""`others=ignore`, in a direct call and in a job."""

import json

from tests.support import TEXAS, group, interchange, texas, transaction

MOVE_INS = [transaction(number=f"{number:04}") for number in range(1, 6)]
USAGE = transaction("BPT*00*U1*20260302", "0009", set_id="867")
MIXED = interchange(group(USAGE, kind="PT", number="10"), group(*MOVE_INS, USAGE))
QUERY = f"guide={TEXAS}&context.territory=iou&others=ignore"


def test_a_direct_call_passes_over_other_sets_only_when_told_to(gateway):
    def call(query):
        return gateway.post(f"/api/v1/validate?{query}", MIXED, "text/plain")

    assert call(QUERY).json() == texas(MIXED, others="ignore").to_dict()
    assert call(QUERY).json()["ignored"] == {"867": 2}
    assert not call(QUERY.replace("ignore", "refuse")).json()["valid"]
    assert call(QUERY.replace("ignore", "skip")).status_code == 400


def test_a_job_counts_them_and_leaves_them_out_of_its_997(gateway):
    job = gateway.start(MIXED, QUERY)
    state = gateway.finish(job)
    assert (state["valid"], state["transactions"], state["ignored"]) == (True, 5, {"867": 2})
    assert json.loads(gateway.download(f"{job}/report")) == texas(MIXED, others="ignore").to_dict()
    reply = gateway.download(f"{job}/997").split("~\n")
    assert [line for line in reply if line.startswith(("AK1", "AK9"))] == ["AK1*GE*11", "AK9*A*5*5*5"]
