"""Cut a request down to what the rules of its responses read, so that history holds no more than that."""

from collections.abc import Iterable, Iterator

from graybox.findings import printable
from graybox.guide import expressions as e
from graybox.guide.model import Guide
from graybox.x12.delimiters import shared_delimiters
from graybox.x12.envelopes import Transaction, value_at
from graybox.x12.standard import ElementTable

Wanted = dict[tuple[str, str | None], set[int]]
"""By segment id and qualifier, where None is any: the positions of its elements."""

# No character of X12's sets, so that any request can be written with them.
_KEPT = shared_delimiters("\x1d", "\x1f", "\x1c")


def wanted_by(guides: Iterable[Guide]) -> Wanted:
    wanted: Wanted = {}
    for route in (route for guide in guides for route in _request_routes(guide)):
        narrowed = {hop.node: hop.qualifier for hop in route.down}
        for node in route.chain[1:]:
            positions = wanted.setdefault((node.id, narrowed.get(node) or node.qualifier), {node.table.qualifier or 0})
        if route.element:
            positions.add(int(route.element.partition("-")[0][-2:]))
    return wanted


def reduced(request: Transaction, wanted: Wanted, guide: Guide) -> str:
    """Every loop's first segment stays, emptied, so that the rest keep their places."""
    tables, openers = guide.standard.segments, {slot.segment for slot in guide.standard.structure.loops()}
    lines = []
    for values in request.segments():
        table = tables.get(values[0])
        at = table.qualifier or 0 if table else 0
        labels = [label for label in ((values[0], None), (values[0], value_at(values, at))) if label in wanted]
        if table and (labels or values[0] in openers):
            positions = {0, at}.union(*(wanted[label] for label in labels))
            kept = [value if position in positions else "" for position, value in enumerate(values)]
            lines.append(_KEPT.element.join(_recoded(kept, request, table.elements)).rstrip(_KEPT.element))
    return _KEPT.terminator.join(lines)


def restored(text: str, set_id: str) -> Transaction:
    return Transaction(text, 0, 1, _KEPT, None, None, set_id, "", [], is_cut=True)


def _recoded(values: list[str], request: Transaction, elements: tuple[ElementTable, ...]) -> Iterator[str]:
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
