"""The site's addresses."""

from django.contrib import admin
from django.urls import include, path

from graybox_guides.api.views.docs import Schema, Swagger
from graybox_guides.replays.views import replay
from graybox_site import errors
from graybox_site.health import healthz
from graybox_site.metrics import Metrics

urlpatterns = [
    path("", include("graybox_site.partners.urls")),
    path("admin/versions/<int:pk>/", include("graybox_guides.publishing.urls")),
    path("admin/versions/<int:pk>/replay/", replay, name="replay"),
    path("admin/", include("graybox_guides.authoring.urls")),
    path("admin/", include("graybox_guides.imports.urls")),
    path("admin/", admin.site.urls),
    path("api/v1/", include("graybox_guides.api.urls")),
    path("api/schema/", Schema.as_view(), name="api-schema"),
    path("api/docs/", Swagger.as_view(), name="api-docs"),
    path("healthz", healthz),
    path("metrics", Metrics.as_view()),
]

handler400, handler404, handler500 = errors.bad_request, errors.not_found, errors.server_error
