"""The shapes of the report and of an error, for the OpenAPI schema. The engine's `to_dict()` makes the data."""

from http import HTTPStatus
from typing import Any

from drf_spectacular.utils import OpenApiResponse
from rest_framework import serializers

from graybox.validation import Kind

PROBLEM_TYPE = "application/problem+json"
IGNORED_HELP = "With others=ignore: how many transactions of each set were passed over."


def _text(meaning: str, *, or_null: bool = True) -> serializers.CharField:
    return serializers.CharField(help_text=meaning, allow_null=or_null, allow_blank=True)


class ProblemSerializer(serializers.Serializer[Any]):
    """An RFC 9457 problem detail."""

    type = serializers.CharField(help_text="Always about:blank: the status tells the kind.")
    title = serializers.CharField()
    status = serializers.IntegerField()
    detail = serializers.CharField(help_text="The cause, and what to do about it.")


class FindingSerializer(serializers.Serializer[Any]):
    """One fault. Every key is always there, null where it does not apply."""

    severity = serializers.ChoiceField(["error", "warning"], help_text="Only errors make a verdict invalid.")
    layer = serializers.ChoiceField(["x12", "guide"], help_text="A 997 reports only the x12 layer.")
    kind = serializers.ChoiceField([kind.value for kind in Kind])
    rule = _text("The id of the rule that was broken.", or_null=False)
    segment = _text("Such as REF. For a missing segment, the one that is missing.")
    qualifier = _text("Such as Q5.")
    element = _text("Such as REF03.")
    name = _text("The guide's name for the element or segment.")
    position = serializers.IntegerField(allow_null=True, help_text="Of the segment, counting the ST as 1.")
    line = serializers.IntegerField(allow_null=True, help_text="In the file.")
    loop = _text("The loop instance that it is in.")
    value = _text("As received, cut to 256 characters.")
    reject_code = _text("The code that the guide gives this fault.")
    waived = serializers.BooleanField(help_text="It is a warning because its rule is waived.")
    found = _text("What was found.", or_null=False)
    expected = _text("What is wanted.")
    message = _text("The whole finding as one line.", or_null=False)


class UncheckedSerializer(serializers.Serializer[Any]):
    """A rule that could not be judged."""

    rule = serializers.CharField()
    needs = serializers.CharField(
        help_text="What it lacked, such as context:territory, request, table:NAME, table:NAME.COLUMN (a column that "
        "the table does not have) or history-store (the key keeps no history)."
    )


class TransactionSerializer(serializers.Serializer[Any]):
    """The verdict on one transaction, from its ST to its SE."""

    control_number = _text("ST02.", or_null=False)
    set_id = _text("ST01.", or_null=False)
    line = serializers.IntegerField(help_text="Of the ST.")
    guide = _text("Null if no guide fits.")
    version = _text("The label of the guide's version.")
    valid = serializers.BooleanField()
    interchange = _text("ISA13.")
    group = _text("GS06.")
    sender = _text("ISA06, or else GS02.")
    keys = serializers.DictField(
        child=serializers.CharField(allow_blank=True), help_text="The values that identify it to a person."
    )
    findings = FindingSerializer(many=True)
    unchecked = UncheckedSerializer(many=True)


class ReportSerializer(serializers.Serializer[Any]):
    """The result of validating a file. Later releases may add keys."""

    valid = serializers.BooleanField(help_text="Whether there is no error anywhere.")
    findings = FindingSerializer(many=True, help_text="About the file and its envelopes.")
    transactions = TransactionSerializer(many=True)
    ignored = serializers.DictField(child=serializers.IntegerField(), required=False, help_text=IGNORED_HELP)


def problems(*statuses: int) -> dict[tuple[int, str], OpenApiResponse]:
    """Entries for `extend_schema(responses=...)`."""
    return {
        (status, PROBLEM_TYPE): OpenApiResponse(ProblemSerializer, HTTPStatus(status).phrase) for status in statuses
    }
