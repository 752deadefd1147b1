"""The shapes of the job routes' calls and answers."""

import io
from typing import Any

from django.core.files import File
from rest_framework import serializers

from graybox_guides.api.schema import IGNORED_HELP
from graybox_guides.api.serializers import ValidateOptions, X12Field
from graybox_guides.documents.needs import need_for
from graybox_guides.jobs.models import Job, JobStatus, Verdict


class UploadField(serializers.Field[Any, Any, Any, Any]):
    """Left unread, since it may be far larger than memory."""

    def to_internal_value(self, data: "File[bytes] | str") -> "File[bytes]":
        return File(io.BytesIO(data.encode(errors="replace"))) if isinstance(data, str) else data


class JobOptions(ValidateOptions):
    answer = None  # type: ignore[assignment]


class JobCall(JobOptions):
    edi = UploadField(error_messages={"required": 'Send X12 as the body, or as the form file "file".'})
    request = X12Field(required=False)


class JobQuery(serializers.Serializer[Any]):
    status = serializers.ChoiceField(JobStatus.values, required=False)


class ResultsQuery(serializers.Serializer[Any]):
    invalid = serializers.BooleanField(default=False, help_text="Only the invalid transactions.")


class FindingsQuery(serializers.Serializer[Any]):
    unchecked = serializers.BooleanField(default=False, help_text="Add a line for each rule that went unchecked.")


class RuleCountSerializer(serializers.Serializer[Any]):
    rule = serializers.CharField()
    severity = serializers.ChoiceField(["error", "warning"])
    count = serializers.IntegerField(help_text="Of findings.")


class UncheckedCountSerializer(serializers.Serializer[Any]):
    guide = serializers.CharField()
    rule = serializers.CharField()
    needs = serializers.CharField(help_text="What the rule lacked, as in a transaction's `unchecked`.")
    reason = serializers.SerializerMethodField(help_text="The same as a sentence, whose wording may change.")
    count = serializers.IntegerField(help_text="Of transactions.")

    def get_reason(self, entry: dict[str, Any]) -> str:
        need = need_for(entry["needs"])
        return f"It needs {need.what}. {need.advice}".strip()


class JobSerializer(serializers.Serializer[Job]):
    """Until it is done, its counts cover the parts judged so far."""

    id = serializers.UUIDField()
    status = serializers.ChoiceField(JobStatus.values)
    transactions = serializers.IntegerField()
    invalid = serializers.IntegerField(help_text="How many of the transactions have an error.")
    file_errors = serializers.IntegerField(help_text="In the file and its envelopes.")
    valid = serializers.BooleanField(allow_null=True, help_text="Whether there is no error anywhere. Null until done.")
    verdict = serializers.ChoiceField(
        Verdict.values, allow_null=True, help_text="Like `valid`, but `partly-checked` if any rule went unchecked."
    )
    partly_checked = serializers.IntegerField(
        allow_null=True, help_text="How many of the transactions have unchecked rules and no error."
    )
    unchecked = UncheckedCountSerializer(many=True, source="unchecked_rules", help_text="The most frequent first.")
    cancelled = serializers.BooleanField(help_text="Its status is then `failed`.")
    file_name = serializers.CharField(allow_blank=True, help_text="Empty for a raw body.")
    progress = serializers.IntegerField(help_text="In percent.")
    reason = serializers.SerializerMethodField(help_text="Why it failed.")
    guide = serializers.CharField(allow_blank=True, help_text="Empty if only the partner table chooses.")
    dry_run = serializers.BooleanField()
    ignored = serializers.DictField(child=serializers.IntegerField(), help_text=IGNORED_HELP)
    versions = serializers.DictField(child=serializers.CharField(), help_text="The version of each guide that it uses.")
    size = serializers.IntegerField(help_text="Of the upload, in bytes.")
    rules = RuleCountSerializer(many=True, help_text="The most frequent first.")
    created_at = serializers.DateTimeField()
    finished_at = serializers.DateTimeField(allow_null=True)
    expires_at = serializers.DateTimeField(allow_null=True, help_text="When it will be deleted, with its files.")

    def get_reason(self, job: Job) -> str | None:
        return job.reason or None
