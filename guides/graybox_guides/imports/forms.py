"""Forms for naming a guide that was found, and for writing an item's rule or condition."""

from collections.abc import Collection

from django import forms
from django.http import QueryDict

from graybox.importing import OpenItem
from graybox_guides.authoring.forms.fields import GuideTextField, LineField, NameField
from graybox_guides.authoring.models import Guide
from graybox_guides.imports.drafting import Choice, free_id
from graybox_guides.imports.models import FoundGuide

_LONGEST_TITLE = 200


class FoundGuideForm(forms.Form):
    """`joins` is a box that is offered if the id is taken. It holds that id, and takes the place of the field's."""

    wanted = forms.BooleanField(label="Make a draft of it", required=False, initial=True)
    id = NameField(label="Id", help_text="What partners' programs will call it, for good.")
    title = LineField(max_length=_LONGEST_TITLE)
    joins = forms.CharField(required=False)

    def __init__(self, data: QueryDict | None, found: FoundGuide, other_ids: Collection[str]) -> None:
        """`other_ids` are those of the document's forms above this one."""
        initial = {"id": free_id(found.suggested_id, other_ids), "title": found.title[:_LONGEST_TITLE]}
        super().__init__(data, prefix=str(found.pk), initial=initial, label_suffix="", use_required_attribute=False)
        self.found, self._other_ids = found, other_ids
        self.namesake = Guide.objects.filter(pk=found.suggested_id).first()

    def clean(self) -> None:
        data = self.cleaned_data
        if not data["wanted"]:
            self.errors.clear()
        elif data.get("joins"):
            self.errors.pop("id", None)
            self.namesake = Guide.objects.filter(pk=data["joins"]).first()
            if not self.namesake:
                self.add_error("id", "The guide that it was to join has gone. Give it an id.")
        elif data.get("id") in self._other_ids:
            self.add_error("id", "Another guide of this document has this id. Choose another.")
        elif taken := Guide.objects.filter(pk=data.get("id", "")).first():
            self.namesake = taken
            self.add_error("id", f'There is already a guide "{taken}". Choose another id, or tick the box below.')

    def choice(self) -> Choice | None:
        data = self.cleaned_data
        if not data["wanted"]:
            return None
        return Choice(self.found, data["joins"] or data["id"], data["title"], joins=bool(data["joins"]))


class TypedForm(forms.Form):
    typed = GuideTextField(lines=2, max_length=10_000)

    def __init__(self, data: QueryDict | None, item: OpenItem) -> None:
        super().__init__(data, initial={"typed": item.suggestion}, label_suffix="", use_required_attribute=False)
        field, is_note = self.fields["typed"], item.kind == "note"
        field.label = ("Its rule" if is_note else "It holds when") + ", as suggested" * bool(item.suggestion)
        field.error_messages["required"] = f"Write {'a rule' if is_note else 'a condition'} first."
        field.widget.attrs["autofocus"] = False
        example = '"required" or "has only digits"' if is_note else '"REF02 is A13"'
        field.help_text = (
            "Enter edits it. Typing replaces it."
            if item.suggestion
            else f"Just type, such as {example}. Ctrl-Space offers this guide's words."
        )

    def lines(self) -> list[str]:
        return [self.cleaned_data["typed"]]
