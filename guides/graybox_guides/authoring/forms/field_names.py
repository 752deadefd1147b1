"""The form that pins what records call a segment, a loop or an element."""

from django import forms

from graybox.language import Word
from graybox.language import statements as s
from graybox.records import named_fields
from graybox_guides.authoring.forms.items import ItemForm


class FieldNameForm(ItemForm):
    noun, changes = "field name", (s.FieldName,)
    name = forms.RegexField(
        r"^[a-z][a-z0-9_ ]*\Z",
        max_length=80,
        error_messages={"invalid": "Use small letters, digits and underscores, and start with a letter."},
        help_text="What programs call it, such as zip_code. Once it is set here, a new title no longer breaks them.",
    )

    def prepare(self) -> None:
        scope = self.location.scope
        current = named_fields(scope.guide).get(scope.place)
        self.initial = {"name": self.old.name.text if self.old else current and current.field.name}

    def statement(self) -> s.Statement:
        return s.FieldName(Word("_".join(self.cleaned_data["name"].split())))
