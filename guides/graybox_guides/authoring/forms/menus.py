"""What the rule builder's menus offer at a place. Each choice's value is its text in the guide language."""

from collections.abc import Iterator

from graybox.language import GuideError, condition_text
from graybox.language import conditions as c
from graybox.model import Scope
from graybox_guides.authoring.forms.codes import is_one_of

Choices = list[tuple[str, str]]

_MOST_CODES = 12
_CHARACTERS = [
    ("has only digits", "Digits only"),
    ("has only capitals and digits", "Capital letters and digits only"),
    ("has only letters and digits", "Letters and digits only"),
]


def conditions(scope: Scope) -> list[tuple[str, Choices]]:
    situations = {name: each.title for node in scope.chain for name, each in node.situations.items()}
    neighbours = list(_neighbours(scope))
    groups = [
        ("Situation", [*((name, f"this is {title}") for name, title in situations.items()), *_of_loops(scope)]),
        ("Context", list(_context(scope))),
        ("Code", [choice for path, place in _elements(scope) for choice in _codes(path, place, scope)]),
        ("Sent", [(f"{path} is sent", f"{path} ({title}) is sent") for path, title in neighbours]),
        ("Not sent", [(f"{path} is not sent", f"{path} ({title}) is not sent") for path, title in neighbours]),
    ]
    return [(name, choices) for name, choices in groups if choices]


def formats(scope: Scope) -> list[tuple[str, Choices]]:
    guide = scope.guide
    titles = {**{name: each.title for name, each in guide.formats.items()}, **c.BUILT_IN_FORMATS}
    return [
        ("Characters", _CHARACTERS),
        ("Formats", [(f"is written as {name}", title[:1].upper() + title[1:]) for name, title in titles.items()]),
    ]


def code_lists(scope: Scope) -> Choices:
    return [(name, f"The {codes.title}") for name, codes in scope.guide.code_lists.items()]


def other_elements(scope: Scope) -> list[tuple[str, Choices]]:
    titles = [(path, place.element.title, place) for path, place in _elements(scope) if place.element]
    others = [(path, f"{path} ({title})") for path, title, place in titles if place.element is not scope.element]
    theirs = [(f"the request's {path}", f"The request's {path} ({title})") for path, title, _ in titles]
    return [("In this transaction", others), ("In the request that it answers", theirs)]


def amounts(scope: Scope) -> list[tuple[str, Choices]]:
    """What an element's number may be compared with."""
    items = [(place, path) for place in _repeating(scope) if (path := _path(scope, place, None, counted=True))]
    sums = (choice for place, _ in items for element in place.elements() for choice in _sums(element, scope))
    groups = [
        ("Element", _others_of_type(scope, "R", "N")),
        ("Sum", list(sums)),
        (
            "Count",
            [(f"the number of {path}", f"The number of {_titled(path, place.node.title)}") for place, path in items],
        ),
        ("The loop before", _previous(scope, [])),
    ]
    return [(name, choices) for name, choices in groups if choices]


def days(scope: Scope) -> list[tuple[str, Choices]]:
    """What an element's date may be compared with."""
    others = _others_of_type(scope, "DT")
    outside = [("the processing date", "The processing date"), ("GS04", "GS04 (the date of the envelope)")]
    groups = [("Element", others), ("The loop before", _previous(scope, others)), ("Other", outside)]
    return [(name, choices) for name, choices in groups if choices]


def _titled(path: str, title: str) -> str:
    return f"{path} ({title})" if title else path


def _others_of_type(scope: Scope, *types: str) -> Choices:
    elements = ((path, place.element) for path, place in _elements(scope) if place.element)
    others = (
        (path, each) for path, each in elements if each is not scope.element and each.table.type.startswith(types)
    )
    return [(path, _titled(path, element.title)) for path, element in others]


def _previous(scope: Scope, others: Choices) -> Choices:
    """The element itself, and those of the others that lie in a repeating loop with it."""
    own = [(scope.element.reference, scope.element.reference)] if scope.element else []
    starts = ((path, label, scope.routes(c.Path(tuple(path.split("."))))[0].start) for path, label in (*own, *others))
    repeating = ((path, label) for path, label, start in starts if any(node.max_use != 1 for node in start[1:]))
    return [(f"the previous {path}", f"The previous {label}") for path, label in repeating]


