"""Signing in and changing one's password. Each leads back to the page that the partner came from."""

from typing import Any
from urllib.parse import urlencode

from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_required
from django.urls import reverse

from graybox_site.partners.frames import ASSETS


class _PasswordChange(auth.RedirectURLMixin, auth.PasswordChangeView):
    template_name = "partners/password.html"

    def get_context_data(self, **given: object) -> dict[str, Any]:
        return super().get_context_data(assets=ASSETS, next=self.get_redirect_url(), **given)

    def get_success_url(self) -> str:
        return f"{reverse('partners:password')}?{urlencode({'changed': 'yes', 'next': self.get_redirect_url()})}"


sign_in = auth.LoginView.as_view(template_name="partners/sign_in.html", extra_context={"assets": ASSETS}, next_page="/")
sign_out = auth.LogoutView.as_view(next_page="/")
change_password = login_required(_PasswordChange.as_view(), login_url="partners:sign-in")
