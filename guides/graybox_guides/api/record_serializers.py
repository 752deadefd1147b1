"""What the calls that read and write named fields may say, and the shapes of their answers."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from graybox.records import DEFAULT_DELIMITERS, records_in
from graybox.x12 import MAX_CONTROL_NUMBER
from graybox_guides.api.problems import TooLarge
from graybox_guides.api.schema import FindingSerializer, ReportSerializer, TransactionSerializer
from graybox_guides.api.serializers import ValidateCall, ValidateOptions, VersionChoice, X12Field

MOST_RECORDS = 10_000
MOST_LIST_ITEMS = 100_000
"""In all the records of one call. Each is a segment to write, and may take just three bytes of the body."""

_DESCRIBE_HELP = "Give each code as an object, with its description."
_PARTY_HELP = "An id, after its ISA qualifier if that is not ZZ: 01:614882307. Without parties there is no envelope."


class SchemaOptions(VersionChoice):
    describe = serializers.BooleanField(default=False, help_text="For records that are read with `describe`.")


class ReadOptions(ValidateOptions):
    answer = control_number = None  # type: ignore[assignment]
    describe = serializers.BooleanField(default=False, help_text=_DESCRIBE_HELP)


class ReadCall(ValidateCall):
    """The X12 and how to judge it. Any field can go in the query instead."""

    answer = control_number = None  # type: ignore[assignment]
    describe = serializers.BooleanField(default=False, help_text=_DESCRIBE_HELP)


class WriteOptions(ValidateOptions):
    answer = partners = dry_run = others = None  # type: ignore[assignment]
    guide = serializers.CharField(max_length=200, help_text="A guide's id, or a market.")
    sender = serializers.CharField(max_length=40, required=False, allow_null=True, help_text=_PARTY_HELP)
    receiver = serializers.CharField(max_length=40, required=False, allow_null=True, help_text="As for `sender`.")
    control_number = serializers.IntegerField(
        min_value=1,
        max_value=MAX_CONTROL_NUMBER,
        required=False,
        allow_null=True,
        help_text="Of the interchange, in place of the site's next; or of the first bare transaction.",
    )
    test = serializers.BooleanField(default=False, help_text="Mark the interchange as a test.")
    delimiters = serializers.CharField(
        default=DEFAULT_DELIMITERS, trim_whitespace=False, help_text="For elements, components and segments."
    )
    allow_invalid = serializers.BooleanField(default=False, help_text="Give X12 for invalid records too.")


@extend_schema_field({"type": "array", "items": {"type": "object"}, "minItems": 1, "maxItems": MOST_RECORDS})
class RecordsField(serializers.Field[Any, Any, Any, Any]):
    def to_internal_value(self, data: object) -> list[object]:
        if not isinstance(data, list | dict) or not (records := records_in(data)):
            raise serializers.ValidationError("Send a list of one or more objects.")
        if len(records) > MOST_RECORDS or _list_items(records) > MOST_LIST_ITEMS:
            raise TooLarge(
                f"One call writes at most {MOST_RECORDS:,} records, whose lists hold at most {MOST_LIST_ITEMS:,} "
                "items in all. Send fewer at a time."
            )
        return records


def _list_items(value: object) -> int:
    if isinstance(value, dict):
        return sum(map(_list_items, value.values()))
    return len(value) + sum(map(_list_items, value)) if isinstance(value, list) else 0


class WriteCall(WriteOptions):
    """The records and how to write them. Any field but `records` can go in the query instead."""

    records = RecordsField(
        help_text="Each one's fields, as the guide's schema gives them, or a transaction as `read` answers it.",
        error_messages={"required": 'Send JSON: a list of records, or an object that has one as "records".'},
    )
    request = X12Field(required=False, allow_null=True, help_text="The X12 of the requests that they answer.")


class RecordSerializer(TransactionSerializer):
    """The verdict on one transaction, with its fields."""

    fields_ = serializers.DictField(help_text="As the guide's schema gives them.")

    def get_fields(self) -> dict[str, Any]:
        """A serializer has an attribute of its own called `fields`."""
        return {name.removesuffix("_"): field for name, field in super().get_fields().items()}


class RecordsSerializer(ReportSerializer):
    """The report of `validate`, with each transaction's fields."""

    transactions = RecordSerializer(many=True)


class FieldFindingSerializer(FindingSerializer):
    """One fault in a record."""

    path = serializers.CharField(allow_null=True, help_text="Of the field, such as service[0].start_date.")


class WrittenTransactionSerializer(TransactionSerializer):
    """The verdict on what was written for one record."""

    findings = FieldFindingSerializer(many=True)


class WrittenSerializer(ReportSerializer):
    """One transaction for each record, in their order, and the X12."""

    transactions = WrittenTransactionSerializer(many=True)
    text = serializers.CharField(allow_blank=True, help_text="Without invalid records, unless `allow_invalid` is set.")
