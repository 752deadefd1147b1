"""Follow a guide's `reject draft` for one request."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from graybox.findings import Finding
from graybox.language import Blank, parts_of
from graybox.language import statements as s
from graybox.rejects.reasons import Reason, Reasons, plain_text
from graybox.rejects.request import Request
from graybox.tree import Instance
from graybox.x12 import value_at


@dataclass(eq=False)
class DraftSegment:
    """One segment of a reject. If it gives a reason, `code_at` and `text_at` are the positions of its parts."""

    values: list[str]
    is_copy: bool = False
    code_at: int | None = None
    text_at: int | None = None


class DraftBuilder:
    """`blanks` are the values for a template's `{new}` and `{today}`."""

    def __init__(
        self, request: Request, findings: Sequence[Finding], reasons: Reasons, blanks: Mapping[str, str]
    ) -> None:
        self._request = request
        self._reasons = reasons
        self._blanks = blanks
        self._reasons_by_line: dict[Instance | None, list[Reason]] = {None: []}
        """Under None are the faults outside any line, which reject every line."""
        for finding in findings:
            if reason := reasons.of(finding):
                self._reasons_by_line.setdefault(request.line_of(finding), []).append(reason)
        self._reasons_by_line[None] = reasons.distinct(self._reasons_by_line[None])

    def segments(self, draft: s.RejectDraft) -> list[DraftSegment]:
        return list(self._build(draft.children, None, self._blanks))

    def _build(
        self, steps: Iterable[s.Statement], loop: Instance | None, blanks: Mapping[str, str]
    ) -> Iterator[DraftSegment]:
        for step in steps:
            match step:
                case s.Send() if self._request.meets(step.proviso, loop):
                    yield self._from_template(step, loop, blanks)
                case s.Copy() if self._request.meets(step.proviso, loop):
                    for label in step.labels:
                        yield from (_copied(segment, step) for segment in self._request.find(label.text, loop))
                case s.ForEach():
                    for inner, known in self._iterations(step, loop):
                        yield from self._build(step.children, inner, {**blanks, **known})

    def _iterations(self, step: s.ForEach, loop: Instance | None) -> list[tuple[Instance | None, Mapping[str, str]]]:
        """For each pass of a `for each`: the request's loop to read from, and more values for the blanks."""
        if step.is_rejected:
            return [(line, {}) for line in self._rejected_lines(step)]
        if step.is_reasons:
            reasons = self._reasons.distinct([*self._reasons_by_line[None], *self._reasons_by_line.get(loop, ())])
            return [(loop, reason._asdict()) for reason in reasons]
        return [(inner, {}) for inner in self._request.find(step.label.text, loop)]

    def _rejected_lines(self, step: s.ForEach) -> list[Instance | None]:
        """A request without lines is answered with one, since the reasons need a place."""
        request = self._request

        def rejected() -> list[Instance | None]:
            return [line for line in request.lines if self._reasons_by_line[None] or line in self._reasons_by_line]

        for others in (child for child in step.children if isinstance(child, s.RejectOthers)):
            if any(request.meets(others.proviso, line) for line in rejected()):
                for line in (line for line in request.lines if not request.meets(others.proviso, line)):
                    self._reasons_by_line.setdefault(line, []).append(Reason(others.code.text, plain_text(others.text)))
        return rejected() or [None]

    def _from_template(self, send: s.Send, loop: Instance | None, blanks: Mapping[str, str]) -> DraftSegment:
        segment = DraftSegment([])
        for position, part in enumerate(parts_of(send.template)):
            if not isinstance(part, Blank):
                segment.values.append(part)
                continue
            is_known = part.name in blanks
            segment.values.append(blanks[part.name] if is_known else self._request.value(part.name, loop, part.default))
            if part.name == "code":
                segment.code_at = position
            elif part.name == "text":
                segment.text_at = position
        return segment


def _copied(segment: Instance, copy: s.Copy) -> DraftSegment:
    values = list(segment.values)
    if copy.element:
        position, texts = int(str(copy.element)[-2:]), [word.text for word in copy.values]
        sent = value_at(values, position)
        values += [""] * (position + 1 - len(values))
        values[position] = {texts[0]: texts[1], texts[1]: texts[0]}.get(sent, sent) if texts[1:] else texts[0]
    return DraftSegment(values, is_copy=True)
