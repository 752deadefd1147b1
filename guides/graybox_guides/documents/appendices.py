"""What the rules rest on, and what a validator does with them. It is printed last, after the transaction itself."""

from collections.abc import Iterator
from string import ascii_uppercase
from typing import NamedTuple

from graybox.language import clause, draft_sentences, listing, term_sentence
from graybox.language import statements as s
from graybox.model import Scope, only
from graybox_guides.documents.anchors import anchor
from graybox_guides.documents.blocks import (
    Block,
    Group,
    Paragraph,
    Part,
    Row,
    Table,
    paragraph,
    plain_row,
    text,
    without_empty_columns,
)
from graybox_guides.documents.codes import hanging_style
from graybox_guides.documents.view import View, capital

REJECT_CODES = "reject-codes"


class RejectCode(NamedTuple):
    value: str
    title: str
    causes: list[str]


def appendices(view: View) -> Iterator[Part]:
    contents = {
        ("Terms that the rules use", "terms"): tuple(_terms(view)),
        ("Context", "context"): tuple(_context(view)),
        ("Reference tables", "tables"): tuple(_tables(view)),
        ("Reject codes", REJECT_CODES): tuple(_reject_codes(view)),
        ("How a reject is built", "reject-draft"): tuple(_reject_draft(view)),
    }
    present = [(title, name, blocks) for (title, name), blocks in contents.items() if blocks]
    for letter, (title, name, blocks) in zip(ascii_uppercase, present, strict=False):
        yield Part(text(f"Appendix {letter}. {title}"), name, blocks)


def definitions(scope: Scope, view: View) -> Iterator[Paragraph]:
    """What the situations and terms of one loop mean."""
    for name, situation in scope.node.situations.items():
        condition = view.assumed.simplified(scope.node.situation(name).condition)
        if situation.is_open:
            yield paragraph(f"The transaction does not show whether this is {situation.title}.", "definition")
        elif not isinstance(condition, bool) and condition.source:
            yield paragraph(f"This is {situation.title} when {clause(condition.source, scope)}.", "definition")
    for term in scope.node.terms.values():
        yield paragraph(term_sentence(term, scope), "definition")


def context_key(name: str, view: View) -> Iterator[Block]:
    key = view.guide.context_keys[name]
    style = hanging_style(key.choices)
    yield from view.notes(_statement(s.ContextKey, name, view).children)
    for value in key.choices:
        yield Paragraph(text(key.titles.get(value, "")), style, text(value, "code", is_bold=True))
    for group_name, group in key.groups.items():
        members = listing((key.titles[value] for value in key.expand(group_name)), "or")
        yield paragraph(f"“{capital(group.title)}” means {members}.")


def _terms(view: View) -> Iterator[Block]:
    for scope in view.root.walk():
        if not view.is_ruled_out(scope) and (lines := list(definitions(scope, view))):
            place = f"In {scope.node.label} ({scope.node.title})" if scope.node.id else "In the transaction as a whole"
            yield from (paragraph(place, "title"), *lines)
    used = {each.name for each in view.guide.references if each.kind == "format"}
    formats = [named for name, named in view.guide.formats.items() if name in used]
    yield from [paragraph("Formats", "title")] * bool(formats)
    for named in formats:
        yield paragraph(f"“{capital(named.title)}” means that {clause(named.condition, view.root)}.", "definition")


def _context(view: View) -> Iterator[Block]:
    keys = [key for key in view.guide.context_keys.values() if key.name not in view.assumed.context]
    if keys:
        yield paragraph(
            "Some rules depend on these facts. A transaction does not show them, so whoever validates it supplies them."
        )
    for key in keys:
        yield Paragraph(text(f"{key.name}: {key.title}"), "title", anchor=anchor(f"context/{key.name}"))
        yield from context_key(key.name, view)


def _tables(view: View) -> Iterator[Block]:
    if view.guide.tables:
        yield paragraph(
            "What is “on file” stands in these tables, which whoever validates supplies. The first column is the key."
        )
    for table in view.guide.tables.values():
        yield Paragraph(text(f"{table.name}: {table.title}"), "title", anchor=anchor(f"tables/{table.name}"))
        yield from view.notes(table.notes)
        for statement in only(s.Column, _statement(s.Table, table.name, view).children):
            column = table.columns[statement.name.text]
            holds = "a date" if column.is_date else listing(column.codes.by_value)
            meaning = (*text(column.title), *text(holds and f"  {holds}", "small"))
            yield Paragraph(meaning, "long-code", text(column.name, "code", is_bold=True))
            if notes := view.notes(statement.children, "small"):
                yield Group("inset", notes)


def _reject_codes(view: View) -> Iterator[Table]:
    rows = tuple(
        Row((text(code.value, "code", is_bold=True), text(code.title), text("; ".join(code.causes))))
        for code in reject_codes(view)
    )
    if rows:
        yield without_empty_columns(Table(plain_row("Code", "Meaning", "Given for"), rows, (10, 42, 48)))


def reject_codes(view: View) -> Iterator[RejectCode]:
    causes: dict[str, dict[str, None]] = {}
    for place in view.root.places():
        name = f"{place.element.reference} of {place.node.label}" if place.element else place.node.label
        for default in (place.element or place.node).reject_codes:
            cause = f"{name} {'missing' if default.if_missing else 'faulty'}"
            anything = "anything else that is missing" if default.if_missing else "any other fault"
            causes.setdefault(default.code.text, {})[cause if name else anything] = None
        for rule in view.assumed.rules(place):
            if code := rule.statement.reject_code:
                causes.setdefault(code.text, {})[f"rule {rule.id}"] = None
    # The list that has most of these codes is the one that they were taken from.
    lists = sorted(view.guide.code_lists.values(), key=lambda codes: -len(causes.keys() & codes.by_value))
    for value, reasons in sorted(causes.items()):
        title = next((codes.by_value[value].title for codes in lists if value in codes.by_value), None)
        yield RejectCode(value, title or "", list(reasons))


def _reject_draft(view: View) -> Iterator[Paragraph]:
    for sentence in draft_sentences(view.guide.reject_draft) if view.guide.reject_draft else ():
        yield Paragraph(text(sentence.text), depth=sentence.depth)


def _statement(kind: type[s.ContextKey | s.Table], name: str, view: View) -> s.Statement:
    declared = (each for each in view.guide.root.statement.children if isinstance(each, kind))
    return next(each for each in declared if each.name.text == name)
