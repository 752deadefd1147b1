"""Count transactions by guide and verdict. The guide is empty where none fits."""

from collections import Counter
from collections.abc import Iterable

import prometheus_client
from django.db.models import F

from graybox import TransactionResult
from graybox_guides.metrics.models import JobVerdicts

_OF_CALLS = prometheus_client.Counter(
    "graybox_call_transactions", "Transactions that this process has judged in direct calls.", ["guide", "verdict"]
)


def count_call(results: Iterable[TransactionResult]) -> None:
    for labels, count in _counted(results).items():
        _OF_CALLS.labels(*labels).inc(count)


def count_job_part(outcomes: Iterable[object]) -> None:
    """In the transaction that records the part, so that it counts once."""
    counts = _counted(outcome for outcome in outcomes if isinstance(outcome, TransactionResult))
    for (guide, verdict), count in sorted(counts.items()):  # in one order, or two workers could deadlock
        total = JobVerdicts.objects.filter(guide=guide, verdict=verdict)
        while not total.update(count=F("count") + count):
            JobVerdicts.objects.bulk_create([JobVerdicts(guide=guide, verdict=verdict)], ignore_conflicts=True)


def _counted(results: Iterable[TransactionResult]) -> Counter[tuple[str, str]]:
    return Counter((result.guide or "", _verdict(result)) for result in results)


def _verdict(result: TransactionResult) -> str:
    if result.findings and not result.valid:
        return "invalid"
    return "partly-checked" if result.unchecked else "valid"
