"""A transaction's segments, with the guide's names for their elements and the meanings of their codes."""

from collections.abc import Iterator
from dataclasses import dataclass

from graybox.model import Element, Guide
from graybox.validation import Instance, Validator
from graybox.x12 import Transaction
from graybox_guides.documents.anchors import anchor


@dataclass(frozen=True)
class AnnotatedValue:
    reference: str
    name: str
    value: str
    meaning: str


@dataclass(frozen=True)
class AnnotatedSegment:
    """`title` and `anchor` are empty if the guide has no place for it. `position` counts ST as 1."""

    position: int
    text: str
    title: str
    anchor: str
    depth: int
    values: tuple[AnnotatedValue, ...]


def annotate(transaction: Transaction, validator: Validator) -> list[AnnotatedSegment]:
    return [
        AnnotatedSegment(
            position=at.position,
            text=at.delimiters.element.join(at.values),
            title=at.node.title if at.node else "",
            anchor=anchor(at.node.place) if at.node else "",
            depth=at.node.place.count("/") if at.node else 0,
            values=tuple(_values(at, validator.guide)),
        )
        for at in validator.arrange(transaction)
    ]


def _values(at: Instance, guide: Guide) -> Iterator[AnnotatedValue]:
    table = at.node.table if at.node else guide.standard.segments.get(at.values[0])
    listed = at.node.elements if at.node else {}
    for position, whole in enumerate(at.values[1:], start=1):
        reference = f"{at.values[0]}{position:02}"
        parts = {reference: whole}
        if table and f"{reference}-01" in table.by_reference:
            parts = {f"{reference}-{n:02}": part for n, part in enumerate(at.delimiters.components(whole), start=1)}
        for name, value in parts.items():
            if value and (element := listed.get(name)):
                yield AnnotatedValue(name, element.title, value, _meaning(value, element, guide))
            elif value:
                yield AnnotatedValue(
                    name, known.name if table and (known := table.by_reference.get(name)) else "", value, ""
                )


def _meaning(value: str, element: Element, guide: Guide) -> str:
    lists = (guide.code_lists[name] for rule in element.rules for name in rule.lists_used)
    return next((codes.by_value[value].title or "" for codes in (element.codes, *lists) if value in codes.by_value), "")
