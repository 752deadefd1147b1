"""List what a guide's text still has open, and settle it by editing that text. Nothing is stored anywhere else."""

import hashlib
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from types import UnionType
from typing import Literal, NamedTuple

from graybox.errors import GrayboxError
from graybox.importing.gray_boxes.sentences import A_CASE_WHERE, is_description
from graybox.importing.gray_boxes.situations import Situations
from graybox.importing.gray_boxes.suggestions import suggest_condition, suggest_rule
from graybox.importing.printed import Location
from graybox.language import GuideError, citation_of, format_statement, lines_of, parse, quote
from graybox.language import statements as s
from graybox.model import Guide, GuideText, Library, Scope, load_guide


class NotOpenError(GrayboxError):
    """The guide has no such open item, most likely because it has been settled."""


@dataclass(frozen=True)
class OpenItem:
    """An open note, or an open situation, whose `words` are then its title."""

    key: str
    """Stays the same while other items are settled, or the text is edited elsewhere."""
    kind: Literal["note", "situation"]
    place: str
    """The segment or element, as `editing.locations` keys it. Empty for the guide as a whole."""
    where: str
    """The same for a person, with any code: "code A13 in REF02 of REF*7G"."""
    words: str
    at: Location | None
    """In the document."""
    line: int
    """In the guide's text."""
    suggestion: str | None
    """Guide text: a rule for a note, a condition for a situation."""
    is_description: bool
    """It has none of the words with which guides ask for something, so it is most likely just a note."""


class _Found(NamedTuple):
    key: str
    statement: s.Note | s.Situation
    path: tuple[s.Statement, ...]
    at: Location | None


_Splice = tuple[int, int, list[str]]


def open_items(text: GuideText, library: Library) -> list[OpenItem]:
    """In the text's order. If it parses but does not compile, they come without places and suggestions."""
    try:
        return items_of(text, load_guide(text, library, may_be_library=True))
    except GuideError:
        return items_of(text, None)


def items_of(text: GuideText, guide: Guide | None) -> list[OpenItem]:
    scopes, situations = (_scopes(guide), Situations(guide)) if guide else ({}, None)
    return [_item(found, scopes, situations) for found in _find(text)]


def settle_as_rule(text: GuideText, library: Library, key: str, rule: str) -> str:
    """The text with `rule`, one or more lines of guide text, in place of that note. A wrong one is a GuideError."""
    (found,) = _by_keys(text, [key], s.Note)
    rules = parse(rule.strip()).statements
    if not rules or not all(isinstance(each, s.Rule) for each in rules):
        raise GrayboxError('Write a rule here, such as "required on request" or "has only digits".')
    note, lines = found.statement, lines_of(text.text)
    cited = [replace(each, comments=(*each.comments, *[str(found.at)] * bool(found.at))) for each in rules]
    # A code takes no rule, so that goes before the element's codes, or beside the rule that uses their list.
    anchor = _anchor(text, library, found) if found.path and isinstance(found.path[-1], s.Code) else note
    start = _first_line(lines, anchor) if anchor is not note else note.span.line - 1
    new = [line for each in cited for line in format_statement(each, _indent(lines, anchor))]
    return _checked(_spliced(lines, [(start, start, new), (note.span.line - 1, note.span.end_line, [])]), text, library)


def define_situation(text: GuideText, library: Library, key: str, condition: str) -> str:
    """The text with that situation given its condition. Raises GuideError if the condition is wrong."""
    (found,) = _by_keys(text, [key], s.Situation)
    old = found.statement
    assert isinstance(old, s.Situation)
    (new,) = parse(f"situation {old.name.text} {quote(old.title)}: {' '.join(lines_of(condition))}").statements
    lines = lines_of(text.text)
    return _checked(_spliced(lines, [_rewritten(lines, old, new)]), text, library)


def ask_the_caller(text: GuideText, library: Library, key: str) -> str:
    """The text with that situation made a context key of the same name, which the caller answers with yes or no."""
    (found,) = _by_keys(text, [key], s.Situation)
    assert isinstance(found.statement, s.Situation)
    name, title, lines = found.statement.name, found.statement.title, lines_of(text.text)
    title = title.removeprefix(A_CASE_WHERE) if title.startswith(A_CASE_WHERE) else f"this is {title}"
    alike = [each.statement for each in _find(text) if getattr(each.statement, "name", None) == name]
    context = s.ContextKey(name, title, yes_or_no=True, comments=(str(found.at),) * bool(found.at))
    start = _first_line(lines, next(each for each in text.body if not isinstance(each, s.Section | s.Note)))
    splices: list[_Splice] = [(_first_line(lines, each), each.span.end_line, []) for each in alike]
    return _checked(_spliced(lines, [(start, start, [*format_statement(context), ""]), *splices]), text, library)


def keep_as_notes(text: GuideText, keys: Collection[str]) -> str:
    """The text with these items settled as they stand: a note as a plain note, and a situation as a `fact`."""
    lines, found = lines_of(text.text), _by_keys(text, keys, s.Note | s.Situation)
    splices = [_rewritten(lines, each.statement, replace(each.statement, is_open=False)) for each in found]
    return _spliced(lines, splices)


