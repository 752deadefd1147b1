"""Which version an address means, and who may see it. Every partner route goes through here."""

from collections.abc import Callable
from functools import wraps

from django.conf import settings
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import patch_cache_control

from graybox import GrayboxError
from graybox_guides.api.rates import BY_ADDRESS, DOCUMENTS, TooOften, address_of
from graybox_guides.authoring.models import Guide, Version, VersionQuerySet

View = Callable[..., HttpResponse]

# Nothing is loaded from another host, and no text of a guide or a transaction can run as a script.
# A guide's pictures stand in the page itself, as data.
_POLICY = "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"


def visible_guides(request: HttpRequest) -> QuerySet[Guide]:
    guides = Guide.objects.filter(is_library=False)
    return guides if request.user.is_authenticated else guides.filter(is_private=False)


def visible_versions(request: HttpRequest) -> VersionQuerySet:
    return Version.objects.released().filter(guide__in=visible_guides(request)).select_related("guide").defer("text")


def _count(request: HttpRequest) -> None:
    is_document = request.path_info.endswith((".pdf", ".docx", ".xlsx", ".zip"))
    (DOCUMENTS if is_document else BY_ADDRESS).spend(address_of(request))


def may_validate(request: HttpRequest) -> bool:
    """Where validating needs a key, the pages that take a paste must not be a way round it."""
    return request.user.is_authenticated or not settings.GRAYBOX_VALIDATION_NEEDS_KEY


def partner_page(view: View) -> View:
    @wraps(view)
    def with_policy(request: HttpRequest, *arguments: object, **options: object) -> HttpResponse:
        try:
            _count(request)
            response = view(request, *arguments, **options)
        except TooOften as refusal:
            response = render(request, "400.html", {"reason": refusal.detail}, status=429)
            response["Retry-After"] = refusal.seconds
        except GrayboxError as error:
            return render(request, "400.html", {"reason": str(error)}, status=400)
        if response["Content-Type"].startswith("text/html"):
            response["Content-Security-Policy"] = _POLICY
        if request.user.is_authenticated:  # it may be of a private guide
            patch_cache_control(response, private=True)
        return response

    return with_policy


def version_page(view: View) -> View:
    return partner_page(of_version(view))


def of_version(view: View) -> View:
    """Without a number, the version in force or else the next to come. A hidden guide looks like a missing one."""

    @wraps(view)
    def with_version(request: HttpRequest, guide_id: str, number: int | None = None, **options: object) -> HttpResponse:
        if number is None:
            guide = visible_guides(request).filter(pk=guide_id).first()
            version = guide.timeline().current() if guide else None
        else:
            version = visible_versions(request).filter(guide=guide_id, number=number).first()
        if version is None:
            raise Http404
        return view(request, version, **options)

    return with_version
