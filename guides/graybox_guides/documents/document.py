"""The document that a guide is printed as. It is plain data, which the HTML and the PDF both render."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from graybox.language import DraftSentence, draft_sentences, listing
from graybox.model import Assumption, Example, Guide, Scope, TableDeclaration
from graybox.validation import Validator
from graybox.x12 import Transaction, read
from graybox_guides.documents.annotating import AnnotatedSegment, annotate
from graybox_guides.documents.dictionary import Dictionary, dictionary
from graybox_guides.documents.redline import Redline
from graybox_guides.documents.sections import (
    CodeRow,
    CodeTable,
    Section,
    Sentence,
    anchor,
    code_table,
    gray_box,
    section,
)

LEGEND = (
    Sentence(
        "A rule that Graybox enforces, with its id. A breach is an error, unless it is marked as a warning.", "rule"
    ),
    Sentence("A rule that rests on facts from outside the transaction. Without them it is unchecked.", "outside"),
    Sentence("A note. It explains, and is not checked.", "note"),
    Sentence("What a name that the rules use means.", "definition"),
)
HOW_TO_READ = (
    "Each segment has a section, and its gray box holds this market's rules. The sentences there are made from the "
    "very rules that validate a transaction, so the two cannot disagree.",
    "A segment, element or code that is not listed is not used. An element's usage holds when its segment is sent. The "
    "X12 column gives the standard's own terms: M mandatory, O optional or X bound by a syntax note, then the type and "
    "the shortest and longest length.",
    "A finding names the rule that was broken. A check that comes from a table takes its id from its place, as in "
    "BGN/BGN01:codes. Examples are written with * between elements; your own delimiters may differ.",
)


@dataclass(frozen=True)
class RejectCode:
    """`causes` are the rules and places that give it."""

    code: str
    title: str
    causes: tuple[str, ...]


@dataclass(frozen=True)
class AnnotatedExample:
    title: str
    anchor: str
    remarks: tuple[str, ...]
    is_valid: bool
    segments: tuple[AnnotatedSegment, ...]


@dataclass(frozen=True)
class Document:
    """`view` says what has been assumed, and is empty for the whole guide. `changes` is None for a first version.

    `status` says how a site's published version stands: in force, coming, past or withdrawn.
    """

    id: str
    title: str
    version: str
    effective: str
    status: str
    standard: str
    extends: str
    source: str
    notice: str
    watermark: str
    view: str
    changes: Redline | None
    how_to_read: tuple[str, ...]
    legend: tuple[Sentence, ...]
    general: tuple[Sentence, ...]
    context: tuple[CodeTable, ...]
    tables: tuple[CodeTable, ...]
    sections: tuple[Section, ...]
    code_lists: tuple[CodeTable, ...]
    dictionary: Dictionary
    reject_codes: tuple[RejectCode, ...]
    reject_draft: tuple[DraftSentence, ...]
    examples: tuple[AnnotatedExample, ...]


def build_document(
    validator: Validator,
    assumed: Assumption | None = None,
    *,
    effective: date | None = None,
    status: str = "",
    changes: Redline | None = None,
    watermark: str = "",
) -> Document:
    guide = validator.guide
    root, assumed = Scope.of(guide), assumed or Assumption(guide)
    sections = tuple(
        section(scope, assumed) for scope in list(root.walk())[1:] if not _is_ruled_out(scope.parent, assumed)
    )
    in_place = {table.anchor for each in sections for row in each.elements for table in row.code_tables if table.rows}
    lists = [code_table(guide.code_lists[name], name) for name in _lists_in_use(root, assumed)]
    return Document(
        id=guide.id,
        title=guide.title,
        version=guide.version,
        effective=f"{effective.day} {effective:%B %Y}" if effective else "",
        status=status,
        standard=f"X12 {guide.standard.version}, transaction set {guide.standard.id}: {guide.standard.name}",
        extends=guide.bases[-1] if guide.bases else "",
        source=guide.source or "",
        notice=guide.notice or "",
        watermark=watermark,
        view=assumed.title and f"Reduced to what applies when {assumed.title}.",
        changes=changes,
        how_to_read=HOW_TO_READ,
        legend=LEGEND,
        general=gray_box(root, assumed),
        context=tuple(_context(guide, assumed)),
        tables=tuple(map(_table, guide.tables.values())),
        sections=sections,
        code_lists=tuple(table for table in lists if table.rows and table.anchor not in in_place),
        dictionary=dictionary(guide, assumed),
        reject_codes=tuple(_reject_codes(root, assumed)),
        reject_draft=tuple(draft_sentences(guide.reject_draft)) if guide.reject_draft else (),
        examples=tuple(
            _example(example, number, validator)
            for number, example in enumerate(guide.examples, start=1)
            if all(example.context.get(name, value) == value for name, value in assumed.context.items())
        ),
    )


def _is_ruled_out(loop: Scope, assumed: Assumption) -> bool:
    return bool(assumed.title and loop.node.id) and assumed.usage(loop) == "Not used"


def _lists_in_use(root: Scope, assumed: Assumption) -> list[str]:
    """A guide inherits all its base's lists, and may use few of them."""
    used = {name for place in root.places() for rule in assumed.rules(place) for name in rule.lists_used}
    return [name for name in root.guide.code_lists if name in used]


