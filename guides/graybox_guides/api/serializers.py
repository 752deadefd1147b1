"""What a call may say."""

import re
from collections.abc import Mapping
from copy import copy, deepcopy
from typing import Any, Self

from django.core.files.uploadedfile import UploadedFile
from django.utils.datastructures import MultiValueDict
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.fields import empty

from graybox.catalog import parse_rule_ids
from graybox.language import quoted
from graybox.x12 import MAX_CONTROL_NUMBER
from graybox_guides.answers import ANSWERS
from graybox_guides.api.parsers import shallow_json

_CONTEXT_PREFIX = "context."
PARTNERS_HELP = (
    "Judge each transaction by its trading partner's guide and context, and the rest by `guide`. Needs a key."
)
CONTEXT_HELP = "What the X12 cannot show, such as `territory=iou`. Put commas between several, or give a JSON object."
OTHERS = ("refuse", "ignore")
OTHERS_HELP = "With ignore, transaction sets that no guide covers are passed over, and not acknowledged."
WAIVE_HELP = "The ids of rules whose errors count only as warnings in this call. Put commas between several."
DRY_RUN_HELP = "Read the key's history, but add nothing to it."


@extend_schema_field(OpenApiTypes.STR)
class X12Field(serializers.Field[Any, Any, Any, Any]):
    """Text from JSON, or bytes from a raw body or an upload, untouched: the engine tells the encoding."""

    def to_internal_value(self, data: object) -> str | bytes:
        if isinstance(data, UploadedFile):
            return bytes(data.read())
        if not isinstance(data, str | bytes):
            raise serializers.ValidationError("Send the X12 as a string.")
        return data


@extend_schema_field({"type": "object", "additionalProperties": {"oneOf": [{"type": "string"}, {"type": "boolean"}]}})
class ContextField(serializers.DictField):
    """An object, or in a form or query either its JSON or KEY=VALUE pairs."""

    def to_internal_value(self, data: Any) -> dict[str, Any]:  # noqa: ANN401 - DRF's signature
        if isinstance(data, str):
            try:
                data = shallow_json(data) if data.lstrip().startswith(("{", "[")) else _pairs(data)
            except ValueError:
                raise serializers.ValidationError(
                    "Send KEY=VALUE pairs with commas between, such as territory=iou, or a JSON object."
                ) from None
        return super().to_internal_value(data)


@extend_schema_field({"oneOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]})
class RuleIdsField(serializers.ListField):
    """A list, or in a form or query its items with commas between."""

    def to_internal_value(self, data: Any) -> list[Any]:  # noqa: ANN401 - DRF's signature
        return super().to_internal_value(parse_rule_ids(data) if isinstance(data, str) else data)


def _pairs(text: str) -> dict[str, str]:
    pairs = [each.split("=", 1) for each in re.split(r"[,&]", text) if each.strip()]
    return {key.strip().removeprefix(_CONTEXT_PREFIX): value.strip() for key, value in pairs}


class Call(serializers.Serializer[Any]):
    @classmethod
    def of(cls, query: Mapping[str, Any], body: Mapping[str, Any]) -> Self:
        """Any field may come in the query or the body. One that is not known is refused, lest a slip pass unseen."""
        given = {**_once_each(query), **_once_each(body)}
        if "file" in given and "edi" in given:
            raise serializers.ValidationError('Send the X12 once: as "file" or as "edi".')
        fields = {"edi" if name == "file" else name: value for name, value in given.items()}
        keys = {
            name.removeprefix(_CONTEXT_PREFIX): fields.pop(name) for name in given if name.startswith(_CONTEXT_PREFIX)
        }
        if keys:
            whole = fields.get("context")
            fields["context"] = keys | (ContextField().to_internal_value(whole) if whole else {})
        if unknown := fields.keys() - cls._declared_fields.keys():
            known = ", ".join(cls._declared_fields)
            raise serializers.ValidationError(f"There is no field {quoted(min(unknown))}. The fields are {known}.")
        return cls(data=fields)

    def get_fields(self) -> "dict[str, serializers.Field[Any, Any, Any, Any]]":
        """Only those that can count in this call, since DRF's deep copies take longer than judging a transaction."""
        given = getattr(self, "initial_data", self._declared_fields)
        return {
            name: copy(field) if field.parent is None else deepcopy(field)
            for name, field in self._declared_fields.items()
            if name in given or field.required or field.default is not empty
        }


def _once_each(fields: Mapping[str, Any]) -> dict[str, Any]:
    """Django would keep only the last of two files, and the first would seem to have passed."""
    for name, values in fields.lists() if isinstance(fields, MultiValueDict) else ():
        if len(values) > 1:
            raise serializers.ValidationError(f"The field {quoted(name)} is given more than once.")
    return dict(fields.items())


class VersionChoice(Call):
    version = serializers.CharField(
        max_length=200, required=False, allow_null=True, help_text="A published version's label."
    )
    as_of = serializers.DateField(
        required=False, allow_null=True, help_text="Use what is in force on this day, instead of today."
    )


class ValidateOptions(VersionChoice):
    guide = serializers.CharField(
        max_length=200,
        default="",
        help_text="A guide's id, or a market. Required unless `partners` is set.",
    )
    partners = serializers.BooleanField(default=False, help_text=PARTNERS_HELP)
    dry_run = serializers.BooleanField(default=False, help_text=DRY_RUN_HELP)
    others = serializers.ChoiceField(OTHERS, default="refuse", help_text=OTHERS_HELP)
    waive = RuleIdsField(
        child=serializers.CharField(max_length=300), max_length=500, required=False, help_text=WAIVE_HELP
    )
    context = ContextField(required=False, allow_null=True)  # type: ignore[assignment]
    processing_date = serializers.DateField(
        required=False, allow_null=True, help_text="For rules that compare a date with the day of processing."
    )
    answer = serializers.ChoiceField(list(ANSWERS), default="report", help_text="What to answer with.")
    control_number = serializers.IntegerField(
        min_value=1, max_value=MAX_CONTROL_NUMBER, required=False, allow_null=True, help_text="Of an X12 answer."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not (attrs["guide"] or attrs["partners"]):
            raise serializers.ValidationError({"guide": "Name one, as in ?guide=tx-814-16."})
        return attrs


class ValidateCall(ValidateOptions):
    """The X12 and how to judge it. Any field can go in the query instead."""

    edi = X12Field(
        help_text="The X12, with or without an envelope.",
        error_messages={"required": 'Send X12 as the body, as the form file "file", or as "edi" in JSON.'},
    )
    request = X12Field(required=False, allow_null=True, help_text="The X12 of the requests that it answers.")
