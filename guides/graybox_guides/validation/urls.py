from django.urls import include, path, re_path

from graybox_guides.validation import views

app_name = "api"
urlpatterns = [
    path("guides", views.GuideList.as_view(), name="guides"),
    path("validate", views.Validate.as_view(), name="validate"),
    path("", include("graybox_guides.validation.jobs.urls")),
    re_path("", views.NoSuchRoute.as_view()),
]
