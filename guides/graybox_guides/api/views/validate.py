"""The direct call. It stores nothing, unless its key keeps history."""

from collections.abc import Mapping
from typing import Any, cast

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import exceptions, parsers, views
from rest_framework.request import Request

from graybox.validation import HistorySession, Validation
from graybox_guides.accounts.models import ApiKey
from graybox_guides.answers import ANSWERS, X12_TYPE
from graybox_guides.api.authentication import MayValidate, has_tables
from graybox_guides.api.idempotency import idempotency_key_of, idempotency_parameter
from graybox_guides.api.parsers import X12OrJsonParser
from graybox_guides.api.schema import ReportSerializer
from graybox_guides.api.serializers import CONTEXT_HELP, ValidateCall, ValidateOptions
from graybox_guides.authoring.version_choice import guides_for
from graybox_guides.history.control_numbers import site_numbering
from graybox_guides.history.store import DatabaseStore
from graybox_guides.metrics.verdicts import count_call
from graybox_guides.partners.routing import chooser_among, current_partners
from graybox_guides.tables.key_tables import partner_tables_for_key, tables_for_key

_FILE = {"type": "string", "format": "binary"}
_SAMPLE = "ST*814*0001~\nBGN*13*MVI0017*20260302*****16~\nSE*3*0001~\n"


class Validate(views.APIView):
    parser_classes = (parsers.MultiPartParser, X12OrJsonParser)
    permission_classes = (MayValidate,)

    @extend_schema(
        operation_id="validate",
        summary="Validate X12",
        description="The body is raw X12 under any content type, a form or JSON. Bad X12 is no error: it gets a "
        "report with findings. Nothing is stored, unless the key keeps history.",
        parameters=[
            ValidateOptions,
            OpenApiParameter(
                "guide",
                description="A guide's id, or a market. Required, here or in the body, unless `partners` is set.",
            ),
            OpenApiParameter("context", description=CONTEXT_HELP),
            idempotency_parameter(
                "With history, the same X12 is a retry under the same one and a repeat under another."
            ),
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
        validation = validation_for(call, cast("ApiKey | None", request.auth), idempotency_key_of(request))
        report = validation.report(call["edi"])
        count_call(report.transactions)
        return ANSWERS[call["answer"]](report, call.get("control_number"))


def validation_for(call: Mapping[str, Any], key: ApiKey | None, submission: str) -> Validation:
    """The one place that settles what a caller's key lets the engine see."""
    if call["partners"] and key is None:
        raise exceptions.NotAuthenticated("Routing by trading partner needs an API key.")
    history = DatabaseStore(key.pk, key.history_days) if key and key.history_days else None
    guides = guides_for(
        call["guide"], version=call.get("version"), as_of=call.get("as_of"), with_private=key is not None
    )
    chooser = chooser_among(guides, call["guide"], current_partners() if call["partners"] else None)
    return Validation(
        chooser,
        context=call.get("context"),
        request=call.get("request"),
        processing_date=call.get("processing_date"),
        tables=tables_for_key(key, chooser) if key and has_tables(key) else None,
        partner_tables=partner_tables_for_key(key, chooser),
        history=HistorySession(history, dry_run=call["dry_run"], submission=submission) if history else None,
        numbering=site_numbering(with_history=history is not None and not call["dry_run"]),
        is_limited=True,
        others=call.get("others", "refuse"),
        waive=call.get("waive", ()),
    )
