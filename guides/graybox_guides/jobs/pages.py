"""What the pages list: of one finished job, of one of its transactions, and of a search through all jobs."""

import time
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any
from urllib.parse import urlencode

from django.http import Http404, QueryDict

from graybox import Finding, GrayboxError, TransactionResult
from graybox_guides.authoring.views.base import whole_number
from graybox_guides.background.storage import storage
from graybox_guides.documents.inspection import MOST_SEGMENTS, inspect
from graybox_guides.jobs.advice import need_on_page
from graybox_guides.jobs.models import Job, JobStatus, Verdict
from graybox_guides.jobs.pinned import PinnedGuides, Wording
from graybox_guides.jobs.results import Results, findings_for_people, verdict_of
from graybox_guides.jobs.searching import Search, found, result_at
from graybox_guides.jobs.summary import TONES, broken_rules, name_of, unchecked_rules

PAGE_SIZE = 25
_MOST_FILE_FINDINGS = 10
_MOST_RULES = 200
_MOST_OF_ONE_JOB = 5
_SECONDS_FOR_A_SEARCH = 3
_ALL = "all"


@dataclass(frozen=True)
class ListedTransaction:
    number: int
    result: TransactionResult
    keys: list[str]
    search: Search | None = None

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.result)

    @property
    def tone(self) -> str:
        return TONES[self.verdict]

    @cached_property
    def findings(self) -> list[Finding]:
        """A row has room for only a few, so those that were searched for come first."""
        findings = findings_for_people(self.result.findings)
        return sorted(findings, key=self.search.is_about, reverse=True) if self.search else findings


def results_context(job: Job, query: QueryDict) -> dict[str, Any]:
    """Raises GrayboxError if the results cannot be read."""
    results, guides, search = Results(job), PinnedGuides(job), _search_in(query, job)
    labels, page = guides.key_labels(), max(1, whole_number(query.get("page")))
    partly_checked = job.partly_checked or 0
    counts: dict[str, int] = {
        Verdict.INVALID: job.invalid,
        Verdict.PARTLY_CHECKED: partly_checked,
        Verdict.VALID: job.transactions - job.invalid - partly_checked,
    }
    start = (page - 1) * PAGE_SIZE
    has_none = search.verdict and not counts[search.verdict]
    matches = [] if has_none else list(islice(found(results, search), start, start + PAGE_SIZE + 1))
    columns = [label for label in labels if any(label in result.keys for _, result in matches)]
    listed = [
        ListedTransaction(number, result, [result.keys.get(label, "") for label in columns], search)
        for number, result in matches[:PAGE_SIZE]
    ]
    kept = {name: query[name] for name in ("q", "show", "guide", "rule", "unchecked") if query.get(name)}
    return {
        "figures": [
            (_ALL, "Transactions", "", job.transactions),
            *((name, Verdict(name).label, TONES[Verdict(name)], count) for name, count in counts.items()),
        ],
        "file_findings": list(islice(results.file_findings(), _MOST_FILE_FINDINGS)),
        "more_file_findings": max(0, sum(step.file_findings for step in results.steps) - _MOST_FILE_FINDINGS),
        "broken": broken_rules(job, guides)[:_MOST_RULES],
        "unchecked": unchecked_rules(job, guides),
        "search": search,
        "shown": search.verdict or _ALL,
        "chosen_rule": search.rule and guides.wording(search.guide, search.rule),
        "labels": labels,
        "columns": columns,
        "listed": listed,
        "first": start + 1,
        "last": start + len(listed),
        "total": None if search.text or search.rule else counts.get(search.verdict, job.transactions),
        "previous": page > 1 and urlencode({**kept, "page": page - 1}),
        "next": len(matches) > PAGE_SIZE and urlencode({**kept, "page": page + 1}),
        "back": urlencode({**kept, "page": page}),
    }


def _search_in(query: QueryDict, job: Job) -> Search:
    """It opens on the invalid transactions, if there are any. A search or a rule goes through all."""
    text, rule = query.get("q", "").strip(), query.get("rule", "")
    show = query.get("show") or (Verdict.INVALID if job.invalid and not (text or rule) else _ALL)
    return Search(text, show if show in Verdict.values else "", query.get("guide", ""), rule, "unchecked" in query)


def search_context(query: QueryDict) -> dict[str, Any]:
    """The newest jobs first. It stops at a page of matches or after a few seconds, and offers to go on from there."""
    text, skipped = query.get("q", "").strip(), whole_number(query.get("skip"))
    jobs = Job.objects.filter(status=JobStatus.DONE, transactions__gt=0)[skipped:] if text else Job.objects.none()
    matches, unreadable, searched, older = [], 0, 0, ""
    count, deadline = 0, time.monotonic() + _SECONDS_FOR_A_SEARCH
    for job in jobs.iterator(100):
        if count >= PAGE_SIZE or time.monotonic() > deadline:
            older = urlencode({"q": text, "skip": skipped + searched + unreadable})
            break
        try:
            pairs = list(islice(found(Results(job), Search(text)), _MOST_OF_ONE_JOB + 1))
        except GrayboxError:
            unreadable += 1
            continue
        searched += 1
        if some := [ListedTransaction(*pair, [], Search(text)) for pair in pairs[:_MOST_OF_ONE_JOB]]:
            matches.append((job, name_of(job), some, len(pairs) > len(some)))
            count += len(some)
    return {"text": text, "matches": matches, "searched": searched, "unreadable": unreadable, "older": older}


def transaction_context(job: Job, number: int) -> dict[str, Any]:
    """Raises GrayboxError if the results cannot be read."""
    if (result := result_at(results := Results(job), number)) is None:
        raise Http404
    with storage().open(job.upload) as upload:
        transaction = next(islice(results.x12_in(upload), number - 1, None))
    guides = PinnedGuides(job)
    validator = guides.validator(result.guide)
    unchecked: dict[str, list[Wording]] = {}
    for entry in result.unchecked:
        unchecked.setdefault(entry.needs, []).append(guides.wording(result.guide or "", entry.rule))
    listed = ListedTransaction(number, result, [])
    return {
        "listed": listed,
        "one": validator and inspect(replace(result, findings=tuple(listed.findings)), transaction, validator),
        "segments": [transaction.delimiters.element.join(each) for each in transaction.segments()[:MOST_SEGMENTS]],
        "guide_url": guides.address(result.guide),
        "unchecked": [(need_on_page(needs, job, guides), wordings) for needs, wordings in unchecked.items()],
    }
