"""What a job's counts come to, for a person: how it ended, which rules were broken, and which went unchecked."""

from collections import Counter
from typing import Any, NamedTuple

from django.db.models import Q
from django.template.defaultfilters import pluralize

from graybox.language import listing
from graybox.validation import Kind
from graybox_guides.documents.needs import Need, need_for
from graybox_guides.jobs.advice import need_on_page
from graybox_guides.jobs.models import Job, JobStatus, Verdict
from graybox_guides.jobs.pinned import PinnedGuides, Wording

_MOST_NEEDS = 3

TONES = {Verdict.VALID: "success", Verdict.PARTLY_CHECKED: "warning", Verdict.INVALID: "error"}
GAVE_NO_VERDICTS = Q(status=JobStatus.FAILED, cancelled=False) | Q(status=JobStatus.DONE, transactions=0)
"""The jobs whose files someone has to send again."""


class Standing(NamedTuple):
    """`tone` is the style of its badge: success, warning, error or none."""

    label: str
    tone: str = ""
    detail: str = ""


class RuleCount(NamedTuple):
    """`address` is that of the published guide."""

    guide: str
    rule: str
    wording: Wording
    address: str
    transactions: int
    severity: str = ""


def name_of(job: Job) -> str:
    """A raw body has no name."""
    return job.file_name or f"Batch {job.id.hex[:8]}"


def standing_of(job: Job) -> Standing:
    if job.cancelled:
        return Standing("Cancelled", "", "It was cancelled, so it gave no verdicts.")
    if not job.finished_at:
        return Standing(f"{job.get_status_display()} {job.progress}%", "draft")
    if job.verdict is None:
        return Standing("Failed", "error", job.reason)
    if not job.transactions:
        if any(entry["rule"] == Kind.NOT_X12 for entry in job.rules):
            return Standing("Not X12", "error", "The file is not X12, so nothing was validated.")
        detail = _ignored_of(job) or "The file holds no transaction."
        return Standing("No transactions", "error", f"{detail} Nothing was validated.")
    sentences = _errors_of(job), _ignored_of(job), _unchecked_of(job)
    return Standing(job.verdict.label, TONES[job.verdict], " ".join(filter(None, sentences)))


def _ignored_of(job: Job) -> str:
    counts = [f"{count:,} of set {set_id}" for set_id, count in job.ignored.items()]
    return f"Ignored: {', '.join(counts)}." if counts else ""


def _errors_of(job: Job) -> str:
    if job.valid:
        return "No errors, and every rule was checked." if job.verdict == Verdict.VALID else "No errors."
    of_transactions = f"{job.invalid:,} of {_counted(job.transactions, 'transaction')} failed."
    of_file = f"The file and its envelopes have {_counted(job.file_errors, 'error')}."
    return " ".join([of_transactions] * bool(job.invalid) + [of_file] * bool(job.file_errors))


def _unchecked_of(job: Job) -> str:
    if job.partly_checked is None:
        return "Open it to see whether any rule went unchecked."
    if not job.unchecked_rules:
        return ""
    rules = {(entry["guide"], entry["rule"]) for entry in job.unchecked_rules}
    needs = [need_for(needs).what for needs in _needs(job)]
    if len(needs) > _MOST_NEEDS + 1:
        needs[_MOST_NEEDS:] = [f"{len(needs) - _MOST_NEEDS} other things"]
    they_need = pluralize(len(rules), "it needs,they need")
    return f"{_counted(len(rules), 'rule')} went unchecked: {they_need} {listing(needs, 'and')}."


def _needs(job: Job) -> list[str]:
    """First those that the sender could have met with the least trouble."""
    counts = Counter(entry["needs"] for entry in job.unchecked_rules)
    ranked = sorted(counts, key=lambda needs: (not needs.startswith("context:"), -counts[needs]))
    return sorted(ranked, key=lambda needs: not need_for(needs).advice)


def broken_rules(job: Job, guides: PinnedGuides) -> list[RuleCount]:
    """Errors first, and of those the most frequent."""
    counts = [_rule_count(entry, guides) for entry in job.broken_rules]
    return sorted(counts, key=lambda count: count.severity != "error")


def unchecked_rules(job: Job, guides: PinnedGuides) -> list[tuple[Need, list[RuleCount]]]:
    by_need: dict[str, list[RuleCount]] = {needs: [] for needs in _needs(job)}
    for entry in job.unchecked_rules:
        by_need[entry["needs"]].append(_rule_count(entry, guides))
    return [(need_on_page(needs, job, guides), counts) for needs, counts in by_need.items()]


def _rule_count(entry: dict[str, Any], guides: PinnedGuides) -> RuleCount:
    guide, rule = entry["guide"], entry["rule"]
    wording = guides.wording(guide, rule)
    return RuleCount(guide, rule, wording, guides.address(guide), entry["count"], entry.get("severity", ""))


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{pluralize(count)}"
