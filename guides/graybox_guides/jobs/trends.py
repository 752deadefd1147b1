"""The reject rate by day, and the rules and partners behind it, from the counts of the jobs that are kept."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import NamedTuple
from uuid import UUID

from django.conf import settings
from django.utils import timezone

from graybox_guides.jobs.models import Job, JobStatus
from graybox_guides.jobs.pinned import PinnedGuides, Wording
from graybox_guides.partners.routing import names_of_senders

MOST_DAYS = 14
_TOP = 5


@dataclass
class Rate:
    transactions: int = 0
    invalid: int = 0

    @property
    def percent(self) -> float:
        return 100 * self.invalid / self.transactions if self.transactions else 0

    def add(self, transactions: int, invalid: int) -> None:
        self.transactions += transactions
        self.invalid += invalid


class TopRule(NamedTuple):
    """`job` is the newest in which it was broken."""

    guide: str
    rule: str
    wording: Wording
    transactions: int
    job: Job


class TopPartner(NamedTuple):
    sender: str
    name: str
    rate: Rate


@dataclass(frozen=True)
class Trends:
    total: Rate
    days: dict[date, Rate]
    rules: list[TopRule]
    partners: list[TopPartner]

    @property
    def highest(self) -> float:
        """The percentage at the top of the chart."""
        return max(1, *(rate.percent for rate in self.days.values()))


def trends() -> Trends:
    """By the day on which each job was accepted. Dry runs are left out, since they are no traffic."""
    today, count = timezone.localdate(), min(settings.GRAYBOX_JOB_RETENTION_DAYS, MOST_DAYS)
    days = {today - timedelta(days=back): Rate() for back in reversed(range(count))}
    start = timezone.make_aware(datetime.combine(min(days), time.min))
    jobs = Job.objects.filter(status=JobStatus.DONE, dry_run=False, created_at__gte=start)
    total, senders = Rate(), defaultdict[str, Rate](Rate)
    broken: Counter[tuple[str, str]] = Counter()
    newest: dict[tuple[str, str], UUID] = {}
    for job in jobs.values("id", "created_at", "transactions", "invalid", "broken_rules", "senders").iterator():
        for rate in (total, days[min(today, timezone.localdate(job["created_at"]))]):
            rate.add(job["transactions"], job["invalid"])
        for entry in job["senders"]:
            senders[entry["sender"]].add(entry["transactions"], entry["invalid"])
        for entry in job["broken_rules"]:
            if entry["severity"] == "error":
                broken[entry["guide"], entry["rule"]] += entry["count"]
                newest.setdefault((entry["guide"], entry["rule"]), job["id"])
    return Trends(total, days, _top_rules(broken, newest), _top_partners(senders))


def _top_rules(broken: Counter[tuple[str, str]], newest: dict[tuple[str, str], UUID]) -> list[TopRule]:
    top = broken.most_common(_TOP)
    jobs = Job.objects.in_bulk([newest[key] for key, _ in top])
    return [
        TopRule(*key, PinnedGuides(job).wording(*key), count, job)
        for key, count in top
        if (job := jobs.get(newest[key]))
    ]


def _top_partners(senders: dict[str, Rate]) -> list[TopPartner]:
    failing = sorted((each for each in senders if senders[each].invalid), key=lambda each: -senders[each].invalid)
    names = names_of_senders(failing[:_TOP])
    return [TopPartner(sender, names.get(sender, ""), senders[sender]) for sender in failing[:_TOP]]
