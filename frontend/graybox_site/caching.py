"""Keep the API's answers out of caches: they may hold customers' data or a private guide."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from graybox_site.errors import is_api

Handler = Callable[[HttpRequest], HttpResponse]


def never_store_api(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if is_api(request.path_info):
            response["Cache-Control"] = "no-store"
        return response

    return middleware
