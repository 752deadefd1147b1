from django.urls import path, re_path

from graybox_guides.validation import views

app_name = "api"
urlpatterns = [
    path("guides", views.GuideList.as_view(), name="guides"),
    path("validate", views.Validate.as_view(), name="validate"),
    re_path("", views.NoSuchRoute.as_view()),
]
