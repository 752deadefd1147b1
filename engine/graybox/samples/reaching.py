"""Follow a route through a draft or its request, adding the segments that are not there yet."""

from collections.abc import Iterator, Sequence

from graybox.checks.operands import Operands, descend
from graybox.checks.tree import Instance
from graybox.guide.scope import Route, Scope, Step
from graybox.samples.draft import Draft, has_room, node_of, put, read
from graybox.samples.values import Values


class Reacher:
    """Its iterators are like `Ways`: an added segment stays only if the caller stops there."""

    def __init__(self, root: Scope, operands: Operands, values: Values) -> None:
        self._operands, self._values = operands, values
        self._matches = {
            scope.node: (scope.routes(match.ours)[0], scope.routes(match.theirs or match.ours)[0])
            for scope in root.walk()
            for match in scope.node.request_matches[:1]
        }

    def existing(self, draft: Draft, at: Instance, route: Route, in_request: bool) -> list[Instance]:
        if in_request:
            return list(self._operands.segments(route, in_request)(at, draft.run(at)).found)
        return list(descend(at.above(route.up), route.down).found)

    def reach(
        self, draft: Draft, at: Instance, route: Route, in_request: bool = False, *, earlier: bool = False
    ) -> Iterator[Instance]:
        """The segments that are there, and then a new one."""
        up, down = route.up, route.down
        if in_request and not down and not route.target.node.is_loop:
            up, down = 1, (Step(route.target.node),)
        for start in self._counterparts(draft, at.above(up)) if in_request else [at.above(up)]:
            yield from self.down(draft, start, down, earlier=earlier)

    def down(self, draft: Draft, loop: Instance, steps: Sequence[Step], *, earlier: bool = False) -> Iterator[Instance]:
        if not steps:
            yield loop
            return
        node, qualifier = steps[0]
        for member in list(descend(loop, steps[:1]).found):
            yield from self.down(draft, member, steps[1:])
        if has_room(loop, node):
            mark, member = draft.mark, self._values.segment(node, loop)
            if qualifier:
                put(member, node.qualifier_reference, qualifier)
            yield from self.down(draft, draft.add(member, 0 if earlier else None), steps[1:])
            draft.back_to(mark)

    def _counterparts(self, draft: Draft, ours: Instance) -> Iterator[Instance]:
        if ours.parent is None:
            if draft.request and ours is draft.root:
                yield draft.request
            return
        node = node_of(ours)
        for parent in self._counterparts(draft, ours.parent):
            if node not in self._matches:
                yield from self.down(draft, parent, [Step(node)])
                continue
            our_route, their_route = self._matches[node]
            key = self._value(ours, our_route)
            paired = [loop for loop in parent.members.get(node, ()) if self._value(loop, their_route) == key]
            if paired and key:
                yield paired[0]
                continue
            for loop in self.down(draft, parent, [Step(node)]):
                yield from self._pairing(draft, ours, loop)

    def _pairing(self, draft: Draft, ours: Instance, theirs: Instance) -> Iterator[Instance]:
        """Give one loop the other's key."""
        our_route, their_route = self._matches[node_of(ours)]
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
