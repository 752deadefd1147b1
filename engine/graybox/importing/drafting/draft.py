"""From a printed guide to a draft, in three steps: its tables, then its gray boxes, then its examples."""

from collections import Counter
from dataclasses import dataclass

from graybox.analysis import check_guide
from graybox.catalog import installed_catalog
from graybox.evaluator import Validator
from graybox.importing.drafting.box_reader import read_gray_boxes
from graybox.importing.drafting.compiling import Compiled, compile_tree
from graybox.importing.drafting.contradictions import table_contradictions
from graybox.importing.drafting.examples import check_examples
from graybox.importing.drafting.front_matter import add_heading, add_sections
from graybox.importing.drafting.segments import add_segments
from graybox.importing.drafting.tree import DraftTree, Line, Remark
from graybox.importing.drafting.variants import outermost
from graybox.importing.gray_boxes.sentences import tidy
from graybox.importing.printed import PrintedGuide
from graybox.importing.review import OpenItem, items_of
from graybox.language import Word
from graybox.language import statements as s
from graybox.model import Scope


@dataclass(frozen=True)
class Draft:
    """One guide of a document. `text` compiles."""

    id: str
    title: str
    text: str
    layout: str
    set: str
    x12: str
    counts: dict[str, int]
    """How many segments, elements, codes, rules and examples were read."""
    open_items: tuple[OpenItem, ...]
    contradictions: tuple[Remark, ...]
    """Where the document disagrees with itself."""
    warnings: tuple[Remark, ...]
    """What was damaged, assumed or left out."""
    rules: tuple[Remark, ...]
    """The document's words, and the rule that was made of them."""


def write_draft(printed: PrintedGuide, guide_id: str, source: str) -> Draft:
    tree = DraftTree()
    tree.warnings += [Remark(each.text, each.at) for each in printed.warnings]
    tree.contradictions += table_contradictions(printed)
    add_heading(tree, printed, guide_id, source)
    add_segments(tree, tree, outermost(printed.segments))
    tables = compile_tree(tree)
    _allow_unread_elements(tables)
    read_gray_boxes(tree, tables)
    add_sections(tree, printed)
    if check_examples(tree, final := compile_tree(tree)):
        final = compile_tree(tree)
    guide, text = final.guide, final.text
    for problem in check_guide(Validator(guide, {}), text, installed_catalog(), None):
        if problem.severity == "error" and problem.kind != "example":
            line = final.line_at(problem.span.line)
            tree.contradictions.append(
                Remark(problem.advice[:1].upper() + problem.advice[1:], line.at if line else None)
            )
    return Draft(
        id=guide.id,
        title=guide.title,
        text=text.text,
        layout=printed.layout,
        set=guide.standard.id,
        x12=guide.standard.version,
        counts=_counts(tree),
        open_items=tuple(items_of(text, guide)),
        contradictions=_in_order(tree.contradictions),
        warnings=_in_order(tree.warnings),
        rules=_in_order([*_rules_made(final), *tree.outcomes]),
    )


def _allow_unread_elements(tables: Compiled) -> None:
    """Where rows of a page were lost, whatever else X12 has there is allowed."""
    for node in tables.guide.root.walk():
        line = tables.starts.get(node.statement.span.line)
        if line and line.is_partial and isinstance(line.statement, s.Segment):
            unread = [reference for reference in node.unlisted_elements if "-" not in reference]
            line.children += [Line(s.Element(Word(reference))) for reference in unread]


def _counts(tree: DraftTree) -> dict[str, int]:
    found = Counter(type(line.statement) for line in tree.walk())
    kinds = {"segments": s.Segment, "elements": s.Element, "codes": s.Code, "rules": s.Rule, "examples": s.Example}
    return {name: found[kind] for name, kind in kinds.items()}


def _rules_made(compiled: Compiled) -> list[Remark]:
    made: dict[tuple[str, int], tuple[Line, list[str]]] = {}
    for scope in Scope.of(compiled.guide).places():
        for rule in scope.rules:
            if (line := compiled.starts.get(rule.statement.span.line)) and line.words:
                sentences = made.setdefault(
                    (line.words, (scope.element or scope.node).statement.original.span.line), (line, [])
                )[1]
                sentences.append(f"{scope.sentence(rule)} [{rule.id}]")
    return [Remark(f"“{line.words}” became: {' '.join(dict.fromkeys(said))}", line.at) for line, said in made.values()]


def _in_order(remarks: list[Remark]) -> tuple[Remark, ...]:
    tidied = dict.fromkeys(Remark(tidy(remark.text), remark.at) for remark in remarks)
    return tuple(sorted(tidied, key=lambda remark: remark.at.number if remark.at else 0))