def _repeating(scope: Scope) -> list[Scope]:
    """The segments of which a transaction may have several."""
    return [place for place in Scope.of(scope.guide).walk() if any(node.max_use != 1 for node in place.chain[1:])]


def _sums(place: Scope, scope: Scope) -> Iterator[tuple[str, str]]:
    """Of an element, and of just those whose segment has each of its first few codes."""
    element = place.element
    if not (element and element.table.type.startswith(("R", "N"))):
        return
    if path := _path(scope, place, element.reference, counted=True):
        label = f"The sum of {_titled(path, element.title)}"
        yield f"the sum of {path}", label
        coded = next(
            (each for each in place.node.elements.values() if 1 < len(each.codes.entries) <= _MOST_CODES), None
        )
        if coded is None:
            return
        for code in coded.codes.entries:
            where = condition_text(is_one_of(c.Path((coded.reference,)), [code]))
            yield f"(the sum of {path} where {where})", f"{label} where {where}{f': {code.title}' * bool(code.title)}"


def _context(scope: Scope) -> Iterator[tuple[str, str]]:
    for key in scope.guide.context_keys.values():
        if key.yes_or_no:
            yield key.name, key.title
        for name, title in key.titles.items():
            yield f"{key.name} is {name}", f"{key.name} is {name}: {title}"


def _of_loops(scope: Scope) -> Iterator[tuple[str, str]]:
    """The situations of the loops directly within this one."""
    for loop in scope.node.members:
        for name, situation in loop.situations.items():
            for quantifier in ("any", "every"):
                yield f"{quantifier} {loop.label} is {name}", f"{quantifier} {loop.label} is {situation.title}"


def _codes(path: str, place: Scope, scope: Scope) -> Iterator[tuple[str, str]]:
    assert place.element
    entries, subject = place.element.codes.entries, c.Path(tuple(path.split(".")))
    for code in entries if 1 < len(entries) <= _MOST_CODES else ():
        test = is_one_of(subject, [code])
        if isinstance(test, c.Junction) and scope.routes(subject)[0].is_plural:  # one value must be within both bounds
            segment = c.Path(subject.steps[:-1] or (place.node.label,))
            test = c.Test(segment, c.Has(is_one_of(c.Path(subject.steps[-1:]), [code])))
        text = condition_text(test)
        label = f"{path} is {code.values[0].text} to {code.last.text}" if code.last else text
        yield text, f"{label}: {code.title}" if code.title else label


def _neighbours(scope: Scope) -> Iterator[tuple[str, str]]:
    if not scope.node.is_loop or scope.element:
        yield from ((reference, element.title) for reference, element in scope.node.elements.items())
    for place in _in_reach(scope):
        if place.node is not scope.node and (path := _path(scope, place, None)):
            yield path, place.node.title


def _elements(scope: Scope) -> Iterator[tuple[str, Scope]]:
    for place in _in_reach(scope):
        for reference, element in zip(place.node.elements, place.elements(), strict=True):
            is_qualifier = place.node.qualifier and reference == place.node.qualifier_reference
            if not is_qualifier and (path := _path(scope, place, reference)):
                yield path, element


def _in_reach(scope: Scope) -> list[Scope]:
    """The segments of this loop and of those around it, nearest first."""
    loops = [Scope(scope.guide, scope.chain[:depth]) for depth in range(len(scope.chain), 0, -1)]
    members = {member: loop.member(member) for loop in loops for member in loop.node.members}
    return [place for node, place in members.items() if node.id not in ("ST", "SE")]


def _path(scope: Scope, place: Scope, element: str | None, *, counted: bool = False) -> str | None:
    """The shortest way to name it from here. If `counted`, to follow "the sum of"."""
    labels = [*(node.label for node in place.chain[1:]), *filter(None, [element])]
    for start in reversed(range(len(labels))):
        path = c.Path(tuple(labels[start:]))
        try:
            routes = scope.routes(path, counted=counted)
        except GuideError:
            continue
        if [route.node for route in routes] == [place.node] and (routes[0].is_plural or not counted):
            return str(path)
    return None
