"""Forms for what a guide says in words and pictures: notes, sections, a segment's purpose, and the cover."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, zip_longest
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.text import slugify

from graybox import GrayboxError
from graybox.editing import Edit
from graybox.language import (
    MAX_MARKDOWN_LENGTH,
    NAME,
    RESERVED,
    Word,
    clause,
    condition_text,
    escape_markdown,
    is_date,
    lines_of,
    markdown_tree,
    own_lines,
)
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import GuideText, only
from graybox_guides.authoring.forms.fields import LineField, offer
from graybox_guides.authoring.forms.items import ItemForm
from graybox_guides.documents.pictures import fitted_to_a_guide

COVER = "cover"
"""The key under which the workbench previews the cover."""

_LONGEST_QUOTED_NOTE = 5_000
_LARGEST_UPLOAD = 20_000_000
_MARKDOWN_HELP = (
    "A blank line starts a paragraph. Write **bold**, *italic*, “- ” before each item of a list, and a table as rows "
    "of | a | b |, with | --- | --- | under the first. Link with [words](#REF*12), and show a picture with "
    "![caption](its-name). Cells pasted from Excel or Word become a table."
)


class MarkdownField(forms.CharField):
    def __init__(self, *, rows: int, **options: Any) -> None:  # noqa: ANN401
        widget = forms.Textarea({"rows": rows, "data-markdown": True})
        super().__init__(widget=widget, max_length=MAX_MARKDOWN_LENGTH, help_text=_MARKDOWN_HELP, **options)

    def to_python(self, value: object) -> str:
        return "\n".join(line.rstrip() for line in lines_of(super().to_python(value) or ""))


class _ForAContext(ItemForm):
    audience = forms.ChoiceField(label="It applies", required=False)

    def prepare(self) -> None:
        scope, guards = self.location.scope, [self.old.guard] if self.old and self.old.guard else []
        for key in scope.guide.context_keys.values():
            name = c.Name(key.name)
            tests: list[c.Condition] = [c.Test(name, c.OneOf((Word(value),))) for value in key.titles]
            guards += [s.Guard(word, test) for word in ("when", "unless") for test in tests or [name]]
        self._guards = {f"{guard.word} {condition_text(guard.condition)}": guard for guard in guards}
        choices = [
            (key, f"{each.word.capitalize()} {clause(each.condition, scope)}") for key, each in self._guards.items()
        ]
        offer(self, "audience", [("", "To everyone"), *choices])
        self.initial["audience"] = next(iter(self._guards)) if self.old and self.old.guard else ""
        if not guards:
            del self.fields["audience"]

    def guard(self) -> s.Guard | None:
        return self._guards.get(self.cleaned_data.get("audience", ""))


class NoteForm(_ForAContext):
    noun, changes = "note", (s.Note,)
    note = MarkdownField(rows=8)
    is_semantic = forms.BooleanField(
        label="Print it above the gray box", required=False, help_text="As a semantic note."
    )
    field_order = ("note", "audience", "is_semantic")

    def prepare(self) -> None:
        super().prepare()
        if old := self.old:
            is_safe = old.is_markdown or _as_plain_text(old.text) == old.text
            self.initial.update(note=old.text if is_safe else escape_markdown(old.text), is_semantic=old.is_semantic)
        if not self.location.scope.node.id:
            del self.fields["is_semantic"]

    def statement(self) -> s.Statement:
        """One paragraph without markup is written in quotes."""
        typed, is_semantic = self.cleaned_data["note"], self.cleaned_data.get("is_semantic", False)
        plain = _as_plain_text(typed) if len(typed) <= _LONGEST_QUOTED_NOTE else None
        if isinstance(old := self.old, s.Note) and typed == self.initial["note"]:
            return replace(old, is_semantic=is_semantic, guard=self.guard(), is_open=False, comments=())
        name = self.old and self.old.id
        return s.Note(plain or typed, name, is_markdown=not plain, is_semantic=is_semantic, guard=self.guard())


class SectionForm(_ForAContext):
    noun, changes = "section", (s.Section,)
    title = LineField(max_length=200)
    markdown = MarkdownField(rows=18, label="Text")
    position = forms.ChoiceField(
        label="It is printed", choices=[("", "Before the segments"), ("closing", "After the segments")], required=False
    )
    field_order = ("title", "markdown", "position", "audience")

    def prepare(self) -> None:
        super().prepare()
        if old := self.old:
            self.initial.update(title=old.title, markdown=old.text, position="closing" * old.is_closing)

    def statement(self) -> s.Statement:
        title, taken = self.cleaned_data["title"], [each.name.text for each in self.location.scope.guide.prose.sections]
        name = self.old.name if self.old else _unused_name(title, "section", taken)
        return s.Section(name, title, self.cleaned_data["markdown"], bool(self.cleaned_data["position"]), self.guard())


class PictureForm(ItemForm):
    noun, changes = "picture", (s.Picture,)
    file = forms.FileField(help_text="PNG or JPEG. A large one is scaled down, since it is kept in the guide's text.")
    description = LineField(max_length=1000, help_text="What it shows, for a reader who cannot see it.")

    def prepare(self) -> None:
        if self.old:
            self.initial["description"] = self.old.description
            self.fields["file"].required = False
            self.fields["file"].label = "Another file, to replace it"

    def clean_file(self) -> bytes:
        file: UploadedFile[bytes] | None = self.cleaned_data["file"]
        if file is None:
            return bytes(self.old.data)
        if (file.size or 0) > _LARGEST_UPLOAD:
            raise forms.ValidationError(f"The file is larger than {_LARGEST_UPLOAD:,} bytes.")
        try:
            return fitted_to_a_guide(file.read())
        except GrayboxError as error:
            raise forms.ValidationError(str(error)) from error

    def statement(self) -> s.Statement:
        taken = list(self.location.scope.guide.prose.pictures)
        name = self.old.name if self.old else _unused_name(str(self.files["file"]).rpartition(".")[0], "picture", taken)
        return s.Picture(name, self.cleaned_data["description"], self.cleaned_data["file"])


class PurposeForm(ItemForm):
    noun, changes = "purpose", (s.Purpose,)
    purpose = LineField(max_length=1000, help_text="What the segment is for. It is printed above the gray box.")

    def prepare(self) -> None:
        self.initial = {"purpose": self.old and self.old.text}

    def statement(self) -> s.Statement:
        return s.Purpose(self.cleaned_data["purpose"])


class CoverForm(ItemForm):
    """It changes several lines of the heading at once. An empty field takes its line away."""

    noun = "cover"
    publisher = LineField(max_length=200, required=False)
    contact = LineField(max_length=500, required=False, help_text="Where readers send their questions.")
    logo = forms.ChoiceField(required=False, help_text="One of the guide's pictures. Add it with + Picture first.")
    source = LineField(max_length=1000, required=False, help_text="The document that this guide follows, if any.")
    notice = LineField(max_length=2000, required=False, widget=forms.Textarea({"rows": 3}))
    history = forms.CharField(
        label="Change history",
        required=False,
        max_length=MAX_MARKDOWN_LENGTH,
        widget=forms.Textarea({"rows": 8}),
        help_text="One version on each line, oldest first: 2.3 | 2003-03-21 | What changed. "
        "The line for this version gives the guide its date.",
    )

    def prepare(self) -> None:
        offer(self, "logo", [("", "None"), *((name, name) for name in self.location.scope.guide.prose.pictures)])
        heading = self.text.heading.children
        self.initial = {each.key: each.value.text for each in only(s.Setting, heading) if each.key in self.fields}
        rows = ((each.version, each.date, each.summary) for each in only(s.Revision, heading))
        self.initial["history"] = "\n".join(" | ".join(part or "" for part in row) for row in rows)

    def clean_history(self) -> tuple[s.Revision, ...]:
        revisions = []
        for line in filter(str.strip, lines_of(self.cleaned_data["history"])):
            parts = [*re.split(r"[|\t]", line, maxsplit=2), "", ""]
            version, day, summary = (" ".join(part.split()) or None for part in parts[:3])
            if day and not is_date(day):
                raise forms.ValidationError(f"“{day[:40]}” is not a date. Write it as 2003-03-21, 2003-03 or 2003.")
            revisions += [s.Revision(version, day, summary)] * any((version, day, summary))
        return tuple(revisions)

    def changed_text(self) -> str:
        text = self.text
        for key in ("publisher", "contact", "logo", "source", "notice"):
            olds, value = [old] if (old := text.setting(key)) else [], self.cleaned_data[key]
            text = _with_lines(text, olds, [s.Setting(key, Word(value))] * bool(value))
        return _with_lines(text, only(s.Revision, text.heading.children), self.cleaned_data["history"]).text

    def page(self) -> str:
        return COVER

    def summary(self) -> str:
        return "Changed the cover and the change history"


def _with_lines(text: GuideText, olds: Sequence[s.Statement], news: Sequence[s.Statement]) -> GuideText:
    """With the new statements in the heading, in place of the old ones. Those that stay the same are not touched."""
    edit = Edit(text, [text.heading])
    for old, new in zip_longest(olds, news):
        if not new:
            edit.remove(old)
        elif not old:
            edit.add(new, own_lines(new, ""))
        elif own_lines(old, "") != own_lines(new, ""):
            edit.change(old, new, own_lines(new, ""))
    return replace(text, text=edit.text())


def _as_plain_text(markdown: str) -> str | None:
    """What it prints as, if that is one paragraph without markup."""
    root, *nodes = markdown_tree(markdown).walk()
    if len(root.children) != 1 or any(node.type not in ("paragraph", "inline", "text", "softbreak") for node in nodes):
        return None
    return " ".join("".join(node.content or " " for node in nodes if node.type in ("text", "softbreak")).split())


def _unused_name(words: str, noun: str, taken: Sequence[str]) -> Word:
    """Links go by it, so it stays when the title changes."""
    stem = slugify(words.replace("_", " "))[:60].strip("-")
    stem = stem if NAME.fullmatch(stem) and stem not in RESERVED else f"{noun}-{stem}".strip("-")
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return Word(next(name for name in names if name not in taken))
