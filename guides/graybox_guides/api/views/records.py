"""Read X12 as named fields, write it from them, and describe a guide's fields."""

import json
from collections.abc import Mapping
from typing import IO, Any, cast

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework import parsers, views
from rest_framework.exceptions import ParseError
from rest_framework.request import Request

from graybox import Finding
from graybox.records import RECORD_JSON, Envelope, Record, Written, json_schema, read_outcomes
from graybox.validation import FindingCap
from graybox_guides.accounts.models import ApiKey
from graybox_guides.answers import X12_TYPE
from graybox_guides.api import record_serializers as r
from graybox_guides.api.authentication import MayValidate
from graybox_guides.api.idempotency import idempotency_key_of, idempotency_parameter
from graybox_guides.api.parsers import X12OrJsonParser, shallow_json
from graybox_guides.api.serializers import CONTEXT_HELP
from graybox_guides.api.views.guides import GUIDE_PARAMETER, GuideView
from graybox_guides.api.views.validate import validation_for
from graybox_guides.authoring.compiling import compiled
from graybox_guides.history.control_numbers import site_numbering

_FILE = {"type": "string", "format": "binary"}
_IN_QUERY = (
    OpenApiParameter("guide", description="A guide's id, or a market. Required, here or in the body."),
    OpenApiParameter("context", description=CONTEXT_HELP),
)
_json = json.JSONEncoder(separators=(",", ":")).encode


class Read(views.APIView):
    parser_classes = (parsers.MultiPartParser, X12OrJsonParser)
    permission_classes = (MayValidate,)

    @extend_schema(
        operation_id="read",
        summary="Read X12 as named fields",
        description="Takes what `validate` takes, and answers with its report, in which each transaction has `fields`.",
        parameters=[r.ReadOptions, *_IN_QUERY, idempotency_parameter("As for `validate`.")],
        request={
            "text/plain": OpenApiTypes.STR,
            X12_TYPE: _FILE,
            "application/json": r.ReadCall,
            "multipart/form-data": {
                "type": "object",
                "properties": {"file": _FILE, "request": _FILE},
                "required": ["file"],
            },
        },
        responses=r.RecordsSerializer,
    )
    def post(self, request: Request) -> HttpResponse:
        body = {"edi": b""} if request.stream is None else cast("dict[str, Any]", request.data)
        call = _checked(r.ReadCall.of(request.query_params, body))
        validation = validation_for(call, cast("ApiKey | None", request.auth), idempotency_key_of(request))
        cap, is_valid = FindingCap(), True
        findings: list[Finding] = []
        transactions = []
        for outcome in read_outcomes(validation, call["edi"], describe=call["describe"], is_limited=True):
            if isinstance(outcome, Record):
                is_valid &= (result := outcome.result).valid
                result.findings = cap.listed(result.findings, result.line)
                transactions.append(_json(outcome.to_dict()))
            else:
                is_valid &= outcome.severity != "error"
                findings.append(outcome)
        outer = _json([finding.to_dict() for finding in (*findings, *filter(None, [cap.notice()]))])
        start = f'{{"valid":{_json(is_valid)},"findings":{outer},"transactions":[\n'
        return HttpResponse([start, ",\n".join(transactions), "]}\n"], "application/json")


class _RecordsParser(parsers.BaseParser):
    """JSON under any content type, with its numbers exact."""

    media_type = "*/*"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        try:
            body = shallow_json(stream.read().decode("utf-8-sig"), RECORD_JSON)
        except (ValueError, ArithmeticError) as error:
            raise ParseError(f"The body is not sound JSON: {error}.") from None
        is_call = isinstance(body, dict) and not {"valid", "fields"} & body.keys()
        return cast("dict[str, Any]", body) if is_call else {"records": body}


class Write(views.APIView):
    parser_classes = (_RecordsParser,)
    permission_classes = (MayValidate,)

    @extend_schema(
        operation_id="write",
        summary="Write X12 from named fields",
        description="Writes each record as a transaction, and validates it. An invalid record is no error: it gets "
        "findings, and no X12. A field that the guide lacks gets a 400. Nothing is stored.",
        parameters=[r.WriteOptions, *_IN_QUERY],
        request={"application/json": r.WriteCall},
        responses=r.WrittenSerializer,
        examples=[
            OpenApiExample(
                "JSON", {"guide": "tx-814-16", "records": [{"customer": {"name": "MARISOL OKAFOR"}}]}, request_only=True
            )
        ],
    )
    def post(self, request: Request) -> HttpResponse:
        body = {} if request.stream is None else cast("dict[str, Any]", request.data)
        call = _checked(r.WriteCall.of(request.query_params, body))
        parties = call.get("sender"), call.get("receiver")
        envelope = Envelope(
            *parties, call.get("control_number"), site_numbering(), call["delimiters"], is_test=call["test"]
        )
        # What is written has not been sent yet, so a key's history is only consulted.
        judging = {**call, "partners": False, "dry_run": True}
        written = Written(validation_for(judging, cast("ApiKey | None", request.auth), ""), envelope, call["records"])
        answer = written.to_dict() | ({} if call["allow_invalid"] else {"text": written.valid_text})
        return HttpResponse(_json(answer) + "\n", "application/json")


class Schema(GuideView):
    @extend_schema(
        operation_id="get_guide_schema",
        summary="Get the JSON Schema of a guide's fields",
        parameters=[GUIDE_PARAMETER, r.SchemaOptions],
        responses={(200, "application/json"): OpenApiTypes.OBJECT},
    )
    def get(self, request: Request, guide: str) -> HttpResponse:
        describe = self.asked(r.SchemaOptions)["describe"]
        schema = json_schema(compiled(self.chosen(guide, r.SchemaOptions)).guide, describe=describe)
        return HttpResponse(_json(schema) + "\n", "application/json")


def _checked(serializer: r.ReadCall | r.WriteCall) -> dict[str, Any]:
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)
