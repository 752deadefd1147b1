"""Rename a definition, and every use of it, so that the guide means what it meant."""

from collections.abc import Iterator

from graybox.editing.descriptions import placed_statements, title_of
from graybox.editing.location import Location
from graybox.editing.uses import all_uses, referent_of
from graybox.errors import GrayboxError
from graybox.language import BUILT_IN_FORMATS, NAME, RESERVED, Span, lines_of
from graybox.language import statements as s
from graybox.model import GuideText

Renamable = s.Situation | s.Term | s.ContextKey | s.ContextValue | s.ContextGroup | s.CodeList | s.Format

_SHARING_NAMES = (s.Situation | s.Term | s.ContextKey, s.ContextValue | s.ContextGroup, s.CodeList, s.Format)


def can_rename(text: GuideText, statement: s.Statement) -> bool:
    """A name that a base defines is the base's to change."""
    return isinstance(statement, Renamable) and _is_own(text, statement.original.span)


def rename(text: GuideText, location: Location, definition: Renamable, name: str) -> str:
    """`definition` stands at that location of the guide that the text compiles to. Only the names themselves change.

    Raises GrayboxError if the guide would then mean anything else.
    """
    if not can_rename(text, definition):
        raise GrayboxError(f'"{definition.name.text}" is defined in the base, so it can be renamed only there.')
    if not NAME.fullmatch(name) or name in RESERVED:
        raise GrayboxError(f'"{name}" cannot be a name. Use small letters, digits and hyphens, and no keyword.')
    if name == definition.name.text:
        return text.text
    guide = location.scope.guide
    # A definition in a part is written once, and stands wherever the part is included.
    homes = [(home, each) for home, each in placed_statements(guide) if each.original.span == definition.original.span]
    for home, _ in homes:
        _refuse_if_taken(name, definition, home)
    referents, uses = {referent_of(each, home) for home, each in homes}, all_uses(guide)
    spans = {use.span for use in uses if use.referent in referents}
    for use in (use for use in uses if use.span in spans):
        if not _is_own(text, use.span):
            raise GrayboxError(f"It cannot be renamed here, because {use.title} uses it, and belongs to the base.")
        if use.referent not in referents:
            raise GrayboxError(f"It cannot be renamed, because the same word means {use.referent} in {use.title}.")
    return _respelled(text.text, spans | {span for _, each in homes for span in _name_spans(each)}, name)


def _refuse_if_taken(name: str, definition: Renamable, home: Location) -> None:
    """Also in a loop around it or within it, where one of the two would hide the other."""
    if isinstance(definition, s.Format) and name in BUILT_IN_FORMATS:
        raise GrayboxError(f'"{name}" is a built-in format. Choose another name.')
    kinds = next(kinds for kinds in _SHARING_NAMES if isinstance(definition, kinds))
    for place, other in placed_statements(home.scope.guide):
        outer, inner = sorted((f"/{key}/".replace("//", "/") for key in (place.key, home.key)), key=len)
        if isinstance(other, kinds) and other.name.text == name and inner.startswith(outer):
            raise GrayboxError(f"There is already {title_of((*place.path, other))}. Choose another name.")


def _name_spans(statement: s.Statement | None) -> Iterator[Span]:
    """Of the definition, and of each earlier one that it restates."""
    while isinstance(statement, Renamable):
        yield statement.name.span
        statement = statement.overridden


def _is_own(text: GuideText, span: Span) -> bool:
    return span.origin == text.origin and all(span.line < base.heading.span.line for base in text.enclosed)


def _respelled(text: str, spans: set[Span], name: str) -> str:
    lines = lines_of(text)
    for span in sorted(spans, key=lambda span: -span.column):
        line = lines[span.line - 1]
        lines[span.line - 1] = line[: span.column - 1] + name + line[span.end_column - 1 :]
    return "\n".join(lines)
