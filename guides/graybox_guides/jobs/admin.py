"""The jobs pages. Jobs hold customers' data, so they have permissions of their own, which no group starts with."""

from uuid import UUID

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.utils.html import format_html
from unfold.admin import ModelAdmin

from graybox import GrayboxError
from graybox_guides.authoring.actions.common import record
from graybox_guides.authoring.views.base import admin_page, user_of
from graybox_guides.jobs import ending
from graybox_guides.jobs.accepting import NotStoredError, accept
from graybox_guides.jobs.downloads import DOWNLOADS, download
from graybox_guides.jobs.forms import UploadForm
from graybox_guides.jobs.models import Job

_MOST_RULES = 20


@admin.register(Job)
class JobAdmin(ModelAdmin):
    list_display = ("created_at", "guide", "sent_by", "standing", "transactions", "invalid")
    list_filter = ("status",)
    search_fields = ("id", "guide", "sent_by")
    actions = None  # the stock deletion would leave the files

    @admin.display(description="Status", ordering="status")
    def standing(self, job: Job) -> str:
        progress = "" if job.finished_at else f" {job.progress}%"
        return format_html('<span class="gb-badge">{}{}</span>', job.get_status_display(), progress)

    def has_change_permission(self, request: HttpRequest, obj: object = None) -> bool:
        return False

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.download_view)
        return [path("<uuid:job_id>/download/<str:name>", view, name="jobs_job_download"), *super().get_urls()]

    def add_view(self, request: HttpRequest, *_: object, **__: object) -> HttpResponse:
        if not (self.has_add_permission(request) and self.has_view_permission(request)):
            raise PermissionDenied
        form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
        status = 200
        if form.is_valid():
            file, requests = form.cleaned_data["file"], form.cleaned_data["request"]
            try:
                sender = request.user.get_username()
                return redirect(accept(form.order(), file, file.size, requests and requests.read(), sent_by=sender))
            except (GrayboxError, NotStoredError) as refusal:
                form.add_error(None, str(refusal))
                status = 507 if isinstance(refusal, NotStoredError) else 200
        page = admin_page(request, "jobs/upload.html", "Validate a file", form=form, opts=self.opts)
        page.status_code = status
        return page

    def change_view(self, request: HttpRequest, object_id: str, *_: object, **__: object) -> HttpResponse:
        job = self._visible(request, object_id)
        if request.method == "POST":
            return self._end(request, job)
        return admin_page(
            request,
            "jobs/job.html",
            f"Job {job}",
            job=job,
            rules=job.rules[:_MOST_RULES],
            downloads=DOWNLOADS,
            may_end=self.has_delete_permission(request),
            opts=self.opts,
        )

    def delete_view(self, request: HttpRequest, object_id: str, *_: object, **__: object) -> HttpResponse:
        return redirect(self._visible(request, object_id))

    def download_view(self, request: HttpRequest, job_id: UUID, name: str) -> HttpResponseBase:
        job = self._visible(request, str(job_id))
        if name not in DOWNLOADS:
            raise Http404
        try:
            return download(job, name)
        except GrayboxError as refusal:
            messages.error(request, str(refusal))
            return redirect(job)

    def _visible(self, request: HttpRequest, job_id: str) -> Job:
        if not self.has_view_permission(request):
            raise PermissionDenied
        job: Job | None = self.get_object(request, job_id)
        if job is None:
            raise Http404
        return job

    def _end(self, request: HttpRequest, job: Job) -> HttpResponse:
        if not self.has_delete_permission(request):
            raise PermissionDenied
        if "delete" in request.POST:
            ending.delete(job)
            record(user_of(request), "deleted", f"job {job}")
            messages.success(request, "The job, its upload and its results are deleted.")
            return redirect("admin:jobs_job_changelist")
        try:
            ending.cancel(job)
        except GrayboxError as refusal:
            messages.error(request, str(refusal))
        else:
            record(user_of(request), "cancelled", f"job {job}")
        return redirect(job)
