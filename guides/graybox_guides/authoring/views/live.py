"""The server's side of live.js, which keeps a part of a page up to date while a worker is busy."""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse


def is_poll(request: HttpRequest) -> bool:
    """Answer one with just the live part, or with `reload_page`."""
    return "X-Poll" in request.headers


def reload_page() -> HttpResponse:
    return HttpResponse(status=HTTPStatus.NO_CONTENT)
