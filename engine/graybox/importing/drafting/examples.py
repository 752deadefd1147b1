"""Carry a document's examples into its draft, and find those that break the document's own tables."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from graybox.catalog import OneGuide
from graybox.evaluator import Validator
from graybox.importing.drafting.compiling import Compiled
from graybox.importing.drafting.tree import DraftTree, Line, Remark, title
from graybox.importing.drafting.variants import ENVELOPE
from graybox.importing.gray_boxes.sentences import tidy
from graybox.importing.printed import Location, Paragraph, Section, Segment
from graybox.language import Word, listing
from graybox.language import statements as s
from graybox.model import Node
from graybox.validation import Validation
from graybox.x12 import Delimiters, element_faults

_LONGEST_SEGMENT = 2_000
_FEWEST_SEGMENTS = 3
_MOST_FAULTS_SHOWN = 3
_START = re.compile(r"([A-Z][A-Z0-9]{1,2})([*~|^])")
_REMARK = re.compile(r" {2}| \(| [-\u2013] | (?=\S{0,30}[a-z])")
_DELIMITERS = Delimiters("*", None, "~")


class PrintedSegment(NamedTuple):
    """`text` has "*" between its elements, and no terminator."""

    text: str
    remark: str
    at: Location

    @property
    def id(self) -> str:
        return self.text.partition("*")[0]


def add_segment_examples(line: Line, pages: list[Segment]) -> None:
    for page in pages:
        for paragraph in page.examples:
            pieces = re.split(rf" (?:or )?(?={re.escape(page.id)}[*~])", paragraph.text)
            found = [each for piece in pieces for each in _segments(replace(paragraph, text=piece))]
            if not found or any(each.id != page.id for each in found):
                line.add_note(paragraph.text, paragraph.at)
                continue
            for each in found:
                line.add(s.X12Line(each.text, comments=(each.remark,) * bool(each.remark)), each.at)


def take_examples(tree: DraftTree, section: Section, set_id: str, first_id: str) -> list[Paragraph]:
    """Adds the whole transactions that the section prints, and gives back its other paragraphs.

    Guides often leave out ST and SE, so the segment after ST, `first_id`, starts a transaction too.
    """
    runs: list[list[PrintedSegment]] = []
    taken: dict[int, list[PrintedSegment]] = {}
    for index, paragraph in enumerate(section.paragraphs):
        for segment in _segments(paragraph):
            last = runs[-1][-1].id if runs else "SE"
            if segment.id == "ST" or (segment.id == first_id and last != "ST"):
                runs.append([])
            elif last == "SE" or segment.id in ENVELOPE:
                continue
            runs[-1].append(segment)
            taken[index] = runs[-1]
    runs = [run for run in runs if _is_transaction(run, set_id)]
    rest = [each for index, each in enumerate(section.paragraphs) if not any(taken.get(index) is run for run in runs)]
    for run in runs:
        _add_example(tree, section.heading, run, set_id)
    return rest


def check_examples(tree: DraftTree, compiled: Compiled) -> None:
    """A whole example that is not valid is marked with the rule that it breaks."""
    validator = Validator(compiled.guide, {})
    for example in compiled.guide.examples:
        line = compiled.starts[example.span.line]
        report = Validation(OneGuide(validator), None, None).report(example.edi)
        findings = [*report.findings, *(each for result in report.transactions for each in result.findings)]
        if (errors := [each for each in findings if each.severity == "error"]) and isinstance(
            line.statement, s.Example
        ):
            line.statement = replace(line.statement, breaks=Word(errors[0].rule))
            shown = " ".join(each.message for each in errors[:_MOST_FAULTS_SHOWN])
            more = f" And {len(errors) - _MOST_FAULTS_SHOWN} more." * (len(errors) > _MOST_FAULTS_SHOWN)
            tree.contradictions.append(Remark(f'The example "{example.title}" is not valid. {shown}{more}', line.at))
    faults: dict[int, list[str]] = {}  # an example in a part needs to fit just one of the variants
    for node in compiled.guide.root.walk():
        for printed in node.examples:
            faults.setdefault(printed.span.line, []).append(next(_faults(printed.text.split("*"), node), ""))
    for number, found in faults.items():
        if all(found) and isinstance(printed := (line := compiled.starts[number]).statement, s.X12Line):
            tree.contradictions.append(Remark(f"The example {printed.text} breaks its own page. {found[0]}", line.at))


def _is_transaction(run: list[PrintedSegment], set_id: str) -> bool:
    """Not if it is of another set, or is a template with words in place of values, as in "SE*count*number"."""
    is_other_set = run[0].id == "ST" and run[0].text[3:6] != set_id
    is_template = run[-1].id == "SE" and not run[-1].text[3:4].isdigit()
    return len(run) >= _FEWEST_SEGMENTS and not (is_other_set or is_template)


def _add_example(tree: DraftTree, heading: str, run: list[PrintedSegment], set_id: str) -> None:
    name = re.sub(r"(?i)^examples? ?: ?", "", title(heading) or "") or "Example"
    alike = sum(
        isinstance(each.statement, s.Example) and each.statement.title.startswith(name) for each in tree.children
    )
    segments = [PrintedSegment(f"ST*{set_id}*0001", "", run[0].at)] * (run[0].id != "ST") + run
    if run[-1].id != "SE":
        number = [*segments[0].text.split("*"), ""][2]
        segments.append(PrintedSegment(f"SE*{len(segments) + 1}*{number}", "", run[-1].at))
    comments = ("The document prints this without ST or SE.",) * (len(segments) > len(run))
    line = tree.add(s.Example(name + f" ({alike + 1})" * bool(alike), comments=comments), run[0].at)
    for each in segments:
        line.add(s.X12Line(each.text, in_transaction=True, comments=(each.remark,) * bool(each.remark)))


def _segments(paragraph: Paragraph) -> Iterator[PrintedSegment]:
    """The segments that the paragraph starts with. Words after the last are its remark."""
    text = paragraph.text.strip()
    while start := _START.match(text):
        separator = start[2]
        data = text[: _end(text[:_LONGEST_SEGMENT], separator)]
        if len(data) == _LONGEST_SEGMENT or (separator != "*" and "*" in data):
            return
        text = text[len(data) :].lstrip(" \t~\\")
        remark = "" if _START.match(text) else tidy(text)[:_LONGEST_SEGMENT]
        # Bold type around a qualifier leaves spaces in a converted text, as in "REF* TU *41".
        segment = re.sub(r"^(\w+\*) (\w+) \*", r"\1\2*", tidy(data).replace(separator, "*"))
        yield PrintedSegment(segment, remark, paragraph.at)


def _end(text: str, separator: str) -> int:
    """At its terminator or the end of its cell. Failing those, where a remark seems to start in its last element."""
    if found := re.search(r"[\t\\]" if separator == "~" else r"[\t\\~]", text):
        return found.start()
    last = text.partition(" (")[0].rfind(separator) + 1
    remark = _REMARK.search(text, last)
    is_data = remark and (remark[0] != " " or text[last : remark.start()] == text[last : remark.start()].upper())
    return remark.start() if remark and is_data else len(text)


def _faults(values: list[str], node: Node) -> Iterator[str]:
    for fault in element_faults(values, node.table, _DELIMITERS):
        yield f"{fault.reference}: {fault.found} {fault.expected}"
    for position, value in enumerate(values[1:], start=1):
        reference = f"{node.id}{position:02}"
        element = node.elements.get(reference)
        if value and reference in node.unlisted_elements:
            yield f"{reference} is not among the page's elements."
        elif value and element and (codes := element.codes.by_value) and value not in codes:
            yield f"{reference} takes {listing(list(codes)[:10])}{' and others' * (len(codes) > 10)}, not {value}."
