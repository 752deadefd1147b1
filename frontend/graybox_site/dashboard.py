"""The admin's home page: what waits for this person, in each role that they hold."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db.models import Max
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from graybox.language import counted
from graybox_guides.accounts.models import ApiKey
from graybox_guides.authoring.actions.reviewing import is_own_work
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import Right
from graybox_guides.authoring.timeline import in_words
from graybox_guides.authoring.views.base import address, user_of
from graybox_guides.imports.items import open_in
from graybox_guides.imports.models import Document, FoundGuide, Status
from graybox_guides.jobs.models import Job
from graybox_guides.jobs.summary import GAVE_NO_VERDICTS, name_of, standing_of
from graybox_guides.jobs.trends import trends
from graybox_guides.tables.declarations import published_tables
from graybox_guides.tables.models import StoredTable
from graybox_guides.tables.roles import TableRight
from graybox_guides.tables.standing import standing_of as table_standing

_MOST_JOBS = 5
_MOST_IMPORTS = 5
_EXPIRY_NOTICE = timedelta(days=14)


class Task(NamedTuple):
    """`state` and `tone` make its badge."""

    subject: str
    address: str
    state: str
    tone: str
    detail: str


def dashboard(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    """Unfold's DASHBOARD_CALLBACK."""
    user = user_of(request)
    tasks: list[Task] = []
    if Right.VIEW.is_held_by(user):
        tasks += _drafts_for(user)
        coming = Version.objects.released().filter(effective_date__gt=timezone.localdate(), retired_on=None)
        context["coming"] = coming.defer("text").order_by("effective_date", "guide_id")
    if Right.EDIT.is_held_by(user):
        tasks += _imports_for(user)
    if user.has_perm("jobs.view_job"):
        tasks += _failed_jobs()
        jobs = [(job, name_of(job), standing_of(job)) for job in Job.objects.all()[:_MOST_JOBS]]
        context |= {"jobs": jobs, "trends": trends()}
    if TableRight.KEEP.is_held_by(user):
        published = published_tables()
        tables = [(table, table.in_use(), table_standing(table, published)) for table in StoredTable.objects.all()]
        tasks += [Task(table.label, *standing) for table, _, standing in tables if standing.detail]
        context["tables"] = tables
    if user.has_perm("validation.change_apikey"):
        tasks += _expiring_keys()
    return context | {"title": "Home", "tasks": tasks, "has_role": bool(user.get_all_permissions())}


def _drafts_for(user: User) -> Iterator[Task]:
    for draft in Version.objects.unreleased().defer("text"):
        review = address("review", draft)
        if draft.is_draft:
            if Right.EDIT.is_held_by(user) and (returned := draft.return_comment()):
                comment = f"By {returned.who}: {returned.detail}"
                yield Task(str(draft), draft.get_absolute_url(), "Returned", "error", comment)
        elif draft.approved_by_id:
            if Right.PUBLISH.is_held_by(user):
                yield Task(str(draft), review, "To publish", "draft", f"Approved by {draft.approved_by}.")
        elif Right.REVIEW.is_held_by(user) and not is_own_work(draft, user):
            yield Task(str(draft), review, "To review", "draft", draft.title)


def _imports_for(user: User) -> Iterator[Task]:
    made = FoundGuide.objects.exclude(version_id=None)
    for document in Document.objects.filter(sent_by=user.get_username()).exclude(guides__in=made).defer("report"):
        state, tone, detail = {
            Status.READING: ("Reading", "draft", f"{document.progress}% read."),
            Status.REFUSED: ("Refused", "error", document.reason),
            Status.READ: ("Imported", "draft", "Read its report, and make a draft of it."),
        }[Status(document.status)]
        yield Task(document.name, document.get_absolute_url(), state, tone, detail)
    worked_on = Version.objects.unreleased().filter(pk__in=made.values("version_id"), saves__author=user)
    for draft in worked_on.annotate(last=Max("saves__saved_at")).order_by("-last").defer("text")[:_MOST_IMPORTS]:
        if draft.is_draft and (count := len(open_in(draft))):
            review = reverse("imports:review", args=[draft.pk])
            yield Task(str(draft), review, "To settle", "warning", f"{counted(count, 'open item')} in {draft.title}.")


def _failed_jobs() -> Iterator[Task]:
    for job in (jobs := Job.objects.filter(GAVE_NO_VERDICTS))[:_MOST_JOBS]:
        yield Task(name_of(job), job.get_absolute_url(), *standing_of(job))
    if (more := jobs.count() - _MOST_JOBS) > 0:
        yield Task(f"{more:,} more", reverse("admin:jobs_job_changelist") + "?outcome=failed", "Failed", "error", "")


def _expiring_keys() -> Iterator[Task]:
    now = timezone.now()
    for key in ApiKey.objects.filter(revoked=False, expiry_date__range=(now, now + _EXPIRY_NOTICE)):
        assert key.last_day
        detail = f"This API key works through {in_words(key.last_day)}. Make another for whoever uses it."
        yield Task(str(key), reverse("admin:validation_apikey_change", args=[key.pk]), "Expiring", "warning", detail)
