"""Errors that no view answered: a problem detail under /api/, and a page elsewhere."""

import sys

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views import defaults

from graybox_guides.api.problems import failure, handle_exception, problem


def is_api(path: str) -> bool:
    return f"{path}/".startswith("/api/")


def error_response(path: str, status: int, reason: str) -> HttpResponse:
    """It needs neither a request nor the database."""
    if is_api(path):
        return problem(status, reason)
    return HttpResponse(render_to_string("400.html", {"reason": reason}), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return handle_exception(exception, {}) if is_api(request.path_info) else defaults.bad_request(request, exception)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if is_api(request.path_info):
        return problem(404, "The API has no such route. Its routes do not end in a slash, and /api/docs/ lists them.")
    return defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    status, reason = failure(sys.exception())
    if status == 500 and not is_api(request.path_info):
        return defaults.server_error(request)
    return error_response(request.path_info, status, reason)
