"""Advice for a calculation that is written in other words than the language's, or that the language lacks."""

import re

_TEXT = re.compile(r'"[^"]*"|[“”][^“”"]*[“”"]')
_REACH = 30
"""Characters. A strange word passes for a name, so the parser may stop this much after it."""

_ADVICE = {
    r"average|mean\s+of": 'the language has no average. Write "the sum of X divided by the number of X".',
    r"percent|per\s+cent|[0-9]*\s*%": 'the language has no percentages. For 5 percent of X, write "X times 0.05".',
    r"absolute|abs\s*\(": 'the language has no absolute value. To allow for either sign, write "is within 5 of 0".',
    r"square\s+root|squared|sqrt|power\s+of|logarithm|median|remainder|modulo|mod|divisible|multiple\s+of": (
        'the language has no such operation. It has "plus", "minus", "times", "divided by" and "rounded to". '
        'A plugin can add a test of one value, for "passes".'
    ),
    r"the\s+next": 'the language cannot look ahead. Turn the rule around, and write "the previous".',
    r"is\s+(?:not\s+)?between": 'write "is at least A and is at most B" or, of dates, "is on or after A and ...".',
    r"total\s+of|sum\s*\(|adds?\s+up\s+to": 'write "is equal to the sum of X".',
    r"count\s+of|count\s*\(": 'write "the number of X".',
    r"max(?:imum)?|highest|greatest|biggest": 'write "the largest X", or "is at most".',
    r"min(?:imum)?|lowest": 'write "the smallest X", or "is at least".',
    r"difference|less(?!\s+than)|(?<=\s)[-\u2212](?=\s)": 'write "A minus B".',
    r"\+": 'write "A plus B".',
    r"multiplied|product\s+of|(?<=\s)[*\xd7x](?=\s)": 'write "A times B".',
    r"(?<=\s)[/÷](?=\s)": 'write "A divided by B".',
    r"rounded\s+(?:\w+\s+){2,5}?(?:plus|minus|times|divided)": (
        '"rounded" takes all that is before it. To go on, use brackets: "(A rounded to 2 decimal places) plus B".'
    ),
    r"round(?:ed)?(?!\s+(?:\w+\s+)?to\s+(?:a\s+whole|[0-9]{1,2}\s+(?:decimal|place)))|truncated": (
        'write "X rounded to 2 decimal places", or "rounded up" or "rounded down".'
    ),
    r"working\s+days?|weekdays?": 'write "3 business days", or "is a business day".',
    r"seconds?": 'the shortest unit of time is "minutes".',
    r"today": 'write "the processing date".',
    r"\$[0-9.]*|[0-9]{1,3}(?:,[0-9]{3})+": "write a number in plain digits, as in 1250.00.",
    r"is\s+(?:not\s+)?(?:the\s+(?:sum|number|largest|smallest|first|last|previous)|\(|(?!equal\s)[\w.*]+\s+(?:plus|minus|times|divided))": (  # noqa: E501
        'after "is" come codes. Compare with a calculation by "is equal to", or with text by "is the same as".'
    ),
    r"(?:plus|minus|times|by)\s+[\w.*]+\s+where": (
        '"where" follows a sum or a count. Bracket what is added up: "the sum of (A times B) where ...".'
    ),
}


def calculation_advice(statement: str, offset: int) -> str | None:
    """`offset` is where the parser stopped."""
    words = _TEXT.sub(lambda text: '"' * len(text[0]), statement)
    start = max(offset - _REACH, 0)
    for pattern, advice in _ADVICE.items():
        for match in re.compile(rf"(?:(?<![\w.-])|(?=\W))(?:{pattern})(?:(?![\w-])|(?<=\W))").finditer(words, start):
            if match.start() <= offset:
                return advice
    return None
