"""Turn the parser's refusal into advice that an analyst can act on."""

import re
from collections.abc import Callable, Iterable
from difflib import get_close_matches

from graybox.errors import listing, suggestion
from graybox.language.calculation_advice import calculation_advice
from graybox.language.grammar import keywords
from graybox.language.tokens import ELEMENT_REFERENCE, FIRST_WORDS

_MOST_LISTED = 9
_OPEN_TOKENS = {"WORD": "a name, a code or an element", "STRING": "text in double quotes", "$END": "nothing more"}
_PHRASES = {
    "COMMA": (",",),
    "COLON": (":",),
    "LPAR": ("(",),
    "RPAR": (")",),
    "X12": ("X12",),
    "ATTRIBUTES": ("[",),
    "_FUNCTIONAL_GROUP": (", functional group",),
    "YES_OR_NO": (", yes or no",),
    "A_DATE": (", a date",),
    "COLUMN_OF": ("the COLUMN of",),
    "CHARACTERS_OF": ("the first N characters of",),
    "AGGREGATE": ("the sum of", "the number of", "the previous"),
    "TIME_UNIT": ("days",),
    "ROUNDED": ("rounded to N decimal places",),
    "DIRECTION": ("before", "after"),
    "CLOSE_TO": ("within",),
    "BUSINESS_DAY": ("a business day",),
    "PERIOD_FROM": ("the period from",),
    "OVERLAPS": ("overlap another",),
    "REQUESTS": ("the request's",),
    "CLASS": ("capitals", "letters", "digits", "spaces"),
    "UNIT": ("characters", "digits"),
    "BOUND": ("at least", "at most"),
    "AFFIX": ("starts with", "ends with", "contains"),
    "THROUGHOUT": ("unique", "the same throughout"),
    "COMPARISON": ("the same as", "at least", "before"),
    "_MATCH_REQUEST": ("match the request by",),
    "_MATCH_ONLY": ("match only requests whose",),
    "_REJECT_LINE": ("reject with",),
    "_REJECT_OTHERS": ("reject the others with",),
    "_PROCESSING_DATE": ("the processing date",),
    "_OTHERWISE": (", otherwise",),
    "_REQUIRES": (", requires",),
    "_ONLY": (", only when",),
    "_BECAUSE": (", because",),
    "_WARNING": (", warning",),
    "_REJECT_WITH": (", reject with",),
    "A_SECTION": ("section",),
    "A_PICTURE": ("picture",),
    "_DATED": (", dated",),
    "_AND_MORE": ("and",),
    "_OR_VALUE": ("or",),
}
# What people write from habit, and what the language calls it.
_HABITS = {
    "if": "when",
    "where": "when",
    "whenever": "when",
    "else": ", otherwise",
    "=": "is",
    "==": "is",
    "!=": "is not",
    "<>": "is not",
    "<": "is less than",
    ">": "is more than",
    "<=": "is at most",
    ">=": "is at least",
    "&&": "and",
    "||": "or",
    "are": "is",
    "must": "is",
    "equals": "is",
    "mandatory": "required",
}
_MOST_WORDS_BACK, _MOST_WORDS_ON = 4, 3
_WORD_OR_TEXT = re.compile(r'"[^"]*"|[“”][^“”"]*[“”"]|[\w.*~/-]+')
_NEXT_WORD = re.compile(r"[\w.*~/-]+|[=!<>&|]+|\S")
_LABEL = r"(?i)(?:rule\s+[\w-]+\s*:\s*)?"
_SLIPS = (
    (_LABEL + r"(?:on|when|unless|if)\s", 'put the rule before its condition, as in "required on accept when ...".'),
    (
        _LABEL + r"(?:required|recommended|optional|used)\s+only\s",
        'write "required when ..., otherwise not used", or just "only when ...".',
    ),
    (
        _LABEL + r"\w+\s+(?:is\s+)?(?:required|optional|recommended|not used)\b",
        'write the element, a comma and its usage, as in "REF02, required". '
        "A usage with a condition goes on a line of its own, indented under the element.",
    ),
)


def advise(statement: str, offset: int, accepted: Iterable[str]) -> str:
    """`offset` is where the parser stopped in the statement, and `accepted` the terminals that it could take there."""
    phrases = sorted({phrase for name in accepted if name not in _OPEN_TOKENS for phrase in _phrases(name)})
    choices = [_OPEN_TOKENS[name] for name in _OPEN_TOKENS if name in accepted] + [f'"{text}"' for text in phrases]
    wanted = f" What can follow is {listing(choices)}." if 0 < len(choices) <= _MOST_LISTED else ""
    if calculation := calculation_advice(statement, offset):
        return calculation
    if not (next_word := _NEXT_WORD.search(statement, offset)):
        return f"the statement stops too soon.{wanted}"
    found = next_word[0][:40]
    if found in '"“”' and not re.search('["“”]', statement[next_word.end() :]):
        return "this quotation mark is never closed."
    if found == "[" and "]" not in statement[offset:]:
        return "this bracket is never closed."
    if found in "'‘’":
        return "put text in double quotes."
    for pattern, advice in _SLIPS:
        if re.match(pattern, statement):
            return advice
    first = statement.split()[0]
    if offset <= len(first) + 1 and not ELEMENT_REFERENCE.fullmatch(first):
        if first.lower() in _HABITS:
            return f'write "{_HABITS[first.lower()]}" in place of "{first}".'
        if first.lower() not in FIRST_WORDS and (advice := suggestion(first, FIRST_WORDS)):
            return f'no statement starts with "{first}".{advice}'
    if found.lower() in _HABITS:
        return f'write "{_HABITS[found.lower()]}" in place of "{found}".'
    shown = "this text in quotes" if found in '"“”' else f'"{found}"'
    # A misspelt "unless" has been found by `misspelling`, so a word that is like it here is meant as something else.
    nearest = suggestion(found, [phrase for phrase in phrases if len(phrase) > 1 and phrase != "unless"], most_listed=0)
    return f"{shown} does not belong here.{nearest or wanted}"


def misspelling(statement: str, offset: int, is_sound: Callable[[str], bool]) -> tuple[int, str] | None:
    """A misspelt keyword passes for a code or a name, so the parser may stop some words after it.

    The slip is the word near that place which, spelt as a keyword, makes the statement a sound one. Gives its offset.
    """
    words = [word for word in _WORD_OR_TEXT.finditer(statement) if word[0].isalpha() and word[0] == word[0].lower()]
    before = [word for word in words if word.start() <= offset + 2][-_MOST_WORDS_BACK:]
    after = [word for word in words if word.start() > offset + 2][:_MOST_WORDS_ON]
    for word in (*reversed(before), *after):
        if word[0] in _HABITS or word[0] in keywords():
            continue
        for keyword in get_close_matches(word[0][:40], keywords(), n=3, cutoff=0.7):
            if is_sound(statement[: word.start()] + keyword + statement[word.end() :]):
                return word.start(), f'"{word[0]}" is not a word of the language. Did you mean "{keyword}"?'
    return None


def _phrases(terminal: str) -> tuple[str, ...]:
    return _PHRASES.get(terminal, (terminal.strip("_").replace("_", " ").lower(),))
