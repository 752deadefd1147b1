"""Build conditions from the parse tree. Each public method is named after a rule of the grammar."""

from dataclasses import replace
from typing import Any, cast

from lark import Token

from graybox.language import conditions as c
from graybox.language.mistakes import refusal
from graybox.language.tokens import NAME, TokenReader

MAX_NESTING = 20


def keyword(token: Token) -> Any:  # noqa: ANN401 - the grammar has already narrowed it to a Literal
    return " ".join(token.lower().split())


class ConditionBuilder(TokenReader):
    def condition(self, first: c.Condition, *rest: Token | c.Condition) -> c.Condition:
        words = cast("tuple[Token, ...]", rest[0::2])
        for word in words:
            if word.type != words[0].type:
                advice = 'this mixes "and" with "or". Add brackets to show which comes first, as in "(a and b) or c".'
                raise self.refusal(word, advice)
        parts = cast("tuple[c.Condition, ...]", (first, *rest[1::2]))
        return c.Junction(keyword(words[0]), parts, span=first.span)

    def named(self, token: Token) -> c.Name:
        if not NAME.fullmatch(token):
            raise self.refusal(token, f'say what holds of "{token}", as in "{token} is sent".')
        return c.Name(self.name(token).text, span=self.span(token))

    def outside(self, source: Token, text: Token) -> c.Outside:
        return c.Outside(keyword(source), self.text(text), span=self.span(source))

    def negation(self, word: Token, condition: c.Condition) -> c.Not:
        return c.Not(condition, span=self.span(word))

    def test(self, *parts: Any) -> c.Test:  # noqa: ANN401
        *leading, test = parts
        if not leading:
            return cast("c.Test", test)
        subject = leading[-1]
        if isinstance(subject, c.Number):
            raise refusal(
                subject.span, f'a test starts with an element, a segment or a name, not with "{subject.text}".'
            )
        quantifier, earlier = leading[0] if len(leading) == 2 else (None, False)
        return replace(cast("c.Test", test), subject=subject, quantifier=quantifier, earlier=earlier, span=subject.span)

    def quantifier(self, word: Token, earlier: Token | None = None) -> tuple[c.Quantifier, bool]:
        return keyword(word), earlier is not None

    def reference(self, *tokens: Token) -> c.Operand:
        return self.operand(tokens[-1], in_request=len(tokens) == 2)

    def path(self, token: Token) -> c.Path:
        return self.steps(token)

    def joined(self, *parts: c.Operand) -> c.Joined:
        for part in parts:
            if not isinstance(part, c.Path):
                raise refusal(part.span, 'only elements can be joined with "followed by".')
        return c.Joined(cast("tuple[c.Path, ...]", parts), span=parts[0].span)

    def count(self, counted: c.Operand) -> c.Count:
        if not isinstance(counted, c.Path | c.Name):
            raise refusal(counted.span, 'a segment, a loop or a term must follow "number of".')
        return c.Count(counted, span=counted.span)

    def lookup(self, words: Token, key: c.Operand, table: Token) -> c.Lookup:
        if not isinstance(key, c.Path | c.Name):
            raise refusal(key.span, "a row is looked up by an element or a term.")
        column = c.Word(words.split()[1].lower(), span=self.span(words))
        return c.Lookup(column, key, self.name(table), span=self.span(words))

    def prefix(self, words: Token, whole: c.Operand) -> c.Prefix:
        if not isinstance(whole, c.Path | c.Name | c.Lookup) or not int(words.split()[2]):
            raise self.refusal(words, 'write this as in "the first 5 characters of N403".')
        return c.Prefix(int(words.split()[2]), whole, span=self.span(words))

    def found_in(self, table: Token) -> c.FoundIn:
        return c.FoundIn(self.name(table), span=self.span(table))

    def never_reused(self, words: Token, by: c.Path | None) -> c.NeverReused:
        return c.NeverReused(by, span=self.span(words))

    def processing_date(self) -> c.ProcessingDate:
        return c.ProcessingDate(span=self.start)

    def shifted(self, date: c.Operand, sign: Token, days: Token) -> c.Shifted:
        if not isinstance(date, c.Path | c.ProcessingDate):
            raise refusal(date.span, "days can be added only to an element or to the processing date.")
        return c.Shifted(date, self.whole_number(days) * (1 if sign.type == "PLUS" else -1), span=date.span)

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

    def compare(self, operator: Token, other: c.Operand) -> c.Compare:
        return c.Compare(keyword(operator), other, span=self.span(operator))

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
