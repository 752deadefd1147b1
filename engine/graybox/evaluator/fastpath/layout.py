"""All that the fast path works out from a guide, whatever the delimiters and the context."""

from collections import defaultdict

from graybox.evaluator.fastpath.outline import Outline
from graybox.evaluator.fastpath.pattern_rules import pattern_rules_of
from graybox.evaluator.fastpath.shapes import Wanted
from graybox.evaluator.fastpath.step_inputs import StepInputs, Tests
from graybox.evaluator.steps import RuleStep
from graybox.evaluator.unchecked import UncheckedBits
from graybox.model import Route, Scope


class Layout:
    def __init__(self, root: Scope, steps: list[RuleStep], bits: UncheckedBits) -> None:
        self.root, self.bits = root, bits
        self.settled_by = {step: pattern_rules_of(step) for step in steps}
        self.inputs = {step: StepInputs(step) for step in steps if not self.settled_by[step]}
        self.columns = list(dict.fromkeys(column for each in self.inputs.values() for column in each.columns))
        self.key_nodes = [key.route.node for key in root.node.keys]
        self.loop_key_nodes = [key.route.node for node in root.node.walk() if node.id for key in node.keys]
        captured = {(key.route.node, key.route.element) for key in root.node.keys}
        captured |= {(column.node, column.element) for column in self.columns}
        tests: Tests = defaultdict(set, {place: set() for place in captured})
        for inputs in self.inputs.values():
            for place, more in inputs.tests.items():
                tests[place] |= more
        self.wanted = Wanted(dict(tests), captured)

    def keys_at(self, outline: Outline) -> list[tuple[str, int]] | None:
        """Where each key that was sent is among the values captured. None if only the tree can tell."""
        found = []
        for label, route, _ in self.root.node.keys:
            for index in outline.indexes.get(route.node, ()):
                if outline.shapes[index].kind == "unmatched" or _involves_qualifier(route):
                    return None
                if (at := outline.captured_at(index, route.element or "")) is not None:
                    found.append((label, at))
        return found


def _involves_qualifier(route: Route) -> bool:
    """Patterns keep no qualifier."""
    return route.element == route.node.qualifier_reference or any(hop.qualifier for hop in route.down)
