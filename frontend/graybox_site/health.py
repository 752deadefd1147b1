"""`/healthz`, for load balancers and monitors."""

from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from graybox_guides.jobs.models import Job
from graybox_guides.workers.runner import broker_state


@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    states = {"database": _database_state(), "broker": broker_state()}
    is_failing = any(state in ("unreachable", "stopped") for state in states.values())
    return JsonResponse({"status": "failing" if is_failing else "ok", **states}, status=503 if is_failing else 200)


def _database_state() -> str:
    try:
        Job.objects.exists()  # a real table, since SQLite answers SELECT 1 without its file
    except Error:
        return "unreachable"
    return "ok"
