"""The forms of the tables pages."""

from typing import Any

from django import forms

from graybox_guides.accounts.models import ApiKey
from graybox_guides.tables.declarations import TableName, published_tables
from graybox_guides.tables.models import LONGEST_LABEL


class NewTableForm(forms.Form):
    label = forms.CharField(
        label="Name", max_length=LONGEST_LABEL, help_text='Say whose it is, such as "Dominion accounts".'
    )
    fills = forms.ChoiceField(label="Fills", help_text="The tables that the guides in force declare.")

    def __init__(self, data: Any = None) -> None:  # noqa: ANN401
        super().__init__(data)
        tables = published_tables()
        self._names = {f"{table.market}/{table.name}": table for table in tables}
        self.fields["fills"].choices = [  # type: ignore[attr-defined]
            (value, f"{table.market}: {table.name} ({tables[table].title})") for value, table in self._names.items()
        ]

    def clean_fills(self) -> TableName:
        return self._names[self.cleaned_data["fills"]]


class GrantForm(forms.Form):
    keys = forms.ModelMultipleChoiceField(ApiKey.objects.filter(revoked=False).order_by("name"), required=False)
