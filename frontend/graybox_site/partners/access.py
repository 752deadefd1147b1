"""Which version an address means, and who may see it. Every partner route goes through here."""

from collections.abc import Callable
from functools import wraps

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import patch_cache_control

from graybox import GrayboxError
from graybox_guides.authoring.models import Version, VersionQuerySet

View = Callable[..., HttpResponse]

# Nothing is loaded from another host, and no text of a guide or a transaction can run as a script.
_POLICY = "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"


def visible_versions(request: HttpRequest) -> VersionQuerySet:
    versions = Version.objects.released().select_related("guide").defer("text")
    return versions if request.user.is_authenticated else versions.filter(guide__is_private=False)


def partner_page(view: View) -> View:
    @wraps(view)
    def with_policy(request: HttpRequest, *arguments: object, **options: object) -> HttpResponse:
        try:
            response = view(request, *arguments, **options)
        except GrayboxError as error:
            return render(request, "400.html", {"reason": str(error)}, status=400)
        if response["Content-Type"].startswith("text/html"):
            response["Content-Security-Policy"] = _POLICY
        if request.user.is_authenticated:  # it may be of a private guide
            patch_cache_control(response, private=True)
        return response

    return with_policy


def version_page(view: View) -> View:
    """Without a number, the version in force or else the next to come. A hidden guide looks like a missing one."""

    @wraps(view)
    def with_version(request: HttpRequest, guide_id: str, number: int | None = None, **options: object) -> HttpResponse:
        versions = visible_versions(request).filter(guide=guide_id, guide__is_library=False)
        if number is None:
            version = versions.in_force().first() or versions.filter(retired_on=None).newest_first().last()
        else:
            version = versions.filter(number=number).first()
        if version is None:
            raise Http404
        return view(request, version, **options)

    return partner_page(with_version)
