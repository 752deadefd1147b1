"""A segment's label, such as REF*12 or SAC@summary."""

from typing import NamedTuple


class Label(NamedTuple):
    """A tag tells apart two places of one segment in the same loop."""

    id: str
    qualifier: str | None
    tag: str | None


def split_label(label: str) -> Label:
    variant, _, tag = label.partition("@")
    segment_id, _, qualifier = variant.partition("*")
    return Label(segment_id, qualifier or None, tag or None)
