"""The admin's upload form."""

from typing import Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile

from graybox_guides.authoring.published import PublishedGuides
from graybox_guides.jobs.accepting import Order


class UploadForm(forms.Form):
    file = forms.FileField(label="X12 file")
    guide = forms.ChoiceField()
    partners = forms.BooleanField(
        required=False,
        label="Use the trading partners",
        help_text="The guide is then only for transactions that fit no partner, and can be left out.",
    )
    ignores_others = forms.BooleanField(
        required=False,
        label="Ignore other transaction sets",
        help_text="Those that no guide covers are then passed over, and left out of the 997.",
    )
    context = forms.CharField(required=False, help_text="What the file cannot show, as in territory=iou.")
    request = forms.FileField(required=False, label="Requests", help_text="Those that the file's responses answer.")
    processing_date = forms.DateField(required=False, widget=forms.DateInput({"type": "date"}))

    def __init__(self, *arguments: Any) -> None:  # noqa: ANN401
        super().__init__(*arguments)
        versions = PublishedGuides.in_force(with_private=True).versions
        guides = sorted((version.guide for version in versions.values()), key=lambda guide: guide.id)
        markets = sorted({guide.market for guide in guides} - {"", *versions})
        self.fields["guide"] = forms.ChoiceField(
            required=False,
            choices=[
                ("", "Choose one"),
                ("One guide", [(guide.id, f"{guide.id}: {guide.title}") for guide in guides]),
                ("A market's guide for each transaction", [(market, market) for market in markets]),
            ],
        )

    def clean_file(self) -> "UploadedFile[bytes] | None":
        return self._at_most("file", settings.GRAYBOX_MAX_JOB_BYTES)

    def clean_request(self) -> "UploadedFile[bytes] | None":
        return self._at_most("request", settings.GRAYBOX_MAX_DIRECT_BYTES)

    def clean_context(self) -> dict[str, str]:
        pairs = [word.partition("=") for word in self.cleaned_data["context"].replace(",", " ").split()]
        if not all(name and value for name, _, value in pairs):
            raise forms.ValidationError("Write each as KEY=VALUE, with a comma between two.")
        return {name: value for name, _, value in pairs}

    def clean(self) -> None:
        if not (self.cleaned_data.get("guide") or self.cleaned_data.get("partners") or self.has_error("guide")):
            self.add_error("guide", "Choose a guide, or use the trading partners.")

    def order(self) -> Order:
        options = {name: self.cleaned_data[name] for name in ("guide", "partners", "context", "processing_date")}
        return Order(**options, others="ignore" if self.cleaned_data["ignores_others"] else "refuse")

    def _at_most(self, name: str, limit: int) -> "UploadedFile[bytes] | None":
        file: UploadedFile[bytes] | None = self.cleaned_data[name]
        if file and (file.size or 0) > limit:
            raise forms.ValidationError(f"It may have at most {limit:,} bytes.")
        return file
