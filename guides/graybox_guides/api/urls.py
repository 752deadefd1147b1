from django.urls import path

from graybox_guides.api.views import guides, jobs, records, validate
from graybox_guides.jobs.downloads import DOWNLOADS

app_name = "api"
urlpatterns = [
    path("guides", guides.GuideList.as_view(), name="guides"),
    path("guides/<str:guide>", guides.GuideDetail.as_view(), name="guide"),
    path("guides/<str:guide>/versions", guides.VersionList.as_view(), name="versions"),
    path("guides/<str:guide>/rules", guides.RuleList.as_view(), name="rules"),
    path("guides/<str:guide>/code-lists", guides.CodeLists.as_view(), name="code-lists"),
    path("guides/<str:guide>/download", guides.Download.as_view(), name="download"),
    path("guides/<str:guide>/schema", records.Schema.as_view(), name="guide-schema"),
    path("read", records.Read.as_view(), name="read"),
    path("write", records.Write.as_view(), name="write"),
    path("validate", validate.Validate.as_view(), name="validate"),
    path("jobs", jobs.JobList.as_view(), name="jobs"),
    path("jobs/<uuid:id>", jobs.JobDetail.as_view(), name="job"),
    path("jobs/<uuid:id>/cancel", jobs.JobCancel.as_view()),
    path("jobs/<uuid:id>/results", jobs.JobResults.as_view()),
    *(path(f"jobs/<uuid:id>/{name}", jobs.download_view(name).as_view()) for name in DOWNLOADS),
]
