"""The OpenAPI schema, and Swagger to browse it."""

import threading
from functools import cache
from typing import Any

from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularSwaggerView
from rest_framework import views
from rest_framework.request import Request
from rest_framework.response import Response

_GENERATING = threading.Lock()  # drf-spectacular's first run is not safe in two threads at once


@cache
def _schema() -> dict[str, Any]:
    return dict(SchemaGenerator().get_schema(public=True))  # type: ignore[no-untyped-call]


class Schema(views.APIView):
    @extend_schema(exclude=True)
    def get(self, request: Request) -> Response:
        with _GENERATING:
            return Response(_schema())


class Swagger(SpectacularSwaggerView):
    url_name = "api-schema"
    title = "Graybox API"
