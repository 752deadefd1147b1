"""Carry a document's examples into its draft, and find those that break the document's own tables."""

import re
from collections.abc import Iterator
from dataclasses import replace

from graybox.catalog import OneGuide
from graybox.evaluator import Validator
from graybox.findings import as_sent
from graybox.importing.drafting.compiling import Compiled
from graybox.importing.drafting.printed_examples import PrintedSegment, segments_in, transactions_in
from graybox.importing.drafting.tree import DraftTree, Line, Remark, title
from graybox.importing.printed import Paragraph, Section, Segment
from graybox.language import Word, listing
from graybox.language import statements as s
from graybox.model import Node
from graybox.validation import Validation
from graybox.x12 import Delimiters, element_faults

_LONGEST_INTRODUCTION = 4
_MOST_FAULTS_SHOWN = 3
_MOST_CODES_SHOWN = 10
_TITLE = re.compile(r"examples? ?: ?", re.IGNORECASE)
_DELIMITERS = Delimiters("*", None, "~")


def add_segment_examples(line: Line, pages: list[Segment]) -> None:
    for page in pages:
        for paragraph in page.examples:
            pieces = re.split(rf" (?:or )?(?={re.escape(page.id)}[*~])", paragraph.text)
            found = [each for piece in pieces for each in segments_in(piece, paragraph.at)]
            if not found or any(each.id != page.id for each in found):
                line.add_note(paragraph.text, paragraph.at)
                continue
            for each in found:
                line.add(s.X12Line(each.text, comments=tuple(each.remarks)), each.at)


def take_examples(tree: DraftTree, section: Section, set_id: str, ids: list[str]) -> list[Paragraph]:
    """Adds the whole transactions that the section prints, and gives back its other paragraphs."""
    rest, end = list[Paragraph](), 0
    for found in transactions_in(section.paragraphs, set_id, ids):
        before, end = section.paragraphs[end : found.start], found.end
        introduction = before if len(before) <= _LONGEST_INTRODUCTION else []
        rest += before[len(introduction) :]
        named = next((each for each in introduction if _TITLE.match(each.text)), None)
        line = _add_example(tree, named.text if named else section.heading, found.segments, set_id)
        for paragraph in (each for each in introduction if each is not named):
            line.add_note(paragraph.text, paragraph.at)
    return [*rest, *section.paragraphs[end:]]


def check_examples(tree: DraftTree, compiled: Compiled) -> bool:
    """A whole example that is not valid is marked with the rule that it breaks. Says whether any was."""
    validator = Validator(compiled.guide, {})
    for example in compiled.guide.examples:
        line, report = compiled.starts[example.span.line], Validation(OneGuide(validator)).report(example.edi)
        findings = [*report.findings, *(each for result in report.transactions for each in result.findings)]
        errors = [each for each in findings if each.severity == "error"]
        if errors and isinstance(line.statement, s.Example):
            # A slip, such as a missing separator, stands for the findings that the segment has as it was sent.
            broken = next((each for each in as_sent(errors) if each.severity == "error"), errors[0])
            line.statement = replace(line.statement, breaks=Word(broken.rule))
            shown = " ".join(each.message for each in errors[:_MOST_FAULTS_SHOWN])
            more = f" And {len(errors) - _MOST_FAULTS_SHOWN} more." * (len(errors) > _MOST_FAULTS_SHOWN)
            tree.contradictions.append(Remark(f'The example "{example.title}" is not valid. {shown}{more}', line.at))
    faults: dict[Line, list[str]] = {}
    for node in compiled.guide.root.walk():
        for printed in node.examples:
            fault = next(_faults(printed.text.split("*"), node), "")
            words = f"The example {printed.text} breaks its own page. {fault}" * bool(fault)
            faults.setdefault(compiled.starts[printed.span.line], []).append(words)
    # An example in a part needs to fit just one of the variants.
    tree.contradictions += [Remark(found[0], line.at) for line, found in faults.items() if all(found)]
    return any(example.breaks for _, example in tree.under(s.Example))


def _add_example(tree: DraftTree, heading: str, printed: list[PrintedSegment], set_id: str) -> Line:
    name = title(_TITLE.sub("", heading, count=1) if _TITLE.match(heading) else heading) or "Example"
    taken = {example.title for _, example in tree.under(s.Example)}
    name = next(own for n in range(1, len(taken) + 2) if (own := name + f" ({n})" * (n > 1)) not in taken)
    segments = [PrintedSegment(f"ST*{set_id}*0001", printed[0].at)] * (printed[0].id != "ST") + printed
    if printed[-1].id != "SE":
        number = [*segments[0].text.split("*"), ""][2]
        segments.append(PrintedSegment(f"SE*{len(segments) + 1}*{number}", printed[-1].at))
    comments = ("The document prints this without ST or SE.",) * (len(segments) > len(printed))
    line = tree.add(s.Example(name, comments=comments), printed[0].at)
    for each in segments:
        line.add(s.X12Line(each.text, in_transaction=True, comments=tuple(each.remarks)), each.at)
    return line


def _faults(values: list[str], node: Node) -> Iterator[str]:
    for fault in element_faults(values, node.table, _DELIMITERS):
        yield f"{fault.reference}: {fault.found} {fault.expected}"
    for position, value in enumerate(values[1:], start=1):
        reference = f"{node.id}{position:02}"
        codes = list(element.codes.by_value) if (element := node.elements.get(reference)) else []
        if value and reference in node.unlisted_elements:
            yield f"{reference} is not among the page's elements."
        elif value and codes and value not in codes:
            others = " and others" * (len(codes) > _MOST_CODES_SHOWN)
            yield f"{reference} takes {listing(codes[:_MOST_CODES_SHOWN])}{others}, not {value}."
