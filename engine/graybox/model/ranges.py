"""Which segments "the sum of", "the previous" and their kin range over, from where the rule stands."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from graybox.errors import suggestion
from graybox.language import ELEMENT_REFERENCE, Located, refusal
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.model.expressions import Hop, Route
from graybox.model.guide import Node

if TYPE_CHECKING:
    from graybox.model.scope import Scope


def range_of(aggregate: c.Aggregate, scope: "Scope") -> list[Route]:
    """To the segments at which its operand is read. Routes end in an element only if that is the whole operand.

    A calculation is read at the innermost repeating segment that it names: `SAC08 times SAC10` at each SAC.
    """
    of, is_picking = aggregate.of, aggregate.function in c.PICKING
    if aggregate.function == "previous":
        return [_previous(aggregate, scope)]
    if isinstance(of, c.Path | c.Name):
        routes = _all(of, scope, is_picking=is_picking)
    elif named := [_all(path, scope, is_picking=is_picking) for path in _paths_in(of)]:
        routes = [replace(route, element=None) for route in max(named, key=_innermost)]
    elif is_picking:
        routes = [_start_of(of, scope)]
    else:
        raise refusal(
            of.span, "this names no element to go through. For one in each loop, write the rule in that loop."
        )
    if is_picking and len(routes) == 1 and not routes[0].is_plural:
        return [_among_siblings(routes[0], scope) or routes[0]]
    return routes


def pinned(route: Route, scope: "Scope") -> Route:
    """Not up and down again through the scope's own loops and segment, which would reach their siblings too."""
    depth = len(route.start)
    for node, qualifier in () if route.in_request else route.down:
        if qualifier or scope.chain[depth : depth + 1] != (node,):
            break
        depth += 1
    return _starting_at(depth, route, scope)


def peers_within(loop: Node, scope: "Scope") -> Route:
    """To every segment of the scope's kind in that loop around it."""
    return _starting_at(scope.chain.index(loop) + 1, replace(scope.here, element=None), scope)


def siblings(scope: "Scope") -> Route:
    """To every segment of the scope's kind in the passes of the nearest loop that repeats."""
    here = replace(scope.here, element=None)
    return _among_siblings(here, scope) or here


def _all(named: c.Path | c.Name, scope: "Scope", *, is_picking: bool) -> list[Route]:
    if isinstance(named, c.Name):
        term, home, up = _term(named, scope)
        return [replace(route, up=route.up + up) for path in term.paths for route in home.routes(path)]
    if element := ELEMENT_REFERENCE.fullmatch(str(named)):
        if is_picking and scope.node.id == element[1]:
            return scope.routes(named)
        named = replace(named, steps=(element[1], *named.steps))  # so that a loop's own element means every loop's
    return scope.routes(named, counted=True)


def _previous(aggregate: c.Aggregate, scope: "Scope") -> Route:
    of = aggregate.of
    if any(path.in_request for path in _paths_in(of)):
        raise refusal(of.span, '"the previous" is for this transaction\'s own segments and loops.')
    route = pinned(scope.routes(of)[0], scope) if isinstance(of, c.Path) else None
    if route and route.is_plural and not route.element:
        raise refusal(of.span, f'write "the previous {of}" on a line under {of}.')
    if found := _among_siblings(route if route and not route.is_plural else _start_of(of, scope), scope):
        return found
    raise refusal(
        aggregate.span, '"the previous" reads the loop before this one, so write it inside a loop that repeats.'
    )


def _start_of(operand: c.Operand, scope: "Scope") -> Route:
    """Up to the innermost of the scope's loops and segment that the operand reads."""
    depth = max(_depths(operand, scope), default=1)
    return Route(len(scope.chain) - depth, (), scope.chain[:depth])


def _depths(operand: Located, scope: "Scope") -> Iterator[int]:
    match operand:
        case c.Path():
            yield len(pinned(scope.routes(operand)[0], scope).start)
        case c.Name():
            yield len(_term(operand, scope)[1].chain)
        case c.Aggregate(function, of, same):
            if function == "previous":
                yield from _depths(of, scope)
            else:
                yield from (len(route.start) for route in range_of(operand, scope))
            yield from _depths(same, scope) if same else ()
        case _:
            for part in c.parts_of(operand):
                yield from _depths(part, scope)


def _among_siblings(route: Route, scope: "Scope") -> Route | None:
    """The same way, but through every pass of the nearest loop or segment that repeats."""
    repeating = [depth for depth, node in enumerate(route.start) if depth and node.max_use != 1]
    return _starting_at(repeating[-1], route, scope) if repeating else None


def _starting_at(depth: int, route: Route, scope: "Scope") -> Route:
    """To the same end, from the scope's loop whose chain is so long."""
    hops = (*map(Hop, route.start), *route.down)
    return replace(route, up=len(scope.chain) - depth, down=hops[depth:])


def _innermost(routes: list[Route]) -> tuple[int, bool, int]:
    route = routes[0]
    repeating = [depth for depth, hop in enumerate(route.down, len(route.start)) if hop.node.max_use != 1]
    return max(repeating, default=0), not route.in_request, len(route.chain)


def _paths_in(operand: Located) -> Iterator[c.Path]:
    """Without those that an aggregate inside it ranges over."""
    if isinstance(operand, c.Path):
        yield operand
    elif not isinstance(operand, c.Aggregate):
        for part in c.parts_of(operand):
            yield from _paths_in(part)


def _term(name: c.Name, scope: "Scope") -> "tuple[s.Term, Scope, int]":
    match scope.lookup(name.text):
        case (s.Term() as term, home, up):
            return term, home, up
        case None:
            advice = suggestion(name.text, [*scope.names(), *scope.node.elements])
            raise refusal(name.span, f'there is no name "{name.text}" here.{advice}')
    raise refusal(name.span, f'"{name.text}" has no value to test.')
