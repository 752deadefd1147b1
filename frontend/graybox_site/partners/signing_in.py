"""Signing in and changing one's password. Each leads back to the page that the partner came from."""

from functools import wraps
from http import HTTPStatus
from typing import Any
from urllib.parse import urlencode

from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_required
from django.contrib.auth.forms import AuthenticationForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.csrf import csrf_protect

from graybox_site.partners.access import View, may_validate
from graybox_site.partners.frames import ASSETS
from graybox_site.partners.pasting import posted

_ASKED = "sign-in"
"""The field that the link Sign in adds to a form which holds X12."""
_DECLINED = "go-back"
_NOT_CARRIED = (_ASKED, _DECLINED, "csrfmiddlewaretoken", "username", "password")


class _PasswordChange(auth.RedirectURLMixin, auth.PasswordChangeView):
    template_name = "partners/password.html"

    def get_context_data(self, **given: object) -> dict[str, Any]:
        return super().get_context_data(assets=ASSETS, next=self.get_redirect_url(), **given)

    def get_success_url(self) -> str:
        return f"{reverse('partners:password')}?{urlencode({'changed': 'yes', 'next': self.get_redirect_url()})}"


sign_in = auth.LoginView.as_view(template_name="partners/sign_in.html", extra_context={"assets": ASSETS}, next_page="/")
sign_out = auth.LogoutView.as_view(next_page="/")
change_password = login_required(_PasswordChange.as_view(), login_url="partners:sign-in")


def takes_paste(view: View) -> View:
    """X12 that is sent by someone who has to sign in, or asks to, waits in the sign-in page and is then sent on."""

    @wraps(view)
    def with_sign_in(request: HttpRequest, **options: object) -> HttpResponse:
        if request.user.is_authenticated:
            return view(request, **options)
        if request.method != "POST":
            if may_validate(request):
                return view(request, **options)
            return auth.redirect_to_login(request.get_full_path(), "partners:sign-in")
        pasted = posted(request)

        @csrf_protect  # the views are exempt, but signing in is not
        def signed_in(request: HttpRequest) -> HttpResponse:
            if not (form := AuthenticationForm(request, request.POST)).is_valid():
                return _page_that_carries(request, pasted, form)
            login(request, form.get_user())
            return view(request, **options)

        if "password" in pasted and _DECLINED not in pasted:
            return signed_in(request)
        if _ASKED in pasted or not may_validate(request):
            return _page_that_carries(request, pasted, AuthenticationForm(request))
        try:
            return view(request, **options)
        except Http404:  # as a private guide is, once the session has ended
            return _page_that_carries(request, pasted, AuthenticationForm(request), HTTPStatus.NOT_FOUND)

    return with_sign_in


def _page_that_carries(
    request: HttpRequest, pasted: dict[str, str], form: AuthenticationForm, status: int = HTTPStatus.OK
) -> HttpResponse:
    carried = [(name, value) for name, value in pasted.items() if name not in _NOT_CARRIED]
    may_decline = may_validate(request) and status == HTTPStatus.OK
    context = {"assets": ASSETS, "form": form, "carried": carried, "may_decline": may_decline}
    return render(request, "partners/sign_in.html", context, status=status)
