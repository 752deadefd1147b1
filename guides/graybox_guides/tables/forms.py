"""The forms of the tables pages."""

from typing import Any

from django import forms

from graybox_guides.tables.declarations import Slot, published_tables
from graybox_guides.tables.models import LONGEST_LABEL
from graybox_guides.validation.models import ApiKey


class NewTableForm(forms.Form):
    label = forms.CharField(
        label="Name", max_length=LONGEST_LABEL, help_text='Say whose it is, such as "Dominion accounts".'
    )
    slot = forms.ChoiceField(label="Fills", help_text="The tables that the guides in force declare.")

    def __init__(self, data: Any = None) -> None:  # noqa: ANN401
        super().__init__(data)
        tables = published_tables()
        self._slots = {f"{slot.market}/{slot.name}": slot for slot in tables}
        self.fields["slot"].choices = [  # type: ignore[attr-defined]
            (value, f"{slot.market}: {slot.name} ({tables[slot].title})") for value, slot in self._slots.items()
        ]

    def clean_slot(self) -> Slot:
        return self._slots[self.cleaned_data["slot"]]


class GrantForm(forms.Form):
    keys = forms.ModelMultipleChoiceField(ApiKey.objects.filter(revoked=False).order_by("name"), required=False)
