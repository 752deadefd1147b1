"""Find variants of a segment that their qualifiers do not tell apart."""

from collections.abc import Iterator, Mapping

from graybox.analysis.lint.problem import Problem, line_of
from graybox.errors import listing
from graybox.model import Guide, Node


def variant_problems(guide: Guide) -> Iterator[Problem]:
    for loop in guide.root.walk():
        for variants in loop.variants_at.values():
            for node in variants.values():
                yield from _problems(node, variants)


def _problems(node: Node, variants: Mapping[str | None, Node]) -> Iterator[Problem]:
    reference, span = node.qualifier_reference, node.statement.span
    if not (element := node.elements.get(reference)) or not (codes := element.codes.by_value):
        return
    if node.qualifier and node.qualifier not in codes:
        advice = f"{node.label} can never be valid, because its {reference} takes only {listing(codes)}."
        yield Problem(span, advice, "variants")
    shared = [other for value, other in variants.items() if value in codes and other is not node]
    for other in shared:
        code = codes[other.qualifier or ""]
        advice = (
            f"{node.label} cannot be told apart from {other.label} ({line_of(other.statement.span, code.span)}),"
            f" because both take {other.qualifier} in {reference}. Such a segment is always judged as {other.label}."
        )
        # A segment without a qualifier still has a use while some of its codes are its own.
        is_harmless = not node.qualifier and len(shared) < len(codes)
        yield Problem(code.span, advice, "variants", "warning" if is_harmless else "error")
