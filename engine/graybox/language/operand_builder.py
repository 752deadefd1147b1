"""Build operands from the parse tree. Each public method is named after a rule of the grammar."""

import re
from dataclasses import replace
from typing import Any, cast

from lark import Token

from graybox.language import conditions as c
from graybox.language.condition_formatter import operand_text
from graybox.language.mistakes import refusal
from graybox.language.tokens import TokenReader

MAX_OPERANDS = 100
"""In one run of "plus" and "minus", or of "times" and "divided by"."""

Parsed = c.Condition | c.Operand
"""The grammar takes either in brackets, and wherever a name could be one or the other."""

_DATE = re.compile(r"[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}")
_ENVELOPE_ELEMENT = re.compile(r"(?:ISA\.)?(ISA[0-9]{2})|(?:GS\.)?(GS[0-9]{2})")


def keyword(token: Token) -> Any:  # noqa: ANN401 - the grammar has already narrowed it to a Literal
    return " ".join(token.lower().split())


def as_condition(parsed: Parsed) -> c.Condition:
    if isinstance(parsed, c.Condition):
        return parsed
    if any(isinstance(node, c.Aggregate) and node.where for node in c.walk(parsed)):
        advice = '"where" takes all that follows it. End it with brackets: "(the number of X where ...) is at most 1".'
        raise refusal(parsed.span, advice)
    text = operand_text(parsed)
    example = "is sent" if isinstance(parsed, c.Path | c.Number | c.EnvelopeElement) else "is at most ..."
    raise refusal(parsed.span, f'say what holds of "{text}", as in "{text} {example}".')


def as_operand(parsed: Parsed) -> c.Operand:
    if isinstance(parsed, c.Operand):
        return parsed
    raise refusal(parsed.span, "an element, a number or a calculation belongs in these brackets, not a condition.")


class OperandBuilder(TokenReader):
    def reference(self, *tokens: Token) -> c.Operand:
        token, in_request = tokens[-1], len(tokens) == 2
        if not in_request and _DATE.fullmatch(token):
            return c.Date(str(token), span=self.span(token))
        if envelope := _ENVELOPE_ELEMENT.fullmatch(token):
            if in_request:
                raise self.refusal(token, "a rule can read this transaction's envelope, but not the request's.")
            return c.EnvelopeElement(envelope[1] or envelope[2], span=self.span(token))
        return self.operand(token, in_request)

    def path(self, token: Token) -> c.Path:
        return self.steps(token)

    def processing_date(self) -> c.ProcessingDate:
        return c.ProcessingDate(span=self.start)

    def joined(self, *parts: Parsed) -> c.Joined:
        return c.Joined(tuple(map(as_operand, parts)), span=parts[0].span)

    def lookup(self, words: Token, key: Parsed, table: Token) -> c.Lookup:
        if isinstance(key, c.Number | c.Date):
            raise refusal(key.span, "a row is looked up by an element or a term.")
        column = c.Word(words.split()[1].lower(), span=self.span(words))
        return c.Lookup(column, as_operand(key), self.name(table), span=self.span(words))

    def characters(self, words: Token, whole: Parsed) -> c.Characters:
        _, end, length, *_ = keyword(words).split()
        if isinstance(whole, c.Number | c.Date) or not int(length):
            raise self.refusal(words, f'write this as in "the {end} 5 characters of N403".')
        return c.Characters(end, int(length), as_operand(whole), span=self.span(words))

    def addition(self, *parts: Parsed | Token) -> c.Arithmetic:
        operands = tuple(map(as_operand, cast("tuple[Parsed, ...]", parts[0::2])))
        operators = cast("tuple[Token, ...]", parts[1::2])
        if len(operands) > MAX_OPERANDS:
            raise self.refusal(operators[MAX_OPERANDS - 1], f"a calculation has at most {MAX_OPERANDS} operands.")
        return c.Arithmetic(operands, tuple(map(keyword, operators)), span=operands[0].span)

    product = addition

    def sum_of_products(self, first: Parsed, *rest: Parsed | Token) -> c.Aggregate:
        """In `the sum of A times B where C`, the "where" shows how far the sum reaches."""
        *factors, where = rest
        if not (isinstance(first, c.Aggregate) and first.function == "sum") or first.where or first.same:
            advice = '"where" follows a sum or a count. Bracket what is added up: "the sum of (A times B) where ...".'
            raise refusal(first.span, advice)
        return replace(first, of=self.product(first.of, *factors), where=cast("c.Condition", where))

    def rounded(self, number: Parsed, words: Token) -> c.Rounded:
        _, direction, *rest = keyword(words).split()
        places = next((int(word) for word in rest if word.isdigit()), 0)
        return c.Rounded(as_operand(number), places, "nearest" if direction == "to" else direction, span=number.span)

    def duration(self, amount: Parsed, unit: Token) -> c.Duration:
        singular = keyword(unit).removeprefix("calendar ").removesuffix("s")
        return c.Duration(as_operand(amount), singular, span=amount.span)

    def moment(self, day: Parsed, time: Parsed, zone: c.Operand | Token | None) -> c.Moment:
        named = self.word(zone) if isinstance(zone, Token) else zone
        return c.Moment(as_operand(day), as_operand(time), named, span=day.span)

    def aggregate(self, words: Token, of: Parsed, same: c.Operand | None, where: c.Condition | None) -> c.Aggregate:
        function = keyword(words).removeprefix("the ").removesuffix(" of")
        if isinstance(of, c.Number | c.Date):
            wanted = "a segment, a loop or a term" if function == "number" else "an element"
            raise refusal(of.span, f'{wanted} must follow "{keyword(words).removeprefix("the ")}".')
        return c.Aggregate(function, as_operand(of), same, where, span=self.span(words))

    def same(self, parsed: Parsed) -> c.Operand:
        return as_operand(parsed)

    def where(self, parsed: Parsed) -> c.Condition:
        return as_condition(parsed)

    def period(self, words: Token, start: Parsed, connector: Token, end: Parsed) -> c.Period:
        return c.Period(as_operand(start), as_operand(end), connector.type == "THROUGH", span=self.span(words))
