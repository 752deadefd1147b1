"""The jobs pages. Jobs hold customers' data, so they have permissions of their own."""

from collections.abc import Callable
from functools import partial
from http import HTTPStatus
from pathlib import PurePath
from typing import Any
from uuid import UUID

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import URLPattern, path
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.timezone import localtime
from unfold.admin import ModelAdmin

from graybox import GrayboxError
from graybox_guides.authoring.actions.common import record
from graybox_guides.authoring.views.base import admin_page, user_of
from graybox_guides.authoring.views.live import is_poll, reload_page
from graybox_guides.jobs import ending
from graybox_guides.jobs.accepting import NotStoredError, accept
from graybox_guides.jobs.advice import context_in_words
from graybox_guides.jobs.downloads import DOWNLOADS, download
from graybox_guides.jobs.forms import UploadForm
from graybox_guides.jobs.models import Job, JobStatus
from graybox_guides.jobs.pages import results_context, search_context, transaction_context
from graybox_guides.jobs.pinned import PinnedGuides
from graybox_guides.jobs.recounting import recount
from graybox_guides.jobs.roles import USE_KEYS
from graybox_guides.jobs.summary import GAVE_NO_VERDICTS, name_of, standing_of

_LONGEST_STEM = 100
_DONE = Q(status=JobStatus.DONE)
_NO_ERRORS = _DONE & Q(invalid=0, file_errors=0, transactions__gt=0)
_OUTCOMES = {
    "waiting": ("Queued or running", Q(finished_at=None)),
    "invalid": ("Invalid", _DONE & Q(transactions__gt=0) & ~_NO_ERRORS),
    "partly-checked": ("Partly checked", _NO_ERRORS & ~Q(partly_checked=0)),
    "valid": ("Valid", _NO_ERRORS & Q(partly_checked=0)),
    "failed": ("Failed, or nothing to validate", GAVE_NO_VERDICTS),
    "cancelled": ("Cancelled", Q(cancelled=True)),
}


class OutcomeFilter(admin.SimpleListFilter):
    title = parameter_name = "outcome"

    def lookups(self, request: HttpRequest, model_admin: object) -> list[tuple[str, str]]:
        return [(name, label) for name, (label, _) in _OUTCOMES.items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Job]) -> QuerySet[Job]:
        return queryset.filter(_OUTCOMES.get(self.value() or "", ("", Q()))[1])


