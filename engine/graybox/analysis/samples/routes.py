"""Follow a route through a draft or its request, adding the segments that are not there yet."""

from collections.abc import Iterator, Sequence

from graybox.analysis.samples.draft import Draft, has_room, node_of, put, read
from graybox.analysis.samples.values import Values
from graybox.evaluator import descend, fetch_segments
from graybox.model import Hop, Route
from graybox.tree import Instance


class RouteFollower:
    """Its iterators are like `Ways`: an added segment stays only if the caller stops there."""

    def __init__(self, values: Values) -> None:
        self._values = values

    def existing(self, draft: Draft, at: Instance, route: Route) -> list[Instance]:
        return list(fetch_segments(route)(at, draft.run(at)).found)

    def reach(self, draft: Draft, at: Instance, route: Route, *, earlier: bool = False) -> Iterator[Instance]:
        """The segments that are there, and then a new one."""
        ours = at.above(route.up)
        for start in self._counterparts(draft, ours) if route.in_request else [ours]:
            yield from self.down(draft, start, route.down, earlier=earlier)

    def down(self, draft: Draft, loop: Instance, hops: Sequence[Hop], *, earlier: bool = False) -> Iterator[Instance]:
        if not hops:
            yield loop
            return
        node, qualifier = hops[0]
        for member in list(descend(loop, hops[:1]).found):
            yield from self.down(draft, member, hops[1:])
        if has_room(loop, node):
            mark, member = draft.mark, self._values.segment(node, loop)
            if qualifier:
                put(member, node.qualifier_reference, qualifier)
            yield from self.down(draft, draft.add(member, 0 if earlier else None), hops[1:])
            draft.back_to(mark)

    def _counterparts(self, draft: Draft, ours: Instance) -> Iterator[Instance]:
        if ours.parent is None:
            if draft.request and ours is draft.root:
                yield draft.request
            return
        node = node_of(ours)
        for parent in self._counterparts(draft, ours.parent):
            if not node.request_matches:
                yield from self.down(draft, parent, [Hop(node)])
                continue
            our_route, their_route, _ = node.request_matches[0]
            key = self._value(ours, our_route)
            paired = [loop for loop in parent.members.get(node, ()) if self._value(loop, their_route) == key]
            if paired and key:
                yield paired[0]
                continue
            for loop in self.down(draft, parent, [Hop(node)]):
                yield from self._pairing(draft, ours, loop)

    def _pairing(self, draft: Draft, ours: Instance, theirs: Instance) -> Iterator[Instance]:
        """Give one loop the other's key."""
        our_route, their_route, _ = node_of(ours).request_matches[0]
        sides = [(ours, our_route), (theirs, their_route)]
        for (source, source_route), (loop, route) in (sides, sides[::-1]):
            if (key := self._value(source, source_route)) and route.element:
                for segment in self.reach(draft, loop, route):
                    for _ in draft.writing(segment, route.element, key):
                        yield theirs

    @staticmethod
    def _value(at: Instance, route: Route) -> str:
        found = descend(at.above(route.up), route.down).found
        return read(found[0], route.element) if found and route.element else ""
