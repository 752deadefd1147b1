"""What a check says about a guide."""

from dataclasses import dataclass
from typing import Any, Literal

from graybox.findings import Severity
from graybox.language import Mistake, Span
from graybox.model import Rule, Scope

ProblemKind = Literal[
    "compile", "example", "contradiction", "never-holds", "misleading", "code-length", "variants", "loosening",
    "reject-code", "too-complex", "open-item", "link",
]  # fmt: skip


@dataclass(frozen=True, slots=True)
class Problem(Mistake):
    """An error stops the guide from being published, and a warning does not."""

    kind: ProblemKind
    severity: Severity = "error"

    def to_dict(self) -> dict[str, Any]:
        return {
            "severity": self.severity,
            "kind": self.kind,
            "file": self.span.origin,
            "line": self.span.line,
            "column": self.span.column,
            "message": self.advice,
        }


def line_of(span: Span, seen_from: Span) -> str:
    return f"line {span.line}" + (f" of {span.origin or 'this guide'}" if span.origin != seen_from.origin else "")


def cited(rule: Rule, scope: Scope, seen_from: Span) -> str:
    """Its id, its line and its sentence."""
    return f"the rule {rule.id} ({line_of(rule.statement.span, seen_from)}: “{scope.sentence(rule)}”)"


def name_of(scope: Scope) -> str:
    label = scope.node.label or "the transaction"
    if not scope.element:
        return label
    return f"{scope.element.reference} of {label}" if scope.node.qualifier else scope.element.reference
