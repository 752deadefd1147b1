"""The forms of the tables pages."""

from collections import Counter
from typing import Any, TypeVar

from django import forms
from django.db.models import Model, QuerySet
from django.http import QueryDict
from django.utils.text import capfirst

from graybox.model import TableDeclaration
from graybox.tables import SheetColumn, likely_headings, sheet_columns
from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.tables.declarations import TableName, published_tables
from graybox_guides.tables.models import LONGEST_LABEL, Upload

_Row = TypeVar("_Row", bound=Model)


class NewTableForm(forms.Form):
    label = forms.CharField(
        label="Name", max_length=LONGEST_LABEL, help_text='Say whose it is, such as "Dominion accounts".'
    )
    fills = forms.ChoiceField(
        label="Fills", help_text="One of those that the guides in force declare. It cannot be changed later."
    )

    def __init__(self, data: Any = None) -> None:  # noqa: ANN401
        super().__init__(data)
        tables = published_tables()
        self._names = {f"{table.market}/{table.name}": table for table in tables}
        titles = {value: f"{name.market}: {name.name} ({tables[name].title})" for value, name in self._names.items()}
        self.fields["fills"].choices = {"": "Choose one"} | titles  # type: ignore[attr-defined]

    def clean_fills(self) -> TableName:
        return self._names[self.cleaned_data["fills"]]


class HeadingsForm(forms.Form):
    """A menu of the file's headings for each column. It has none if the file has no headings."""

    def __init__(self, declared: TableDeclaration, upload: Upload, data: Any = None) -> None:  # noqa: ANN401
        super().__init__(data, prefix="heading", label_suffix="")
        columns = sheet_columns(declared) if upload.headings else []
        self._named = {column.name for column in columns if column.places_in(upload.headings)}
        for column, heading in zip(columns, _suggested(columns, upload), strict=True):
            self.fields[column.name] = forms.ChoiceField(
                label=capfirst(declared.columns[column.name].title),
                help_text=column.name,
                choices={"": "Choose one" if column.required else "Left out"}
                | {each: each for each in upload.headings},
                required=column.required,
                initial=heading,
            )

    def clean(self) -> None:
        if not self.fields:
            raise forms.ValidationError("The file has no headings to match.")
        for heading, count in Counter(filter(None, self.cleaned_data.values())).items():
            if count > 1:
                raise forms.ValidationError(f"“{heading}” is chosen twice. A heading holds one column.")

    def matches(self) -> dict[str, str]:
        """Empty for a column that is left out although a heading names it, so that later files leave it out too."""
        return {name: heading for name, heading in self.cleaned_data.items() if heading or name in self._named}


def _suggested(columns: list[SheetColumn], upload: Upload) -> list[str]:
    """For each column, the heading that was read. Where no header was found: its own, or else the most like it."""
    matches = dict(upload.matches)
    if not matches:
        matches = {column.name: upload.headings[at] for column in columns for at in column.places_in(upload.headings)}
        missing = [column for column in columns if column.name not in matches]
        spare = [heading for heading in upload.headings if heading not in matches.values()]
        matches |= {column.name: heading for column, heading in likely_headings(missing, spare).items()}
    return [matches.get(column.name, "") for column in columns]


def ticks_changed(post: QueryDict, name: str, choices: QuerySet[_Row], gone: str) -> tuple[list[_Row], list[_Row]]:
    """Those that were ticked, and those unticked, since the page was shown. So an old tab undoes nobody's change."""
    rows = {str(row.pk): row for row in choices}
    shown, sent = set(post.getlist(f"shown-{name}")), set(post.getlist(name))
    if not sent - shown <= rows.keys():
        raise RefusedError(f"That {gone}. Choose again.")
    return [rows[pk] for pk in sorted(sent - shown)], [rows[pk] for pk in sorted(shown - sent) if pk in rows]
