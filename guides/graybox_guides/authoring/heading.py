"""Read and rewrite the lines of a guide's heading."""

from collections.abc import Container
from dataclasses import replace
from itertools import count

from graybox.editing import Edit
from graybox.language import Word, format_statement, lines_of, own_lines
from graybox.language import statements as s
from graybox.model import Guide, GuideText


def setting_of(text: str, key: str) -> str | None:
    """From its own heading, or else from that of a base which it encloses. Raises GuideError if one is unreadable."""
    whole = GuideText(text)
    return next((setting.value.text for layer in (whole, *whole.enclosed) if (setting := layer.setting(key))), None)


def title_of(text: str) -> str:
    heading = GuideText(text).heading
    return heading.title or heading.id.text


def heading_line(text: str) -> str:
    return lines_of(text)[GuideText(text).heading.span.line - 1] + "\n"


def unused_label(label: str, taken: Container[str]) -> str:
    """For a new text under an old label: 4.0A, then 4.0A-r2. A market is unlikely to want that one later."""
    revisions = (f"{label}-r{number}" for number in count(2))
    return next(revision for revision in revisions if revision not in taken) if label in taken else label


def with_label(text: str, label: str) -> str:
    whole = GuideText(text)
    edit, new = Edit(whole, [whole.heading]), s.Setting("version", Word(label))
    if old := whole.setting("version"):
        edit.change(old, new, own_lines(new, ""))
    else:
        edit.add(new, own_lines(new, ""))
    return edit.text()


def with_inherited_cover(text: str, guide: Guide) -> str:
    """For a text that is about to get its first label, and with that stops inheriting its base's cover and history."""
    whole = GuideText(text)
    if whole.setting("version"):
        return text
    edit, prose = Edit(whole, [whole.heading]), guide.prose
    facts = (
        s.Setting("publisher", Word(prose.publisher or "")),
        s.Setting("contact", Word(prose.contact or "")),
        s.Setting("logo", Word(prose.logo.name.text if prose.logo else "")),
    )
    settings = [fact for fact in facts if fact.value.text and not whole.setting(fact.key)]
    for statement in (*settings, *(each for each in prose.revisions if each not in whole.heading.children)):
        edit.add(statement, format_statement(statement))
    return edit.text()


def renamed(text: str, guide_id: str, title: str) -> str:
    """Its amendments go by the id too."""
    heading, lines = GuideText(text).heading, lines_of(text)
    lines[heading.span.line - 1] = own_lines(replace(heading, id=Word(guide_id), title=title), "")[0]
    return "\n".join(f"amend {guide_id}" if line == f"amend {heading.id.text}" else line for line in lines)
