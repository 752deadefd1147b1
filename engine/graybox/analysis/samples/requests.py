"""The request that a guide's samples start out answering. Repairs then fit the two to each other."""

from graybox.analysis.samples.draft import Draft, cloned, put, read
from graybox.analysis.samples.realistic import digits
from graybox.analysis.samples.repair import Repairer
from graybox.analysis.samples.search import Target, search
from graybox.analysis.samples.valid import cases_of
from graybox.evaluator import descend
from graybox.model import Scope
from graybox.model import expressions as e
from graybox.tree import Instance


def first_request(repairer: Repairer, blank: Draft) -> Instance | None:
    """A valid one if the guide describes requests, and otherwise a likeness of the response. None if none is read."""
    root = Scope.of(blank.guide)
    if not any("request" in rule.needs for node in root.node.walk() for rule in node.all_rules):
        return None
    if kind := blank.guide.request_kind:
        is_of_kind = e.AnyValue(root.routes(kind.element)[0], e.OneOf(tuple(word.text for word in kind.values)))
        quests = [Target(repairer.condition_goals.condition(is_of_kind), root, {})]
    else:
        quests = [case.target for case in cases_of(repairer)]
    for target in quests:
        found = search(repairer, target, [blank], ways=3)
        if found and not found.flaws.errors and not repairer.verdicts.of(found.draft).reads_request:
            repairer.judges_requests = True
            return _with_own_reference(found.draft.root, root)
    likeness = blank.copy()
    repairer.repair(likeness, [])
    if kind:
        _overwrite(likeness.root, root.routes(kind.element)[0], kind.values[0].text)
    for match in root.node.request_matches:
        if match.statement.theirs:
            _overwrite(likeness.root, match.ours, "")
    return _with_own_reference(likeness.root, root)


def _with_own_reference(original: Instance, root: Scope) -> Instance:
    """A response has a reference of its own, beside the request's that it cites."""
    request = cloned(original)
    for match in root.node.request_matches:
        if match.statement.theirs and (route := match.theirs).element:
            for segment in descend(request, route.down).found:
                value = read(segment, route.element)
                put(segment, route.element, value[:-3] + digits(value, len(value[-3:])))
    return request


def _overwrite(request: Instance, route: e.Route, value: str) -> None:
    for segment in descend(request, route.down).found:
        put(segment, route.element or "", value)
