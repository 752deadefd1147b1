"""Forms for segments, loops and elements."""

import re
from dataclasses import replace
from typing import Any

from django import forms

from graybox.editing import Edit, as_written, locations, title_of
from graybox.language import Word, format_statement, split_label
from graybox.language import statements as s
from graybox.model import GuideText, Node
from graybox.x12 import ElementTable, SegmentTable, Slot
from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.authoring.actions.creating import segment_from_table
from graybox_guides.authoring.forms import attributes
from graybox_guides.authoring.forms.fields import CapitalsField, LineField, offer
from graybox_guides.authoring.forms.items import ItemForm

USAGES = [(word, word.capitalize()) for word in ("required", "recommended", "optional", "not used")]
OTHER = "other"
"""The choice of a segment or an element that the tables lack."""


class _Headed(ItemForm):
    title = LineField(max_length=200, required=False, help_text="What the market calls it.")
    usage = forms.ChoiceField(
        choices=[*USAGES, ("", "As its rules say")],
        required=False,
        help_text="For a usage that depends on something, add a rule.",
    )

    def prepare(self) -> None:
        self.initial = {"title": self.old.title, "usage": self.old.usage} if self.old else {"usage": "optional"}

    def clean_title(self) -> str | None:
        return self.title_or_none("title")

    def ask_for_other(self, choice: str, fields: dict[str, forms.Field]) -> None:
        """These show, after the choice, only while it is `OTHER`."""
        for field in fields.values():
            field.widget.attrs |= {"data-shown-for": OTHER, "data-shown-by": choice}
        self.fields |= fields
        self.order_fields([choice, *fields])
        self._choice, self._for_other = choice, list(fields)

    def is_other(self) -> bool:
        """If it is not, whatever was typed in the hidden fields is forgiven."""
        if not self.old and self.cleaned_data.get(self._choice) == OTHER:
            return True
        for name in () if self.old else self._for_other:
            self.errors.pop(name, None)
        return False

    def restated(self, **wanted: object) -> Any:  # noqa: ANN401 - a Segment or an Element, like `old`
        """Only what differs is stated, so that the rest goes on following the base."""
        wanted |= {"title": self.cleaned_data["title"], "usage": self.cleaned_data["usage"] or None}
        changes: dict[str, Any] = {name: value for name, value in wanted.items() if value != getattr(self.old, name)}
        if self.old.overridden or not self.edit.owns(self.old):  # silence would leave the inherited in force
            explicit = {"usage": "optional", "repeats": s.Repeats(1)}
            changes = {name: value or explicit.get(name) for name, value in changes.items()}
        own = self.edit.stated(self.old) or replace(self.old, **dict.fromkeys(wanted))
        return replace(own, **changes)


