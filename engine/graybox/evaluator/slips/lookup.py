"""What a guide says of a segment wherever it stands. This rules out most repairs without a trial."""

from collections import defaultdict
from collections.abc import Container
from weakref import WeakKeyDictionary

from graybox.findings import Finding, Kind
from graybox.model import Guide, Node
from graybox.x12 import value_at

_BY_GUIDE: "WeakKeyDictionary[Guide, Lookup]" = WeakKeyDictionary()


class Lookup:
    def __init__(self, guide: Guide) -> None:
        self.standard = standard = guide.standard
        self.root = guide.root
        self.body_ids = tuple({name for loop in standard.structure.loops() for name in loop.index_of} - {"ST", "SE"})
        self.depths = {member.segment: 1 for member in standard.structure.members if member.members}
        """Of each segment that opens a loop. One that lies in no other has 1."""
        for slot in standard.structure.loops()[1:]:
            for member in slot.members:
                if member.members:
                    self.depths.setdefault(member.segment, self.depths[slot.segment] + 1)
        self._places: dict[tuple[str, str | None], list[tuple[Node, Node]]] = defaultdict(list)
        self._codes: dict[str, list[Container[str]]] = defaultdict(list)
        for loop in guide.root.walk():
            for node in loop.members:
                self._places[node.id, node.qualifier].append((loop, node))
                if node.qualifier:
                    self._codes[node.qualifier_reference].append({node.qualifier})
                for reference, element in node.elements.items():
                    if element.codes.entries:
                        self._codes[reference].append(element.codes.by_value)

    @classmethod
    def of(cls, guide: Guide) -> "Lookup":
        if guide not in _BY_GUIDE:
            _BY_GUIDE[guide] = cls(guide)
        return _BY_GUIDE[guide]

    def label(self, values: list[str]) -> str:
        qualifier = self._qualifier(values)
        return f"{values[0]}*{qualifier}" if (values[0], qualifier) in self._places and qualifier else values[0]

    def homes(self, values: list[str]) -> list[Node]:
        """The loops that can hold such a segment."""
        return [loop for loop, _ in self._places_of(values[0], self._qualifier(values))]

    def opens(self, values: list[str], loop: Node) -> bool:
        return values[0] == loop.id and loop.qualifier in (None, self._qualifier(values))

    def is_code(self, value: str, reference: str) -> bool:
        """Of that element, in any of the segment's variants."""
        return any(value in codes for codes in self._codes.get(reference, ()))

    def may_accept(self, values: list[str]) -> bool:
        """Whether some variant of the segment lists every element that is sent, and its code."""
        sent = [(f"{values[0]}{position:02}", value) for position, value in enumerate(values) if position and value]
        return any(
            all(_may_hold(node, reference, value) for reference, value in sent)
            for _, node in self._places_of(values[0], self._qualifier(values))
        )

    def is_misplaced(self, finding: Finding) -> bool:
        """It says that a segment has no place where it is, and the guide has one for it somewhere."""
        return has_no_place(finding) and bool(self._places_of(finding.segment or "", finding.qualifier))

    def _places_of(self, segment_id: str, qualifier: str | None) -> list[tuple[Node, Node]]:
        exact = self._places.get((segment_id, qualifier), []) if qualifier else []
        return exact + self._places.get((segment_id, None), [])

    def _qualifier(self, values: list[str]) -> str:
        table = self.standard.segments.get(values[0])
        return value_at(values, (table and table.qualifier) or 1)


def has_no_place(finding: Finding) -> bool:
    """As against having a place where a rule forbids it."""
    if finding.kind is Kind.REPEATED:
        return finding.element is None
    return finding.kind is Kind.SEGMENT_OUT_OF_ORDER or finding.rule.endswith(":segments")


def _may_hold(node: Node, reference: str, value: str) -> bool:
    if element := node.elements.get(reference):
        return not element.codes.entries or value in element.codes.by_value
    table = node.table.by_reference.get(reference)
    return reference == node.qualifier_reference or bool(table and (table.mandatory or table.components))
