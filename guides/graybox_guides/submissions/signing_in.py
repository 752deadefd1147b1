"""Keep a form that is sent after its session has ended. The sign-in page carries its fields, and sends them on."""

from collections.abc import Callable

from django.contrib import admin, messages
from django.contrib.admin.forms import AdminAuthenticationForm
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.views import csrf

from graybox_guides.submissions.posts import carried_fields, is_admin_form

_PREFIX = "sign-in"


class SignInAgain:
    """Middleware, after those for CSRF and authentication."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self._get_response(request)

    def process_view(self, request: HttpRequest, *_: object) -> HttpResponse | None:
        if not _can_be_carried(request):
            if is_admin_form(request) and not request.user.is_authenticated:
                messages.warning(request, "You were signed out, so nothing was saved. Sign in, and send it again.")
            return None
        is_signing_in = f"{_PREFIX}-password" in request.POST
        form = AdminAuthenticationForm(request, request.POST if is_signing_in else None, prefix=_PREFIX)
        if not request.user.is_authenticated:
            if not form.is_valid():
                return _page(request, form)
            login(request, form.get_user())
        if is_signing_in:  # the view may write its fields into another page
            fields = request.POST.copy()
            for field in form:
                fields.pop(field.html_name, None)
            request.POST = fields  # type: ignore[assignment]
        return None


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing out, or in again in another tab, outdates a page's token. Only the site's own pages get a second try."""
    is_ours = request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
    if not (is_ours and _can_be_carried(request)):
        return csrf.csrf_failure(request, reason)
    return _page(request, None if request.user.is_authenticated else AdminAuthenticationForm(request, prefix=_PREFIX))


def _can_be_carried(request: HttpRequest) -> bool:
    """A page cannot hold a file, and must not hold a password."""
    if not is_admin_form(request) or request.FILES:
        return False
    return not any("password" in name for name, _ in carried_fields(request, without=(_PREFIX,)))


def _page(request: HttpRequest, form: AdminAuthenticationForm | None) -> HttpResponse:
    context = {"title": "Not saved yet", "form": form, "carried": carried_fields(request, without=(_PREFIX,))}
    page = render(request, "submissions/sign_in.html", {**admin.site.each_context(request), **context})
    add_never_cache_headers(page)
    return page
