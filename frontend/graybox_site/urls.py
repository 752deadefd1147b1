"""The site's addresses."""

from django.urls import include, path
from django.views.generic import RedirectView

from graybox_site.health import healthz

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="api:guides")),
    path("api/v1/", include("graybox_guides.validation.urls")),
    path("healthz", healthz),
]
