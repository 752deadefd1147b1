"""Check that each statement stands where it has a meaning, and that nothing is defined twice in one place."""

from collections.abc import Iterator

from graybox.language import Mistake, statement_text
from graybox.language import statements as s

_ANYWHERE = (s.Note, s.Include, s.Remove)
_DEFINITIONS = (s.ContextKey, s.CodeList, s.Table, s.Format, s.Part, s.Example, s.RequestKind, s.RejectDraft, s.Waiver)
_DOCUMENT = (s.Section, s.Picture)
_DRAFT_STEPS = (s.Send, s.Copy, s.ForEach, s.RejectOthers)
_IN_ELEMENT = (*_ANYWHERE, s.Code, s.Rule, s.RejectWith, s.FieldName)
_IN_LOOP = (*_ANYWHERE, s.Segment, s.Rule, s.RejectWith, s.Situation, s.Term, s.Key, s.MatchRequest)
_IN_SEGMENT = (*_IN_LOOP, s.Parent, s.Element, s.X12Line, s.Purpose, s.FieldName)

ALLOWED: dict[type[s.Statement] | None, tuple[type[s.Statement], ...]] = {
    None: (*_IN_LOOP, *_DEFINITIONS, *_DOCUMENT),
    s.Heading: (s.Setting, s.Standard, s.ChosenWhen, s.Revision),
    s.ContextKey: (s.ContextValue, s.ContextGroup, s.Note),
    s.CodeList: (*_ANYWHERE, s.Code),
    s.Code: (s.Note,),
    s.Table: (s.Column, s.Note),
    s.Column: (*_ANYWHERE, s.Code),
    s.Part: (*_IN_SEGMENT, s.Code),
    s.Segment: _IN_SEGMENT,
    s.Element: _IN_ELEMENT,
    s.RejectDraft: (*_DRAFT_STEPS, s.Note),
    s.ForEach: (*_DRAFT_STEPS, s.Note),
    s.Example: (s.Given, s.Answers, s.Note, s.X12Line),
}
_HOMES: dict[type[s.Statement], str] = {
    s.Heading: "on the first line, and only there",
    s.Setting: 'under the "guide" line',
    s.Standard: 'under the "guide" line',
    s.ChosenWhen: 'under the "guide" line',
    s.Revision: 'under the "guide" line',
    s.Purpose: "under a segment",
    s.ContextValue: 'under a "context" line',
    s.ContextGroup: 'under a "context" line',
    s.Code: 'under an element or a "codes" line',
    s.Column: 'under a "table" line',
    s.Element: "under its segment",
    s.Parent: "under an HL loop",
    s.X12Line: "under a segment",
    s.Given: 'under an "example" line',
    s.Answers: 'under an "example" line',
    s.Rule: "under an element, a segment or a loop",
    s.FieldName: "under an element, a segment or a loop",
    s.RejectWith: "under an element, a segment or a loop",
    **dict.fromkeys(_DRAFT_STEPS, 'under a "reject draft" line'),
    **dict.fromkeys((*_DEFINITIONS, *_DOCUMENT), "at the left margin"),
}


def identity(statement: s.Statement) -> tuple[type[s.Statement], str] | None:
    """What makes a later statement a change to an earlier one. None if it can only be an addition."""
    match statement:
        case s.Segment(label=word) | s.Element(reference=word):
            return type(statement), word.text
        case s.Rule(id=name) | s.Note(id=name):
            return (type(statement), name.text) if name else None
        case s.Code(values=values):
            return s.Code, values[0].text
        case s.ContextKey(name=word) | s.Situation(name=word) | s.Term(name=word):
            return type(statement), word.text
        case s.ContextValue(name=word) | s.ContextGroup(name=word) | s.Given(key=word):
            return type(statement), word.text
        case s.CodeList(name=word) | s.Format(name=word) | s.Part(name=word) | s.Table(name=word) | s.Column(name=word):
            return type(statement), word.text
        case s.Section(name=word) | s.Picture(name=word) | s.Waiver(rule=word):
            return type(statement), word.text
        case s.Setting(key=text) | s.Key(label=text) | s.Example(title=text):
            return type(statement), text
        case s.RejectWith(if_missing=if_missing):
            return s.RejectWith, "missing" * if_missing
        case (
            s.FieldName()
            | s.Standard()
            | s.Parent()
            | s.ChosenWhen()
            | s.Answers()
            | s.RequestKind()
            | s.RejectDraft()
            | s.Purpose()
        ):
            return type(statement), ""
    return None


def misplaced(statement: s.Statement) -> Mistake:
    home = _HOMES.get(type(statement), "in a loop or at the left margin")
    return Mistake(statement.span, f'"{_opening(statement)}" belongs {home}. Check this line\'s indentation.')


def layout_mistakes(statements: tuple[s.Statement, ...], parent: s.Statement | None = None) -> Iterator[Mistake]:
    allowed = ALLOWED.get(type(parent) if parent else None, ())
    seen: dict[object, s.Statement] = {}
    for statement in statements:
        if not isinstance(statement, allowed):
            yield misplaced(statement)
            continue
        if (key := identity(statement)) and (first := seen.setdefault(key, statement)) is not statement:
            yield Mistake(statement.span, f'"{_opening(statement)}" is already on line {first.span.line}. Keep one.')
        yield from layout_mistakes(statement.children, statement)


def _opening(statement: s.Statement) -> str:
    return " ".join(statement_text(statement).partition('"')[0].split()[:2]).rstrip(",:")[:60]
