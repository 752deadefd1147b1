"""What the workbench shows of a guide: the tree, the chosen place's statements, and its gray box."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from graybox.guide.editing import Edit
from graybox.guide.merging import REMOVABLE
from graybox.guide.model import Rule
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.language.english import clause, term_sentence
from graybox.language.formatter import statement_text
from graybox.language.tokens import FIRST_WORDS
from graybox_guides.authoring.compiling import Compiled
from graybox_guides.authoring.spots import LISTS, Spot, spots
from graybox_guides.publishing import sections

MOST_ITEMS = 300
_PHRASES = (
    *("not used", "when", "unless", "otherwise", "warning", "reject with", "because", "is sent", "is listed in"),
    *("is written as", "has only", "capitals", "digits", "characters", "starts with", "the request's", "every", "fact"),
    *(f"is {word}" for word in (*c.TEXT_COMPARISONS, *c.NUMBER_COMPARISONS, *c.DATE_COMPARISONS)),
)


@dataclass
class Item:
    """One statement. `at` and `index` are its address, and `source` is where an inherited one comes from."""

    at: str
    index: int
    kind: str
    label: str
    text: str
    source: str
    is_override: bool
    is_removable: bool


@dataclass
class Panel:
    spot: Spot
    head: Item | None
    items: list[Item]
    hidden: int
    elements: "list[Panel]" = field(default_factory=list)

    @property
    def takes_codes(self) -> bool:
        return isinstance(self.spot.statement, s.Element | s.CodeList)


def tree(text: Compiled, found: dict[str, Spot]) -> Iterator[dict[str, Any]]:
    is_extension = bool(text.guide.bases)
    for spot in found.values():
        if spot.key and spot.key == spot.page:
            statement = spot.statement
            is_list = isinstance(statement, s.CodeList)
            yield {
                "key": spot.key,
                "label": "" if is_list else spot.name,
                "title": spot.key.removeprefix(LISTS) if is_list else spot.scope.node.title,
                "depth": len(spot.path) - 1,
                "group": "Code lists" if is_list else "Segments and loops",
                "is_inherited": is_extension and bool(statement.span.origin),
                "is_stated": is_extension and not statement.span.origin,
            }


def panel(text: Compiled, spot: Spot, found: dict[str, Spot]) -> Panel:
    edit, children = Edit(text.text, spot.path), spot.statement.children
    listed = [(index, child) for index, child in enumerate(children) if not isinstance(child, _HAS_OWN_PANEL)]
    items = [_item(spot, index, child, edit) for index, child in listed[:MOST_ITEMS]]
    head = None
    if spot.key:
        parent = found[spot.parent_key]
        index = next(at for at, child in enumerate(parent.statement.children) if child is spot.statement)
        head = _item(parent, index, spot.statement, Edit(text.text, parent.path))
    inner = [other for other in found.values() if other.page == spot.key != other.key]
    return Panel(spot, head, items, len(listed) - len(items), [panel(text, element, found) for element in inner])


def preview(text: Compiled, page: str) -> dict[str, Any]:
    """As it will print."""
    spot = spots(text.guide).get(page)
    if spot is None or not page:
        return {"general": sections.gray_box(spots(text.guide)[""].scope)}
    if name := page.startswith(LISTS) and page.removeprefix(LISTS):
        table = sections.code_table(text.guide.code_lists[name], name)
        return {"table": {"title": table.title, "rows": table.rows[:MOST_ITEMS]}}
    return {"section": sections.section(spot.scope)}


def completions(text: Compiled) -> list[dict[str, str]]:
    """For Ace: the language's words, and this guide's own."""
    words = dict.fromkeys((*FIRST_WORDS, *_PHRASES), "keyword") | dict.fromkeys(c.BUILT_IN_FORMATS, "format")
    if not text.mistakes:
        guide = text.guide
        for spot in spots(guide).values():
            words |= {code.values[0].text: code.title or "code" for code in spot.codes[:MOST_ITEMS]}
        for node in list(guide.root.walk()):
            words |= {reference: element.table.name for reference, element in node.elements.items()}
            words |= {f"{node.label}.{name}": each.title for name, each in node.elements.items() if node.qualifier}
            words |= {node.label: node.title} | {name: each.title for name, each in node.situations.items()}
        for key in guide.context_keys.values():
            words |= {key.name: key.title} | key.titles
        words |= dict.fromkeys(guide.code_lists, "code list") | dict.fromkeys(guide.formats, "format")
    return [{"value": word, "meta": meaning[:32]} for word, meaning in words.items() if word]


_HAS_OWN_PANEL = s.Segment | s.Element | s.CodeList


def _item(spot: Spot, index: int, statement: s.Statement, edit: Edit) -> Item:
    is_own = edit.owns(statement)
    return Item(
        spot.key,
        index,
        *_described(statement, spot),
        source="" if is_own else statement.span.origin or "a shared part",
        is_override=is_own and statement.overridden is not None,
        is_removable=isinstance(statement, tuple(REMOVABLE.values())) or (is_own and not statement.overridden),
    )


def _described(statement: s.Statement, spot: Spot) -> tuple[str, str, str]:
    """Its kind, a short label and what it says."""
    match statement:
        case s.Rule(id=name):
            return "rule", name.text if name else "", spot.scope.sentence(Rule("", statement))
        case s.Note(text):
            return "note", "", text
        case s.X12Line(text):
            return "example", "", text
        case s.Code(title=title):
            return "code", sections.code_row(statement).value, title or ""
        case s.Situation(name, title, condition):
            return "situation", name.text, f"This is {title} when {clause(condition, spot.scope)}."
        case s.Term(name):
            return "term", name.text, term_sentence(statement, spot.scope)
        case s.Example(title, breaks):
            return "transaction", "", f"{title} ({f'breaks {breaks.text}' if breaks else 'valid'})"
        case s.ContextKey(name, title):
            return "context", name.text, f"{title}: {', '.join(spot.scope.guide.context_keys[name.text].choices)}"
        case s.Segment(label, title, usage, repeats):
            most = f", up to {repeats.limit}" if repeats and repeats.limit else ", repeats" * bool(repeats)
            return "segment", label.text, f"{title or label.text}: {usage or 'used as its rules say'}{most}"
        case s.Element(reference, title, usage):
            return "element", reference.text, ": ".join(filter(None, [title, usage]))
        case s.CodeList(name, title):
            return "list", name.text, title or ""
        case s.Table(name, title):
            return "table", name.text, f"{title}: {', '.join(spot.scope.guide.tables[name.text].columns)}"
    return "setting", "", statement_text(statement)
