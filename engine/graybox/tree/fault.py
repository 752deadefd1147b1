"""What is wrong at one place of a tree."""

from dataclasses import dataclass

from graybox.findings import AckCode, Kind, Layer, Severity
from graybox.model import Node
from graybox.tree.instance import Instance


@dataclass(slots=True)
class Fault:
    """A finding before it is given its line, loop and names. For a missing segment, `at` is the loop that lacks it."""

    kind: Kind
    rule: str
    at: Instance
    found: str
    expected: str
    element: str | None = None
    value: str | None = None
    missing: Node | None = None
    severity: Severity = "error"
    reject_code: str | None = None
    ack: AckCode | None = None
    is_waived: bool = False
    is_withdrawn: bool = False
    """A later fault explains this one."""

    @property
    def layer(self) -> Layer:
        return "x12" if self.ack or self.kind is Kind.LOWER_CASE_CODE else "guide"