class SegmentForm(_Headed):
    noun, changes = "segment or loop", (s.Segment,)
    segment = forms.ChoiceField(label="X12 segment")
    qualifier = forms.RegexField(
        re.compile("^[A-Za-z0-9]*$"),
        max_length=10,
        required=False,
        help_text="Such as 12 for REF*12. Leave it empty for a segment that takes any, or has none.",
        error_messages={"invalid": "A qualifier has only letters and digits."},
    )
    most = forms.IntegerField(
        label="How many may be sent", min_value=1, max_value=999_999, required=False, help_text="Empty means no limit."
    )
    field_order = ("segment", "qualifier")

    def prepare(self) -> None:
        super().prepare()
        self.initial["most"] = self.old.repeats.limit if self.old and self.old.repeats else 1
        if self.old:
            del self.fields["segment"], self.fields["qualifier"]
            return
        loop, self._tables = self.location.scope.node, self.location.scope.guide.standard.segments
        self._slots = {
            slot.segment + f"@{index}" * (index != loop.slot.index_of[slot.segment][0]): slot
            for index, slot in enumerate(loop.slot.members)
            if self._tables[slot.segment].elements and slot.segment not in ("ST", "SE")
        }
        choices = [(key, self._slot_name(slot)) for key, slot in self._slots.items()]
        offer(self, "segment", [*choices, (OTHER, "Another, as your printed guide gives it")])
        identifier = CapitalsField(
            "[A-Z][A-Z0-9]{1,2}", "Type two or three letters and digits, such as BIG.", label="Segment id"
        )
        is_loop = forms.BooleanField(label="It opens a loop", required=False)
        self.ask_for_other("segment", {"id": identifier, "is_loop": is_loop, **attributes.segment_fields()})
        last = next((node for node in reversed(loop.members) if node.id != "SE"), loop)
        self.initial["x12_area"] = last.slot.area
        if loop.id:  # a loop lies wholly in one area
            self.fields["x12_area"].disabled = True
        elif not self._slots:
            self.initial["segment"] = OTHER

    def _slot_name(self, slot: Slot) -> str:
        is_twice = len(self.location.scope.node.slot.index_of[slot.segment]) > 1
        name = f"{slot.segment}{' loop' * slot.is_loop}{f' at {slot.area} {slot.position}' * is_twice}"
        return f"{name}: {title}" if (title := self._tables[slot.segment].name) else name

    def clean(self) -> None:
        for name in ("id", "x12_position") if self.is_other() else ():
            if not self.cleaned_data.get(name) and name not in self.errors:
                self.add_error(name, "This is needed.")

    def statement(self) -> s.Statement:
        data = self.cleaned_data
        repeats = None if data["most"] == 1 else s.Repeats(data["most"])
        if self.old:
            return self.restated(repeats=repeats)  # type: ignore[no-any-return]
        segment = self._other() if data["segment"] == OTHER else self._at(self._slots[data["segment"]])
        return replace(segment, label=self._free_label(segment), usage=data["usage"] or None, repeats=repeats)

    def _other(self) -> s.Segment:
        data = self.cleaned_data
        table = self._tables.get(data["id"]) or SegmentTable(data["id"], "", (), (), None)
        stated = s.SegmentAttributes(**attributes.typed_attributes(self))
        return replace(self._from_table(table, is_loop=data["is_loop"]), x12=stated)

    def _at(self, slot: Slot) -> s.Segment:
        """A variant restates what the guide says of its place, so that it can outlive the others."""
        loop = self.location.scope.node
        stating = next((node for node in loop.variants_at.get(slot, {}).values() if node.statement.x12), None)
        table = stating.table if stating else self._tables[slot.segment]
        if self.cleaned_data["qualifier"] and not (table.qualifier or table.is_partial):
            raise RefusedError(f"{table.prefix} has no qualifier, so leave that empty.")
        segment = self._from_table(table, is_loop=slot.is_loop)
        if stating:
            return replace(segment, x12=attributes.segment_attributes(stating))
        if len(loop.slot.index_of[slot.segment]) > 1 and slot.position:
            return replace(segment, x12=s.SegmentAttributes(slot.area, slot.position))  # type: ignore[arg-type]
        return segment

    def _from_table(self, table: SegmentTable, *, is_loop: bool) -> s.Segment:
        data = self.cleaned_data
        segment = segment_from_table(table, data["qualifier"], data["title"] or "", is_loop=is_loop, usage="optional")
        elements = [each for each in segment.children if isinstance(each, s.Element)]
        stated = (replace(each, x12=_restated(table, table.by_reference[each.reference.text])) for each in elements)
        return replace(segment, children=tuple(each for each in stated if each.x12 or not table.is_partial))

    def _free_label(self, segment: s.Segment) -> Word:
        """A label that another place in this loop has is tagged with its own area or position."""
        namesakes = [node for node in self.location.scope.node.members if node.label == segment.label.text]
        if not (namesakes and segment.x12) or _stands_at(namesakes[0], segment.x12):
            return segment.label
        tag = segment.x12.area if segment.x12.area != namesakes[0].slot.area else segment.x12.position
        return Word(f"{segment.label.text}@{tag}")


