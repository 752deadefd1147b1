"""`graybox`, with one more route on its site: a view of Django REST framework that does nothing."""

from graybox.cli import run
from graybox_site.commands import set_up_django


def add_bare_view() -> None:
    set_up_django()
    from django.urls import path
    from rest_framework.request import Request
    from rest_framework.response import Response
    from rest_framework.views import APIView

    from graybox_guides.api.urls import urlpatterns

    class Bare(APIView):
        authentication_classes = throttle_classes = ()

        def post(self, request: Request) -> Response:
            return Response({"valid": True})

    urlpatterns.insert(0, path("bare", Bare.as_view()))


if __name__ == "__main__":
    add_bare_view()
    run()
