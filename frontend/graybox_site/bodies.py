"""How large a request's body may be. It is settled from the headers alone, before any of the body is kept."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from graybox_site.errors import error_response

Handler = Callable[[HttpRequest], HttpResponse]

_JOBS = "/api/v1/jobs"


class BodyLimit(NamedTuple):
    """`status` and `refusal` answer a larger body. Only an upload may wait on the disk."""

    size: int
    status: int
    refusal: str
    is_upload: bool = False


def body_limit(method: str, path: str, header: Mapping[str, str]) -> BodyLimit:
    """`header` is by capitalised name. The key or session is only seen to be there: the view checks it."""
    direct, job = settings.GRAYBOX_MAX_DIRECT_BYTES, settings.GRAYBOX_MAX_JOB_BYTES
    if (method, path) == ("POST", _JOBS):
        if header.get("AUTHORIZATION"):
            return BodyLimit(job, 413, f"A job may send at most {job:,} bytes. Split the file.", is_upload=True)
        return BodyLimit(direct, 401, 'A job needs an API key. Send it as "Authorization: Api-Key KEY".')
    is_in_admin = path.startswith("/admin/") and not path.startswith("/admin/login/")
    has_files = method == "POST" and header.get("CONTENT_TYPE", "").startswith("multipart/form-data")
    if is_in_admin and has_files and f"{settings.SESSION_COOKIE_NAME}=" in header.get("COOKIE", ""):
        return BodyLimit(job, 413, f"An upload may be at most {job:,} bytes. Split the file.", is_upload=True)
    advice = f"Send a larger file as a batch job, to POST {_JOBS}."
    return BodyLimit(direct, 413, f"A call may send at most {direct:,} bytes. {advice}")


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
