"""Read a draft's gray boxes. What is certain becomes a rule, and every other sentence an open note."""

import re
from collections.abc import Iterator

from graybox.importing.drafting.box_sentences import Sentence, sentences_of
from graybox.importing.drafting.code_rules import CodeRules
from graybox.importing.drafting.compiling import Compiled
from graybox.importing.drafting.rule_writer import RuleWriter
from graybox.importing.drafting.states import States
from graybox.importing.drafting.tree import DraftTree, Line
from graybox.importing.drafting.usages import add_usage_rules
from graybox.importing.gray_boxes.count_sentences import read_count
from graybox.importing.gray_boxes.sentences import Row, is_caption, is_description
from graybox.importing.gray_boxes.situations import ANY_CASE
from graybox.importing.gray_boxes.suggestions import suggest_rule
from graybox.importing.gray_boxes.value_sentences import may_loosen, read_value_rule
from graybox.model import Scope

_OPENING_SITUATION = re.compile(r"(?:On|For|In) ([^,]{1,60}), (.+)")


def read_gray_boxes(tree: DraftTree, tables: Compiled) -> None:
    """`tables` is the draft so far, from which the names and codes in the gray boxes get their meaning."""
    writer = RuleWriter(tree, tables)
    reader = _BoxReader(writer, CodeRules(tree, writer), States(tree))
    for line, scope in writer.scopes.items():
        reader.read(line, scope)


class _BoxReader:
    def __init__(self, writer: RuleWriter, codes: CodeRules, states: States) -> None:
        self._writer, self._codes, self._states = writer, codes, states

    def read(self, line: Line, scope: Scope) -> None:
        sentences = sentences_of(self._codes.read(line, scope) if scope.element else line.box)
        for frame, framed in self._frames(line, sentences):
            is_loosened = any(may_loosen(each.text) and not read_value_rule(each.text, scope) for each in framed)
            for sentence in framed:
                is_count = not (frame or line.is_shared or sentence.row.label) and self._read_count(sentence, scope)
                sentence.is_rule = is_count or (not is_loosened and self._read_value(sentence, scope, frame))
            if not line.is_shared:
                add_usage_rules(self._writer, framed, scope, frame)
        self._keep(line, scope, sentences)
        for code, value in line.codes():
            self._keep(code, scope, sentences_of(code.box), value.values[0].text)

    def _frames(self, line: Line, sentences: list[Sentence]) -> Iterator[tuple[str, list[Sentence]]]:
        """The sentences that belong together, each time with the condition under which they hold, if there is one."""
        for heading in line.headings:
            if frame := self._codes.condition_of(heading):
                yield frame, [each for each in sentences if each.label == heading]
        yield from self._states.frames([each for each in sentences if each.label not in line.headings])

    def _read_value(self, sentence: Sentence, scope: Scope, frame: str) -> bool:
        opening = _OPENING_SITUATION.fullmatch(sentence.text)
        label, text = (
            (opening[1], opening[2]) if opening and not sentence.row.label else (sentence.row.label, sentence.text)
        )
        if not (value := read_value_rule(text, scope)) or not value.is_certain:
            return False
        meaning = self._writer.situations.meaning(label) if label else ANY_CASE
        if meaning.is_rest or not meaning.is_plain:
            return False
        if value.topic != "punctuation" or not self._writer.is_covered(value.element, sentence.words, sentence.at):
            situation = self._writer.namer(value.element, sentence.at)(meaning, True) if meaning.name else ""
            self._writer.rule(value.element, value.rule(situation, frame), value.topic, sentence.words, sentence.at)
        return True

    def _read_count(self, sentence: Sentence, scope: Scope) -> bool:
        if count := read_count(sentence.text, scope):
            self._writer.limit(scope, count, sentence.words, sentence.at)
        return bool(count)

    def _keep(self, line: Line, scope: Scope, sentences: list[Sentence], code: str | None = None) -> None:
        """A paragraph's sentences stay together, unless one could be a rule, or only some of them describe."""
        possible_rules = {each for each in sentences if suggest_rule(each.words, scope, self._writer.situations, code)}
        groups: list[list[Sentence]] = []
        previous: tuple[Row, bool] | None = None
        for sentence in (each for each in sentences if each.text):
            stands_alone = sentence.is_rule or sentence in possible_rules
            kind = None if stands_alone else (sentence.row, is_description(sentence.text))
            if kind and kind == previous:
                groups[-1].append(sentence)
            elif not sentence.is_rule:
                groups.append([sentence])
            previous = kind
        for first, *others in groups:
            words = str(Row(first.row.label, " ".join(each.text for each in (first, *others))))
            if words == getattr(line.statement, "title", None):
                continue
            is_name = words == first.row.text and is_caption(words) and first not in possible_rules
            is_settled = is_name or self._states.refers_to_another(words)
            if first.label in line.headings or self._states.is_labelled(first):
                words = f"{first.label.rstrip(':')}: {words}"
            line.add_note(words, first.at, is_open=not is_settled)
