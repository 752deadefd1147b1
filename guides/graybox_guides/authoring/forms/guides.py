"""Forms for starting a guide, describing a version and trying a draft."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.datastructures import MultiValueDict

from graybox.catalog import installed_catalog, read_guide_text
from graybox.language import MAX_TEXT_LENGTH
from graybox.model import Example
from graybox.model import Guide as GuideModel
from graybox_guides.authoring.forms.fields import CapitalsField, LineField, NameField, offer
from graybox_guides.authoring.models import Guide, Version
from graybox_guides.authoring.timeline import in_words

_LARGEST_FILE = 4 * MAX_TEXT_LENGTH + 8
"""Enough bytes, in any encoding, to show that a text is over the limit."""

_NEEDED = {
    "extension": ("id", "title", "base"),
    "blank": ("id", "title", "standard"),
    "any": ("id", "title", "set_id", "version", "functional_group"),
    "copy": ("id", "title", "original"),
    "file": ("file",),
}


def _shown_for(field: str) -> dict[str, str]:
    return {"data-shown-for": ",".join(kind for kind, fields in _NEEDED.items() if field in fields)}


class NewGuideForm(forms.Form):
    kind = forms.ChoiceField(
        label="Start",
        choices=[
            ("extension", "By extending a guide, stating only the differences"),
            ("blank", "Blank, from an X12 structure"),
            ("any", "Blank, for any other transaction set"),
            ("copy", "As a copy that goes its own way"),
            ("file", "From a .guide file"),
        ],
    )
    base = forms.ModelChoiceField(
        Guide.objects.filter(versions__status="published").distinct(),
        label="Guide to extend",
        required=False,
        widget=forms.Select(_shown_for("base")),
    )
    standard = forms.ChoiceField(label="X12 structure", required=False, widget=forms.Select(_shown_for("standard")))
    set_id = CapitalsField(
        "[0-9]{3}",
        "Type its three digits, such as 810.",
        label="Transaction set",
        help_text="Its number, such as 810. You then add its segments, as your printed guide gives them.",
        widget=forms.TextInput(_shown_for("set_id")),
    )
    set_name = LineField(
        label="Its name in X12",
        max_length=100,
        required=False,
        help_text="Optional: Invoice, say.",
        widget=forms.TextInput(_shown_for("set_id")),
    )
    version = CapitalsField(
        "00[0-9]{4}",
        "Type the six digits that GS08 starts with, such as 004010.",
        label="X12 version",
        initial="004010",
        widget=forms.TextInput(_shown_for("version")),
    )
    functional_group = CapitalsField(
        "[A-Z0-9]{2}",
        "Type two letters, such as IN.",
        help_text="What GS01 holds: IN for an 810, say.",
        widget=forms.TextInput(_shown_for("functional_group")),
    )
    original = forms.ModelChoiceField(
        Version.objects.defer("text"),
        label="Version to copy",
        required=False,
        widget=forms.Select(_shown_for("original")),
    )
    file = forms.FileField(
        required=False,
        help_text="If its id is taken, it becomes a new draft of that guide.",
        widget=forms.FileInput(_shown_for("file")),
    )
    id = NameField(
        label="Id",
        required=False,
        help_text="What partners' programs will call it, for good: va-814-blue-ridge, say.",
        widget=forms.TextInput(_shown_for("id")),
    )
    title = LineField(max_length=200, required=False, widget=forms.TextInput(_shown_for("title")))
    market = NameField(
        required=False,
        help_text="Optional. An extension takes its base's.",
        widget=forms.TextInput({"data-shown-for": "blank,any,extension"}),
    )

    def __init__(self, data: Mapping[str, Any] | None, files: "MultiValueDict[str, Any] | None") -> None:
        super().__init__(data, files, label_suffix="")
        sets = installed_catalog().transaction_sets()
        offer(
            self,
            "standard",
            [(f"{one.id} {one.version}", f"{one.id} in X12 {one.version}: {one.name}") for one in sets],
        )

    def clean_file(self) -> tuple[str, str] | None:
        file = self.cleaned_data["file"]
        return (read_guide_text(file.read(_LARGEST_FILE)), file.name or "") if file else None

    def clean(self) -> None:
        for name in _NEEDED.get(self.cleaned_data.get("kind", ""), ()):
            if not self.cleaned_data.get(name) and name not in self.errors:
                self.add_error(name, "This is needed.")


class VersionForm(forms.Form):
    label = LineField(max_length=40, help_text="The version's number or name, as partners will see it.")
    effective_date = forms.DateField(
        required=False,
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        help_text="Left empty, it is the day of publishing.",
    )

    def clean_effective_date(self) -> date | None:
        day: date | None = self.cleaned_data["effective_date"]
        if day and day < timezone.localdate():
            raise forms.ValidationError(
                f"{in_words(day)} has passed, and a version is never backdated. Did you mean a later date?"
            )
        return day


class ChangeControlForm(forms.Form):
    number = LineField(max_length=40, label="Change control")
    reason = LineField(max_length=2000)


ChangeControls = forms.formset_factory(ChangeControlForm, extra=1, can_delete=True, can_delete_extra=False, max_num=100)


class TrialForm(forms.Form):
    """X12 to validate, with a menu for each of the guide's context keys."""

    edi = forms.CharField(label="Transaction", strip=False, widget=forms.Textarea({"rows": 14, "spellcheck": "false"}))
    request = forms.CharField(
        label="The request that it answers",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 5, "spellcheck": "false"}),
    )

    def __init__(self, guide: GuideModel, data: Mapping[str, Any] | None) -> None:
        super().__init__(data, label_suffix="")
        for key in guide.context_keys.values():
            values = [(name, f"{name}: {value.title}") for name, value in key.values.items()]
            choices = [("", "Not given"), *(values or [("yes", "Yes"), ("no", "No")])]
            label = key.title[:1].upper() + key.title[1:]
            self.fields[f"context.{key.name}"] = forms.ChoiceField(label=label, choices=choices, required=False)

    @staticmethod
    def data_for(example: Example, guide: GuideModel) -> dict[str, str]:
        request = next((other.edi for other in guide.examples if other.title == example.answers), "")
        return {
            "edi": example.edi,
            "request": request,
            **{f"context.{k}": value for k, value in example.context.items()},
        }

    def context_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("context.")]

    def given(self) -> dict[str, str]:
        chosen = {field.name: self.cleaned_data[field.name] for field in self.context_fields()}
        return {name.removeprefix("context."): value for name, value in chosen.items() if value}
