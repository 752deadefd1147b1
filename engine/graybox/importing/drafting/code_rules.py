"""The rules that come from an element's codes: which list applies when, and what a code asks of other elements."""

import re
from dataclasses import replace

from graybox.importing.drafting.elements import add_code_list, code_lines
from graybox.importing.drafting.rule_writer import RuleWriter
from graybox.importing.drafting.tree import DraftTree, Line
from graybox.importing.gray_boxes.conditions import is_one_of, neighbour, one_of, read_condition
from graybox.importing.gray_boxes.sentences import split_sentences, tidy
from graybox.importing.gray_boxes.usage_sentences import Usage, read_usage
from graybox.importing.gray_boxes.value_lists import (
    ValueList,
    allows_other_codes,
    builds_values,
    services_in,
    take_value_lists,
)
from graybox.importing.printed import Paragraph
from graybox.language import listing
from graybox.language import statements as s
from graybox.model import Scope

_ONLY_IF = re.compile(
    r"(?i).{0,200}?\b((?:(?:used?|valid|sent?) only|only (?:used?|valid|sent?)) (?:if|when) (?:the )?(.{1,200}?)\.?)"
)
_FORMAT_QUALIFIER = "1250"
_DATE_FORMATS = {
    "D6": "YYMMDD",
    "D8": "CCYYMMDD",
    "DT": "CCYYMMDDHHMM",
    "RD8": "CCYYMMDD-CCYYMMDD",
    "RDT": "CCYYMMDDHHMM-CCYYMMDDHHMM",
    "TM": "HHMM",
}
_ASIDE = re.compile(r"\(([^()]+)\)")


