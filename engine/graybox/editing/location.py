"""The places where statements stand: the whole guide, each segment and element, and what else has a page of its own."""

from dataclasses import dataclass

from graybox.language import statements as s
from graybox.model import Guide, Scope, only

LISTS = "codes/"
CONTEXT = "context/"
SECTIONS = "sections/"
PICTURES = "pictures/"


@dataclass(frozen=True)
class Location:
    """`path` holds the merged statements from the left margin down to it. `page` is the key of the page it is on."""

    key: str
    page: str
    name: str
    path: tuple[s.Statement, ...]
    scope: Scope

    @property
    def statement(self) -> s.Statement:
        return self.path[-1] if self.path else self.scope.node.statement

    @property
    def codes(self) -> tuple[s.Code, ...]:
        return only(s.Code, self.statement.children)

    def page_of(self, child: s.Statement) -> str:
        """The key of the page that shows one of its statements."""
        match child:
            case s.Segment(label):
                return f"{self.key}/{label.text}".lstrip("/")
            case s.CodeList(name):
                return LISTS + name.text
            case s.ContextKey(name):
                return CONTEXT + name.text
            case s.Section(name):
                return SECTIONS + name.text
            case s.Picture(name):
                return PICTURES + name.text
        return self.page

    @property
    def parent_key(self) -> str:
        return "" if self.key.startswith((LISTS, CONTEXT, SECTIONS, PICTURES)) else self.key.rpartition("/")[0]


def locations(guide: Guide) -> dict[str, Location]:
    root = Scope.of(guide)
    found = [Location("", "", "the guide", (), root)]
    for section in guide.prose.sections:
        key = SECTIONS + section.name.text
        found.append(Location(key, key, f"the section {section.name.text}", (section,), root))
    for scope in list(root.walk())[1:]:
        node, path = scope.node, tuple(node.statement for node in scope.chain[1:])
        found.append(Location(node.place, node.place, node.label, path, scope))
        for inner, element in zip(scope.elements(), node.elements.values(), strict=True):
            name = f"{element.reference} of {node.label}"
            found.append(Location(element.place, node.place, name, (*path, element.statement), inner))
    for context in only(s.ContextKey, guide.root.statement.children):
        key = CONTEXT + context.name.text
        found.append(Location(key, key, f"the context key {context.name.text}", (context,), root))
    for codes in only(s.CodeList, guide.root.statement.children):
        key = LISTS + codes.name.text
        found.append(Location(key, key, f"the list {codes.name.text}", (codes,), root))
    for name, picture in guide.prose.pictures.items():
        found.append(Location(PICTURES + name, PICTURES + name, f"the picture {name}", (picture,), root))
    return {location.key: location for location in found}
