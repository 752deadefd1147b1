"""The job routes. A key sees its own jobs, and any other looks like one that does not exist."""

from http import HTTPStatus
from typing import Any, cast

from django.conf import settings
from django.core.files import File
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import exceptions, generics, parsers
from rest_framework.request import Request
from rest_framework.response import Response

from graybox.x12 import MAX_CONTROL_NUMBER
from graybox_guides.accounts.models import ApiKey
from graybox_guides.answers import X12_TYPE
from graybox_guides.api.authentication import NeedsKey
from graybox_guides.api.idempotency import idempotency_key_of, idempotency_parameter
from graybox_guides.api.job_serializers import FindingsQuery, JobCall, JobQuery, JobSerializer, ResultsQuery
from graybox_guides.api.problems import TooLarge
from graybox_guides.api.schema import ReportSerializer, TransactionSerializer, problems
from graybox_guides.api.serializers import CONTEXT_HELP, DRY_RUN_HELP, OTHERS, OTHERS_HELP, PARTNERS_HELP, WAIVE_HELP
from graybox_guides.jobs import ending
from graybox_guides.jobs.accepting import KeyReusedError, NotStoredError, Order, accept
from graybox_guides.jobs.downloads import DOWNLOADS, download
from graybox_guides.jobs.models import Job
from graybox_guides.jobs.results import Results

_STATUS_OF = {
    ending.WrongStatusError: HTTPStatus.CONFLICT,
    ending.FilesGoneError: HTTPStatus.GONE,
    KeyReusedError: HTTPStatus.UNPROCESSABLE_ENTITY,
    NotStoredError: HTTPStatus.INSUFFICIENT_STORAGE,
}
_FILE = {"type": "string", "format": "binary"}
_FORM = {
    "type": "object",
    "properties": {
        "file": _FILE,
        "request": {**_FILE, "description": "The requests that the file's responses answer."},
    },
    "required": ["file"],
}
_OPTIONS = [
    OpenApiParameter("guide", description="A guide's id, or a market. Required unless `partners` is set."),
    OpenApiParameter("partners", bool, description=PARTNERS_HELP),
    OpenApiParameter("dry_run", bool, description=DRY_RUN_HELP),
    OpenApiParameter("others", enum=OTHERS, description=OTHERS_HELP),
    OpenApiParameter("waive", description=WAIVE_HELP),
    OpenApiParameter("context", description=CONTEXT_HELP),
    OpenApiParameter("version", description="A version's label, in place of the one in force."),
    OpenApiParameter("as_of", OpenApiTypes.DATE, description="Use the versions in force on this day."),
    OpenApiParameter("processing_date", OpenApiTypes.DATE, description="For rules that need it."),
    OpenApiParameter(
        "control_number", {"type": "integer", "minimum": 1, "maximum": MAX_CONTROL_NUMBER}, description="Of the 997."
    ),
    idempotency_parameter(
        "A retry with the same one answers with the first job, unless that has failed or lost its files. With history, "
        "the same X12 under another one is a repeat."
    ),
]


class JobView(generics.GenericAPIView[Job]):
    permission_classes = (NeedsKey,)
    serializer_class = JobSerializer
    queryset = Job.objects.all()
    lookup_field = "id"

    def get_queryset(self) -> QuerySet[Job]:
        return Job.objects.filter(key=cast("ApiKey", self.request.auth), is_from_admin=False)

    def handle_exception(self, exc: Exception) -> Response:
        if status := _STATUS_OF.get(type(exc)):
            exc = exceptions.APIException(str(exc))
            exc.status_code = status
        return super().handle_exception(exc)


