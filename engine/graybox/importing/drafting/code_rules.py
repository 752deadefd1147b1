"""The rules that come from an element's codes: which list applies when, and what a code asks of other elements."""

import re

from graybox.importing.drafting.elements import code_lines, code_list
from graybox.importing.drafting.lines import Line, Sheet
from graybox.importing.drafting.rule_writer import RuleWriter
from graybox.importing.gray_boxes.conditions import is_one_of, read_condition
from graybox.importing.gray_boxes.sentences import split_sentences, tidy
from graybox.importing.gray_boxes.usage_sentences import read_usage
from graybox.importing.gray_boxes.value_lists import ValueList, allows_other_codes, take_value_lists
from graybox.importing.gray_boxes.value_sentences import format_in_name
from graybox.importing.printed import Location, Paragraph
from graybox.language import listing
from graybox.language import statements as s
from graybox.model import Scope

_ASIDE = re.compile(r"\(([^()]+)\)")


class CodeRules:
    def __init__(self, sheet: Sheet, writer: RuleWriter) -> None:
        self._sheet, self._writer = sheet, writer

    def read(self, line: Line, scope: Scope, paragraphs: list[Paragraph]) -> list[Paragraph]:
        """Gives back what remains of the element's gray box."""
        self._list_rules(line, scope)
        if not self.code_lines(line):
            paragraphs = self._value_lists(line, scope, paragraphs)
        self._demands(line, scope)
        self._formats(line, scope)
        return paragraphs

    @staticmethod
    def code_lines(line: Line) -> list[Line]:
        owners = (line, *(codes for _, codes in line.code_lists))
        return [child for owner in owners for child in owner.children if isinstance(child.statement, s.Code)]

    def condition_of(self, heading: str) -> str | None:
        """A heading such as "Historical Usage (HU or HI) Rejection Codes" names its cases by their codes."""
        situations = self._writer.situations
        meanings = [situations.meaning(aside) for aside in _ASIDE.findall(heading)]
        is_plain = len(meanings) == 1 and meanings[0].is_plain and meanings[0].tests
        return situations.condition(meanings[0].tests) if is_plain else None

    def _list_rules(self, line: Line, scope: Scope) -> None:
        """A list that is known to be incomplete only draws a warning."""
        lists = [
            (tidy(heading), codes.statement.name.text, codes.at)
            for heading, codes in line.code_lists
            if isinstance(codes.statement, s.CodeList)
        ]
        conditions = [self.condition_of(heading) for heading, _, _ in lists]
        tail = ", warning" * line.has_partial_table
        if all(conditions) and len(set(conditions)) == len(conditions):
            for (heading, name, at), condition in zip(lists, conditions, strict=True):
                assert at
                self._writer.rule(scope, f"is listed in {name} when {condition}{tail}", "codes", heading, at)
        elif line.at:
            tests = " or ".join(f"is listed in {name}" for _, name, _ in lists)
            self._writer.rule(scope, tests + tail, "codes", "The document lists codes for this element.", line.at)
            for heading, _, at in (each for each in lists if each[0]):
                line.add_note(
                    f"{heading.rstrip(':')}: only that list applies in its case.", at or line.at, is_open=True
                )

    def _value_lists(self, line: Line, scope: Scope, paragraphs: list[Paragraph]) -> list[Paragraph]:
        lists, rest = take_value_lists(paragraphs, scope.own_element())
        conditions = [self._when(each, scope) for each in lists]
        if None in conditions or line.is_shared or any(allows_other_codes(each.text) for each in rest):
            return paragraphs
        for condition in dict.fromkeys(conditions):
            alike = [each for each, its in zip(lists, conditions, strict=True) if its == condition]
            codes, opening = code_lines([code for each in alike for code in each.codes]), alike[0].opening
            if not condition and len(set(conditions)) == 1:
                line.children += codes
            elif condition:
                subject = f"{scope.node.id}*{listing(alike[0].values)}"
                named = code_list(self._sheet, f"{subject} values", f"values of {subject}", codes)
                assert isinstance(named.statement, s.CodeList)
                text = f"is listed in {named.statement.name.text} when {condition}"
                self._writer.rule(scope, text, f"{alike[0].values[0]} values", opening.text, opening.at)
            else:
                rest += [
                    Paragraph(f"{each.opening.text} {listing(code.value for code in each.codes)}", opening.at)
                    for each in alike
                ]
        return rest

    def _when(self, values: ValueList, scope: Scope) -> str | None:
        """Empty if the list always applies, and None if that cannot be said."""
        if not values.qualifier:
            return ""
        qualifiers = next((each for each in scope.elements() if each.own_element() == values.qualifier), None)
        if not (qualifiers and qualifiers.element):
            return None
        known = set(qualifiers.element.codes.by_value)
        if self._writer.line_of(Scope(scope.guide, scope.chain)).is_shared:  # each variant has just one of the codes
            return "" if known <= set(values.values) and len(values.values) > 1 else None
        return (
            ""
            if known and known <= set(values.values)
            else read_condition(is_one_of(values.qualifier, values.values), scope)
        )

    def _demands(self, line: Line, scope: Scope) -> None:
        """As in "A13 Other: REF03 required". A code that is in several lists must say so in each."""
        demands: dict[str, dict[str, list[tuple[Line, str]]]] = {}
        codes = self.code_lines(line)
        for code in codes:
            assert isinstance(code.statement, s.Code)
            sentences = [sentence for note in code.box for sentence in split_sentences(tidy(note.text))]
            for sentence in (*sentences, *_ASIDE.findall(code.statement.title or "")):
                subjects, usage = read_usage(sentence, scope) or ([], None)
                if usage and usage.is_certain and usage.is_plain and usage.word == "required":
                    for subject in (each for each in subjects if each.place != scope.place):
                        value = code.statement.values[0].text
                        demands.setdefault(subject.own_element(), {}).setdefault(value, []).append((code, sentence))
        for subject in (each for each in scope.elements() if each.own_element() in demands):
            said = {
                value: sources
                for value, sources in demands[subject.own_element()].items()
                if {code for code, _ in sources} == {code for code in codes if _value(code) == value}
            }
            if said and line.at:
                words = " ".join(f"{value}: {sources[0][1]}" for value, sources in said.items())
                at = next(iter(said.values()))[0][0].at or line.at
                self._writer.rule(
                    subject, f"required when {is_one_of(scope.own_element(), list(said))}", "required", words, at
                )
                for code, sentence in (source for sources in said.values() for source in sources):
                    code.box = [Paragraph(tidy(note.text).replace(sentence, "", 1), note.at) for note in code.box]

    def _formats(self, line: Line, scope: Scope) -> None:
        """As in "D8 Date Expressed in Format CCYYMMDD", which is about the next element."""
        reference = scope.own_element()
        following = f"{reference[:-2]}{int(reference[-2:]) + 1:02}"
        for subject in (each for each in scope.elements() if each.own_element() == following):
            for code in self.code_lines(line):
                name = getattr(code.statement, "title", None) or ""
                at: Location | None = code.at
                if at and (form := format_in_name(name)):
                    text = f"is written as {form} when {is_one_of(reference, [_value(code)])}"
                    self._writer.rule(subject, text, f"{_value(code)} format", f"{_value(code)}: {name}", at)


def _value(code: Line) -> str:
    assert isinstance(code.statement, s.Code)
    return code.statement.values[0].text
