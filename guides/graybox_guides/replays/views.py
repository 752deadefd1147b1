"""Start a replay, and give its results to the review page while it runs."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from graybox import GrayboxError
from graybox_guides.authoring.models import Version
from graybox_guides.authoring.views.base import address, user_of, version_view
from graybox_guides.replays.results import results_for
from graybox_guides.replays.starting import start_replay


@version_view
def replay(request: HttpRequest, version: Version) -> HttpResponse:
    if request.method != "POST":
        results = results_for(version, user_of(request))
        return render(request, "replays/_results.html", {"version": version, "results": results})
    try:
        batches = [UUID(text) for text in request.POST.getlist("batch")]
    except ValueError:
        raise BadRequest("A batch is named by its job's id.") from None
    try:
        start_replay(version, batches, by=user_of(request))
    except GrayboxError as error:
        messages.error(request, str(error))
    return redirect(address("review", version))
