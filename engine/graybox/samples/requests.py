"""The request that a guide's samples start out answering. Repairs then fit the two to each other."""

from graybox.checks.operands import descend
from graybox.checks.tree import Instance
from graybox.guide.needs import needs_of
from graybox.guide.scope import Scope
from graybox.language import conditions as c
from graybox.samples.draft import Draft, cloned, put, read
from graybox.samples.realistic import digits
from graybox.samples.repairing import Repairer
from graybox.samples.searching import Quest, search
from graybox.samples.valid import cases_of


def first_request(repairer: Repairer, blank: Draft) -> Instance | None:
    """A valid one if the guide describes requests, and otherwise a likeness of the response. None if none is read."""
    root = Scope.of(blank.guide)
    if not any("request" in needs_of(rule, place) for place in root.places() for rule in place.rules):
        return None
    if kind := blank.guide.request_kind:
        quests = [Quest(repairer.steering.condition(c.Test(kind.element, c.OneOf(kind.values)), root), root, {})]
    else:
        quests = [case.quest for case in cases_of(repairer)]
    for quest in quests:
        found = search(repairer, quest, [blank], ways=3)
        if found and not found.flaws.errors and not repairer.judging.of(found.draft).reads_request:
            repairer.judges_requests = True
            return _with_own_reference(found.draft.root, root)
    likeness = blank.copy()
    repairer.repair(likeness, [])
    if kind:
        _overwrite(likeness.root, root, kind.element, kind.values[0].text)
    for match in root.node.request_matches:
        if match.theirs:
            _overwrite(likeness.root, root, match.ours, "")
    return _with_own_reference(likeness.root, root)


def _with_own_reference(original: Instance, root: Scope) -> Instance:
    """A response has a reference of its own, beside the request's that it cites."""
    request = cloned(original)
    for match in root.node.request_matches:
        if match.theirs and (route := root.routes(match.theirs)[0]).element:
            for segment in descend(request, route.down).found:
                value = read(segment, route.element)
                put(segment, route.element, value[:-3] + digits(value, len(value[-3:])))
    return request


def _overwrite(request: Instance, root: Scope, path: c.Path, value: str) -> None:
    route = root.routes(path)[0]
    for segment in descend(request, route.down).found:
        put(segment, route.element or "", value)
