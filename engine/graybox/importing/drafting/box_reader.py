"""Read a draft's gray boxes. What is certain becomes a rule, and every other sentence an open note."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from graybox.importing.drafting.code_rules import CodeRules
from graybox.importing.drafting.compiling import Compiled
from graybox.importing.drafting.lines import Line, Sheet
from graybox.importing.drafting.rule_writer import RuleWriter
from graybox.importing.gray_boxes.count_sentences import Count, read_count
from graybox.importing.gray_boxes.sentences import Row, is_caption, is_description, split_rows, split_sentences, tidy
from graybox.importing.gray_boxes.situations import ANY_OTHER_CASE, Meaning
from graybox.importing.gray_boxes.suggestions import STATE, states_in, suggest_rule
from graybox.importing.gray_boxes.usage_rows import UsageRow, usage_rules
from graybox.importing.gray_boxes.usage_sentences import Usage, may_be_exception, read_usage
from graybox.importing.gray_boxes.value_sentences import read_value_rule
from graybox.importing.printed import Paragraph
from graybox.language import Word
from graybox.language import statements as s
from graybox.model import Scope

_SAME_AS = re.compile(r"(?:same as|see) ([A-Z]{2})(?: use| notes?)?(?: above)?\.?", re.IGNORECASE)


@dataclass(eq=False)
class Sentence:
    text: str
    paragraph: Paragraph
    row: Row
    is_first: bool
    """Only a row's first sentence gives its usage."""
    is_rule: bool = False

    @property
    def words(self) -> str:
        return str(Row(self.row.label, self.text))


@dataclass
class Claim:
    """What a sentence says of the usage of one segment or element."""

    sentence: Sentence
    subject: Scope
    rows: list[UsageRow]
    is_conditional: bool


def read_gray_boxes(sheet: Sheet, tables: Compiled) -> None:
    """`tables` is the draft so far, from which the names and codes in the gray boxes get their meaning."""
    reader = _BoxReader(sheet, RuleWriter(sheet, tables))
    for line, scope in reader.writer.boxes():
        reader.read(line, scope)


