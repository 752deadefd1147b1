"""Number a draft's HL loops, so that their links hold."""

from graybox.analysis.samples.draft import node_of
from graybox.tree import Instance
from graybox.x12 import HIERARCHY, is_of_type, value_at


def with_levels_linked(segments: list[Instance]) -> list[list[str]]:
    """Each segment's values. One that a sample has left out or spoilt on purpose stays so."""
    written = {segment: segment.values for segment in segments}
    ancestors: list[Instance] = []
    for number, level in enumerate((each for each in segments if each.values[0] == HIERARCHY.id), start=1):
        while ancestors and not _may_be_parent(ancestors[-1], level):
            ancestors.pop()
        values = written[level] = level.values + [""] * (HIERARCHY.has_children + 1 - len(level.values))
        _mend(level, values, HIERARCHY.number, str(number))
        _mend(level, values, HIERARCHY.has_children, "0")
        values[HIERARCHY.parent] = written[ancestors[-1]][HIERARCHY.number] if ancestors else ""
        if ancestors:
            _mend(ancestors[-1], written[ancestors[-1]], HIERARCHY.has_children, "1")
        ancestors.append(level)
    return list(written.values())


def _may_be_parent(earlier: Instance, level: Instance) -> bool:
    """Where the guide does not say, each level hangs from the one that it lists before."""
    node = node_of(level)
    if node.parents is not None:
        return earlier.node in node.parents
    return earlier.node is not node and f"{node.id}{HIERARCHY.parent:02}" in node.elements


def _mend(level: Instance, values: list[str], position: int, value: str) -> None:
    table = node_of(level).table.by_reference.get(f"{HIERARCHY.id}{position:02}")
    if table and (sent := value_at(level.values, position)) and is_of_type(sent, table):
        values[position] = value
