"""Forms for what rules call by name: situations, context keys with their values and groups, and code lists."""

from dataclasses import replace

from django import forms
from django.utils.text import slugify

from graybox.editing import rename, title_of
from graybox.language import Word
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox_guides.authoring.forms import menus
from graybox_guides.authoring.forms.conditions import ConditionsForm, joined
from graybox_guides.authoring.forms.fields import LineField, NameField, offer
from graybox_guides.authoring.forms.items import ItemForm


class _Named(ItemForm):
    def prepare(self) -> None:
        if self.old:
            self.initial.update(name=self.old.name.text, title=self.old.title)
            self.fields["name"].disabled = True
            self.fields["name"].help_text = "Rename, in the workbench, changes it wherever it is used."

    def name_and_title(self) -> tuple[Word, str]:
        return Word(self.cleaned_data["name"]), self.cleaned_data["title"]


class SituationForm(_Named, ConditionsForm):
    noun, changes = "situation", (s.Situation,)
    name = NameField(help_text="Rules call it by this name: accept, say.")
    title = LineField(max_length=200, help_text='As a sentence would say it, after "Required on": an accept.')
    is_main = forms.BooleanField(label="Give it a column in the data dictionary", required=False)

    def prepare(self) -> None:
        super().prepare()
        scope, own = self.location.scope, self.old and self.old.name.text
        menu = [(group, [one for one in choices if one[0] != own]) for group, choices in menus.conditions(scope)]
        guards = _as_guards(self.old.condition) if self.old else []
        rows = self.add_rows(guards, menu, scope, label="It holds", empty="Choose…")
        self.initial["is_main"] = self.old and self.old.is_main
        self.order_fields(["name", "title", *rows])

    def clean(self) -> None:
        if not any(self.chosen()):
            self.add_error("condition_1", "Choose when the situation holds.")

    def statement(self) -> s.Statement:
        demands, exceptions = self.chosen()
        condition = joined("and", [*demands, *map(c.Not, exceptions)])
        return s.Situation(*self.name_and_title(), condition, self.cleaned_data["is_main"])


def _as_guards(condition: c.Condition) -> list[s.Guard]:
    parts = condition.conditions if isinstance(condition, c.Junction) and condition.word == "and" else [condition]
    return [s.Guard("unless", part.condition) if isinstance(part, c.Not) else s.Guard("when", part) for part in parts]


class ContextKeyForm(_Named):
    noun, changes = "context key", (s.ContextKey,)
    name = NameField(help_text="Something that the caller knows and the transaction does not show: utility, say.")
    title = LineField(
        max_length=200, help_text='As a sentence would say it: "the utility", or "the account is in PJM".'
    )
    kind = forms.ChoiceField(
        label="The caller gives", choices=[("choice", "One of some values"), ("flag", "Yes or no")]
    )
    values = forms.CharField(
        required=False,
        max_length=20_000,
        widget=forms.Textarea({"rows": 5, "data-shown-for": "choice"}),
        help_text="One on each line, as its name and its title: north: Northern Power. A title alone is given a name.",
    )

    def prepare(self) -> None:
        super().prepare()
        if self.old:
            del self.fields["kind"], self.fields["values"]

    def clean_values(self) -> list[s.ContextValue]:
        if self.cleaned_data.get("kind") != "choice":
            return []
        values: dict[str, s.ContextValue] = {}
        for line in filter(str.strip, self.cleaned_data["values"].splitlines()):
            name, _, title = (" ".join(part.split()) for part in line.partition(":"))
            title, name = title or name, name if title else slugify(name)
            try:
                NameField().clean(name)
            except forms.ValidationError as error:
                raise forms.ValidationError(f'"{name or title}" cannot be a name. {error.messages[0]}') from None
            if name in values:
                raise forms.ValidationError(f'"{name}" is given twice.')
            values[name] = s.ContextValue(Word(name), title)
        if not values:
            raise forms.ValidationError("Give at least one value.")
        return list(values.values())

    def statement(self) -> s.Statement:
        values = tuple(self.cleaned_data.get("values", ()))
        return s.ContextKey(*self.name_and_title(), self.old.yes_or_no if self.old else not values, children=values)


class ContextValueForm(_Named):
    noun, changes = "value", (s.ContextValue,)
    name = NameField(help_text="Callers send this: north, say.")
    title = LineField(max_length=200, help_text="As a sentence would say it: Northern Power.")

    def statement(self) -> s.Statement:
        return s.ContextValue(*self.name_and_title())


class ContextGroupForm(_Named):
    noun, changes = "group", (s.ContextGroup,)
    name = NameField(help_text="Rules call all its values by this name: co-op, say.")
    title = LineField(max_length=200, help_text="As a sentence would say it: a co-operative.")
    members = forms.MultipleChoiceField(label="Values", widget=forms.CheckboxSelectMultiple)

    def prepare(self) -> None:
        super().prepare()
        values = [child for child in self.location.statement.children if isinstance(child, s.ContextValue)]
        offer(self, "members", [(value.name.text, f"{value.name.text}: {value.title}") for value in values])
        self.initial["members"] = [member.text for member in self.old.members] if self.old else []

    def clean_members(self) -> tuple[Word, ...]:
        members = tuple(map(Word, self.cleaned_data["members"]))
        if lost := [member.text for member in getattr(self.inherited, "members", ()) if member not in members]:
            raise forms.ValidationError(f'"{lost[0]}" is in the inherited group. Here a group can only gain values.')
        return members

    def statement(self) -> s.Statement:
        return s.ContextGroup(*self.name_and_title(), self.cleaned_data["members"])


class CodeListForm(_Named):
    noun, changes = "code list", (s.CodeList,)
    name = NameField(help_text="Rules call the list by this name: rate-codes, say.")
    title = LineField(max_length=200, help_text='As a sentence would say it, after "one of the": rate codes.')

    def statement(self) -> s.Statement:
        return s.CodeList(*self.name_and_title())


class RenameForm(ItemForm):
    noun, can_add = "name", False
    changes = (s.Situation, s.Term, s.ContextKey, s.ContextValue, s.ContextGroup, s.CodeList, s.Format)
    name = NameField(label="New name", help_text="Every use of it in this guide follows.")

    def prepare(self) -> None:
        self.initial = {"name": self.old.name.text}
        if isinstance(self.old, s.ContextKey | s.ContextValue):
            advice = " Callers and trading partners' entries give this name too, so they must change it as well."
            self.fields["name"].help_text = f"{self.fields['name'].help_text}{advice}"

    def changed_text(self) -> str:
        return rename(self.text, self.location, self.old, self.cleaned_data["name"])

    def page(self) -> str:
        return self.location.page_of(replace(self.old, name=Word(self.cleaned_data["name"])))

    def summary(self) -> str:
        return f"Renamed {title_of((*self.location.path, self.old))} to {self.cleaned_data['name']}"
