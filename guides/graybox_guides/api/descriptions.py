"""A published guide as data: its versions, context keys, rules and code lists."""

from collections.abc import Iterator
from typing import Any, get_args

from drf_spectacular.utils import extend_schema_serializer
from rest_framework import serializers

from graybox.language import statements as s
from graybox.model import Codes, Guide, Need, Scope, only
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Version

Row = dict[str, Any]


class GuideSummarySerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    title = serializers.CharField()
    market = serializers.CharField(allow_null=True)
    version = serializers.CharField(help_text="Its label.")
    effective_date = serializers.DateField()
    transaction_set = serializers.CharField(help_text="Such as 814.")
    x12_version = serializers.CharField(help_text="Such as 004010.")
    private = serializers.BooleanField()


def summary(version: Version) -> Row:
    listing = compiled(version).listing
    return {
        "id": listing.id,
        "title": listing.title,
        "market": listing.market,
        "version": version.label,
        "effective_date": version.effective_date,
        "transaction_set": listing.standard.id,
        "x12_version": listing.standard.version,
        "private": version.guide.is_private,
    }


class ContextKeySerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    title = serializers.CharField()
    values = serializers.ListField(child=serializers.CharField())


class GuideSerializer(GuideSummarySerializer):
    notice = serializers.CharField(allow_null=True)
    context_keys = ContextKeySerializer(many=True)


def details(version: Version) -> Row:
    guide = compiled(version).guide
    keys = [{"name": key.name, "title": key.title, "values": key.choices} for key in guide.context_keys.values()]
    return {**summary(version), "notice": guide.notice, "context_keys": keys}


@extend_schema_serializer(component_name="GuideVersion")
class VersionSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(source="label", help_text="Its label, which calls give as `version`.")
    number = serializers.IntegerField(help_text="As in its permanent address, /guides/ID/versions/NUMBER/.")
    standing = serializers.SerializerMethodField(help_text="In force, Scheduled, Superseded or Retired.")
    effective_date = serializers.DateField()
    retired_on = serializers.DateField(allow_null=True)
    digest = serializers.CharField(help_text="Stands for its text together with its bases.")

    def get_standing(self, version: Version) -> str:
        """Programs rely on these words, though the pages say coming, past and withdrawn."""
        if version.retired_on:
            return "Retired"
        return {"In force": "In force", "Coming": "Scheduled"}.get(version.standing, "Superseded")


class RuleSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(help_text="As findings name it.")
    place = serializers.CharField(allow_blank=True, help_text="Such as LIN/REF*Q5/REF03. Empty for the whole guide.")
    sentence = serializers.CharField(help_text="As the guide prints it.")
    severity = serializers.ChoiceField(["error", "warning"])
    needs = serializers.ListField(
        child=serializers.ChoiceField(get_args(Need)),
        help_text="What it may take, besides the transaction. A `store` is the history that a key can keep, while "
        "`history` and `fact` are beyond Graybox.",
    )
    reject_code = serializers.CharField(allow_null=True, help_text="If the rule gives one of its own.")


def rules(guide: Guide) -> Iterator[Row]:
    for scope in Scope.of(guide).places():
        for rule in scope.rules:
            yield {
                "id": rule.id,
                "place": scope.place,
                "sentence": scope.sentence(rule),
                "severity": "warning" if rule.statement.is_warning else "error",
                "needs": sorted(rule.needs),
                "reject_code": code.text if (code := rule.statement.reject_code) else None,
            }


class CodeSerializer(serializers.Serializer[Any]):
    values = serializers.ListField(child=serializers.CharField(), help_text="The spellings of one code.")
    last = serializers.CharField(allow_null=True, help_text="If set, every number from the value to this is a code.")
    title = serializers.CharField(allow_null=True)
    notes = serializers.ListField(child=serializers.CharField())


class CodeListSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(help_text="A named list's name or, for an element's own codes, its place.")
    title = serializers.CharField(allow_blank=True)
    named = serializers.BooleanField()
    codes = CodeSerializer(many=True)


def code_lists(guide: Guide) -> Iterator[Row]:
    """The named lists, and then each element's own codes."""
    for name, codes in guide.code_lists.items():
        yield _code_list(name, codes, named=True)
    for scope in Scope.of(guide).places():
        if scope.element and scope.element.codes.entries:
            yield _code_list(scope.place, scope.element.codes, named=False)


def _code_list(name: str, codes: Codes, *, named: bool) -> Row:
    return {"id": name, "title": codes.title, "named": named, "codes": [_code(code) for code in codes.entries]}


def _code(code: s.Code) -> Row:
    return {
        "values": [word.text for word in code.values],
        "last": code.last.text if code.last else None,
        "title": code.title,
        "notes": [note.text for note in only(s.Note, code.children)],
    }
