"""How large a request's body may be. It is settled from the headers alone, before any of the body is kept."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

from django.conf import settings
from django.contrib.auth import get_user
from django.contrib.sessions.backends.db import SessionStore
from django.http import HttpRequest, HttpResponse, parse_cookie
from rest_framework.exceptions import NotAuthenticated, PermissionDenied

from graybox.importing import MAX_BYTES
from graybox_guides.api.authentication import key_in
from graybox_guides.imports.uploading import TOO_LARGE
from graybox_site.errors import error_response

Handler = Callable[[HttpRequest], HttpResponse]

_JOBS = "/api/v1/jobs"
_DOCUMENTS = "/admin/documents/"
_FORM_BYTES = 10_000
"""What a browser sends around a file."""
_NEEDS_KEY = 'A job needs an API key. Send it as "Authorization: Api-Key KEY".'


class BodyLimit(NamedTuple):
    """`status` and `refusal` answer a larger body.

    An upload has a `check` of its key or session, which raises APIException. It has to pass that before it may outgrow
    a direct call and wait on the disk.
    """

    size: int
    status: int
    refusal: str
    check: Callable[[], object] | None = None


def body_limit(method: str, path: str, header: Mapping[str, str]) -> BodyLimit:
    """`header` is by capitalised name."""
    direct, job = settings.GRAYBOX_MAX_DIRECT_BYTES, settings.GRAYBOX_MAX_JOB_BYTES
    if (method, path) == ("POST", _JOBS):
        if authorization := header.get("AUTHORIZATION"):
            check = partial(_check_key, authorization)
            return BodyLimit(job, 413, f"A job may send at most {job:,} bytes. Split the file.", check)
        return BodyLimit(direct, 401, _NEEDS_KEY)
    is_in_admin = path.startswith("/admin/") and not path.startswith("/admin/login/")
    has_files = method == "POST" and header.get("CONTENT_TYPE", "").startswith("multipart/form-data")
    if is_in_admin and has_files:
        check = partial(_check_session, header.get("COOKIE", ""))
        if path == _DOCUMENTS and job > MAX_BYTES:
            return BodyLimit(MAX_BYTES + _FORM_BYTES, 413, TOO_LARGE, check)
        return BodyLimit(job, 413, f"An upload may be at most {job:,} bytes. Split the file.", check)
    advice = f"Send a larger file as a batch job, to POST {_JOBS}."
    return BodyLimit(direct, 413, f"A call may send at most {direct:,} bytes. {advice}")


def _check_key(authorization: str) -> None:
    if key_in(authorization) is None:
        raise NotAuthenticated(_NEEDS_KEY)


def _check_session(cookies: str) -> None:
    request = HttpRequest()
    request.session = SessionStore(parse_cookie(cookies).get(settings.SESSION_COOKIE_NAME))
    if not get_user(request).is_staff:
        raise PermissionDenied("Your session has ended, so the file was not taken. Sign in, and send it again.")


def limit_api_bodies(get_response: Handler) -> Handler:
    """Middleware, for WSGI servers other than ours, which has refused such a body already."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.method == "POST" and request.path_info.startswith("/api/"):
            length = request.META.get("CONTENT_LENGTH") or ""
            if not length and "HTTP_TRANSFER_ENCODING" in request.META:  # Django would read it as empty
                return error_response(request.path_info, 411, "This server needs a Content-Length.")
            limit = body_limit("POST", request.path_info, request.headers)
            if str(length).isdecimal() and int(length) > limit.size:
                return error_response(request.path_info, limit.status, limit.refusal)
        return get_response(request)

    return middleware
