"""What the bundled X12 tables know, for where a document has lost it."""

from functools import cache

from graybox.x12 import Slot, Standards, TransactionSet


@cache
def _sets() -> list[TransactionSet]:
    return Standards().transaction_sets()


@cache
def _element_names() -> dict[str, str]:
    segments = [segment for known in reversed(_sets()) for segment in known.segments.values()]
    return {element.number: element.name for segment in segments for element in segment.elements if element.number}


def element_name(number: str) -> str:
    return _element_names().get(number, "")


def holds_loop(set_id: str, path: list[str]) -> bool:
    """Whether the set has loops nested so, each named by its opening segment and the outermost first."""
    slots: list[Slot] = [known.structure for known in _sets() if known.id == set_id]
    for opener in path:
        slots = [member for slot in slots for member in slot.members if member.segment == opener and member.members]
    return bool(slots)
