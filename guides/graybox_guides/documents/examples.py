"""A guide's whole transactions, with each segment beside its title and the meanings of its codes."""

from collections.abc import Iterator

from graybox.model import Assumption, Example
from graybox.validation import Validator
from graybox.x12 import Transaction, read
from graybox_guides.documents.annotating import AnnotatedSegment, annotate
from graybox_guides.documents.blocks import Block, Part, Row, Run, Table, paragraph, plain_row, text
from graybox_guides.documents.view import View


def examples(validator: Validator, view: View) -> Iterator[Part]:
    for number, example in enumerate(view.guide.examples, start=1):
        if all(example.context.get(name, value) == value for name, value in view.assumed.context.items()):
            blocks = tuple(_blocks(example, validator, view))
            yield Part(text(example.title or f"Example {number}"), f"example-{number}", blocks, kind="example")


def _blocks(example: Example, validator: Validator, view: View) -> Iterator[Block]:
    remarks = [f"Invalid: it breaks the rule {example.breaks}." if example.breaks else "Valid."]
    remarks += [f"Given that {Assumption(view.guide, example.context).title}."] if example.context else []
    remarks += [f"It answers “{example.answers}”."] if example.answers else []
    yield paragraph(" ".join(remarks))
    yield from view.notes(example.notes, "body")
    if transaction := next((event for event in read(example.edi, {}) if isinstance(event, Transaction)), None):
        rows = tuple(map(_row, annotate(transaction, validator)))
        yield Table(plain_row("Segment", "Meaning"), rows, (50, 50), "dense")


def _row(segment: AnnotatedSegment) -> Row:
    meanings = [f"{each.value} = {each.meaning}" for each in segment.values if each.meaning not in ("", segment.title)]
    title = Run(segment.title, link=f"#{segment.anchor}") if segment.title else Run("Not in this guide", is_italic=True)
    line = text("\xa0" * min(segment.depth, 5) + segment.text, "code")
    return Row((line, (title, *text(f"  {'; '.join(meanings)}" * bool(meanings), "small"))))