def drop_notes(text: GuideText, keys: Collection[str]) -> str:
    lines, notes = lines_of(text.text), [each.statement for each in _by_keys(text, keys, s.Note)]
    return _spliced(lines, [(_first_line(lines, note), note.span.end_line, []) for note in notes])


def _item(found: _Found, scopes: dict[int, Scope], situations: Situations | None) -> OpenItem:
    key, statement, path, at = found
    scope = next((scopes[each.span.line] for each in (statement, *path[::-1]) if each.span.line in scopes), None)
    code = path[-1].values[0].text if path and isinstance(path[-1], s.Code) else None
    place = scope.place if scope and scope.node.id else ""
    where, line = f"code {code} in " * bool(code) + _name(scope), statement.span.line
    if isinstance(statement, s.Situation):
        condition = suggest_condition(statement.title, scope, situations) if scope and situations else None
        return OpenItem(key, "situation", place, where, statement.title, at, line, condition, is_description=False)
    rule = suggest_rule(statement.text, scope, situations, code) if scope and place and situations else None
    return OpenItem(
        key, "note", place, where, statement.text, at, line, rule, not rule and is_description(statement.text)
    )


def _find(text: GuideText) -> Iterator[_Found]:
    seen: Counter[str] = Counter()

    def walk(statements: Sequence[s.Statement], path: tuple[s.Statement, ...], at: Location | None) -> Iterator[_Found]:
        for each in statements:
            cited = citation_of(each)
            own = Location("page" if cited[0] == "page" else "line", cited[1]) if cited else at
            if isinstance(each, s.Note | s.Situation) and each.is_open:
                name = "/".join(_step(step) for step in (*path, each))
                seen[name] += 1
                digest = hashlib.sha256(f"{name} {seen[name]}".encode(errors="replace")).hexdigest()
                yield _Found(digest[:16], each, path, own)
            yield from walk(each.children, (*path, each), own)

    return walk(text.body, (), None)


def _step(statement: s.Statement) -> str:
    match statement:
        case s.Note(text):
            return text
        case (
            s.Segment(word) | s.Element(word) | s.Part(word) | s.CodeList(word) | s.Situation(word) | s.Code([word, *_])
        ):
            return word.text
    return type(statement).__name__


def _by_keys(text: GuideText, keys: Collection[str], kind: type[s.Statement] | UnionType) -> list[_Found]:
    found = [each for each in _find(text) if each.key in keys]
    if len(found) < len(set(keys)):
        raise NotOpenError("This item is no longer open. Someone may have settled it already.")
    if not all(isinstance(each.statement, kind) for each in found):
        raise GrayboxError("A note becomes a rule or is dropped, and a situation gets a condition. Either can be kept.")
    return found


def _scopes(guide: Guide) -> dict[int, Scope]:
    """By the line of each open item, and of each list of codes: the first place where it applies."""
    found: dict[int, Scope] = {}
    lists = {each.name.text: each for each in guide.root.statement.children if isinstance(each, s.CodeList)}
    for scope in Scope.of(guide).places():
        children = (scope.element or scope.node).statement.children
        used = (lists[name] for rule in scope.rules for name in rule.lists_used if name in lists)
        for each in (*(child for child in children if isinstance(child, s.Note | s.Situation | s.Code)), *used):
            if each.span.origin == guide.root.statement.span.origin:
                found.setdefault(each.span.line, scope)
    return found


def _name(scope: Scope | None) -> str:
    if not scope or not scope.node.id:
        return "the guide"
    loop = f" in {scope.parent.node.label}" * bool(scope.parent.node.id)
    return f"{scope.own_element()} of " * bool(scope.element) + scope.node.label + loop


def _anchor(text: GuideText, library: Library, found: _Found) -> s.Statement:
    owner = found.path[-2]
    if not isinstance(owner, s.CodeList):
        return next(child for child in owner.children if isinstance(child, s.Code))
    rules = (
        rule for scope in Scope.of(load_guide(text, library, may_be_library=True)).places() for rule in scope.rules
    )
    users = (rule.statement for rule in rules if owner.name.text in rule.lists_used)
    if user := next((each for each in users if each.span.origin == text.origin), None):
        return user
    raise GrayboxError(f'No element uses the list "{owner.name.text}", so there is no place for a rule about it.')


def _rewritten(lines: list[str], old: s.Statement, new: s.Statement) -> _Splice:
    new_lines = format_statement(replace(new, comments=old.comments), _indent(lines, old))
    return _first_line(lines, old), old.span.end_line, new_lines


def _first_line(lines: list[str], statement: s.Statement) -> int:
    """From 0, and with the comments just above it."""
    start = statement.span.line - 1
    while start and lines[start - 1].strip().startswith("#"):
        start -= 1
    return start


def _indent(lines: list[str], statement: s.Statement) -> str:
    return lines[statement.span.line - 1][: statement.span.column - 1]


def _spliced(lines: list[str], splices: list[_Splice]) -> str:
    lines = lines.copy()
    for start, end, new in sorted(splices, reverse=True):
        lines[start:end] = new
    return "\n".join(lines)


def _checked(new: str, old: GuideText, library: Library) -> str:
    load_guide(GuideText(new, old.origin), library, may_be_library=True)
    return new