class JobList(JobView):
    parser_classes = (parsers.MultiPartParser,)

    @extend_schema(operation_id="jobs_list", parameters=[JobQuery], responses=JobSerializer(many=True))
    def get(self, request: Request) -> Response:
        """This key's jobs, the newest first."""
        query = JobQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        page = self.paginate_queryset(self.get_queryset().filter(**query.validated_data))
        return self.get_paginated_response(JobSerializer(cast("Any", page), many=True).data)

    @extend_schema(
        parameters=_OPTIONS,
        request={X12_TYPE: _FILE, "multipart/form-data": _FORM},
        responses={202: JobSerializer, **problems(422)},
    )
    def post(self, request: Request) -> Response:
        """Start a job. A raw body may have any content type. The 202 means that the file is safely stored."""
        idempotency_key = idempotency_key_of(request)
        call = JobCall.of(request.query_params, _body(request))
        call.is_valid(raise_exception=True)
        fields = {name: value for name, value in call.validated_data.items() if value is not None}
        upload, requests, key = fields.pop("edi"), fields.pop("request", None), cast("ApiKey", request.auth)
        job = accept(
            Order(**fields),
            upload,
            upload.size,
            requests.encode(errors="replace") if isinstance(requests, str) else requests,
            sent_by=key.name,
            key=key,
            idempotency_key=idempotency_key,
            file_name=upload.name or "",
        )
        return Response(
            JobSerializer(job).data, HTTPStatus.ACCEPTED, headers={"Location": reverse("api:job", args=[job.id])}
        )


def _body(request: Request) -> dict[str, Any]:
    length, limit = int(request.META.get("CONTENT_LENGTH") or 0), settings.GRAYBOX_MAX_JOB_BYTES
    if length > limit:
        raise TooLarge(f"A job may have at most {limit:,} bytes. Split the file between interchanges.")
    if not request.content_type.lower().startswith("multipart/form-data"):
        raw: File[bytes] = File(request.stream)
        raw.size = length
        return {"edi": raw if length else ""}
    requests, limit = request.FILES.get("request"), settings.GRAYBOX_MAX_DIRECT_BYTES
    if requests and (requests.size or 0) > limit:  # every worker holds them in memory
        raise TooLarge(f"A job's request may have at most {limit:,} bytes.")
    return cast("dict[str, Any]", request.data)


class JobDetail(JobView):
    def get(self, request: Request, **_: object) -> Response:
        """A job's status, progress and counts."""
        return Response(JobSerializer(self.get_object()).data)

    def delete(self, request: Request, **_: object) -> Response:
        """Stop a job, and delete it with its upload and results."""
        ending.delete(self.get_object())
        return Response(status=HTTPStatus.NO_CONTENT)


class JobCancel(JobView):
    @extend_schema(request=None, responses={200: JobSerializer, **problems(409)})
    def post(self, request: Request, **_: object) -> Response:
        """Stop a job. It is then `failed` and `cancelled`, and keeps no files and nothing in the key's history."""
        return Response(JobSerializer(ending.cancel(self.get_object())).data)


class JobResults(JobView):
    @extend_schema(
        parameters=[ResultsQuery, OpenApiParameter("page", int)],
        responses={200: TransactionSerializer(many=True), **problems(409, 410)},
    )
    def get(self, request: Request, **_: object) -> Response:
        """A finished job's transactions, in the file's order."""
        query = ResultsQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        results = Results(self.get_object(), only_invalid=query.validated_data["invalid"])
        return self.get_paginated_response(self.paginate_queryset(cast("Any", results)))


def download_view(name: str) -> type[JobView]:
    title, media_type, _ = DOWNLOADS[name]
    content = OpenApiResponse(ReportSerializer if name == "report" else OpenApiTypes.STR, title)

    class JobDownload(JobView):
        @extend_schema(
            operation_id=f"jobs_download_{name.replace('.', '_')}",
            description=f"A finished job's file: {title}.",
            parameters=[FindingsQuery] if name == "findings.csv" else [],
            responses={(200, media_type): content, **problems(409, 410)},
        )
        def get(self, request: Request, **_: object) -> HttpResponseBase:
            query = FindingsQuery(data=request.query_params)
            query.is_valid(raise_exception=True)
            return download(self.get_object(), name, with_unchecked=query.validated_data["unchecked"])

    return JobDownload
