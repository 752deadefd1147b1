"""What the workbench shows of a guide: the tree, the chosen place's statements, and its gray box."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from graybox.editing import LISTS, Edit, Location, describe, locations
from graybox.guide.merging import REMOVABLE
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.language.tokens import FIRST_WORDS
from graybox_guides.authoring.compiling import Compiled
from graybox_guides.publishing import sections

MOST_ITEMS = 300
_PHRASES = (
    *("not used", "when", "unless", "otherwise", "warning", "reject with", "because", "is sent", "is listed in"),
    *("is written as", "has only", "capitals", "digits", "characters", "starts with", "the request's", "every", "fact"),
    *(f"is {word}" for word in c.COMPARISONS),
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
    location: Location
    head: Item | None
    items: list[Item]
    hidden: int
    elements: "list[Panel]" = field(default_factory=list)

    @property
    def takes_codes(self) -> bool:
        return isinstance(self.location.statement, s.Element | s.CodeList)


def tree(text: Compiled, found: dict[str, Location]) -> Iterator[dict[str, Any]]:
    is_extension = bool(text.guide.bases)
    for location in found.values():
        if location.key and location.key == location.page:
            statement = location.statement
            is_list = isinstance(statement, s.CodeList)
            yield {
                "key": location.key,
                "label": "" if is_list else location.name,
                "title": location.key.removeprefix(LISTS) if is_list else location.scope.node.title,
                "depth": len(location.path) - 1,
                "group": "Code lists" if is_list else "Segments and loops",
                "is_inherited": is_extension and bool(statement.span.origin),
                "is_stated": is_extension and not statement.span.origin,
            }


def panel(text: Compiled, location: Location, found: dict[str, Location]) -> Panel:
    edit, children = Edit(text.text, location.path), location.statement.children
    listed = [(index, child) for index, child in enumerate(children) if not isinstance(child, _HAS_OWN_PANEL)]
    items = [_item(location, index, child, edit) for index, child in listed[:MOST_ITEMS]]
    head = None
    if location.key:
        parent = found[location.parent_key]
        index = next(at for at, child in enumerate(parent.statement.children) if child is location.statement)
        head = _item(parent, index, location.statement, Edit(text.text, parent.path))
    inner = [other for other in found.values() if other.page == location.key != other.key]
    return Panel(location, head, items, len(listed) - len(items), [panel(text, element, found) for element in inner])


def preview(text: Compiled, page: str) -> dict[str, Any]:
    """As it will print."""
    location = locations(text.guide).get(page)
    if location is None or not page:
        return {"general": sections.gray_box(locations(text.guide)[""].scope)}
    if name := page.startswith(LISTS) and page.removeprefix(LISTS):
        table = sections.code_table(text.guide.code_lists[name], name)
        return {"table": {"title": table.title, "rows": table.rows[:MOST_ITEMS]}}
    return {"section": sections.section(location.scope)}


def completions(text: Compiled) -> list[dict[str, str]]:
    """For Ace: the language's words, and this guide's own."""
    words = dict.fromkeys((*FIRST_WORDS, *_PHRASES), "keyword") | dict.fromkeys(c.BUILT_IN_FORMATS, "format")
    if not text.mistakes:
        guide = text.guide
        for location in locations(guide).values():
            words |= {code.values[0].text: code.title or "code" for code in location.codes[:MOST_ITEMS]}
        for node in list(guide.root.walk()):
            words |= {reference: element.table.name for reference, element in node.elements.items()}
            words |= {f"{node.label}.{name}": each.title for name, each in node.elements.items() if node.qualifier}
            words |= {node.label: node.title} | {name: each.title for name, each in node.situations.items()}
        for key in guide.context_keys.values():
            words |= {key.name: key.title} | key.titles
        words |= dict.fromkeys(guide.code_lists, "code list") | dict.fromkeys(guide.formats, "format")
    return [{"value": word, "meta": meaning[:32]} for word, meaning in words.items() if word]


_HAS_OWN_PANEL = s.Segment | s.Element | s.CodeList


def _item(location: Location, index: int, statement: s.Statement, edit: Edit) -> Item:
    is_own = edit.owns(statement)
    return Item(
        location.key,
        index,
        *describe(statement, location),
        source="" if is_own else statement.span.origin or "a shared part",
        is_override=is_own and statement.overridden is not None,
        is_removable=isinstance(statement, tuple(REMOVABLE.values())) or (is_own and not statement.overridden),
    )
