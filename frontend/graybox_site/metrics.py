"""`/metrics`, for Prometheus. Calls are this process's own; jobs, the queue and the workers are the whole site's."""

import time
from collections.abc import Callable, Iterator
from http import HTTPMethod

from django.db.models import Count, Min
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from prometheus_client import REGISTRY, CollectorRegistry, Counter, Histogram, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from rest_framework import views
from rest_framework.request import Request

from graybox_guides.api.authentication import NeedsKey
from graybox_guides.background.heartbeats import live_workers
from graybox_guides.jobs.models import Job, JobStatus
from graybox_guides.metrics.models import JobVerdicts
from graybox_guides.workers.kinds import KINDS
from graybox_guides.workers.runner import is_embedded_worker_alive

Handler = Callable[[HttpRequest], HttpResponse]

_TEXT_FORMAT = "text/plain; version=0.0.4; charset=utf-8"
_METHODS = frozenset(map(str, HTTPMethod))

_REQUESTS = Counter("graybox_requests", "Requests that this process has answered.", ["route", "method", "status"])
_SECONDS = Histogram(
    "graybox_request_duration_seconds",
    "From a thread taking a request until its answer starts.",
    ["route"],
    buckets=(0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30),
)


def count_requests(get_response: Handler) -> Handler:
    """Middleware. A route is its pattern, never the path that was sent, and the admin is one route."""

    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.perf_counter()
        response = get_response(request)
        route = f"/{request.resolver_match.route}" if request.resolver_match else "other"
        route = "/admin/" if route.startswith("/admin/") else route
        _SECONDS.labels(route).observe(time.perf_counter() - started)
        _REQUESTS.labels(route, request.method if request.method in _METHODS else "other", response.status_code).inc()
        return response

    return middleware


class _Site(Collector):
    def collect(self) -> Iterator[Metric]:
        verdicts = CounterMetricFamily(
            "graybox_job_transactions", "Transactions that jobs have judged.", labels=["guide", "verdict"]
        )
        for total in JobVerdicts.objects.order_by("guide", "verdict"):
            verdicts.add_metric([total.guide, total.verdict], total.count)

        jobs = GaugeMetricFamily("graybox_jobs", "Jobs that are kept.", labels=["status"])
        counts = dict(Job.objects.filter(cancelled=False).order_by().values_list("status").annotate(Count("pk")))
        for status in JobStatus.values:
            jobs.add_metric([status], counts.get(status, 0))
        jobs.add_metric(["cancelled"], Job.objects.filter(cancelled=True).count())

        depth = GaugeMetricFamily("graybox_queue_depth", "Steps that wait for a worker.", labels=["kind"])
        age = GaugeMetricFamily("graybox_queue_age_seconds", "How long the oldest has waited.", labels=["kind"])
        for kind in KINDS:
            due = kind.due().aggregate(count=Count("pk"), since=Min("due_at"))
            depth.add_metric([kind.name], due["count"])
            age.add_metric([kind.name], (timezone.now() - due["since"]).total_seconds() if due["since"] else 0)

        alive = live_workers() + bool(is_embedded_worker_alive())
        yield from (verdicts, jobs, depth, age, GaugeMetricFamily("graybox_workers", "Workers that are alive.", alive))


_SITE = CollectorRegistry()
_SITE.register(_Site())


class Metrics(views.APIView):
    permission_classes = (NeedsKey,)

    @extend_schema(exclude=True)
    def get(self, request: Request) -> HttpResponse:
        text = generate_latest(REGISTRY) + generate_latest(_SITE)
        return HttpResponse(text, _TEXT_FORMAT, headers={"Cache-Control": "no-store"})