def _context(guide: Guide, assumed: Assumption) -> Iterator[CodeTable]:
    for key in (key for key in guide.context_keys.values() if key.name not in assumed.context):
        rows = [CodeRow(value, key.titles.get(value, ""), ()) for value in key.choices]
        rows += [
            CodeRow(", ".join(key.expand(name)), f"Each is {group.title}.", ()) for name, group in key.groups.items()
        ]
        yield CodeTable(f"{key.name}: {key.title}", anchor(f"context/{key.name}"), tuple(rows))


def _table(table: TableDeclaration) -> CodeTable:
    rows = []
    for column in table.columns.values():
        holds = "A date." if column.is_date else column.codes.entries and f"{listing(column.codes.by_value)}."
        rows.append(CodeRow(column.name, column.title, (holds,) if holds else ()))
    return CodeTable(f"{table.name}: {table.title}", anchor(f"tables/{table.name}"), tuple(rows))


def _reject_codes(root: Scope, assumed: Assumption) -> Iterator[RejectCode]:
    causes: dict[str, dict[str, None]] = {}
    for place in root.places():
        name = f"{place.element.reference} of {place.node.label}" if place.element else place.node.label
        for default in (place.element or place.node).reject_codes:
            cause = f"{name} {'missing' if default.if_missing else 'faulty'}"
            anything = "anything else that is missing" if default.if_missing else "any other fault"
            causes.setdefault(default.code.text, {})[cause if name else anything] = None
        for rule in assumed.rules(place):
            if code := rule.statement.reject_code:
                causes.setdefault(code.text, {})[f"rule {rule.id}"] = None
    # The list that has most of these codes is the one that they were taken from.
    lists = sorted(root.guide.code_lists.values(), key=lambda codes: -len(causes.keys() & codes.by_value))
    for code_text, reasons in sorted(causes.items()):
        title = next((codes.by_value[code_text].title for codes in lists if code_text in codes.by_value), None)
        yield RejectCode(code_text, title or "", tuple(reasons))


def _example(example: Example, number: int, validator: Validator) -> AnnotatedExample:
    remarks = [f"Invalid: it breaks the rule {example.breaks}." if example.breaks else "Valid."]
    remarks += [f"Given that {Assumption(validator.guide, example.context).title}."] if example.context else []
    remarks += [f"It answers “{example.answers}”."] if example.answers else []
    remarks += [note.text for note in example.notes]
    transaction = next((event for event in read(example.edi, {}) if isinstance(event, Transaction)), None)
    segments = tuple(annotate(transaction, validator)) if transaction else ()
    return AnnotatedExample(example.title, f"example-{number}", tuple(remarks), example.breaks is None, segments)
