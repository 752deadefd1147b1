"""What the workbench shows of a guide: the tree, the chosen place's statements, and its gray box."""

from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.safestring import SafeString

from graybox.editing import (
    LISTS,
    Edit,
    Location,
    Renamable,
    Use,
    all_uses,
    can_rename,
    dependents,
    describe,
    is_fixed,
    locations,
)
from graybox.language import FIRST_WORDS, split_label
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model import REMOVABLE, handle
from graybox.records import named_fields
from graybox_guides.authoring.compiling import Compiled
from graybox_guides.authoring.forms.prose import COVER
from graybox_guides.authoring.views.remarks import Remark, remarks_on_uses
from graybox_guides.documents.appendices import context_key
from graybox_guides.documents.blocks import Paragraph, Part, Run, paragraph
from graybox_guides.documents.codes import code_list
from graybox_guides.documents.document import cover_part, general_notes, section
from graybox_guides.documents.html import part_html
from graybox_guides.documents.segments import segment
from graybox_guides.documents.view import View

MOST_ITEMS = 300
_HAS_OWN_PANEL = s.Segment | s.Element | s.CodeList | s.ContextKey | s.Section | s.Picture
_DEFINITIONS = Renamable | s.Table
_GROUPS: dict[type[s.Statement], str] = {
    s.Segment: "Segments and loops",
    s.Section: "Sections",
    s.Picture: "Pictures",
    s.ContextKey: "Context",
    s.CodeList: "Code lists",
}
_PHRASES = (
    *("not used", "when", "unless", "otherwise", "warning", "reject with", "because", "is sent", "is listed in"),
    *("is written as", "has only", "capitals", "digits", "characters", "starts with", "the request's", "every", "fact"),
    *(f"is {word}" for word in c.COMPARISONS),
    *("plus", "minus", "times", "divided by", "is within", "rounded to 2 decimal places", "where", "with the same"),
    *("the sum of", "the number of", "the largest", "the smallest", "the earliest", "the latest"),
    *("the first", "the last", "the previous", "days", "business days", "months", "minutes", "is a business day"),
    *("in time zone", "the period from", "does not overlap another", "ignoring case", "only when", "holiday calendar"),
    *("the processing date", "is unique", "ISA06", "ISA08", "GS02", "GS03", "GS04"),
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
    is_renamable: bool
    uses: list[Remark] | None
    """For a definition, the statements that use it."""


@dataclass
class Panel:
    location: Location
    head: Item | None
    items: list[Item]
    hidden: int
    removed: list[tuple[str, str]]
    """The kind and name of each inherited statement that a profile removes here."""
    elements: "list[Panel]" = field(default_factory=list)

    @property
    def takes_codes(self) -> bool:
        return isinstance(self.location.statement, s.Element | s.CodeList)

    @property
    def may_pin_field(self) -> bool:
        """Whether it has a field in records, whose name still follows its title."""
        statement, scope = self.location.statement, self.location.scope
        fields = named_fields(scope.guide)
        if not isinstance(statement, s.Segment | s.Element) or scope.place not in fields:
            return False
        # A variant's only element goes by the variant's name, and a pin on it would change the field's shape.
        is_plain = scope.element is not None and fields[scope.place].path == fields[scope.node.place].path
        return not (is_plain or any(isinstance(child, s.FieldName) for child in statement.children))


def tree(text: Compiled, found: dict[str, Location]) -> list[dict[str, Any]]:
    """A segment that a profile removes keeps its place in X12's order, and leads to the loop that can bring it back."""
    is_extension = bool(text.guide.bases)
    entries: list[dict[str, Any]] = []
    orders: dict[str, tuple[tuple[int, int], ...]] = {"": ()}
    for number, location in enumerate(place for place in found.values() if place.key == place.page):
        statement, node = location.statement, location.scope.node
        group = _GROUPS[type(statement)]
        is_segment = isinstance(statement, s.Segment)
        if location.key:
            loop = found[location.parent_key].scope.node.slot
            rank = loop.members.index(node.slot) if is_segment else len(loop.members)
            rank = -1 if isinstance(statement, s.Section) else rank
            orders[location.key] = (*orders[location.parent_key], (rank, number))
            entry = {"label": location.name, "title": node.title} if is_segment else {"title": _name(statement)}
            origin = "" if not is_extension else "inherited" if statement.span.origin else "stated"
            entries.append(
                {**entry, "key": location.key, "group": group, "order": orders[location.key], "origin": origin}
            )
        for kind, label in _removed(text, location) if is_segment and node.is_loop else ():
            if kind == "segment":
                rank = node.slot.index_of.get(split_label(label).id, [0])[0]
                order = (*orders[location.key], (rank, len(found)))
                entry = {"label": label, "title": "removed", "origin": "removed"}
                entries.append({**entry, "key": location.key, "group": group, "order": order})
    return sorted(entries, key=lambda entry: entry["order"])


def _name(statement: s.Statement) -> str:
    return statement.title if isinstance(statement, s.Section) else handle(statement)


def _removed(text: Compiled, location: Location) -> list[tuple[str, str]]:
    """Without those that the text then states afresh."""
    present = {(type(child), handle(child)) for child in location.statement.children}
    removals = Edit(text.text, location.path).removals()
    return [(kind, name) for kind, name in removals if (REMOVABLE[kind], name) not in present]


def panel(text: Compiled, location: Location, found: dict[str, Location]) -> Panel:
    return _panel(text, location, found, all_uses(text.guide))


def _panel(text: Compiled, location: Location, found: dict[str, Location], uses: list[Use]) -> Panel:
    edit, children = Edit(text.text, location.path), location.statement.children
    listed = [(index, child) for index, child in enumerate(children) if not isinstance(child, _HAS_OWN_PANEL)]
    items = [_item(location, index, child, edit, text, uses) for index, child in listed[:MOST_ITEMS]]
    head = None
    if location.key:
        parent = found[location.parent_key]
        index = next(at for at, child in enumerate(parent.statement.children) if child is location.statement)
        head = _item(parent, index, location.statement, Edit(text.text, parent.path), text, uses)
    inner = [other for other in found.values() if other.page == location.key != other.key]
    elements = [_panel(text, element, found, uses) for element in inner]
    return Panel(location, head, items, len(listed) - len(items), _removed(text, location)[:MOST_ITEMS], elements)


def preview(text: Compiled, page: str) -> SafeString:
    """As it will print."""
    view, location = View(text.guide), locations(text.guide).get(page)
    if page == COVER:
        return part_html(cover_part(view))
    if location is None or not page:
        part = general_notes(view)
        return part_html(replace(part, blocks=part.blocks or (paragraph("There are none yet.", "small"),)))
    if isinstance(key := location.statement, s.ContextKey):
        title = (Run(f"{key.name.text}: {key.title}"),)
        return part_html(Part(title, "context", tuple(context_key(key.name.text, view))))
    if isinstance(key, s.Section):
        return part_html(section(key, view))
    if isinstance(key, s.Picture):
        figure = Paragraph((view.markdown.picture(key.name.text),), "figure")
        advice = paragraph(f"To show it in a note or a section, write ![a caption]({key.name.text}) there.", "small")
        return part_html(Part((Run(key.name.text),), "picture", (figure, advice)))
    if name := page.startswith(LISTS) and page.removeprefix(LISTS):
        return part_html(code_list(name, view, MOST_ITEMS))
    return part_html(segment(location.scope, view))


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


def _item(location: Location, index: int, statement: s.Statement, edit: Edit, text: Compiled, uses: list[Use]) -> Item:
    is_definition = isinstance(statement, _DEFINITIONS)
    is_own, is_override = edit.owns(statement), edit.overrides(statement)
    # A line that only leads to the overrides under it leaves the statement inherited.
    inherited = (None if is_override else statement.overridden) if is_own else statement
    return Item(
        location.key,
        index,
        *describe(statement, location),
        source=(inherited.span.origin or "a shared part") if inherited else "",
        is_override=is_override,
        is_removable=not is_fixed(statement)
        and (isinstance(statement, tuple(REMOVABLE.values())) or (is_own and not statement.overridden)),
        is_renamable=can_rename(text.text, statement),
        uses=remarks_on_uses(dependents(statement, location, uses)) if is_definition else None,
    )
