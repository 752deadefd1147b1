"""The site's addresses."""

from django.contrib import admin
from django.urls import include, path

from graybox_guides.publishing import previews
from graybox_site.health import healthz

urlpatterns = [
    path("", include("graybox_site.partners.urls")),
    path("admin/versions/<int:pk>/preview/", previews.html, name="preview"),
    path("admin/versions/<int:pk>/preview.pdf", previews.pdf, name="preview-pdf"),
    path("admin/", include("graybox_guides.authoring.urls")),
    path("admin/", admin.site.urls),
    path("api/v1/", include("graybox_guides.validation.urls")),
    path("healthz", healthz),
]
