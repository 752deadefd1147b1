"""A partner's row is checked as the engine will check it, with each error beside its field."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from unfold.widgets import UnfoldAdminSelectWidget

from graybox import GrayboxError
from graybox.catalog.partners import Partner, parse_context
from graybox_guides.authoring.shelf import PublishedShelf
from graybox_guides.validation.partners.models import TradingPartner


class PartnerForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = TradingPartner
        fields = ("name", "where", "value", "guide", "context", "order")

    def __init__(self, *arguments: Any, **options: Any) -> None:  # noqa: ANN401 - passed on
        super().__init__(*arguments, **options)
        self._shelf = PublishedShelf.in_force(with_private=True)
        if "guide" in self.fields:  # someone who may only view gets no fields
            guides = [version.guide for _, version in sorted(self._shelf.versions.items())]
            markets = sorted({guide.market for guide in guides} - {"", *self._shelf.versions})
            self.fields["guide"].widget = UnfoldAdminSelectWidget(
                choices=[
                    ("", "Choose one"),
                    ("Guides", [(guide.id, f"{guide.id}: {guide.title}") for guide in guides]),
                    ("Markets", [(market, market) for market in markets]),
                ]
            )

    def clean_where(self) -> str:
        where: str = self.cleaned_data["where"]
        return where.lower() if where.isalpha() else where.upper().replace("~", "*")

    def clean_value(self) -> str:
        value: str = self.cleaned_data["value"]
        if "*" in value[:-1]:
            raise forms.ValidationError("A * can only come last, where it makes the value a prefix.")
        return value.upper()

    def clean(self) -> None:
        super().clean()
        where, guide, context = (self.cleaned_data.get(name, "") for name in ("where", "guide", "context"))
        # The engine stops at a row's first fault, so each field is tried in a row that is otherwise sound.
        if guide:
            with self._blaming("guide"):
                Partner("sender", "*", guide).check(self._shelf)
        if not self.has_error("guide"):
            with self._blaming("context"):
                Partner("sender", "*", guide, parse_context(context)).check(self._shelf)
            if where:
                with self._blaming("where"):
                    Partner(where, "*", guide).check(self._shelf)

    @contextmanager
    def _blaming(self, field: str) -> Iterator[None]:
        try:
            yield
        except GrayboxError as error:
            self.add_error(field, str(error))
