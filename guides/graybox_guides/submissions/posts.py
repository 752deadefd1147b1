"""Recognise a form that one of the admin's pages sent, and carry its fields through another page."""

from django.http import HttpRequest
from django.urls import reverse

CSRF_FIELD = "csrfmiddlewaretoken"


def is_admin_form(request: HttpRequest) -> bool:
    """Signing in and out are left to Django, and a live preview changes nothing."""
    return (
        request.method == "POST"
        and request.path.startswith(reverse("admin:index"))
        and request.path not in (reverse("admin:login"), reverse("admin:logout"))
        and "X-Preview" not in request.headers
        and CSRF_FIELD in request.POST
    )


def carried_fields(request: HttpRequest, *, without: tuple[str, ...] = ()) -> list[tuple[str, str]]:
    """For `submissions/_carried.html`. `without` lists the starts of names to leave out."""
    left_out = (CSRF_FIELD, *without)
    return [(name, value) for name, values in request.POST.lists() if not name.startswith(left_out) for value in values]