@admin.register(Job)
class JobAdmin(ModelAdmin):
    list_display = ("file", "accepted", "sent_by", "judged_by", "outcome", "transaction_count", "invalid_count")
    list_filter = (OutcomeFilter,)
    search_fields = ("id", "file_name", "guide", "sent_by")
    search_help_text = "File, guide or sender"
    list_before_template = "jobs/_find_instead.html"
    actions = None  # the stock deletion would leave the files

    @admin.display(ordering="file_name")
    def file(self, job: Job) -> str:
        return name_of(job)

    @admin.display(ordering="created_at")
    def accepted(self, job: Job) -> str:
        return _unbroken(date_format(localtime(job.created_at), "j M, H:i"))

    @admin.display(description="Guide", ordering="guide")
    def judged_by(self, job: Job) -> str:
        return _unbroken(job.guide) if job.partners is None else "Trading partners"

    def outcome(self, job: Job) -> str:
        label, tone, detail = standing_of(job)
        rules = ", ".join(dict.fromkeys(entry["rule"] for entry in job.unchecked_rules)) if job.verdict else ""
        badge = format_html('<span class="gb-badge gb-{}">{}</span>', tone, label)
        title = f"{detail} Unchecked: {rules}." if rules else detail
        return format_html('<div class="gb-outcome" title="{}">{}<p class="gb-help">{}</p></div>', title, badge, detail)

    @admin.display(description="Transactions", ordering="transactions")
    def transaction_count(self, job: Job) -> str:
        return "" if job.status == JobStatus.FAILED else f"{job.transactions:,}"

    @admin.display(description="Invalid", ordering="invalid")
    def invalid_count(self, job: Job) -> str:
        return f"{job.invalid:,}" if job.transactions and job.status != JobStatus.FAILED else ""

    def has_change_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False

    def get_urls(self) -> list[URLPattern]:
        def view_of(view: Callable[..., HttpResponseBase]) -> Any:  # noqa: ANN401 - Unfold is untyped
            return self.admin_site.admin_view(partial(self._about_job, view))

        return [
            path("find/", self.admin_site.admin_view(self.find_view), name="jobs_job_find"),
            path("<uuid:job_id>/download/<str:name>", view_of(_download), name="jobs_job_download"),
            path("<uuid:job_id>/transactions/<int:number>/", view_of(_transaction), name="jobs_job_transaction"),
            *super().get_urls(),
        ]

    def add_view(self, request: HttpRequest, *_: object, **__: object) -> HttpResponse:
        if not (self.has_add_permission(request) and self.has_view_permission(request)):
            raise PermissionDenied
        sent = (request.POST, request.FILES) if request.method == "POST" else ()
        form, status = UploadForm(*sent, may_use_keys=request.user.has_perm(USE_KEYS)), 200
        if form.is_valid():
            try:
                return redirect(_start(request, form))
            except (GrayboxError, NotStoredError) as refusal:
                form.add_error(None, str(refusal))
                status = 507 if isinstance(refusal, NotStoredError) else 200
        page = admin_page(request, "jobs/upload.html", "Validate a file", form=form)
        page.status_code = status
        return page

    def find_view(self, request: HttpRequest) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        return admin_page(request, "jobs/find.html", "Jobs: find a transaction", **search_context(request.GET))

    def change_view(self, request: HttpRequest, object_id: str, *_: object, **__: object) -> HttpResponseBase:
        return self._about_job(_end if request.method == "POST" else _job, request, object_id)

    def delete_view(self, request: HttpRequest, object_id: str, *_: object, **__: object) -> HttpResponseBase:
        return self._about_job(lambda _, job: redirect(job), request, object_id)

    def _about_job(
        self, view: Callable[..., HttpResponseBase], request: HttpRequest, job_id: UUID | str, **arguments: object
    ) -> HttpResponseBase:
        """A view that is refused goes back to the job's page with the cause, or to the list if the job has gone."""
        if not self.has_view_permission(request):
            raise PermissionDenied
        job: Job | None = self.get_object(request, str(job_id))
        if is_poll(request) and (job is None or job.finished_at):
            return reload_page()
        if job is None:
            messages.warning(request, "That job has been deleted, by someone or because its time was up.")
            return redirect("admin:jobs_job_changelist")
        try:
            return view(request, job, **arguments)
        except ending.FilesGoneError as error:
            page = _page(request, job, "job", unreadable=str(error))
            page.status_code = HTTPStatus.GONE
            return page
        except GrayboxError as refusal:
            messages.error(request, str(refusal))
            return redirect(job)


def _unbroken(text: str) -> str:
    return format_html('<span class="gb-unbroken">{}</span>', text)


def _start(request: HttpRequest, form: UploadForm) -> Job:
    file, requests, key = (form.cleaned_data.get(name) for name in ("file", "request", "key"))
    assert file
    job = accept(
        form.order(),
        file,
        file.size,
        requests and requests.read(),
        sent_by=request.user.get_username(),
        key=key,
        file_name=file.name,
        is_from_admin=True,
    )
    if key:
        record(user_of(request), "used an API key", key, f"Its tables and history, for job {job}.")
    return job


def _job(request: HttpRequest, job: Job) -> HttpResponse:
    if is_poll(request):
        return render(request, "jobs/_progress.html", {"job": job})
    if job.status != JobStatus.DONE:
        return _page(request, job, "job")
    recount(job)
    downloads = {name: each for name, each in DOWNLOADS.items() if name != "reject" or job.invalid}
    return _page(request, job, "job", downloads=downloads, **results_context(job, request.GET))


def _transaction(request: HttpRequest, job: Job, number: int) -> HttpResponse:
    return _page(request, job, "transaction", **transaction_context(job, number))


def _page(request: HttpRequest, job: Job, template: str, **context: object) -> HttpResponse:
    name = name_of(job)
    context |= {"job": job, "job_name": name, "standing": standing_of(job)}
    context["given"] = context_in_words(job, PinnedGuides(job))
    return admin_page(request, f"jobs/{template}.html", f"Jobs: {name}", **context)


def _download(request: HttpRequest, job: Job, name: str) -> HttpResponseBase:
    if name not in DOWNLOADS:
        raise Http404
    recount(job)
    return download(job, name, with_unchecked=True, stem=PurePath(job.file_name).stem[:_LONGEST_STEM])


def _end(request: HttpRequest, job: Job) -> HttpResponse:
    if not request.user.has_perm("jobs.delete_job"):
        raise PermissionDenied
    if "delete" in request.POST:
        ending.delete(job)
        record(user_of(request), "deleted", f"job {job}")
        messages.success(request, "The job, its upload and its results are deleted.")
        return redirect("admin:jobs_job_changelist")
    ending.cancel(job)
    record(user_of(request), "cancelled", f"job {job}")
    return redirect(job)
