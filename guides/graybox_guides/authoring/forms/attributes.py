"""Fields for X12's attributes, in the order of a printed guide's columns, and the forms that change them."""

from dataclasses import replace
from typing import Any

from django import forms

from graybox.editing import bare
from graybox.language import ELEMENT_TYPES
from graybox.language import statements as s
from graybox.model import Node
from graybox.x12 import AREAS, ElementTable, SegmentTable, SyntaxNote
from graybox_guides.authoring.forms.fields import CapitalsField
from graybox_guides.authoring.forms.items import ItemForm

_REQUIREMENTS = [("O", "O: optional"), ("M", "M: mandatory")]


class _MaxUseField(CapitalsField):
    def __init__(self, **options: Any) -> None:  # noqa: ANN401
        super().__init__("[1-9][0-9]{0,8}|>1", "Type a number, or >1 for no limit.", **options)

    def clean(self, value: object) -> s.MaxUse | None:
        text = super().clean(value)
        return int(text) if text and text != ">1" else text


class _SyntaxField(forms.CharField):
    def clean(self, value: object) -> tuple[str, ...]:
        codes = tuple(dict.fromkeys(super().clean(value).upper().replace(",", " ").split()))
        for code in (code for code in codes if not SyntaxNote.parse(code)):
            raise forms.ValidationError(f'"{code}" is not a syntax note. Type P, R, C, L or E and positions: P0304.')
        return codes


def _choice(label: str, choices: list[tuple[str, str]]) -> forms.Field:
    return forms.TypedChoiceField(label=label, choices=choices, required=False, empty_value=None)


def _syntax() -> forms.Field:
    return _SyntaxField(label="Syntax notes", required=False, max_length=500, help_text="Such as R0203 P0304.")


def segment_fields() -> dict[str, forms.Field]:
    """Each is named after its attribute."""
    return {
        "x12_area": _choice("Area", [(area, area.capitalize()) for area in AREAS]),
        "x12_position": CapitalsField("[0-9]{1,6}", "Type digits, such as 050.", label="Position"),
        "x12_requirement": _choice("X12 requirement", _REQUIREMENTS),
        "x12_max_use": _MaxUseField(label="Maximum use", help_text="For a loop, its repeat. >1 is no limit."),
        "x12_qualifier": CapitalsField(
            "[A-Z][A-Z0-9]{1,2}[0-9]{2}",
            "Type an element, such as IT109.",
            label="Variants differ in",
            help_text="An element, if it is not the first.",
        ),
        "x12_syntax": _syntax(),
    }


def element_fields() -> dict[str, forms.Field]:
    return {
        "x12_number": CapitalsField("[A-Z]?[0-9]{1,4}", "Type a number such as 373, or C001.", label="Element number"),
        "x12_requirement": _choice("X12 requirement", [*_REQUIREMENTS, ("X", "X: see the syntax notes")]),
        "x12_type": _choice("Type", [*((name, name) for name in ELEMENT_TYPES), ("", "None: a composite")]),
        "x12_max_use": _MaxUseField(label="Repeats", help_text="From version 004020 on. Empty is once."),
        "x12_min_length": forms.IntegerField(label="Minimum length", min_value=1, max_value=1000, required=False),
        "x12_max_length": forms.IntegerField(label="Maximum length", min_value=1, required=False),
    }


def typed_attributes(form: forms.Form) -> dict[str, Any]:
    return {name.removeprefix("x12_"): value for name, value in form.cleaned_data.items() if name.startswith("x12_")}


def check_lengths(form: forms.Form) -> None:
    if any(name.startswith("x12_") for name in form.errors):
        return
    typed = typed_attributes(form)
    for name in ("min_length", "max_length"):
        if bool(typed[name]) != bool(typed["type"]):
            form.add_error(f"x12_{name}", "This is needed." if typed["type"] else "A composite has no length.")
            return
    if typed["type"] and typed["min_length"] > typed["max_length"]:
        form.add_error("x12_max_length", "It is less than the minimum.")


def segment_attributes(node: Node) -> s.SegmentAttributes:
    """As they hold at this place, wherever they were stated."""
    slot, table = node.slot, node.table
    return s.SegmentAttributes(
        area=slot.area or None,  # type: ignore[arg-type]
        position=slot.position or None,
        requirement="M" if slot.mandatory else "O",
        max_use=slot.max_use or ">1",
        qualifier=node.qualifier_reference if (table.qualifier or 1) > 1 else None,
        syntax=_note_codes(table),
    )


def element_attributes(table: ElementTable, stated: s.ElementAttributes | None = None) -> s.ElementAttributes:
    return s.ElementAttributes(
        number=table.number or None,
        requirement="M" if table.mandatory else (stated and stated.requirement) or "O",
        type=table.type or None,
        min_length=table.min_length or None,
        max_length=table.max_length or None,
        max_use=None if table.max_use == 1 else table.max_use or ">1",
        syntax=_note_codes(table.components) if table.components else (),
    )


def _note_codes(table: SegmentTable) -> tuple[str, ...]:
    return tuple(note.relation + "".join(f"{at:02}" for at in note.positions) for note in table.syntax_notes)


class AttributesForm(ItemForm):
    """Only what differs is stated, so that the rest goes on following Graybox's tables or the base."""

    noun, changes = "X12 attributes", (s.Segment, s.Element)
    can_add = False

    def prepare(self) -> None:
        node = self.location.scope.node
        self._current: s.SegmentAttributes | s.ElementAttributes
        if isinstance(self.old, s.Segment):
            self._current = segment_attributes(next(each for each in node.members if each.statement is self.old))
            self.fields |= segment_fields()
            self.fields["x12_area"].disabled = bool(node.id)  # a loop lies wholly in one area
        else:
            table = node.elements[self.old.reference.text].table
            self._current = element_attributes(table, self.old.x12)
            self.fields |= element_fields() | ({"x12_syntax": _syntax()} if table.components else {})
        self.initial = {f"x12_{name}": value for name, value in vars(self._current).items()}
        self.initial["x12_syntax"] = " ".join(self._current.syntax)
        if "x12_type" in self.fields:
            self.initial["x12_type"] = self.initial["x12_type"] or ""

    def clean(self) -> None:
        if isinstance(self.old, s.Element):
            check_lengths(self)

    def statement(self) -> s.Statement:
        typed, own = typed_attributes(self), self.edit.stated(self.old) or bare(self.old)
        assert isinstance(own, s.Segment | s.Element)
        changed = {name for name, value in typed.items() if value != getattr(self._current, name)}
        for pair in ({"min_length", "max_length"}, {"area", "position"}):  # each is written whole
            changed |= pair if changed & pair else set()
        stated = replace(own.x12 or type(self._current)(), **{name: typed[name] for name in changed})
        return replace(own, x12=stated if stated != type(stated)() else None)  # type: ignore[arg-type]