class CodeRules:
    def __init__(self, tree: DraftTree, writer: RuleWriter) -> None:
        self._tree, self._writer = tree, writer

    def read(self, line: Line, scope: Scope) -> list[Paragraph]:
        """Gives back what remains of the element's gray box."""
        self._use_lists(line, scope)
        rest = line.box if line.codes() or line.is_shared else self._take_value_lists(line, scope)
        self._require_other_elements(line, scope)
        self._format_next_element(line, scope)
        self._limit_codes(line, scope)
        return rest

    def condition_of(self, heading: str) -> str | None:
        """A heading such as "Historical Usage (HU or HI) Rejection Codes" names its cases by their codes."""
        situations = self._writer.situations
        meanings = [situations.meaning(aside) for aside in _ASIDE.findall(tidy(heading))]
        is_plain = len(meanings) == 1 and meanings[0].is_plain and meanings[0].tests
        return situations.condition(meanings[0].tests) if is_plain else None

    def _use_lists(self, line: Line, scope: Scope) -> None:
        """A list that is known to be incomplete only draws a warning."""
        if not (line.code_lists and line.at):
            return
        tail = ", warning" * line.is_partial
        tests = {heading: f"is listed in {_name(codes)}" for heading, codes in line.code_lists.items()}
        conditions = [self.condition_of(heading) for heading in tests]
        if all(conditions) and len(set(conditions)) == len(conditions):
            for (heading, codes), condition in zip(line.code_lists.items(), conditions, strict=True):
                topic = f"{_ASIDE.findall(tidy(heading))[0]} codes"
                self._writer.rule(
                    scope, f"{tests[heading]} when {condition}{tail}", topic, heading, codes.at or line.at
                )
            return
        self._writer.rule(scope, " or ".join(tests.values()) + tail, "codes", "", line.at)
        for heading, codes in line.code_lists.items():
            line.add_note(heading, codes.at or line.at, is_open=True)

    def _take_value_lists(self, line: Line, scope: Scope) -> list[Paragraph]:
        """A list that always applies becomes the element's own codes."""
        lists, rest = take_value_lists([replace(each, text=tidy(each.text)) for each in line.box], scope.own_element())
        conditions = [self._when(each, scope) for each in lists]
        is_mixed = "" in conditions and len(set(conditions)) > 1
        if not lists or is_mixed or any(allows_other_codes(each.text) or builds_values(each.text) for each in rest):
            return line.box
        for condition in dict.fromkeys(conditions):
            first, *_ = alike = [each for each, its in zip(lists, conditions, strict=True) if its == condition]
            codes = code_lines([code for each in alike for code in each.codes])
            if condition is None:
                rest += [each.as_words() for each in alike]
                continue
            if not condition:
                line.children += codes
                self._tree.record(first.opening.text, f"the codes of {scope.own_element()}.", first.opening.at)
                continue
            subject = f"{scope.node.id}*{listing(first.values)}"
            named = add_code_list(self._tree, f"{subject} values", f"values of {subject}", codes)
            rule, opening = f"is listed in {_name(named)} when {condition}", first.opening
            self._writer.rule(scope, rule, f"{first.values[0]} values", opening.text, opening.at)
        return rest

    def _when(self, values: ValueList, scope: Scope) -> str | None:
        """Empty if the list always applies, and None if it cannot be said when it does."""
        if not values.qualifier:
            return ""
        if not (qualifier := scope.node.elements.get(values.qualifier)):
            return None
        known = set(qualifier.codes.by_value)
        covers_all = bool(known) and known <= set(values.values)
        if isinstance(self._writer.line_of(Scope(scope.guide, scope.chain)).statement, s.Part):  # seen from one variant
            return "" if covers_all and len(values.values) > 1 else None
        return "" if covers_all else read_condition(is_one_of(values.qualifier, values.values), scope)

    def _require_other_elements(self, line: Line, scope: Scope) -> None:
        """As in "A13 Other: REF03 required". A code that is in several lists must say so in each."""
        for other in (each for each in scope.elements() if each.place != scope.place):
            said = {code: _demand(code, other, scope) for code, _ in line.codes()}
            silent = {_value(code) for code, sentence in said.items() if not sentence}
            if not (demands := {code: sentence for code, sentence in said.items() if _value(code) not in silent}):
                continue
            sentences = {_value(code): sentence for code, sentence in demands.items()}
            words = "; ".join(f"{value}: {sentence.rstrip('.')}" for value, sentence in sentences.items())
            rule = f"required when {is_one_of(scope.own_element(), list(sentences))}"
            if at := next(iter(demands)).at:
                self._writer.rule(other, rule, "required", words, at)
            for code, sentence in demands.items():
                code.box = [replace(note, text=tidy(note.text).replace(sentence, "", 1)) for note in code.box]

    def _limit_codes(self, line: Line, scope: Scope) -> None:
        """As in "Used only if N101 = SJ", or "Used when requesting the following services: CE - ..."."""
        own = {code: split_sentences(tidy(" ".join(note.text for note in code.box))) for code, _ in line.codes()}
        served = {code: (each, kinds) for code, said in own.items() for each in said if (kinds := services_in(each))}
        is_one_each = len(kinds := [kind for _, some in served.values() for kind in some]) == len(set(kinds))
        request = self._writer.situations.meaning("request")
        for code, (sentence, some) in served.items():
            meaning = self._writer.situations.meaning(" or ".join(some))
            if is_one_each and meaning.is_plain and request.is_plain and code.at:
                on, when = (
                    self._writer.namer(scope, code.at)(request, True),
                    self._writer.situations.condition(meaning.tests),
                )
                self._made(code, scope, f"is {one_of([_value(code)])} on {on} when {when}", sentence)
        for code, sentence in ((code, each) for code, said in own.items() for each in said):
            if (found := _ONLY_IF.fullmatch(sentence)) and (condition := read_condition(found[2], scope)):
                self._made(code, scope, f"is not {one_of([_value(code)])} unless {condition}", found[1])

    def _made(self, code: Line, scope: Scope, rule: str, words: str) -> None:
        if code.at:
            self._writer.rule(scope, rule, _value(code), f"{_value(code)}: {words}", code.at)
            code.box = [Paragraph(tidy(" ".join(note.text for note in code.box)).replace(words, "", 1), code.box[0].at)]

    def _format_next_element(self, line: Line, scope: Scope) -> None:
        """For each code of X12's format qualifier that the page lists or, if its list could not be read, mentions."""
        following = neighbour(scope, 1)
        if not (scope.element and scope.element.table.number == _FORMAT_QUALIFIER and following and line.at):
            return
        mentioned = {word: "" for note in line.box for word in note.text.split()}
        names = {_value(code): statement.title or "" for code, statement in line.codes()} or mentioned
        for value, form in _DATE_FORMATS.items():
            if value in names:
                rule = f"is written as {form} when {is_one_of(scope.own_element(), [value])}"
                self._writer.rule(following, rule, f"{value} format", f"{value} {names[value]}".strip(), line.at)


def _demand(code: Line, other: Scope, scope: Scope) -> str:
    """The words, in the code's name or its gray box, that require the other element. Empty if there are none."""
    assert isinstance(code.statement, s.Code)
    sentences = [sentence for note in code.box for sentence in split_sentences(tidy(note.text))]
    for sentence in (*sentences, *_ASIDE.findall(code.statement.title or "")):
        subjects, usage = (other.own_element() in sentence and read_usage(sentence, scope)) or ([], None)
        if usage == Usage("required") and [each.place for each in subjects] == [other.place]:
            return sentence
    return ""


def _value(code: Line) -> str:
    assert isinstance(code.statement, s.Code)
    return code.statement.values[0].text


def _name(code_list: Line) -> str:
    assert isinstance(code_list.statement, s.CodeList)
    return code_list.statement.name.text
