"""Build conditions from the parse tree. Each public method is named after a rule of the grammar."""

from dataclasses import replace
from typing import cast

from lark import Token

from graybox.language import conditions as c
from graybox.language.mistakes import refusal
from graybox.language.operand_builder import OperandBuilder, Parsed, as_condition, as_operand, keyword

__all__ = ["MAX_NESTING", "ConditionBuilder", "keyword"]

MAX_NESTING = 20


class ConditionBuilder(OperandBuilder):
    def condition(self, parsed: Parsed) -> c.Condition:
        return as_condition(parsed)

    def junction(self, first: Parsed, *rest: Token | Parsed) -> c.Condition:
        words = cast("tuple[Token, ...]", rest[0::2])
        for word in words:
            if word.type != words[0].type:
                advice = 'this mixes "and" with "or". Add brackets to show which comes first, as in "(a and b) or c".'
                raise self.refusal(word, advice)
        parts = cast("tuple[Parsed, ...]", (first, *rest[1::2]))
        return c.Junction(keyword(words[0]), tuple(map(as_condition, parts)), span=first.span)

    def outside(self, source: Token, text: Token) -> c.Outside:
        return c.Outside(keyword(source), self.text(text), span=self.span(source))

    def negation(self, word: Token, negated: Parsed) -> c.Not:
        return c.Not(as_condition(negated), span=self.span(word))

    def test(
        self, quantifier: tuple[c.Quantifier, bool] | None, parsed: Parsed, test: c.Test, ignoring_case: Token | None
    ) -> c.Test:
        subject, (word, earlier) = as_operand(parsed), quantifier or (None, False)
        if isinstance(subject, c.Number | c.Date) and not isinstance(test.predicate, c.Compare | c.Distance | c.Within):
            advice = f'a test starts with an element, a segment or a name, not with "{subject.text}".'
            raise refusal(subject.span, advice)
        test = self.own_test(test, ignoring_case)
        return replace(test, subject=subject, quantifier=word, earlier=earlier, span=subject.span)

    def own_test(self, test: c.Test, ignoring_case: Token | None) -> c.Test:
        return replace(test, ignores_case=True) if ignoring_case else test

    def quantifier(self, word: Token, earlier: Token | None = None) -> tuple[c.Quantifier, bool]:
        return keyword(word), earlier is not None

    def found_in(self, table: Token) -> c.FoundIn:
        return c.FoundIn(self.name(table), span=self.span(table))

    def never_reused(self, words: Token, by: c.Path | None) -> c.NeverReused:
        return c.NeverReused(by, span=self.span(words))

    def is_(self, negation: Token | None, predicate: c.Predicate) -> c.Test:
        return c.Test(None, predicate, negated=negation is not None, span=predicate.span)

    def does(self, predicate: c.Predicate) -> c.Test:
        return c.Test(None, predicate, span=predicate.span)

    has = does

    def does_not(self, predicate: c.Predicate) -> c.Test:
        return c.Test(None, predicate, negated=True, span=predicate.span)

    def sent(self) -> c.Sent:
        return c.Sent(span=self.start)

    def one_of(self, values: tuple[c.Word, ...]) -> c.OneOf:
        return c.OneOf(values, span=values[0].span)

    def listed_in(self, *lists: Token) -> c.ListedIn:
        return c.ListedIn(tuple(map(self.name, lists)), span=self.span(lists[0]))

    def written_as(self, name: Token) -> c.WrittenAs:
        return c.WrittenAs(self.word(name), span=self.span(name))

    def compare(self, operator: Token, other: Parsed) -> c.Compare:
        return c.Compare(keyword(operator), as_operand(other), span=self.span(operator))

    def distance(self, amount: Token, unit: Token, direction: Token, other: Parsed) -> c.Distance:
        duration = self.duration(self.reference(amount), unit)
        return c.Distance(None, duration, keyword(direction), as_operand(other), span=duration.span)

    def bounded_distance(self, bound: Token, duration: Parsed, direction: Token, other: Parsed) -> c.Distance:
        operator, kind = c.COMPARISONS[keyword(bound)]
        if kind != "number" or operator == "=" or not isinstance(duration, c.Duration):
            raise self.refusal(direction, f'write this as in "is at most 3 days {keyword(direction)} BGN03".')
        return c.Distance(keyword(bound), duration, keyword(direction), as_operand(other), span=self.span(bound))

    def within(self, word: Token, tolerance: Parsed, other: Parsed) -> c.Within:
        return c.Within(as_operand(tolerance), as_operand(other), span=self.span(word))

    def business_day(self, words: Token) -> c.BusinessDay:
        return c.BusinessDay(span=self.span(words))

    def overlaps(self, words: Token, within: c.Path | None, same: c.Operand | None) -> c.Overlaps:
        return c.Overlaps(within, same, span=self.span(words))

    def throughout(self, relation: Token, within: c.Path | None) -> c.Throughout:
        return c.Throughout(keyword(relation).removesuffix(" throughout"), within, span=self.span(relation))

    def has_only(self, *allowed: Token) -> c.HasOnly:
        classes = tuple(keyword(token) for token in allowed if token.type == "CLASS")
        characters = "".join(self.text(token) for token in allowed if token.type == "STRING")
        if not (classes or characters):
            raise self.refusal(allowed[0], "name at least one character.")
        return c.HasOnly(classes, characters, span=self.span(allowed[0]))

    def has_none_of(self, characters: Token) -> c.HasNoneOf:
        if not self.text(characters):
            raise self.refusal(characters, "name at least one character.")
        return c.HasNoneOf(self.text(characters), span=self.span(characters))

    def length(self, *parts: tuple[int | None, int | None] | Token) -> c.Length:
        unit = cast("Token", parts[-1])
        sizes = tuple(part for part in parts if isinstance(part, tuple))
        return c.Length(sizes, keyword(unit).removesuffix("s") + "s", span=self.span(unit))

    def exact_size(self, first: Token, last: Token | None) -> tuple[int, int]:
        shortest, longest = self.whole_number(first), self.whole_number(last or first)
        if longest < shortest:
            raise self.refusal(first, f"put the smaller number first: {longest} to {shortest}.")
        return shortest, longest

    def bounded_size(self, bound: Token, size: Token) -> tuple[int | None, int | None]:
        return (self.whole_number(size), None) if keyword(bound) == "at least" else (None, self.whole_number(size))

    def has_condition(self, condition: c.Condition) -> c.Has:
        return c.Has(condition, span=condition.span)

    def affix(self, verb: Token, values: tuple[c.Word, ...]) -> c.Affix:
        return c.Affix(keyword(verb).split()[0].removesuffix("s"), values, span=self.span(verb))

    def matches(self, pattern: Token) -> c.Matches:
        return c.Matches(self.text(pattern), span=self.span(pattern))

    def passes(self, function: Token) -> c.Passes:
        return c.Passes(self.name(function), span=self.span(function))

    def values(self, *values: c.Word) -> tuple[c.Word, ...]:
        return values

    def value(self, token: Token) -> c.Word:
        if token.type == "WORD" and token.endswith("."):
            raise self.refusal(token, f'"{token}" ends with a full stop. Remove it, or put the value in quotes.')
        if not (word := self.word(token)).text:
            raise self.refusal(
                token, 'there is nothing between these quotes. To test for absence, write "is not sent".'
            )
        return word
