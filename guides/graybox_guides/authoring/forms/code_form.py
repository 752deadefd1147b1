"""The form for one code, of an element or of a list."""

from dataclasses import replace

from django import forms

from graybox.language import clause
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox_guides.authoring.forms import menus
from graybox_guides.authoring.forms.codes import CodesField, as_typed
from graybox_guides.authoring.forms.conditions import parse_condition
from graybox_guides.authoring.forms.fields import LineField
from graybox_guides.authoring.forms.items import ItemForm

_AS_WRITTEN = "*"


class CodeForm(ItemForm):
    noun, changes = "code", (s.Code,)
    code = CodesField(max_length=200, help_text="Put commas between spellings of one code, or write a range: 01 to 99.")
    description = LineField(max_length=500, required=False)

    def prepare(self) -> None:
        if self.old:
            last = f" to {self.old.last.text}" if self.old.last else ""
            self.initial = {"code": as_typed(self.old.values) + last, "description": self.old.title}
        if isinstance(self.location.statement, s.Element):
            self._offer_conditions(self.old and self.old.only)

    def _offer_conditions(self, old: s.Guard | None) -> None:
        scope = self.location.scope
        present = (
            [(_AS_WRITTEN, clause(c.Not(old.condition) if old.word == "unless" else old.condition, scope))]
            if old
            else []
        )
        choices = [("", "always"), *present, *menus.conditions(scope)]
        self.fields["only"] = forms.ChoiceField(label="Allowed only when", choices=choices, required=False)
        self.initial["only"] = _AS_WRITTEN if old else ""

    def clean_only(self) -> s.Guard | None:
        if (chosen := self.cleaned_data["only"]) == _AS_WRITTEN:
            kept: s.Guard = self.old.only
            return kept
        if not chosen and getattr(self.inherited, "only", None):
            raise forms.ValidationError(
                "Its condition is inherited. Choose another, or remove the code and add it again."
            )
        return s.Guard("when", parse_condition(chosen)) if chosen else None

    def clean_code(self) -> s.Code:
        first, *others = codes = self.cleaned_data["code"]
        if others and (any(code.last for code in codes) or " or " in self.data["code"].lower()):
            raise forms.ValidationError("These are several codes. Add each by itself, with its own description.")
        return s.Code(tuple(code.values[0] for code in codes), last=first.last)

    def clean_description(self) -> str | None:
        return self.title_or_none("description")

    def statement(self) -> s.Statement:
        code: s.Code = self.cleaned_data["code"]
        return replace(
            code,
            title=self.cleaned_data["description"],
            requires=self.old and self.old.requires,
            only=self.cleaned_data.get("only"),
        )
