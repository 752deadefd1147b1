"""A guide as plain JSON values, for programs. docs/validating.md gives the shape."""

from collections.abc import Iterator
from typing import Any

from graybox.model.guide import Guide
from graybox.model.resolving import Assumption
from graybox.model.scope import Scope
from graybox.x12 import ElementTable


def guide_dict(guide: Guide) -> dict[str, Any]:
    root, assumed = Scope.of(guide), Assumption(guide)
    return {
        "id": guide.id,
        "title": guide.title,
        "version": guide.version,
        "set": guide.standard.id,
        "x12": guide.standard.version,
        "context": {name: key.choices for name, key in guide.context_keys.items()},
        "segments": [_segment(scope, assumed) for scope in root.walk() if scope.node.id],
        "rules": [
            {"id": rule.id, "place": scope.place, "sentence": scope.sentence(rule)}
            for scope in root.places()
            for rule in scope.rules
        ],
    }


def _segment(scope: Scope, assumed: Assumption) -> dict[str, Any]:
    node = scope.node
    return {
        "id": node.id,
        "qualifier": node.qualifier,
        "title": node.title,
        "loops": [around.id for around in scope.chain[1:] if around.is_loop],
        "usage": _usage(scope, assumed),
        "elements": sorted(_elements(scope, assumed), key=lambda element: element["ref"]),
    }


def _elements(scope: Scope, assumed: Assumption) -> Iterator[dict[str, Any]]:
    node = scope.node
    qualifiers = {node.qualifier_reference: [node.qualifier]} if node.qualifier else {}
    for place, element in zip(scope.elements(), node.elements.values(), strict=True):
        codes = qualifiers.pop(element.reference, None) or list(element.codes.by_value)
        yield _element(element.table, element.title, _usage(place, assumed), codes)
    for reference, codes in qualifiers.items():  # a variant's heading lists its qualifier
        table = node.table.by_reference.get(reference) or ElementTable(reference, mandatory=True)
        yield _element(table, table.name, "required", codes)


def _element(table: ElementTable, title: str, usage: str, codes: list[str]) -> dict[str, Any]:
    return {
        "ref": table.reference,
        "title": title,
        "type": table.type or None,
        "min": table.min_length if table.type else None,
        "max": table.max_length if table.type else None,
        "usage": usage,
        "codes": codes,
    }


def _usage(scope: Scope, assumed: Assumption) -> str:
    """What only draws a warning when it is sent may still be sent."""
    usage = assumed.usage(scope)
    return "optional" if usage == "Discouraged" else usage.lower()
