"""The site's addresses."""

from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

from graybox_site.health import healthz

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="api:guides")),
    path("admin/", include("graybox_guides.authoring.urls")),
    path("admin/", admin.site.urls),
    path("api/v1/", include("graybox_guides.validation.urls")),
    path("healthz", healthz),
]
