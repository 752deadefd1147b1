"""One segment's page of the document: its facts from X12, its gray box and its element table.

Everything here is plain data, which the HTML and the PDF both render.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from graybox.language import clause, term_sentence
from graybox.language import statements as s
from graybox.model import Assumption, Codes, Guide, Rule, Scope, only

MOST_CODES_IN_PLACE = 40
"""A longer named list is printed once, at the end."""

_PLAIN = (s.Usage("required"), s.Usage("optional"), s.Usage("recommended"), s.Usage("not used"))


@dataclass(frozen=True)
class Sentence:
    """An `outside` rule cannot be settled by the transaction, its context and its request alone."""

    text: str
    kind: Literal["rule", "outside", "note", "definition"]
    rule: str = ""
    anchor: str = ""
    is_warning: bool = False
    reject_code: str = ""


@dataclass(frozen=True)
class CodeRow:
    value: str
    title: str
    notes: tuple[str, ...]


@dataclass(frozen=True)
class CodeTable:
    """An element's own codes have no title. One that `is_elsewhere` has no rows here."""

    title: str
    anchor: str
    rows: tuple[CodeRow, ...]
    is_elsewhere: bool = False


@dataclass(frozen=True)
class ElementRow:
    place: str
    anchor: str
    reference: str
    number: str
    title: str
    x12_name: str
    attributes: str
    usage: str
    usage_anchor: str
    sentences: tuple[Sentence, ...]
    code_tables: tuple[CodeTable, ...]


@dataclass(frozen=True)
class Section:
    place: str
    anchor: str
    label: str
    title: str
    x12_name: str
    position: str
    loop: str
    depth: int
    is_loop: bool
    usage: str
    x12_usage: str
    max_use: str
    syntax_notes: tuple[str, ...]
    sentences: tuple[Sentence, ...]
    examples: tuple[str, ...]
    elements: tuple[ElementRow, ...]


def anchor(place: str, rule: str = "") -> str:
    """A rule from a part stands in several places, so its anchor names the place too."""
    return re.sub(r"[^A-Za-z0-9-]", ".", f"{place}--{rule.rpartition(':')[2]}" if rule else place)


def section(scope: Scope, assumed: Assumption | None = None) -> Section:
    node, parent, assumed = scope.node, scope.chain[-2], assumed or Assumption(scope.guide)
    usage = assumed.usage(scope)
    is_ruled_out = usage == "Not used" and bool(assumed.title)
    return Section(
        place=node.place,
        anchor=anchor(node.place),
        label=node.label,
        title=node.title,
        x12_name=node.table.name,
        position=node.slot.position,
        loop=node.label if node.is_loop else parent.label,
        depth=len(scope.chain) - 2,
        is_loop=node.is_loop,
        usage=usage,
        x12_usage="Mandatory" if node.slot.mandatory else "Optional",
        max_use=str(node.max_use or ">1"),
        syntax_notes=tuple(
            note.sentence(node.id) for note in node.table.syntax_notes if _concerns(scope, note.positions)
        ),
        sentences=gray_box(scope, assumed),
        examples=() if is_ruled_out else tuple(line.text for line in node.examples),
        elements=() if is_ruled_out else tuple(_element(inner, assumed) for inner in scope.elements()),
    )


def gray_box(scope: Scope, assumed: Assumption | None = None) -> tuple[Sentence, ...]:
    """Usage first, then the other rules, the notes and what the names mean."""
    assumed = assumed or Assumption(scope.guide)
    rules = assumed.rules(scope)
    usages = [rule for rule in rules if rule.usages]
    plain = [rule for rule in usages if _is_plain(rule)]
    sentences = [_sentence(rule, scope) for rule in usages if rule not in plain]
    for rule in plain:
        if sentences and rule.usages[0][0] == "optional":
            sentences.append(Sentence("Otherwise optional.", "rule", rule.id, anchor(scope.place, rule.id)))
        elif scope.element is None:  # an element's has a column of its own
            sentences.insert(0, _sentence(rule, scope))
    sentences += [_sentence(rule, scope) for rule in rules if not rule.usages]
    if assumed.title and scope.node.id and assumed.usage(scope) == "Not used":
        return tuple(sentences)
    sentences += [Sentence(note.text, "note") for note in (scope.element or scope.node).notes]
    return (*sentences, *(() if scope.element else _definitions(scope, assumed)))


