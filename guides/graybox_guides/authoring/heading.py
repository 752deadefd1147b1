"""Rewrite a line of a guide's heading."""

from dataclasses import replace

from graybox.editing import Edit
from graybox.guide.text import GuideText
from graybox.language import statements as s
from graybox.language.conditions import Word
from graybox.language.formatter import own_lines
from graybox.language.outline import lines_of


def with_label(text: str, label: str) -> str:
    whole = GuideText(text)
    edit, new = Edit(whole, [whole.heading]), s.Setting("version", Word(label))
    if old := whole.setting("version"):
        edit.change(old, new, own_lines(new, ""))
    else:
        edit.add(new, own_lines(new, ""))
    return edit.text()


def renamed(text: str, guide_id: str, title: str) -> str:
    """Its amendments go by the id too."""
    heading, lines = GuideText(text).heading, lines_of(text)
    lines[heading.span.line - 1] = own_lines(replace(heading, id=Word(guide_id), title=title), "")[0]
    return "\n".join(f"amend {guide_id}" if line == f"amend {heading.id.text}" else line for line in lines)
