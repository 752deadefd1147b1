"""Answer a form that is sent twice, by a double click or a reload, without running its view again.

Django masks the CSRF token afresh for each page that it renders, so the same token with the same fields is the same
submission. A view only has to redirect when it has succeeded. One that shows its form again can be sent again.
"""

import time
from collections.abc import Callable
from datetime import timedelta

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.crypto import salted_hmac

from graybox_guides.submissions.models import Submission
from graybox_guides.submissions.posts import is_admin_form

_KEPT_FOR = timedelta(days=1)
_LONGEST_WAIT_SECONDS = 30
_POLL_SECONDS = 0.1


class SubmitOnce:
    """Middleware, after those for CSRF, authentication and messages."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self._get_response(request)
        if submission := _claimed(request):
            _record(submission, request, response)
        return response

    def process_view(self, request: HttpRequest, *_: object) -> HttpResponse | None:
        if not (is_admin_form(request) and request.user.is_authenticated):
            return None
        digest, deadline = _digest(request), time.monotonic() + _LONGEST_WAIT_SECONDS
        while time.monotonic() < deadline:
            submission, is_first = Submission.objects.get_or_create(digest=digest)
            if is_first:
                request.META[__name__] = submission
                return None
            if submission.location:
                return _replayed(submission, request)
            time.sleep(_POLL_SECONDS)
        messages.warning(request, "That was sent already, and is still under way. Look for its result in a moment.")
        return redirect("admin:index")


def if_repeated(request: HttpRequest, location: str, message: str) -> None:
    """For a view that succeeds without a redirect: where a repeat of this request goes, and what it is told."""
    if submission := _claimed(request):
        submission.location, submission.messages = location, [[messages.WARNING, message]]


def _claimed(request: HttpRequest) -> Submission | None:
    return request.META.get(__name__)


def _digest(request: HttpRequest) -> str:
    """Keyed, since a form may hold a password."""
    files = [(name, file.name, file.size) for name, uploads in request.FILES.lists() for file in uploads]
    sent = (request.user.pk, request.get_full_path(), list(request.POST.lists()), files)
    return salted_hmac(__name__, ascii(sent), algorithm="sha256").hexdigest()


def _record(submission: Submission, request: HttpRequest, response: HttpResponse) -> None:
    if response.has_header("Location"):
        told = _pending_messages(request)
        if all(level < messages.ERROR for level, _ in told):  # a refusal changed nothing, and may not stand next time
            submission.location, submission.messages = response["Location"], told
    if submission.location:
        submission.save()
        Submission.objects.filter(sent_at__lt=timezone.now() - _KEPT_FOR).delete()
    else:
        submission.delete()


def _replayed(submission: Submission, request: HttpRequest) -> HttpResponse:
    """The browser dropped the first reply, and with it the cookie that held its messages."""
    pending = _pending_messages(request)
    for level, text in submission.messages:
        if (level, text) not in pending:
            messages.add_message(request, level, text)
    return redirect(submission.location)


def _pending_messages(request: HttpRequest) -> list[tuple[int, str]]:
    storage = messages.get_messages(request)
    pending = [(message.level, str(message.message)) for message in storage]
    storage.used = False  # type: ignore[union-attr]
    return pending
