"""Write conditions, and the values in them, as text that parses to the same conditions."""

import re
from collections.abc import Iterable
from typing import assert_never

from graybox.errors import listing
from graybox.language import conditions as c
from graybox.language.operand_formatter import OperandFormatter, quote
from graybox.language.tokens import RESERVED

__all__ = ["bracketed", "code_text", "condition_text", "length_text", "operand_text", "quote", "values_text"]

_PLAIN_VALUE = re.compile(r"[A-Za-z0-9](?:[A-Za-z0-9./-]*[A-Za-z0-9])?")


def condition_text(condition: c.Condition) -> str:
    match condition:
        case c.Name(text):
            return text
        case c.Outside(source, text):
            return f"{source} {quote(text)}"
        case c.Not(inner):
            return f"not {bracketed(inner)}"
        case c.Junction(word, parts):
            texts = [bracketed(part) for part in parts]
            for index, (part, following) in enumerate(zip(parts, parts[1:], strict=False)):  # noqa: RUF007
                # "X is A or name" would read as two values.
                if word == "or" and isinstance(following, c.Name) and not isinstance(part, c.Name | c.Junction):
                    texts[index] = f"({texts[index]})"
            return f" {word} ".join(texts)
        case c.Test(subject, predicate, negated, quantifier, earlier, ignores_case):
            words = [quantifier, earlier and "earlier", subject and operand_text(subject)]
            words += [_predicate(predicate, negated), ignores_case and "ignoring case"]
            return " ".join(word for word in words if word)
    assert_never(condition)


def bracketed(condition: c.Condition) -> str:
    text = condition_text(condition)
    return f"({text})" if isinstance(condition, c.Junction) else text


_OPERANDS = OperandFormatter(condition_text)
operand_text = _OPERANDS.text


def _predicate(predicate: c.Predicate, negated: bool) -> str:  # noqa: C901 - one case for each kind
    be = "is not" if negated else "is"

    def verb(plain: str, third_person: str) -> str:
        return f"does not {plain}" if negated else third_person

    match predicate:
        case c.Sent():
            return f"{be} sent"
        case c.OneOf(values):
            return f"{be} {values_text(values)}"
        case c.ListedIn(lists):
            names = " followed by ".join(name.text for name in lists)
            return f"{be} {'listed in' if len(lists) == 1 else 'made of'} {names}"
        case c.WrittenAs(name):
            return f"{be} written as {name.text}"
        case c.Compare(operator, other):
            return f"{be} {operator} {operand_text(other)}"
        case c.Distance(bound, duration, direction, other):
            return f"{be} {f'{bound} ' if bound else ''}{operand_text(duration)} {direction} {operand_text(other)}"
        case c.Within(tolerance, other):
            return f"{be} within {operand_text(tolerance)} of {operand_text(other)}"
        case c.BusinessDay():
            return f"{be} a business day"
        case c.Overlaps(within, same):
            return f"{verb('overlap', 'overlaps')} another{f' within {within}' if within else ''}{_OPERANDS.same(same)}"
        case c.Throughout(relation, within):
            return f"{be} {relation}{' throughout' * (relation != 'unique')}{f' within {within}' if within else ''}"
        case c.FoundIn(table):
            return f"{be} found in {table.text}"
        case c.NeverReused(by):
            return f"{be} never reused{f' by {by}' if by else ''}"
        case c.HasOnly(classes, characters):
            return f"has only {listing([*classes, *([quote(characters)] if characters else [])], 'and')}"
        case c.HasNoneOf(characters):
            return f"has none of {quote(characters)}"
        case c.Length():
            return f"has {length_text(predicate)}"
        case c.Has(condition):
            return f"has ({condition_text(condition)})"
        case c.Affix(where, values):
            return f"{verb(where, f'{where}s')}{' with' * (where != 'contain')} {values_text(values)}"
        case c.Matches(pattern):
            return f"{verb('match', 'matches')} {quote(pattern)}"
        case c.Passes(function):
            return f"{verb('pass', 'passes')} {function.text}"
    assert_never(predicate)


def length_text(length: c.Length) -> str:
    def size(shortest: int | None, longest: int | None) -> str:
        if shortest is None or longest is None:
            return f"at most {longest}" if shortest is None else f"at least {shortest}"
        return str(shortest) if shortest == longest else f"{shortest} to {longest}"

    sizes = listing(size(*pair) for pair in length.sizes)
    return f"{sizes} {length.unit.removesuffix('s') if sizes.split()[-1] == '1' else length.unit}"


def values_text(values: Iterable[c.Word]) -> str:
    """After "is", a code that spells a keyword needs quotes. The author's own quotes say that no element is meant."""
    return listing(
        quote(word.text) if word.is_quoted or word.text.lower() in RESERVED else code_text(word) for word in values
    )


def code_text(word: c.Word) -> str:
    return (
        word.text if _PLAIN_VALUE.fullmatch(word.text.replace("*", "", 1)) and word.text[0] != "*" else quote(word.text)
    )
