from django.urls import path

from graybox_guides.validation.jobs import views
from graybox_guides.validation.jobs.downloads import DOWNLOADS

urlpatterns = [
    path("jobs", views.JobList.as_view(), name="jobs"),
    path("jobs/<uuid:id>", views.JobDetail.as_view(), name="job"),
    path("jobs/<uuid:id>/cancel", views.JobCancel.as_view()),
    path("jobs/<uuid:id>/results", views.JobResults.as_view()),
    *(path(f"jobs/<uuid:id>/{name}", views.download_view(name).as_view()) for name in DOWNLOADS),
]