class _BoxReader:
    def __init__(self, sheet: Sheet, writer: RuleWriter) -> None:
        self.writer = writer
        self._codes = CodeRules(sheet, writer)
        labels = (paragraph.label for line in sheet.walk() for paragraph in line.box)
        states = list(dict.fromkeys(state for label in labels for state in states_in(label)))
        self._states = states if len(states) > 1 else []
        if self._states:
            key = sheet.add(s.ContextKey(Word(STATE), "the state"))
            for state in states:
                key.add(s.ContextValue(Word(state), state.upper()))

    def read(self, line: Line, scope: Scope) -> None:
        paragraphs = [replace(each, text=tidy(each.text)) for each in line.box if tidy(each.text)]
        if scope.element:
            paragraphs = self._codes.read(line, scope, paragraphs)
        sentences = _sentences(paragraphs)
        for frame, framed in self._frames(line, sentences):
            for sentence in (sentence for sentence in framed if not sentence.row.label):
                sentence.is_rule |= self._read_value(sentence, scope, frame) or self._read_count(
                    sentence, line, scope, frame
                )
            if not line.is_shared:
                self._read_usages(framed, scope, frame)
        self._keep(line, scope, sentences)
        for code in self._codes.code_lines(line):
            value = code.statement.values[0].text if isinstance(code.statement, s.Code) else None
            self._keep(code, scope, _sentences([replace(each, text=tidy(each.text)) for each in code.box]), value)

    def _frames(self, line: Line, sentences: list[Sentence]) -> Iterable[tuple[str, list[Sentence]]]:
        """The sentences that hold together, each time with the condition under which they do: a state, or a heading."""
        headings = dict(line.code_lists)
        by_heading: dict[str, list[Sentence]] = {}
        common, by_state = [], {state: list[Sentence]() for state in self._states}
        for sentence in sentences:
            label = sentence.paragraph.label
            if label and label in headings:
                by_heading.setdefault(label, []).append(sentence)
            elif states := self._states and states_in(label):
                for state in states:
                    same = _SAME_AS.fullmatch(sentence.text)
                    by_state[state] += by_state.get(same[1].lower(), [sentence])[:] if same else [sentence]
            else:
                common.append(sentence)
        for heading, own in by_heading.items():
            if frame := self._codes.condition_of(heading):
                yield frame, own
        alike: dict[tuple[str, ...], list[str]] = {}
        for state, own in by_state.items():
            alike.setdefault(tuple(sentence.words for sentence in own), []).append(state)
        if len(alike) < 2:
            yield "", [*common, *next(iter(by_state.values()), [])]
        else:
            yield "", [sentence for sentence in common if not _is_usage_row(sentence)]
            for first, *others in alike.values():
                yield f"{STATE} is {' or '.join([first, *others])}", by_state[first]
        for first, *others in alike.values():
            for other in others:
                for sentence, twin in zip(by_state[other], by_state[first], strict=True):
                    sentence.is_rule = twin.is_rule

    def _read_value(self, sentence: Sentence, scope: Scope, frame: str) -> bool:
        if not (value := read_value_rule(sentence.text, scope)) or not value.is_certain:
            return False
        if not (value.topic == "punctuation" and self.writer.forbids_punctuation(value.element)):
            self.writer.rule(value.element, value.rule(frame), value.topic, sentence.words, sentence.paragraph.at)
        return True

    def _read_count(self, sentence: Sentence, line: Line, scope: Scope, frame: str) -> bool:
        count: Count | None = read_count(sentence.text, scope)
        if not count or frame or line.is_shared:
            return False
        self.writer.limit(scope, count, sentence.words, sentence.paragraph.at)
        return True

    def _read_usages(self, sentences: list[Sentence], scope: Scope, frame: str) -> None:
        claims = [claim for sentence in sentences if not sentence.is_rule for claim in self._claims(sentence, scope)]
        understood = {claim.sentence for claim in claims if all(row.usage for row in claim.rows)}
        doubts = [each for each in sentences if not each.is_rule and each not in understood]
        for place in dict.fromkeys(claim.subject.place for claim in claims):
            own = [claim for claim in claims if claim.subject.place == place]
            subject = own[0].subject
            for claim in own:
                if not self._is_certain(claim, own, doubts):
                    for row in claim.rows:
                        row.usage = None
            rows = [
                row for claim in own for row in claim.rows if row.usage or claim.sentence.row.label or row.meaning.name
            ]
            rules = usage_rules(
                rows, self.writer.situations, self.writer.namer(subject, own[0].sentence.paragraph.at), frame
            )
            for claim in own:
                claim.sentence.is_rule = all(row.usage for row in claim.rows)
                for row in (
                    row
                    for row in claim.rows
                    if row.meaning.is_plain and row.meaning.name and not claim.sentence.is_rule
                ):
                    self.writer.namer(subject, claim.sentence.paragraph.at)(row.meaning, False)  # for its suggestion
            words = " ".join(claim.sentence.words for claim in own if claim.sentence.is_rule)
            is_conditional = any(claim.is_conditional for claim in own)
            self.writer.usage(subject, rules, words, own[0].sentence.paragraph.at, is_conditional=is_conditional)

    def _claims(self, sentence: Sentence, scope: Scope) -> list[Claim]:
        label, situations = sentence.row.label, self.writer.situations
        if label and not sentence.is_first:
            return []
        subjects, usage = read_usage(sentence.text, scope) or ([scope], None)
        if not label and not usage:
            return []
        meaning: Meaning | None = situations.meaning(label) if label else None
        is_conditional = bool(label or (usage and (usage.word != "required" or not (usage.is_plain or usage.label))))
        if usage and usage.label and not label and (named := situations.meaning(usage.label)).is_plain and named.name:
            meaning, usage, is_conditional = named, usage._replace(label="", condition=""), True
        if usage and (usage.label or not usage.is_certain or (label and subjects[0].place != scope.place)):
            subjects, usage = [scope] if label else subjects, None
        claims = []
        for subject in subjects:
            rows = [UsageRow(meaning or (ANY_OTHER_CASE if not usage or usage.is_plain else _EVERYWHERE), usage)]
            if usage and usage.otherwise and usage.is_plain:
                rows = [UsageRow(rows[0].meaning, Usage(usage.word)), UsageRow(ANY_OTHER_CASE, Usage(usage.otherwise))]
            claims.append(Claim(sentence, subject, rows, is_conditional))
        return claims

    def _is_certain(self, claim: Claim, claims: list[Claim], doubts: list[Sentence]) -> bool:
        """Not if other words may make an exception to it, or X12 says otherwise."""
        row, sentence = claim.rows[0], claim.sentence
        if not row.usage or not self.writer.can_be(claim.subject, row.usage):
            return False
        near = (each for each in doubts if each is not sentence and (not each.row.label or each.row is sentence.row))
        if any(may_be_exception(each.text, row.usage.word, claim.subject) for each in near):
            return False
        # "Required" beside "Not used", or beside "Required if ...", is for a case that is named in some other way.
        rivals = (
            other.rows[0] for other in claims if other is not claim and other.rows[0].meaning.name == row.meaning.name
        )
        return (
            not row.word
            or row.word == "optional"
            or all(
                (other.meaning.is_rest != row.meaning.is_rest and row.meaning.name) or other.word == row.word
                for other in rivals
            )
        )

    def _keep(self, line: Line, scope: Scope, sentences: list[Sentence], code: str | None = None) -> None:
        """Sentences of one paragraph stay together, unless one could be a rule or they are of different kinds."""
        groups: list[list[Sentence]] = []
        previous: tuple[int, bool] | None = None
        for sentence in (sentence for sentence in sentences if sentence.text):
            stands_alone = sentence.is_rule or suggest_rule(sentence.words, scope, self.writer.situations, code)
            kind = None if stands_alone else (id(sentence.row), is_description(sentence.text))
            if kind and kind == previous:
                groups[-1].append(sentence)
            elif not sentence.is_rule:
                groups.append([sentence])
            previous = kind
        headings = dict(line.code_lists)
        for first, *others in groups:
            words = str(Row(first.row.label, " ".join(each.text for each in (first, *others))))
            label = first.paragraph.label
            is_settled = (is_caption(words) and not first.row.label) or (self._states and _SAME_AS.fullmatch(words))
            if label and (label in headings or (self._states and states_in(label))):
                words = f"{label.rstrip(':')}: {words}"
            line.add_note(words, first.paragraph.at, is_open=not is_settled)


_EVERYWHERE = Meaning("", "", {})


def _is_usage_row(sentence: Sentence) -> bool:
    return bool(sentence.row.label) or bool(re.match("(?i)required|not used|must|recommended", sentence.text))


def _sentences(paragraphs: list[Paragraph]) -> list[Sentence]:
    sentences: list[Sentence] = []
    waiting = [paragraph for paragraph in reversed(paragraphs) if paragraph.text]
    while waiting:
        paragraph = waiting.pop()
        rows = split_rows(paragraph.text)
        if len(rows) == 1 and not rows[0].text and waiting and not split_rows(waiting[-1].text)[0].label:
            rows = split_rows(f"{paragraph.text} {waiting.pop().text}")
        if any(not row.text for row in rows):
            # The labels have come apart from their words. They still count as rows, of which nothing is known.
            sentences.append(Sentence(paragraph.text, paragraph, Row("", paragraph.text), is_first=True))
            sentences += [Sentence("", paragraph, row, is_first=True) for row in rows if row.label]
            continue
        for row in rows:
            sentences += [Sentence(text, paragraph, row, not at) for at, text in enumerate(split_sentences(row.text))]
    return sentences
