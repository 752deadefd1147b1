"""A partner's row is checked as the engine will check it, with each error beside its field."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from unfold.widgets import UnfoldAdminSelectWidget

from graybox import GrayboxError
from graybox.catalog import (
    check_value,
    check_where,
    checked_context,
    chooser_on,
    normal_where,
    parse_context,
    parse_rule_ids,
)
from graybox.model import checked_waivers
from graybox_guides.authoring.published import PublishedGuides
from graybox_guides.partners.models import TradingPartner


class PartnerForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = TradingPartner
        fields = ("name", "where", "value", "guide", "context", "order", "waive", "waiver_reason", "waiver_until")

    def __init__(self, *arguments: Any, **options: Any) -> None:  # noqa: ANN401 - passed on
        super().__init__(*arguments, **options)
        self._guides = PublishedGuides.in_force(with_private=True)
        if "guide" in self.fields:  # someone who may only view gets no fields
            self.fields["waive"].widget.attrs["rows"] = 2
            published = [version.guide for _, version in sorted(self._guides.versions.items())]
            markets = sorted({guide.market for guide in published} - {"", *self._guides.versions})
            self.fields["guide"].widget = UnfoldAdminSelectWidget(
                choices=[
                    ("", "Choose one"),
                    ("Guides", [(guide.id, f"{guide.id}: {guide.title}") for guide in published]),
                    ("Markets", [(market, market) for market in markets]),
                ]
            )

    def clean_where(self) -> str:
        return normal_where(self.cleaned_data["where"])

    def clean_value(self) -> str:
        value: str = self.cleaned_data["value"]
        return value.upper()

    def clean(self) -> None:
        super().clean()
        where, value, guide = (self.cleaned_data.get(name, "") for name in ("where", "value", "guide"))
        if value:
            with self._errors_beside("value"):
                check_value(value)
        if self.cleaned_data.get("waive") and self.cleaned_data.get("waiver_reason") == "":
            self.add_error("waiver_reason", "Say why this partner is let off these rules.")
        if not guide:
            return
        with self._errors_beside("guide"):
            chooser = chooser_on(self._guides, guide)
            with self._errors_beside("context"):
                checked_context(parse_context(self.cleaned_data.get("context", "")), chooser)
            with self._errors_beside("waive"):
                rule_ids = parse_rule_ids(self.cleaned_data.get("waive", ""))
                checked_waivers(rule_ids, (each.guide for each in chooser.candidates()))
            if where:
                with self._errors_beside("where"):
                    check_where(where, chooser)

    @contextmanager
    def _errors_beside(self, field: str) -> Iterator[None]:
        try:
            yield
        except GrayboxError as error:
            self.add_error(field, str(error))
