"""Read codes as an analyst types them, and test for them in a rule."""

import re
from collections.abc import Iterable, Sequence

from django import forms

from graybox.language import MAX_CODES_IN_RANGE, quote
from graybox.language import conditions as c
from graybox.language import statements as s
from graybox_guides.authoring.forms.fields import LineField

_MOST_SPELLED_OUT = 12
_CODE = r'"(?:[^"]|"")++"|[^\s,;"]++'
_ITEM = re.compile(rf"({_CODE})(?: to ({_CODE}))?(?: ?[,;] ?(?:or (?!or ))?| or |$)", re.IGNORECASE)
_NUMBER = re.compile("[0-9]{1,9}")


class CodesField(LineField):
    """Gives a `Code` for each code or range in a list such as: A, B or 01 to 09."""

    def clean(self, value: object) -> list[s.Code]:
        text, codes = super().clean(value).replace("“", '"').replace("”", '"'), []
        while text:
            if not (item := _ITEM.match(text)):
                raise forms.ValidationError("Put commas between codes, and quotes around a code that holds a space.")
            first, last = (word and _unquoted(word) for word in item.groups())
            if last and not _is_range(first, last):
                raise forms.ValidationError(
                    f"{first} to {last} is not a range. Give two numbers of equal length, such as 01 to 99, that run "
                    f"upward over at most {MAX_CODES_IN_RANGE:,} codes."
                )
            codes.append(s.Code((c.Word(first),), last=c.Word(last) if last else None))
            text = text[item.end() :]
        return codes


def as_typed(values: Iterable[c.Word]) -> str:
    return ", ".join(quote(word.text) if re.search(r'[\s,;"]', word.text) else word.text for word in values)


def codes_tested_by(condition: c.Condition) -> str | None:
    """The reverse of `is_one_of`, as an analyst types them. None for a condition of another shape."""
    match condition:
        case c.Test(predicate=c.OneOf(values)):
            return as_typed(values)
        case c.Junction(
            "and",
            (
                c.Test(predicate=c.Length()),
                c.Test(predicate=c.Compare("at least", c.Number(first))),
                c.Test(predicate=c.Compare("at most", c.Number(last))),
            ),
        ):
            return f"{first} to {last}"
        case c.Junction("or", alternatives):
            parts = [part for part in map(codes_tested_by, alternatives) if part]
            return ", ".join(parts) if len(parts) == len(alternatives) else None
    return None


def is_one_of(subject: c.Path | None, codes: Sequence[s.Code]) -> c.Condition:
    """A short range is spelled out. A long one is tested by its length and its bounds, to keep the sentence short."""
    long_ranges = [code for code in codes if code.last and len(code.expanded()) > _MOST_SPELLED_OUT]
    values = dict.fromkeys(c.Word(value) for code in codes if code not in long_ranges for value in code.expanded())
    tests: list[c.Condition] = [c.Test(subject, c.OneOf(tuple(values)))] if values else []
    for code in long_ranges:
        first, *_, last = code.expanded()
        bounds = c.Compare("at least", c.Number(first)), c.Compare("at most", c.Number(last))
        length = c.Length(((len(first), len(first)),), "digits")
        tests.append(c.Junction("and", tuple(c.Test(subject, predicate) for predicate in (length, *bounds))))
    return tests[0] if len(tests) == 1 else c.Junction("or", tuple(tests))


def _unquoted(word: str) -> str:
    return word[1:-1].replace('""', '"') if word.startswith('"') else word


def _is_range(first: str, last: str) -> bool:
    are_numbers = _NUMBER.fullmatch(first) and _NUMBER.fullmatch(last) and len(first) == len(last)
    return bool(are_numbers and 0 < int(last) - int(first) < MAX_CODES_IN_RANGE)
