"""Roll up a transaction's findings for people, so that one fault in every interval is said once."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from graybox.errors import listing
from graybox.findings import Finding, Kind, likeness

FEW = 3
"""So many of one kind are still shown each by itself."""


class RolledUp(NamedTuple):
    """`finding` stands for `more` like it, or for at least so many if not `is_exact`. `lines` are the next few."""

    finding: Finding
    more: int = 0
    is_exact: bool = True
    lines: tuple[int, ...] = ()

    @property
    def remark(self) -> str:
        """Empty for a finding that stands for itself alone."""
        if not self.more:
            return ""
        where = f", next on line{'s' * (len(self.lines) > 1)} {listing(map(str, self.lines), 'and')}"
        return f"and {'at least ' * (not self.is_exact)}{self.more:,} more like it{where if self.lines else ''}"


def rolled_up(findings: Sequence[Finding]) -> list[RolledUp]:
    """In their order. Findings are alike if they break one rule in one way, at one place of the guide."""
    groups = defaultdict[Hashable, list[int]](list)
    for index, finding in enumerate(findings):
        groups[likeness(finding)].append(index)
    is_capped = any(finding.kind is Kind.LIMIT_EXCEEDED for finding in findings)
    entries: dict[int, RolledUp] = {}
    for indexes in groups.values():
        first, *others = (findings[index] for index in indexes)
        if len(indexes) <= FEW and not first._left_out:
            entries |= {index: RolledUp(findings[index]) for index in indexes}
        else:
            lines = tuple(
                dict.fromkeys(other.line for other in others[:FEW] if other.line and other.line != first.line)
            )
            is_exact = not is_capped or first._left_out is not None
            entries[indexes[0]] = RolledUp(first, len(others) + (first._left_out or 0), is_exact, lines)
    return [entries[index] for index in sorted(entries)]
