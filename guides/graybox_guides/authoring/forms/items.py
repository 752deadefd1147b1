"""One form for each kind of statement. Each makes a change to the text, and knows nothing of saving it."""

import textwrap
from dataclasses import replace
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict

from graybox.editing import Edit, Location, as_written, title_of
from graybox.language import format_statement, lines_of, own_lines, parse
from graybox.language import statements as s
from graybox.model import GuideText, handle, identity
from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.authoring.forms.fields import GuideTextField, LineField


class ItemForm(forms.Form):
    """Adds a statement under a location or, given `old`, changes one there."""

    noun = ""
    changes: tuple[type[s.Statement], ...] = ()
    replaces_children = False
    can_add = True

    def __init__(
        self,
        data: QueryDict | None,
        text: GuideText,
        location: Location,
        old: Any,  # noqa: ANN401
        files: "MultiValueDict[str, UploadedFile[bytes]] | None" = None,
    ) -> None:
        super().__init__(data, files, label_suffix="", use_required_attribute=False)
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
        return self.location.page_of(self.written())

    @property
    def inherited(self) -> s.Statement | None:
        """What a base or a part says of the statement that is being changed."""
        old: s.Statement | None = self.old
        return old.overridden if old and self.edit.owns(old) else old

    def title_or_none(self, field: str) -> str | None:
        """An empty title takes back an override, but it cannot blank out the inherited one."""
        title: str | None = self.cleaned_data[field] or None
        if not title and (inherited := getattr(self.inherited, "title", None)) and inherited == self.old.title:
            raise forms.ValidationError(f"Left empty, it stays “{inherited}”, which is inherited. Type another.")
        return title

    def summary(self) -> str:
        """For the history."""
        return f"{'Changed' if self.old else 'Added'} {title_of((*self.location.path, self.written()))}"

    def written(self) -> s.Statement:
        """The statement as its lines will be read. Raises GrayboxError."""
        statements = parse("\n".join(self.lines())).statements
        if len(statements) != 1:
            raise RefusedError("Write one statement here. For several at once, use the Text tab.")
        return statements[0]

    def changed_text(self) -> str:
        """Raises GrayboxError."""
        lines, new = self.lines(), self.written()
        if self.old and not self.edit.owns(self.old):
            inherited = replace(self.old, comments=())
            if new in (inherited, replace(inherited, children=())):
                return self.text.text
        taken = {identity(other) for other in self.location.statement.children if other is not self.old}
        if identity(new) in taken - {None}:
            raise RefusedError(f'There is already "{handle(new)}" in {self.location.name}. Edit that one instead.')
        if self.old:
            self.edit.change(self.old, new, lines, whole=self.replaces_children)
        else:
            self.edit.add(new, lines)
        return self.edit.text()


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
