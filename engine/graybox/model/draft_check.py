"""Check that a reject draft speaks only of what the guide has, and can say why it rejects."""

from collections.abc import Iterator

from graybox.errors import listing
from graybox.language import OWN_BLANKS, REASON_BLANKS, Blank, Mistake, Span, parts_of, split_label
from graybox.language import statements as s
from graybox.model.guide import Guide
from graybox.x12 import TransactionSet

ENVELOPE_BLANKS = ("ISA06", "ISA08", "ISA13", "GS02", "GS03", "GS04", "GS06")
"""What a reject may quote of the request's envelope."""


def draft_mistakes(guide: Guide) -> Iterator[Mistake]:
    if not (draft := guide.reject_draft):
        return
    if all(default.if_missing for default in guide.root.reject_codes):
        advice = 'a reject draft needs a code for any other fault. Write it at the left margin: "reject with A13".'
        yield Mistake(draft.span, advice)
    if sum(isinstance(step, s.ForEach) and (step.is_rejected or step.is_reasons) for step in draft.children) != 1:
        advice = 'To reject the transaction as a whole, write "for each reason" there.'
        yield Mistake(
            draft.span, f'a reject draft needs just one line such as "for each rejected LIN" under it. {advice}'
        )
    yield from (mistakes := list(_step_mistakes(draft, (), guide)))
    reported = {mistake.span for mistake in mistakes}
    if not draft.guide:
        yield from (mistake for mistake in answer_mistakes(draft, guide.standard) if mistake.span not in reported)


def answer_mistakes(step: s.Statement, standard: TransactionSet) -> Iterator[Mistake]:
    """Where a draft sends what the reject's transaction set has no place for. That set may be another guide's."""
    if isinstance(step, s.Send):
        segment_id, *parts = parts_of(step.template)
        table = standard.segments.get(segment_id) if isinstance(segment_id, str) else None
        if table is None:
            yield Mistake(step.span, f'start with a segment of the X12 {standard.id}, and put "*" between elements.')
        elif len(parts) > len(table.elements) and segment_id not in ("ST", "SE"):
            yield Mistake(step.span, f"{segment_id} has {len(table.elements)} elements, and here are {len(parts)}.")
    elif isinstance(step, s.Copy):
        for label in (label for label in step.labels if not standard.structure.holds(split_label(label.text).id)):
            yield Mistake(label.span, f"the {standard.id} has no place for {label.text}, so it cannot be copied.")
    for child in step.children:
        yield from answer_mistakes(child, standard)


def _step_mistakes(step: s.Statement, around: tuple[s.ForEach, ...], guide: Guide) -> Iterator[Mistake]:
    if isinstance(step, s.RejectDraft | s.Send | s.Copy | s.RejectOthers) and step.proviso:
        yield from _path_mistakes(str(step.proviso.element), step.proviso.element.span, guide)
    match step:
        case s.Send():
            yield from _template_mistakes(step, any(loop.is_reasons for loop in around), guide)
        case s.Copy(labels, element):
            for label in labels:
                yield from _label_mistakes(label.text, label.span, guide)
                if element:
                    yield from _path_mistakes(f"{label.text}.{element}", element.span, guide)
        case s.RejectOthers() if not (around and around[-1].is_rejected):
            yield Mistake(step.span, '"reject the others" belongs directly under "for each rejected".')
        case s.ForEach():
            yield from _loop_mistakes(step, around, guide)
            around = (*around, step)
    for child in step.children:
        yield from _step_mistakes(child, around, guide)


def _loop_mistakes(step: s.ForEach, around: tuple[s.ForEach, ...], guide: Guide) -> Iterator[Mistake]:
    if step.is_rejected and around:
        yield Mistake(step.span, '"for each rejected" belongs directly under "reject draft".')
    if step.is_reasons:
        if around and not around[-1].is_rejected:
            yield Mistake(step.span, '"for each reason" belongs directly under "for each rejected" or "reject draft".')
        return
    yield from _label_mistakes(step.label.text, step.label.span, guide)
    if any(split_label(loop.label.text).id == split_label(step.label.text).id for loop in around):
        yield Mistake(step.span, f"this line already stands in a loop of {step.label.text}.")
    if step.is_rejected and not any(isinstance(child, s.ForEach) and child.is_reasons for child in step.children):
        yield Mistake(step.span, 'a reject must say why. Add "for each reason" under this line.')


def _template_mistakes(send: s.Send, has_reason: bool, guide: Guide) -> Iterator[Mistake]:
    segment_id, *parts = parts_of(send.template)
    if segment_id in ("ST", "SE"):
        yield Mistake(send.span, "leave out ST and SE, which every reject is given.")
    for part in parts:
        if not isinstance(part, Blank):
            if "{" in part or "}" in part:
                yield Mistake(send.span, 'braces hold a whole element, as in "{BGN02}" or "{LIN03 or EL}".')
        elif part.name in REASON_BLANKS and not has_reason:
            yield Mistake(send.span, f'"{{{part.name}}}" is known only under "for each reason".')
        elif part.name.islower() and part.name not in OWN_BLANKS | REASON_BLANKS:
            choices = listing(["an element in capitals", *OWN_BLANKS, *REASON_BLANKS])
            yield Mistake(send.span, f'"{{{part.name}}}" cannot be filled in. Braces hold {choices}.')
        elif not part.name.islower() and part.name not in ENVELOPE_BLANKS:
            yield from _path_mistakes(part.name, send.span, guide)


def _path_mistakes(path: str, span: Span, guide: Guide) -> Iterator[Mistake]:
    label, _, reference = path.rpartition(".")
    label = label or reference[:-2]
    table = guide.standard.segments.get(split_label(label).id)
    if table and reference in table.by_reference and "-" not in reference and "." not in label:
        yield from _label_mistakes(label, span, guide)
    else:
        yield Mistake(span, f'"{path}" is not an element. Write one as in "BGN02" or "REF*12.REF02".')


def _label_mistakes(label: str, span: Span, guide: Guide) -> Iterator[Mistake]:
    labels = [node.label for node in guide.root.walk() if node.id]
    segment_id = split_label(label).id
    if not any(known in (label, segment_id) or known.startswith((f"{label}*", f"{label}@")) for known in labels):
        yield Mistake(span, f'this guide has no segment "{label}".{guide.missing_segment_advice(label, labels)}')
