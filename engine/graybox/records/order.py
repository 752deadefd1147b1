"""Where the order of a loop's variants matters.

A record holds each variant under its own name, which forgets how they were interleaved. X12 lets them come in any
order, so that is mostly no loss. HL loops have numbers to be sorted by. Otherwise the record keeps it, under `ORDER`.
"""

from collections.abc import Sequence

from graybox.model import Guide, Node
from graybox.model import expressions as e
from graybox.x12 import HIERARCHY, is_digits

ORDER = "_order"


def ordered_segments(guide: Guide) -> frozenset[Node]:
    """The variants whose order among each other a rule, or the links between HL loops, may look at."""
    nodes = list(guide.root.walk())
    expressions = [expression for node in nodes for rule in node.all_rules for expression in rule.expressions]
    routes = [route for part in e.walk(*expressions) for route in _read_in_order(part)]
    ids = {HIERARCHY.id, *(hop.node.id for route in routes for hop in route.down)}
    return frozenset(
        member
        for loop in nodes
        for member in loop.members
        if member.id in ids and len(loop.variants_at[member.slot]) > 1
    )


def _read_in_order(expression: e.Expression) -> list[e.Route]:
    match expression:
        case e.AnySegment(route, before=before) if before:
            return [route]
        case e.Selection(sources, pick) if pick != "all":
            return [source.route for source in sources]
        case e.Moment(peers=peers):
            return [peers]
    return []


def usual_order(numbers: Sequence[object]) -> list[int]:
    """The indexes of variants, given in the guide's order, as they go without `ORDER`: by HL01, if each has one."""
    digits = [number.lstrip("0") for number in numbers if isinstance(number, str) and is_digits(number)]
    indexes = list(range(len(numbers)))
    return sorted(indexes, key=lambda at: (len(digits[at]), digits[at])) if len(digits) == len(numbers) else indexes
