from datetime import timedelta

from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from graybox_guides.jobs.models import Step
from graybox_guides.jobs.steps import do_next_step
from tests.api import detail, with_key
from tests.support import MOVE_IN, TEXAS, changed, enveloped

BATCH = enveloped(MOVE_IN, MOVE_IN, changed("DTM"))


def test_metrics_need_a_key_count_calls_verdicts_and_the_queue_and_hold_nothing_that_was_sent(published, client):
    def scrape():
        text = client.get("/metrics", headers=key).content.decode()
        assert "ISAAC" not in text
        families = text_string_to_metric_families(text)
        return {(each.name, *each.labels.values()): each.value for family in families for each in family.samples}

    def growth(*sample):
        return after[sample] - before.get(sample, 0)

    assert "needs an API key" in detail(client.get("/metrics"), 401)
    key = with_key()
    before = scrape()
    client.post(f"/api/v1/validate?guide={TEXAS}", BATCH, "text/plain", headers=key)
    client.post(f"/api/v1/jobs?guide={TEXAS}", BATCH, "text/plain", headers=key)
    for method, path in (("GET", "/api/v1/guides/ISAAC"), ("ISAAC", "/ISAAC")):
        client.generic(method, path)
    Step.objects.update(due_at=timezone.now() - timedelta(seconds=90))

    after = scrape()
    assert growth("graybox_requests_total", "POST", "/api/v1/validate", "200") == 1
    assert growth("graybox_request_duration_seconds_count", "/api/v1/validate") == 1
    assert [growth("graybox_call_transactions_total", TEXAS, each) for each in ("partly-checked", "invalid")] == [2, 1]
    assert (after["graybox_queue_depth", "job"], after["graybox_jobs", "queued"]) == (1, 1)
    assert after["graybox_queue_age_seconds", "job"] >= 90

    while do_next_step():
        pass
    after = scrape()
    assert [growth("graybox_job_transactions_total", TEXAS, each) for each in ("partly-checked", "invalid")] == [2, 1]
    assert (after["graybox_queue_depth", "job"], after["graybox_jobs", "done"]) == (0, 1)
