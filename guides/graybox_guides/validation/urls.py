from django.urls import include, path

from graybox_guides.validation.views import guides, validate

app_name = "api"
urlpatterns = [
    path("guides", guides.GuideList.as_view(), name="guides"),
    path("guides/<str:guide>", guides.GuideDetail.as_view(), name="guide"),
    path("guides/<str:guide>/versions", guides.VersionList.as_view(), name="versions"),
    path("guides/<str:guide>/rules", guides.RuleList.as_view(), name="rules"),
    path("guides/<str:guide>/code-lists", guides.CodeLists.as_view(), name="code-lists"),
    path("guides/<str:guide>/download", guides.Download.as_view(), name="download"),
    path("validate", validate.Validate.as_view(), name="validate"),
    path("", include("graybox_guides.validation.jobs.urls")),
]
