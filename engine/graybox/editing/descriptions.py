"""Say what a statement is and what it says, for an analyst who does not read the guide language."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from graybox.editing.location import Location, locations
from graybox.language import attributes_text, clause, statement_text, term_sentence
from graybox.language import statements as s
from graybox.model import Guide, handle

_LONGEST_QUOTATION = 70
_LONGEST_MARKDOWN = 300
_NOUNS: dict[type[s.Statement], str] = {
    s.Rule: "rule",
    s.Note: "note",
    s.Section: "section",
    s.Picture: "picture",
    s.Code: "code",
    s.CodeList: "code list",
    s.ContextKey: "context key",
    s.ContextValue: "value",
    s.ContextGroup: "group",
    s.Situation: "situation",
    s.Term: "term",
    s.Format: "format",
    s.Table: "table",
    s.Column: "column",
    s.Part: "part",
    s.Key: "key",
}


class Description(NamedTuple):
    """`label` is the statement's name, or a code's value. A note has none."""

    kind: str
    label: str
    text: str


def describe(statement: s.Statement, location: Location) -> Description:  # noqa: C901 - a case for each kind
    """For a statement of the merged guide that stands at that location."""
    scope = location.scope
    match statement:
        case s.Rule(id=name):
            return Description("rule", name.text if name else "", scope.sentence(statement))
        case s.FieldName(name):
            return Description("field", "", name.text)
        case s.Note(text):
            said = textwrap.shorten(text, _LONGEST_MARKDOWN, placeholder="…") if statement.is_markdown else text
            return Description("note", "", said + _audience(statement, location))
        case s.Section(name, title, is_closing=is_closing):
            place = f"{'after' if is_closing else 'before'} the segments"
            return Description("section", name.text, f"{title}, {place}{_audience(statement, location)}")
        case s.Picture(name, description):
            return Description("picture", name.text, description)
        case s.Purpose(text):
            return Description("purpose", "", text)
        case s.X12Line(text):
            return Description("example", "", text)
        case s.Code(values, title, last):
            value = ", ".join(word.text for word in values) + (f" to {last.text}" if last else "")
            return Description("code", value, title or "")
        case s.Situation(name, title, condition):
            return Description("situation", name.text, f"This is {title} when {clause(condition, scope)}.")
        case s.Term(name):
            return Description("term", name.text, term_sentence(statement, scope))
        case s.Format(name, title):
            return Description("format", name.text, title)
        case s.Example(title, breaks):
            return Description("transaction", "", f"{title} ({f'breaks {breaks.text}' if breaks else 'valid'})")
        case s.ContextKey(name, title):
            return Description(
                "context", name.text, f"{title}: {', '.join(scope.guide.context_keys[name.text].choices)}"
            )
        case s.ContextValue(name, title):
            return Description("value", name.text, title)
        case s.ContextGroup(name, title, members):
            return Description("group", name.text, f"{title}: {', '.join(member.text for member in members)}")
        case s.Segment(label, title, usage, repeats):
            most = f", up to {repeats.limit}" if repeats and repeats.limit else ", repeats" * bool(repeats)
            text = f"{title or label.text}: {usage or 'used as its rules say'}{most}"
            return Description("segment", label.text, text + _attributes(statement))
        case s.Element(reference, title, usage):
            return Description(
                "element", reference.text, ": ".join(filter(None, [title, usage])) + _attributes(statement)
            )
        case s.CodeList(name, title):
            return Description("list", name.text, title or "")
        case s.Table(name, title):
            return Description("table", name.text, f"{title}: {', '.join(scope.guide.tables[name.text].columns)}")
        case s.Waiver(rule, reason):
            return Description(
                "waiver", rule.text, f"Breaking it draws only a warning{f', because {reason}' * bool(reason)}"
            )
    return Description("setting", "", statement_text(statement))


def _attributes(statement: s.Segment | s.Element) -> str:
    return f" [{attributes_text(statement.x12)}]" if statement.x12 else ""


def _audience(statement: s.Note | s.Section, location: Location) -> str:
    guard = statement.guard
    return f" ({guard.word} {clause(guard.condition, location.scope)})" if guard else ""


def described_lines(guide: Guide, lines: range) -> list[Description]:
    """What those lines of the guide's own text say. A line of a shared part is described once."""
    found: dict[int, Description] = {}
    for location, statement in placed_statements(guide):
        if not statement.span.origin and statement.span.line in lines:
            found.setdefault(statement.span.line, describe(statement, location))
    return [found[line] for line in sorted(found)]


def placed_statements(guide: Guide) -> Iterator[tuple[Location, s.Statement]]:
    """Each statement of the merged guide, with the location that holds it."""
    for location in locations(guide).values():
        for statement in location.statement.children:
            yield location, statement


def title_of(path: Sequence[s.Statement]) -> str:
    """The last statement by its kind and name, and its place by those before it: the rule zip in N1*8R / N4."""
    *outer, statement = path
    name = handle(statement)
    match statement:
        case s.Remove(kind, targets):
            title = f"the inherited {kind} {', '.join(_quoted(target.text) for target in targets)}"
        case s.Segment() | s.Element():
            title = name
        case s.Purpose():
            title = "the purpose"
        case s.Example() | s.X12Line():
            title = f"the example {_quoted(name.removeprefix('example '))}"
        case _ if noun := _NOUNS.get(type(statement)):
            title = f"the {noun} {_quoted(name)}"
        case _:
            title = f"the line {_quoted(statement_text(statement))}"
    place = " / ".join(title_of([step]) for step in outer)
    return f"{title} in {place}" if place else title


def _quoted(name: str) -> str:
    return f"“{textwrap.shorten(name, _LONGEST_QUOTATION, placeholder='…')}”" if " " in name else name
