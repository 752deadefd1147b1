"""Where the order of a loop's variants matters.

A record holds each variant under its own name, which forgets how they were interleaved. X12 lets them come in any
order, so that is mostly no loss. Where a rule looks at order, the record also keeps it, under `ORDER`.
"""

from graybox.model import Guide, Node
from graybox.model import expressions as e

ORDER = "_order"


def ordered_segments(guide: Guide) -> frozenset[Node]:
    """The variants whose order among each other a rule may look at."""
    nodes = list(guide.root.walk())
    expressions = [expression for node in nodes for rule in node.all_rules for expression in rule.expressions]
    routes = [part.route for part in e.walk(*expressions) if isinstance(part, e.AnySegment) and part.before]
    ids = {hop.node.id for route in routes for hop in route.down}
    return frozenset(
        member
        for loop in nodes
        for member in loop.members
        if member.id in ids and sum(other.slot is member.slot for other in loop.members) > 1
    )
