"""One form for each kind of statement. Each makes a change to the text, and knows nothing of saving it."""

import textwrap
from dataclasses import replace
from typing import Any

from django import forms
from django.http import QueryDict

from graybox.editing import LISTS, Edit, Location, as_written
from graybox.guide.layout import identity
from graybox.guide.merging import handle
from graybox.guide.text import GuideText
from graybox.language import statements as s
from graybox.language.conditions import Word
from graybox.language.formatter import format_statement, own_lines
from graybox.language.outline import lines_of
from graybox.language.parser import parse
from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.authoring.forms.fields import GuideTextField, LineField, NameField


class ItemForm(forms.Form):
    """Adds a statement under a location or, given `old`, changes one there."""

    noun = ""
    changes: tuple[type[s.Statement], ...] = ()
    replaces_children = False

    def __init__(self, data: QueryDict | None, text: GuideText, location: Location, old: Any) -> None:  # noqa: ANN401
        super().__init__(data, label_suffix="", use_required_attribute=False)
        self.text, self.location, self.old = text, location, old
        self.edit = Edit(text, location.path)
        self.prepare()

    def prepare(self) -> None:
        """Set the choices and the initial values."""

    def statement(self) -> s.Statement:
        raise NotImplementedError

    def lines(self) -> list[str]:
        statement = self.statement()
        return format_statement(statement) if self.replaces_children or not self.old else own_lines(statement, "")

    def page(self) -> str:
        """The key of the page that shows the result."""
        return self.location.page

    def changed_text(self) -> str:
        """Raises GrayboxError."""
        lines = self.lines()
        statements = parse("\n".join(lines)).statements
        if len(statements) != 1:
            raise RefusedError("Write one statement here. For several at once, use the Text tab.")
        (new,) = statements
        taken = {identity(other) for other in self.location.statement.children if other is not self.old}
        if identity(new) in taken - {None}:
            raise RefusedError(f'There is already "{handle(new)}" in {self.location.name}. Edit that one instead.')
        if self.old:
            self.edit.change(self.old, new, lines, whole=self.replaces_children)
        else:
            self.edit.add(new, lines)
        return self.edit.text()


class NoteForm(ItemForm):
    noun, changes = "note", (s.Note,)
    note = LineField(widget=forms.Textarea({"rows": 5}), max_length=5000, help_text="It is printed, but not checked.")

    def prepare(self) -> None:
        self.initial = {"note": self.old and self.old.text}

    def statement(self) -> s.Statement:
        return s.Note(self.cleaned_data["note"], self.old and self.old.id)


class SegmentExampleForm(ItemForm):
    noun, changes = "example", (s.X12Line,)
    example = LineField(max_length=1000, help_text="One segment, with * between its elements.")

    def prepare(self) -> None:
        self.initial = {"example": self.old.text if self.old else f"{self.location.scope.node.label}*"}

    def statement(self) -> s.Statement:
        segment_id, text = self.location.scope.node.id, self.cleaned_data["example"]
        if not text.startswith((f"{segment_id}*", f"{segment_id}~")):
            raise RefusedError(f"An example of this segment starts with {segment_id}*.")
        return s.X12Line(text)


class CodeForm(ItemForm):
    noun, changes = "code", (s.Code,)
    code = LineField(max_length=200, help_text="Put commas between spellings of one code, or write a range: 01 to 99.")
    description = LineField(max_length=500, required=False)

    def prepare(self) -> None:
        if self.old:
            spellings = ", ".join(word.text for word in self.old.values)
            last = f" to {self.old.last.text}" if self.old.last else ""
            self.initial = {"code": spellings + last, "description": self.old.title}

    def statement(self) -> s.Statement:
        spellings, _, last = self.cleaned_data["code"].partition(" to ")
        values = tuple(Word(text.strip()) for text in spellings.split(","))
        title = self.cleaned_data["description"] or None
        return s.Code(values, title, Word(last) if last else None, self.old and self.old.requires)


class CodeListForm(ItemForm):
    noun, changes = "code list", (s.CodeList,)
    name = NameField(help_text="Rules call the list by this name: rate-codes, say.")
    title = LineField(max_length=200, help_text='As a sentence would say it, after "one of the": rate codes.')

    def prepare(self) -> None:
        if self.old:
            self.initial = {"name": self.old.name.text, "title": self.old.title}
            self.fields["name"].disabled = True

    def statement(self) -> s.Statement:
        return s.CodeList(Word(self.cleaned_data["name"]), self.cleaned_data["title"])

    def page(self) -> str:
        return f"{LISTS}{self.cleaned_data['name']}"


class TypedForm(ItemForm):
    noun, changes, replaces_children = "statement", (s.Statement,), True
    typed = GuideTextField(
        lines=6,
        label="In the guide language",
        help_text="Ctrl-Space offers this guide's segments, codes and situations. Esc, then Tab, leaves the editor.",
    )

    def prepare(self) -> None:
        if own := self.old and self.edit.stated(self.old):
            self.initial = {"typed": "\n".join(as_written(self.text, own))}
        elif self.old:
            self.initial = {"typed": "\n".join(format_statement(replace(self.old, comments=())))}

    def lines(self) -> list[str]:
        return textwrap.dedent("\n".join(lines_of(self.cleaned_data["typed"]))).rstrip().split("\n")