def _stands_at(node: Node, stated: s.SegmentAttributes) -> bool:
    return (node.slot.area, node.slot.position) == (stated.area or "", stated.position or "")


def _restated(segment: SegmentTable, element: ElementTable) -> s.ElementAttributes | None:
    """What only the guide's other places say of an element, so that this place can outlive them."""
    return attributes.element_attributes(element) if segment.is_partial and _is_defined(element) else None


def _is_defined(element: ElementTable) -> bool:
    return bool(element.type or element.components)


class ElementForm(_Headed):
    noun, changes = "element", (s.Element,)
    element = forms.ChoiceField(label="X12 element")
    field_order = ("element",)

    def prepare(self) -> None:
        super().prepare()
        node = self.location.scope.node
        if self.old:
            del self.fields["element"]
        else:
            free = [table for name, table in node.table.by_reference.items() if name not in node.elements]
            free = [table for table in free if _is_defined(table) or not node.table.is_partial]
            choices = [(table.reference, f"{table.reference} {table.name}") for table in free]
            offer(self, "element", [*choices, (OTHER, "Another, as your printed guide gives it")])
            advice = f"Type an element of {node.id}, such as {node.id}03, or a component, such as {node.id}03-01."
            reference = CapitalsField(f"{node.id}(?!00)[0-9]{{2}}(-(?!00)[0-9]{{2}})?", advice, label="Reference")
            self.ask_for_other("element", {"reference": reference, **attributes.element_fields()})
            last = max((int(name.removeprefix(node.id)[:2]) for name in node.elements), default=0)
            self.initial.update(reference=f"{node.id}{min(last + 1, 99):02}", x12_type="AN")

    def clean(self) -> None:
        if self.is_other():
            attributes.check_lengths(self)
            if not self.cleaned_data.get("reference") and "reference" not in self.errors:
                self.add_error("reference", "This is needed.")

    def statement(self) -> s.Statement:
        data = self.cleaned_data
        if self.old:
            return self.restated()  # type: ignore[no-any-return]
        if data["element"] == OTHER:
            stated = s.ElementAttributes(**attributes.typed_attributes(self))
            return s.Element(Word(data["reference"]), data["title"], data["usage"] or None, x12=stated)
        segment = self.location.scope.node.table
        x12 = _restated(segment, segment.by_reference[data["element"]])
        return s.Element(Word(data["element"]), data["title"], data["usage"] or None, x12=x12)


class MoveForm(ItemForm):
    noun, changes = "place", (s.Segment,)
    can_add = False
    loop = forms.ChoiceField(label="Move it to", help_text="Only the loops in which X12 allows it are offered.")

    def prepare(self) -> None:
        self._locations = locations(self.location.scope.guide)
        label = self.old.label.text
        homes = [
            location
            for location in self._locations.values()
            if location.key and location.key == location.page and isinstance(location.statement, s.Segment)
            if split_label(label).id in location.scope.node.slot.index_of
            and f"{location.key}/{label}" not in self._locations
        ]
        offer(self, "loop", [(location.key, f"{location.name} ({location.scope.node.title})") for location in homes])

    def changed_text(self) -> str:
        own = None if self.old.overridden else self.edit.stated(self.old)
        lines = as_written(self.text, own) if own else format_statement(self.old)
        self.edit.remove(self.old)
        arrival = Edit(GuideText(self.edit.text()), self._locations[self.cleaned_data["loop"]].path)
        arrival.add(self.old, lines)
        return arrival.text()

    def page(self) -> str:
        return f"{self.cleaned_data['loop']}/{self.old.label.text}"

    def summary(self) -> str:
        return f"Moved {title_of((*self.location.path, self.old))} to {self._locations[self.cleaned_data['loop']].name}"
