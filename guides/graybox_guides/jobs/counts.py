"""Add a part's outcomes to its job's counts, which the pages and the API show without reading any results."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from graybox import Finding, TransactionResult
from graybox.validation import Outcome, all_findings
from graybox_guides.jobs.models import Job, Step

MOST_SENDERS = 100

Entries = list[dict[str, Any]]


def count_part(outcomes: Sequence[Outcome], step: Step, job: Job) -> None:
    """Neither the step nor the job is saved."""
    results = [outcome for outcome in outcomes if isinstance(outcome, TransactionResult)]
    of_file = [outcome for outcome in outcomes if isinstance(outcome, Finding)]
    faulty = [result for result in results if result.findings]
    findings = [*of_file, *(finding for result in faulty for finding in all_findings(result))]
    step.transactions, step.invalid = len(results), sum(not result.valid for result in faulty)
    step.findings, step.file_findings = len(findings), len(of_file)

    job.judged_size += step.size
    job.transactions += step.transactions
    job.invalid += step.invalid
    job.file_errors += sum(finding.severity == "error" for finding in of_file)
    rules: Counter[tuple[str, str]] = Counter()
    for finding in findings:
        rules[finding.rule, finding.severity] += 1 + (finding._left_out or 0)
    job.rules = _added(job.rules, ("rule", "severity"), rules)
    if job.partly_checked is not None:
        count_transactions(results, job)


def count_transactions(results: Sequence[TransactionResult], job: Job) -> None:
    """By the rules that they broke or left unchecked, and by their senders."""
    faulty = [result for result in results if result.findings]
    invalid = [result for result in faulty if not result.valid]
    broken = Counter(
        (result.guide or "", rule, severity)
        for result in faulty
        for rule, severity in {(finding.rule, finding.severity) for finding in all_findings(result)}
    )
    job.broken_rules = _added(job.broken_rules, ("guide", "rule", "severity"), broken)
    job.unchecked_rules = _added(job.unchecked_rules, ("guide", "rule", "needs"), _unchecked(results))
    job.partly_checked = (job.partly_checked or 0) + sum(bool(each.unchecked) and each.valid for each in results)

    sent, failed = (Counter(result.sender or "" for result in some) for some in (results, invalid))
    for entry in job.senders:
        sent[entry["sender"]] += entry["transactions"]
        failed[entry["sender"]] += entry["invalid"]
    ranked = sorted(sent, key=lambda sender: (-failed[sender], -sent[sender], sender))[:MOST_SENDERS]
    job.senders = [{"sender": _storable(each), "transactions": sent[each], "invalid": failed[each]} for each in ranked]


def _unchecked(results: Sequence[TransactionResult]) -> Counter[tuple[str, ...]]:
    """The engine reuses each tuple of unchecked rules, and they are slow to hash, so they are counted by identity."""
    tuples = {id(result.unchecked): result.unchecked for result in results}
    counts: Counter[tuple[str, ...]] = Counter()
    for (guide, identity), count in Counter((result.guide or "", id(result.unchecked)) for result in results).items():
        counts.update({(guide, entry.rule, entry.needs): count for entry in tuples[identity]})
    return counts


def _added(entries: Entries, names: tuple[str, ...], new: Mapping[Any, int]) -> Entries:
    """The most frequent first."""
    counts = Counter(new)
    counts.update({tuple(entry[name] for name in names): entry["count"] for entry in entries})
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    return [{**dict(zip(names, values, strict=True)), "count": count} for values, count in ranked]


def _storable(sender: str) -> str:
    """PostgreSQL's JSON takes no NUL, and a damaged envelope can hold anything."""
    return "".join(char if char.isprintable() else "?" for char in sender[:35])