def _definitions(scope: Scope, assumed: Assumption) -> Iterator[Sentence]:
    for name, situation in scope.node.situations.items():
        condition = assumed.simplified(scope.node.situation(name).condition)
        if not isinstance(condition, bool) and condition.source:
            yield Sentence(f"This is {situation.title} when {clause(condition.source, scope)}.", "definition")
    for term in scope.node.terms.values():
        yield Sentence(term_sentence(term, scope), "definition")


def code_table(codes: Codes, name: str = "", *, in_full: bool = True) -> CodeTable:
    is_elsewhere = not in_full and len(codes.entries) > MOST_CODES_IN_PLACE
    rows = () if is_elsewhere else tuple(map(code_row, codes.entries))
    return CodeTable(codes.title[:1].upper() + codes.title[1:], name and anchor(f"codes/{name}"), rows, is_elsewhere)


def code_row(code: s.Code) -> CodeRow:
    value = ", ".join(word.text for word in code.values) + (f" to {code.last.text}" if code.last else "")
    notes = [note.text for note in only(s.Note, code.children)]
    return CodeRow(value, code.title or "", (*notes, *([f"Requires {code.requires}."] if code.requires else [])))


def _element(scope: Scope, assumed: Assumption) -> ElementRow:
    element = scope.element
    assert element is not None
    table, guide = element.table, scope.guide
    position = int(element.reference.removeprefix(scope.node.id)[:2])
    is_related = any(position in note.positions for note in scope.node.table.syntax_notes)
    size = f"{table.type} {table.min_length}/{table.max_length}" if table.type else ""
    plain = next(filter(_is_plain, element.rules), None)
    sentences = gray_box(scope, assumed)
    is_said = plain and any(sentence.rule == plain.id for sentence in sentences)
    own = [code_table(element.codes)] if element.codes.entries else []
    return ElementRow(
        place=element.place,
        anchor=anchor(element.place),
        reference=element.reference,
        number=table.number,
        title=element.title,
        x12_name=table.name,
        attributes=f"{'M' if table.mandatory else 'X' if is_related else 'O'} {size}".strip(),
        usage=assumed.usage(scope),
        usage_anchor=anchor(element.place, plain.id) if plain and not is_said else "",
        sentences=sentences,
        code_tables=()
        if assumed.title and assumed.usage(scope) == "Not used"
        else (*own, *_lists(assumed.rules(scope), guide)),
    )


def _lists(rules: Iterable[Rule], guide: Guide) -> Iterator[CodeTable]:
    for name in dict.fromkeys(name for rule in rules for name in rule.lists_used):
        yield code_table(guide.code_lists[name], name, in_full=False)


def _sentence(rule: Rule, scope: Scope) -> Sentence:
    statement = rule.statement
    return Sentence(
        text=scope.sentence(rule),
        kind="outside" if rule.needs & {"fact", "history", "table", "store"} else "rule",
        rule=rule.id,
        anchor=anchor(scope.place, rule.id),
        is_warning=statement.is_warning,
        reject_code=statement.reject_code.text if statement.reject_code else "",
    )


def _is_plain(rule: Rule) -> bool:
    statement = rule.statement
    return statement.requirement in _PLAIN and not (statement.guards or statement.id or statement.reason)


def _concerns(scope: Scope, positions: Iterable[int]) -> bool:
    """A syntax note on elements that the guide does not use tells its reader nothing."""
    return any(f"{scope.node.id}{position:02}" in scope.node.elements for position in positions)
