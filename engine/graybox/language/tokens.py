"""Read the grammar's two open tokens, WORD and STRING, as the names, paths, numbers and text that they stand for."""

from __future__ import annotations

import re
from datetime import date
from typing import TYPE_CHECKING

from graybox.language.conditions import ELEMENT_REFERENCE as ELEMENT_REFERENCE
from graybox.language.conditions import Name, Number, Path, Word
from graybox.language.mistakes import GuideError, Span, refusal

if TYPE_CHECKING:
    from lark import Token

SEGMENT_LABEL = re.compile(r"[A-Z][A-Z0-9]{1,2}(?:\*[A-Za-z0-9]+)?(?:@[a-z0-9]+)?")
NAME = re.compile(r"[a-z][a-z0-9]*(?:-[a-z0-9]+)*")
_NUMBER = re.compile(r"-?(?:[0-9]{1,30}(?:\.[0-9]{1,30})?|\.[0-9]{1,30})")
_WRAP = re.compile(r"[^\S\n]*+\n\s*+")
_LONGEST_NAME = 80
_MOST_STEPS = 8
MAX_CODES_IN_RANGE = 10_000

FIRST_WORDS = (
    *("guide", "library", "amend", "version", "market", "source", "notice", "extends", "transaction", "chosen"),
    *(
        "context",
        "value",
        "group",
        "codes",
        "code",
        "table",
        "column",
        "format",
        "main",
        "situation",
        "term",
        "part",
        "include",
    ),
    *(
        "loop",
        "segment",
        "parent",
        "remove",
        "rule",
        "required",
        "recommended",
        "optional",
        "only",
        "syntax",
        "reject",
        "waive",
    ),
    *("match", "key", "field", "note", "open", "example", "given", "answers", "send", "copy"),
    *("publisher", "contact", "logo", "revision", "section", "closing", "picture", "purpose", "semantic"),
)

# As names, these would be read as keywords.
RESERVED = frozenset(
    """and or not any every no earlier is has on when unless fact history only required recommended optional syntax
    sent unique among before after contain contains match matches pass passes does otherwise warning""".split()  # noqa: SIM905
)


def is_date(text: str) -> bool:
    """A year, perhaps with its month and day."""
    try:
        date.fromisoformat(f"{text}-01-01"[:10])
    except ValueError:
        return False
    return bool(re.fullmatch("[0-9]{4}(-[0-9]{2}){0,2}", text))


class TokenReader:
    """Knows where the statement being read stands in its guide."""

    def __init__(self, origin: str, line: int, column: int) -> None:
        self._origin, self._line, self._column = origin, line, column
        self.start = Span(origin, line, column, line, column)

    def position(self, line: int, column: int) -> tuple[int, int]:
        return self._line + line - 1, column + (self._column - 1 if line == 1 else 0)

    def offset(self, statement: str, span: Span) -> int:
        """Of the span's start in the statement's text."""
        lines_before = statement.split("\n")[: span.line - self._line]
        return sum(len(line) + 1 for line in lines_before) + span.column - (1 if lines_before else self._column)

    def span(self, token: Token) -> Span:
        start = self.position(token.line or 1, token.column or 1)
        return Span(self._origin, *start, *self.position(token.end_line or 1, token.end_column or 1))

    def refusal(self, token: Token, advice: str) -> GuideError:
        return refusal(self.span(token), advice)

    def word(self, token: Token) -> Word:
        is_quoted = token.type == "STRING"
        return Word(self.text(token) if is_quoted else str(token), span=self.span(token), is_quoted=is_quoted)

    @staticmethod
    def text(token: Token) -> str:
        inner = token[1:-1]
        return _WRAP.sub(" ", inner.replace('""', '"') if token[0] == '"' else inner)

    def title(self, token: Token | None) -> str | None:
        return None if token is None else self.text(token)

    def name(self, token: Token) -> Word:
        if not NAME.fullmatch(token) or len(token) > _LONGEST_NAME:
            advice = f'"{token[:_LONGEST_NAME]}" cannot be a name. Use small letters, digits and hyphens.'
            raise self.refusal(token, advice)
        if token in RESERVED:
            raise self.refusal(token, f'"{token}" is a word of the language, so it cannot be a name.')
        return self.word(token)

    def whole_number(self, token: Token) -> int:
        if not re.fullmatch("[0-9]{1,9}", token):
            raise self.refusal(token, f'a whole number belongs here, not "{token}".')
        return int(token)

    def label(self, token: Token) -> Word:
        label = token.replace("~", "*")
        if not SEGMENT_LABEL.fullmatch(label):
            if SEGMENT_LABEL.fullmatch(label.partition("@")[0]):
                raise self.refusal(token, 'a tag has small letters and digits, as in "SAC@summary".')
            advice = f'"{token}" is not a segment. Write its id in capitals, with any qualifier: "N3" or "REF*Q5".'
            raise self.refusal(token, advice)
        return Word(label, span=self.span(token))

    def steps(self, token: Token, in_request: bool = False) -> Path:
        steps = tuple(token.replace("~", "*").split("."))
        if not all(steps):
            raise self.refusal(token, f'"{token}" has a stray full stop. A rule does not end with one.')
        if len(steps) > _MOST_STEPS:
            raise self.refusal(token, f"a path has at most {_MOST_STEPS} steps.")
        return Path(steps, in_request, span=self.span(token))

    def operand(self, token: Token, in_request: bool) -> Path | Name | Number:
        if _NUMBER.fullmatch(token) and not in_request:
            return Number(str(token), span=self.span(token))
        if NAME.fullmatch(token) and not in_request:
            return Name(self.name(token).text, span=self.span(token))
        return self.steps(token, in_request)
