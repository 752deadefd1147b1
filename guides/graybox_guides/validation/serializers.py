"""The shapes of the API's calls and answers."""

import json
from collections.abc import Mapping
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from rest_framework import serializers

from graybox.x12.acknowledgment import MAX_CONTROL_NUMBER

_CONTEXT_PREFIX = "context."


class X12Field(serializers.Field[Any, Any, Any, Any]):
    """Text from JSON, or bytes from a raw body or an upload, untouched: the engine tells the encoding."""

    def to_internal_value(self, data: object) -> str | bytes:
        if isinstance(data, UploadedFile):
            return bytes(data.read())
        if not isinstance(data, str | bytes):
            raise serializers.ValidationError("Send the X12 as a string.")
        return data


class ContextField(serializers.DictField):
    """An object, or in a form or query the JSON text of one."""

    def to_internal_value(self, data: Any) -> dict[str, Any]:  # noqa: ANN401 - DRF's signature
        if isinstance(data, str):
            try:
                data = json.loads(data)
            except (ValueError, RecursionError):
                raise serializers.ValidationError(
                    "Send a JSON object, or one context.KEY=VALUE for each key."
                ) from None
        return super().to_internal_value(data)


class ValidateCall(serializers.Serializer[Any]):
    edi = X12Field(error_messages={"required": 'Send X12 as the body, as the form file "file", or as "edi" in JSON.'})
    guide = serializers.CharField(max_length=200, error_messages={"required": "Name one, as in ?guide=tx-814-16."})
    context = ContextField(required=False, allow_null=True)  # type: ignore[assignment]
    request = X12Field(required=False, allow_null=True)
    processing_date = serializers.DateField(required=False, allow_null=True)
    answer = serializers.ChoiceField(["report", "997"], default="report")
    control_number = serializers.IntegerField(
        min_value=1, max_value=MAX_CONTROL_NUMBER, required=False, allow_null=True
    )

    @classmethod
    def of(cls, query: Mapping[str, Any], body: Mapping[str, Any]) -> "ValidateCall":
        """Any field may come in the query or the body. One that is not known is refused, lest a slip pass unseen."""
        given = {**dict(query.items()), **dict(body.items())}
        fields = {"edi" if name == "file" else name: value for name, value in given.items()}
        keys = {
            name.removeprefix(_CONTEXT_PREFIX): fields.pop(name) for name in given if name.startswith(_CONTEXT_PREFIX)
        }
        if keys:
            fields["context"] = {**keys, **ContextField().to_internal_value(fields.get("context") or {})}
        if unknown := fields.keys() - cls._declared_fields.keys():
            known = ", ".join(cls._declared_fields)
            raise serializers.ValidationError(f'There is no field "{min(unknown)[:80]}". The fields are {known}.')
        return cls(data=fields)


class GuideSummary(serializers.Serializer[Any]):
    id = serializers.CharField()
    title = serializers.CharField()
    market = serializers.CharField(allow_null=True)
    version = serializers.CharField()
