"""A guide's checks as steps, and the order in which they run.

An element that has been reported as faulty silences the rules that read it. For that to work, whatever a rule reads
must be judged first, so steps run in the order of their dependencies and not in the guide's.
"""

from collections.abc import Callable, Iterable

from graybox.evaluator.run import Run
from graybox.model import Expression, Place, Rule, Scope, places_read
from graybox.tree import Instance

Check = Callable[[Instance, Run], None]


class RuleStep:
    """`check` runs on each instance of the scope's node. It judges the place `settles`, and looks at those in `reads`.

    One that `silences_nothing` marks nothing as faulty, as with a warning, so it can wait until all else is judged.
    It comes from a `rule`, or else from an element table, which may have `expressions` of its own.
    """

    __slots__ = ("check", "expressions", "node", "reads", "rule", "scope", "settles", "silences_nothing")

    def __init__(
        self,
        scope: Scope,
        check: Check,
        settles: Place,
        *,
        rule: Rule | None = None,
        expressions: Iterable[Expression] = (),
        silences_nothing: bool = False,
    ) -> None:
        self.scope, self.node, self.check = scope, scope.node, check
        self.rule, self.expressions = rule, rule.expressions if rule else list(expressions)
        self.settles, self.reads, self.silences_nothing = settles, places_read(*self.expressions), silences_nothing

    def run_on(self, instances: Iterable[Instance], run: Run) -> None:
        if run.is_full:
            return
        if run.has_new_faults:
            run.memo.clear()
            run.has_new_faults = False
        for instance in instances:
            if run.is_full and run.is_done_counting:
                return
            if not instance.is_void:
                self.check(instance, run)

    @property
    def is_relative(self) -> bool:
        """Among places that depend on each other, what is wrong in itself is judged before how they fit together."""
        return bool(self.reads - {self.settles})


def in_order(steps: Iterable[RuleStep], root: Scope) -> list[RuleStep]:
    steps = list(steps)
    depends_on: dict[Place, set[Place]] = {}
    for scope in root.walk():
        depends_on[scope.node, None] = {(loop, None) for loop in scope.chain[:-1]}
        depends_on |= {(scope.node, reference): {(scope.node, None)} for reference in scope.node.table.by_reference}
    guide_order = {place: index for index, place in enumerate(depends_on)}
    for step in steps:
        if not step.silences_nothing:
            depends_on[step.settles] |= step.reads
    # If A depends on B and B not on A, A reaches more places. Places that depend on each other tie.
    reach = {place: len(_reachable(place, depends_on)) for place in {step.settles for step in steps}}
    return sorted(
        steps,
        key=lambda step: (step.silences_nothing, reach[step.settles], step.is_relative, guide_order[step.settles]),
    )


def _reachable(start: Place, depends_on: dict[Place, set[Place]]) -> set[Place]:
    reached, frontier = {start}, [start]
    while frontier:
        fresh = depends_on[frontier.pop()] - reached
        reached |= fresh
        frontier += fresh
    return reached
