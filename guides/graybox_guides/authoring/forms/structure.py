"""Forms for segments, loops and elements."""

import re
from dataclasses import replace
from typing import Any

from django import forms

from graybox.editing import Edit, as_written, locations, title_of
from graybox.language import Word, format_statement
from graybox.language import statements as s
from graybox.model import GuideText
from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.authoring.actions.creating import segment_from_table
from graybox_guides.authoring.forms.fields import LineField, offer
from graybox_guides.authoring.forms.items import ItemForm

USAGES = [(word, word.capitalize()) for word in ("required", "recommended", "optional", "not used")]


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
        tables = self.location.scope.guide.standard.segments
        slots = {slot.segment: slot for slot in self.location.scope.node.slot.members if tables[slot.segment].elements}
        choices = [(name, f"{name}{' loop' * bool(slot.members)}: {tables[name].name}") for name, slot in slots.items()]
        offer(self, "segment", choices)

    def statement(self) -> s.Statement:
        data = self.cleaned_data
        repeats = None if data["most"] == 1 else s.Repeats(data["most"])
        if self.old:
            return self.restated(repeats=repeats)  # type: ignore[no-any-return]
        loop, table = self.location.scope.node.slot, self.location.scope.guide.standard.segments[data["segment"]]
        if data["qualifier"] and not table.qualifier:
            raise RefusedError(f"{table.prefix} has no qualifier, so leave that empty.")
        is_loop = bool(loop.members[loop.index_of[table.prefix][0]].members)
        segment = segment_from_table(table, data["qualifier"], data["title"] or "", is_loop=is_loop, usage="optional")
        return replace(segment, usage=data["usage"] or None, repeats=repeats)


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
            offer(self, "element", [(table.reference, f"{table.reference} {table.name}") for table in free])

    def statement(self) -> s.Statement:
        data = self.cleaned_data
        if self.old:
            return self.restated()  # type: ignore[no-any-return]
        return s.Element(Word(data["element"]), data["title"], data["usage"] or None)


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
            if label.partition("*")[0] in location.scope.node.slot.index_of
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
