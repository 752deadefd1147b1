"""Cut a request down to what the rules of its responses read, so that history holds no more than that."""

from collections.abc import Iterable, Iterator

from graybox.findings import printable
from graybox.model import Guide
from graybox.model import expressions as e
from graybox.x12 import ElementTable, Transaction, shared_delimiters, value_at

NeededElements = dict[tuple[str, str | None], set[int]]
"""The positions of the elements to save, by segment id and qualifier. A qualifier of None means any."""

# The delimiters of a saved request. X12 data cannot hold these, so they never clash with it.
_STORED = shared_delimiters("\x1d", "\x1f", "\x1c")


def elements_needed_by(guides: Iterable[Guide]) -> NeededElements:
    needed: NeededElements = {}
    for route in (route for guide in guides for route in _request_routes(guide)):
        narrowed = {hop.node: hop.qualifier for hop in route.down}
        for node in route.chain[1:]:
            positions = needed.setdefault((node.id, narrowed.get(node) or node.qualifier), {node.table.qualifier or 0})
        if route.element:
            positions.add(int(route.element.partition("-")[0][-2:]))
    return needed


def trimmed(request: Transaction, needed: NeededElements, guide: Guide) -> str:
    """The text to save. Each loop's first segment stays, even if emptied, so that the rest stay in their loops."""
    tables, openers = guide.standard.segments, {slot.segment for slot in guide.standard.structure.loops()}
    lines = []
    for values in request.segments():
        table = tables.get(values[0])
        qualifiers = [at or 0 for at in guide.qualifier_positions.get(values[0], [table and table.qualifier])]
        variants = (None, *(value_at(values, at) for at in qualifiers))
        labels = [(values[0], variant) for variant in variants if (values[0], variant) in needed]
        if table and (labels or values[0] in openers):
            positions = {0, *qualifiers}.union(*(needed[label] for label in labels))
            kept = [value if position in positions else "" for position, value in enumerate(values)]
            lines.append(
                _STORED.element.join(_with_stored_delimiters(kept, request, table.elements)).rstrip(_STORED.element)
            )
    return _STORED.terminator.join(lines)


def as_transaction(text: str, set_id: str) -> Transaction:
    """From the text that `trimmed` gave."""
    return Transaction(text, 0, 1, _STORED, None, None, set_id, "", [], is_cut=True)


def _with_stored_delimiters(
    values: list[str], request: Transaction, elements: tuple[ElementTable, ...]
) -> Iterator[str]:
    for position, value in enumerate(values):
        is_composite = 0 < position <= len(elements) and elements[position - 1].components
        parts = request.delimiters.components(value) if is_composite else [value]
        yield "\x1f".join(map(printable, parts))


def _request_routes(guide: Guide) -> Iterator[e.Route]:
    for node in guide.root.walk():
        yield from (match.theirs for match in node.request_matches)
        for part in e.walk(*(expression for rule in node.all_rules for expression in rule.expressions)):
            if isinstance(part, e.Route) and part.in_request:
                yield part
            elif isinstance(part, e.AnySegment) and part.route.in_request:  # its condition is judged in the request
                yield from e.routes_in(part.condition)
