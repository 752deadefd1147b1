"""The direct call. It stores nothing."""

from collections.abc import Mapping
from typing import Any, cast

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import parsers, views
from rest_framework.request import Request

from graybox.catalog.choosing import chooser_on
from graybox.report import Report
from graybox.validation import Validation
from graybox_guides.validation.answers import ANSWERS
from graybox_guides.validation.calls import shelf_for
from graybox_guides.validation.keys import MayValidate
from graybox_guides.validation.models import ApiKey
from graybox_guides.validation.parsers import X12OrJsonParser
from graybox_guides.validation.schema import X12_TYPE, ReportSerializer
from graybox_guides.validation.serializers import ValidateCall, ValidateOptions

_FILE = {"type": "string", "format": "binary"}
_SAMPLE = "ST*814*0001~\nBGN*13*MVI0017*20260302*****16~\nSE*3*0001~\n"


class Validate(views.APIView):
    parser_classes = (parsers.MultiPartParser, X12OrJsonParser)
    permission_classes = (MayValidate,)

    @extend_schema(
        operation_id="validate",
        summary="Validate X12",
        description="The body is raw X12 under any content type, a form or JSON. Bad X12 is no error: it gets a "
        "report with findings. Nothing is stored.",
        parameters=[
            ValidateOptions,
            OpenApiParameter("guide", description="A guide's id, or a market. Required unless the body has it."),
            OpenApiParameter("context", description="A JSON object. Or give context.KEY=VALUE for each key."),
        ],
        request={
            "text/plain": OpenApiTypes.STR,
            X12_TYPE: _FILE,
            "application/json": ValidateCall,
            "multipart/form-data": {
                "type": "object",
                "properties": {"file": _FILE, "request": _FILE},
                "required": ["file"],
            },
        },
        responses={
            (200, "application/json"): OpenApiResponse(ReportSerializer, "The report, valid or not, or X12 if asked."),
            (200, X12_TYPE): OpenApiTypes.STR,
        },
        examples=[
            OpenApiExample("X12", _SAMPLE, media_type="text/plain", request_only=True),
            OpenApiExample(
                "JSON", {"edi": _SAMPLE, "guide": "tx-814-16", "context": {"territory": "iou"}}, request_only=True
            ),
        ],
    )
    def post(self, request: Request) -> HttpResponse:
        body = {"edi": b""} if request.stream is None else cast("dict[str, Any]", request.data)
        serializer = ValidateCall.of(request.query_params, body)
        serializer.is_valid(raise_exception=True)
        call = serializer.validated_data
        validation = _validation_for(call, cast("ApiKey | None", request.auth))
        report = Report(validation.outcomes(call["edi"]), validation.standard)
        return ANSWERS[call["answer"]](report, call.get("control_number"))


def _validation_for(call: Mapping[str, Any], key: ApiKey | None) -> Validation:
    """The one place that settles what a caller's key lets the engine see."""
    shelf = shelf_for(call["guide"], version=call.get("version"), as_of=call.get("as_of"), with_private=key is not None)
    return Validation(
        chooser_on(shelf, call["guide"]),
        context=call.get("context"),
        request=call.get("request"),
        processing_date=call.get("processing_date"),
    )
