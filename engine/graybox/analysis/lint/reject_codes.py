"""Find reject codes that the reject itself may not carry."""

from collections.abc import Iterator

from graybox.analysis.lint.codes import named_lists
from graybox.analysis.lint.problem import Problem, name_of
from graybox.errors import suggestion
from graybox.findings import Severity, quoted
from graybox.language import Blank, Word, parts_of
from graybox.language import statements as s
from graybox.model import Codes, Element, Guide, Scope


def reject_code_problems(guide: Guide, reject_guide: Guide | None) -> Iterator[Problem]:
    """Only a reject draft says for sure which list is meant. Without one, the guide's titles are a guess at it."""
    draft = guide.reject_draft
    if draft and (judge := reject_guide if draft.guide else guide):
        for carrier in _carriers(draft, judge):
            where = name_of(carrier) + f" in {judge.id}" * (judge is not guide)
            for codes, severity in _lists(carrier.element):
                yield from _unlisted(guide, codes, f"the codes of {where}", severity)
    elif not draft and (likely := _likely_lists(guide)):
        codes = Codes("", tuple(code for codes in likely for code in codes.entries))
        yield from _unlisted(guide, codes, "this guide's reject reasons", "warning")


def _carriers(draft: s.RejectDraft, judge: Guide) -> Iterator[Scope]:
    """The element that each `{code}` fills, in the outermost segment that fits."""
    for send in (step for step in _steps(draft) if isinstance(step, s.Send)):
        segment_id, *parts = parts_of(send.template)
        scopes = [
            scope
            for scope in Scope.of(judge).walk()
            if scope.node.id == segment_id and scope.node.qualifier in (None, *parts)
        ]
        scopes.sort(key=lambda scope: (len(scope.chain), not scope.node.qualifier))
        for position, part in enumerate(parts, start=1):
            if scopes and isinstance(part, Blank) and part.name == "code":
                yield from (e for e in scopes[0].elements() if e.own_element() == f"{segment_id}{position:02}")


def _lists(element: Element | None) -> Iterator[tuple[Codes, Severity]]:
    """Named lists count together, since each may serve only some situations."""
    if element:
        yield element.codes, "error"
        named = list(named_lists(element))
        is_binding = any(not rule.statement.is_warning for rule, _ in named)
        if all(codes.entries for _, codes in named):
            entries = tuple(code for _, codes in named for code in codes.entries)
            yield Codes("", entries), "error" if is_binding else "warning"


def _likely_lists(guide: Guide) -> list[Codes]:
    lists = [codes for name, codes in guide.code_lists.items() if "reject" in f"{name} {codes.title}".lower()]
    for node in guide.root.walk():
        for element in node.elements.values():
            if "reject" in f"{node.title} {element.title}".lower() and element.reference != node.qualifier_reference:
                lists += [codes for codes, _ in _lists(element)]
    return lists


def _unlisted(guide: Guide, codes: Codes, where: str, severity: Severity) -> Iterator[Problem]:
    for code in _reject_codes(guide) if codes.entries else ():
        if code.text not in codes.by_value:
            advice = f"the reject code {quoted(code.text)} is not among {where}.{suggestion(code.text, codes.by_value)}"
            yield Problem(code.span, advice, "reject-code", severity)


def _reject_codes(guide: Guide) -> Iterator[Word]:
    for scope in Scope.of(guide).places():
        yield from (default.code for default in (scope.element or scope.node).reject_codes)
        yield from filter(None, (rule.statement.reject_code for rule in scope.rules))
    if guide.reject_draft:
        yield from (step.code for step in _steps(guide.reject_draft) if isinstance(step, s.RejectOthers))


def _steps(step: s.Statement) -> Iterator[s.Statement]:
    yield step
    for child in step.children:
        yield from _steps(child)
