"""Build statements from the parse tree. Each public method is named after a rule of the grammar."""

import re
from dataclasses import replace
from typing import Any, NamedTuple, cast

from lark import Token, Tree

from graybox.language import conditions as c
from graybox.language import statements as s
from graybox.language.attributes import read_element_attributes, read_segment_attributes
from graybox.language.condition_builder import ConditionBuilder, keyword
from graybox.language.mistakes import refusal
from graybox.language.tokens import ELEMENT_REFERENCE, MAX_CODES_IN_RANGE, NAME, is_date

FIELD_NAME = re.compile("[a-z][a-z0-9_]{0,79}")


class _Change(NamedTuple):
    """What a rule's label or tail says: one field of the rule."""

    field: str
    value: Any


def _plain(element: c.Path) -> c.Path:
    """These are read before any guide has arranged the transaction in loops."""
    if not ELEMENT_REFERENCE.fullmatch(str(element)) or "-" in str(element):
        raise refusal(element.span, 'one plain element belongs here, such as "BGN08".')
    return element


class StatementBuilder(ConditionBuilder):
    def build(self, tree: Tree[Token]) -> Any:  # noqa: ANN401 - each grammar rule builds its own type
        children = [self.build(child) if isinstance(child, Tree) else child for child in tree.children]
        return getattr(self, tree.data)(*children)

    def heading(self, kind: Token, name: Token, title: Token | None) -> s.Heading:
        return s.Heading(keyword(kind), self.name(name), self.title(title))

    def setting(self, key: Token, value: c.Word) -> s.Setting:
        if key.type in ("MARKET", "EXTENDS", "LOGO") and not NAME.fullmatch(value.text):
            raise refusal(value.span, f'"{value.text}" cannot be a name. Use small letters, digits and hyphens.')
        return s.Setting(keyword(key), value)

    def standard(self, set_id: Token, name: Token | None, version: Token, group: Token | None) -> s.Standard:
        if group is not None and not re.fullmatch("[A-Z0-9]{2}", group):
            raise self.refusal(group, 'a functional group is the two capitals that GS01 holds, such as "IN".')
        return s.Standard(str(set_id), str(version), self.title(name), group and str(group))

    def chosen_when(self, _when: Token, element: c.Path, values: tuple[c.Word, ...]) -> s.ChosenWhen:
        return s.ChosenWhen(_plain(element), values)

    def request_kind(self, element: c.Path, values: tuple[c.Word, ...]) -> s.RequestKind:
        return s.RequestKind(_plain(element), values)

    def context_key(self, name: Token, title: Token, yes_or_no: Token | None) -> s.ContextKey:
        return s.ContextKey(self.name(name), self.text(title), yes_or_no is not None)

    def context_value(self, name: Token, title: Token) -> s.ContextValue:
        return s.ContextValue(self.name(name), self.text(title))

    def context_group(self, name: Token, title: Token, members: tuple[c.Word, ...]) -> s.ContextGroup:
        return s.ContextGroup(self.name(name), self.text(title), members)

    def words(self, *tokens: Token) -> tuple[c.Word, ...]:
        return tuple(map(self.name, tokens))

    def paths(self, *paths: c.Path) -> tuple[c.Path, ...]:
        return paths

    def code_list(self, name: Token, title: Token | None) -> s.CodeList:
        return s.CodeList(self.name(name), self.title(title))

    def code(
        self, _code: Token, code: s.Code, title: Token | None, requires: c.Path | None, only: s.Guard | None
    ) -> s.Code:
        return replace(code, title=self.title(title), requires=requires, only=only)

    spelling = ConditionBuilder.value

    def spellings(self, *values: c.Word) -> s.Code:
        return s.Code(values)

    def code_range(self, first: c.Word, last: c.Word) -> s.Code:
        low, high = first.text, last.text
        if not (all(end.isascii() and end.isdigit() for end in (low, high)) and len(low) == len(high) < 10):
            raise refusal(first.span, 'a range runs between two numbers of equal length, as in "01 to 99".')
        if not 0 < int(high) - int(low) < MAX_CODES_IN_RANGE:
            raise refusal(first.span, f"a range runs upward, over at most {MAX_CODES_IN_RANGE:,} codes.")
        return s.Code((first,), last=last)

    def table(self, name: Token, title: Token) -> s.Table:
        return s.Table(self.name(name), self.text(title))

    def column(self, name: Token, title: Token, is_date: Token | None) -> s.Column:
        return s.Column(self.name(name), self.text(title), is_date is not None)

    def format(self, name: Token, title: Token, condition: c.Condition) -> s.Format:
        return s.Format(self.name(name), self.text(title), condition)

    def situation(self, kind: Token, name: Token, title: Token, condition: c.Condition) -> s.Situation:
        return s.Situation(self.name(name), self.text(title), condition, kind.type == "MAIN_SITUATION")

    def open_situation(self, name: Token, title: Token) -> s.Situation:
        unknown = c.Outside("fact", f"this is {self.text(title)}", span=self.span(title))
        return s.Situation(self.name(name), self.text(title), unknown, is_open=True)

    def term(self, name: Token, title: Token, paths: tuple[c.Path, ...], excluded: tuple[c.Word, ...] | None) -> s.Term:
        return s.Term(self.name(name), self.text(title), paths, excluded or ())

    def part(self, name: Token) -> s.Part:
        return s.Part(self.name(name))

    def include(self, name: Token) -> s.Include:
        return s.Include(self.name(name))

    def segment(
        self, kind: Token, label: Token, title: Token | None, brackets: Token | None, *options: s.UsageWord | s.Repeats
    ) -> s.Segment:
        usages = [option for option in options if isinstance(option, str)]
        repeats = [option for option in options if isinstance(option, s.Repeats)]
        if len(usages) > 1 or len(repeats) > 1:
            raise self.refusal(label, "give its usage once, and how often it repeats once.")
        usage, repeat = next(iter(usages), None), next(iter(repeats), None)
        x12 = None if brackets is None else read_segment_attributes(brackets[1:-1], self.span(brackets))
        return s.Segment(self.label(label), self.title(title), usage, repeat, is_loop=kind.type == "LOOP", x12=x12)

    def element(
        self, reference: Token, title: Token | None, brackets: Token | None, usage: s.UsageWord | None
    ) -> s.Element:
        x12 = None if brackets is None else read_element_attributes(brackets[1:-1], self.span(brackets))
        return s.Element(c.Word(reference.upper(), span=self.span(reference)), self.title(title), usage, x12=x12)

    def parent(self, *labels: Token) -> s.Parent:
        return s.Parent(() if [label.lower() for label in labels] == ["none"] else self.labels(*labels))

    def repeats(self, limit: Token | None) -> s.Repeats:
        if limit is not None and self.whole_number(limit) == 0:
            raise self.refusal(limit, 'write "not used" for a segment that may not be sent.')
        return s.Repeats(None if limit is None else self.whole_number(limit))

    def remove(self, kind: Token, *targets: c.Word) -> s.Remove:
        if kind.type in ("SEGMENT", "LOOP"):
            return s.Remove("segment", tuple(replace(word, text=word.text.replace("~", "*")) for word in targets))
        return s.Remove(keyword(kind), targets)

    def rule(self, *parts: Any) -> s.Rule:  # noqa: ANN401
        changes = [part for part in parts if isinstance(part, _Change)]
        requirement, *guards = (part for part in parts if not isinstance(part, _Change))
        fields = dict(changes)
        if len(fields) < len(changes):
            raise refusal(self.start, 'say each of "otherwise", "warning", "reject with" and "because" at most once.')
        if otherwise := fields.pop("otherwise", None):
            if not isinstance(requirement, s.Usage) or requirement.word == "only" or not guards:
                advice = '"otherwise" follows a usage with a condition, as in "required when ..., otherwise not used".'
                raise refusal(self.start, advice)
            requirement = replace(requirement, otherwise=otherwise)
        if requirement == s.Usage("only") and not guards:
            raise refusal(self.start, '"only" needs a condition, as in "only on accept" or "only when N103 is 9".')
        return s.Rule(requirement, tuple(guards), **fields)

    def rule_label(self, _rule: Token, name: Token | None) -> _Change:
        return _Change("id", name and self.name(name))

    def usage(self, word: s.UsageWord) -> s.Usage:
        return s.Usage(word, span=self.start)

    def only(self) -> s.Usage:
        return s.Usage("only", span=self.start)

    def every_element(self, condition: c.Condition) -> s.EveryElement:
        return s.EveryElement(condition, span=self.start)

    def syntax(self, code: Token) -> s.Syntax:
        return s.Syntax(str(code), span=self.span(code))

    def usage_word(self, word: Token) -> s.UsageWord:
        return cast("s.UsageWord", keyword(word))

    def guard(self, word: Token, condition: c.Condition) -> s.Guard:
        return s.Guard(keyword(word), condition, span=self.span(word))

    def otherwise(self, word: s.UsageWord) -> _Change:
        return _Change("otherwise", word)

    def warning(self) -> _Change:
        return _Change("is_warning", True)

    def reject_code(self, code: c.Word) -> _Change:
        return _Change("reject_code", code)

    def reason(self, text: Token) -> _Change:
        return _Change("reason", self.text(text))

    def waiver(self, rule: c.Word, reason: Token | None) -> s.Waiver:
        return s.Waiver(rule, None if reason is None else self.text(reason))

    def reject_with(self, code: c.Word, if_missing: Token | None) -> s.RejectWith:
        return s.RejectWith(code, if_missing is not None)

    def match_request(self, ours: c.Path, theirs: c.Path | None) -> s.MatchRequest:
        return s.MatchRequest(ours, theirs)

    def key(self, label: Token, path: c.Path) -> s.Key:
        return s.Key(self.text(label), path)

    def field_name(self, name: c.Word) -> s.FieldName:
        if not FIELD_NAME.fullmatch(name.text):
            advice = "Use small letters, digits and underscores, and start with a letter, as in zip_code."
            raise refusal(name.span, f'"{name.text[:80]}" cannot be a field\'s name. {advice}')
        return s.FieldName(name)

    def reject_draft(self, guide: Token | None, proviso: s.Proviso | None) -> s.RejectDraft:
        return s.RejectDraft(None if guide is None else self.name(guide), proviso)

    def for_each(self, rejected: Token | None, label: Token) -> s.ForEach:
        if rejected is None and label.lower() == "reason":
            return s.ForEach(c.Word("reason", span=self.span(label)))
        return s.ForEach(self.label(label), rejected is not None)

    def send(self, template: Token, proviso: s.Proviso | None) -> s.Send:
        return s.Send(self.text(template), proviso)

    def copy(self, labels: tuple[c.Word, ...], change: s.Copy | None, proviso: s.Proviso | None) -> s.Copy:
        return replace(change or s.Copy(()), labels=labels, proviso=proviso)

    def copy_with(self, element: c.Path, value: c.Word) -> s.Copy:
        return s.Copy((), _plain(element), (value,))

    def copy_swapping(self, one: c.Word, _and: Token, other: c.Word, element: c.Path) -> s.Copy:
        return s.Copy((), _plain(element), (one, other))

    def reject_others(self, code: c.Word, text: Token, proviso: s.Proviso) -> s.RejectOthers:
        return s.RejectOthers(code, self.text(text), proviso)

    def proviso(self, word: Token, element: c.Path, values: tuple[c.Word, ...]) -> s.Proviso:
        return s.Proviso(keyword(word), element, values, span=self.span(word))

    def labels(self, *tokens: Token) -> tuple[c.Word, ...]:
        return tuple(map(self.label, tokens))

    def open_note(self, text: Token) -> s.Note:
        return s.Note(self.text(text), is_open=True)

    def note(self, kind: Token, name: Token | None, text: Token | None, guard: s.Guard | None) -> s.Note:
        """Without text in quotes, it is in Markdown, on the lines under it."""
        named, is_semantic = None if name is None else self.name(name), kind.type == "SEMANTIC_NOTE"
        return s.Note(self.title(text) or "", named, is_markdown=text is None, is_semantic=is_semantic, guard=guard)

    def purpose(self, text: Token) -> s.Purpose:
        return s.Purpose(self.text(text))

    def section(self, kind: Token, name: Token, title: Token, guard: s.Guard | None) -> s.Section:
        return s.Section(self.name(name), self.text(title), "", kind.type == "CLOSING_SECTION", guard)

    def picture(self, name: Token, description: Token) -> s.Picture:
        return s.Picture(self.name(name), self.text(description), b"")

    def revision(self, version: Token | None, day: Token | None, summary: Token | None) -> s.Revision:
        if day is not None and not is_date(day):
            raise self.refusal(day, f'"{day[:40]}" is not a date. Write it as 2003-03-21, 2003-03 or 2003.')
        return s.Revision(self.title(version), None if day is None else str(day), self.title(summary))

    def example(self, title: Token, breaks: c.Word | None) -> s.Example:
        return s.Example(self.text(title), breaks)

    def given(self, key: Token, value: c.Word) -> s.Given:
        return s.Given(self.name(key), value)

    def answers(self, title: Token) -> s.Answers:
        return s.Answers(self.text(title))
