"""The API's routes. They speak HTTP and leave the judging to the engine."""

from typing import Any, cast

from django.conf import settings
from django.http import HttpResponse
from rest_framework import exceptions, generics, parsers, views
from rest_framework.request import Request
from rest_framework.response import Response

from graybox.catalog.choosing import chooser_on
from graybox.report import Report
from graybox.validation import Validation
from graybox_guides.authoring.shelf import PublishedShelf
from graybox_guides.validation.parsers import X12OrJsonParser
from graybox_guides.validation.problems import TooLarge
from graybox_guides.validation.serializers import GuideSummary, ValidateCall


class GuideList(generics.ListAPIView[Any]):
    serializer_class = GuideSummary

    def get_queryset(self) -> Any:  # noqa: ANN401 - DRF pages any sequence
        return PublishedShelf.in_force().listings()


class Validate(views.APIView):
    parser_classes = (parsers.MultiPartParser, X12OrJsonParser)

    def post(self, request: Request) -> HttpResponse:
        limit = settings.GRAYBOX_MAX_DIRECT_BYTES
        if int(request.META.get("CONTENT_LENGTH") or 0) > limit:
            raise TooLarge(f"A call may send at most {limit:,} bytes. Validate larger files with the command line.")
        body = {"edi": b""} if request.stream is None else cast("dict[str, Any]", request.data)
        call = ValidateCall.of(request.query_params, body)
        call.is_valid(raise_exception=True)
        fields = dict(call.validated_data)
        answer, control_number = fields.pop("answer"), fields.pop("control_number", None)
        edi, chooser = fields.pop("edi"), chooser_on(PublishedShelf.in_force(), fields.pop("guide"))
        validation = Validation(chooser, **fields)
        report = Report(validation.outcomes(edi), validation.standard)
        if answer == "997":
            return HttpResponse(
                report.acknowledgment(control_number), content_type="application/edi-x12; charset=utf-8"
            )
        return Response(report.to_dict())


class NoSuchRoute(views.APIView):
    def initial(self, request: Request, *args: object, **kwargs: object) -> None:
        super().initial(request, *args, **kwargs)
        raise exceptions.NotFound("The API has no such route. Its routes do not end in a slash.")
