"""Tests of one value as regular expressions. A test that has no exact equivalent has none at all."""

import re
import string
from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from graybox.model import expressions as e
from graybox.x12 import BAD_CHARACTER, FORMATS, ElementTable

NEVER = "(?!)"
X12_CHARACTERS = frozenset(chr(code) for code in range(0x100) if not BAD_CHARACTER.match(chr(code)))

_LONGEST_CODE = 100
_MOST_CODES = 200
"""A longer list, such as that of countries, is slow to compile, and Python looks a value up in it as quickly."""


class Ends(NamedTuple):
    """The delimiters at which a value stops."""

    marks: str

    @property
    def inside(self) -> str:
        return f"[^{re.escape(self.marks)}]"

    @property
    def here(self) -> str:
        return f"(?!{self.inside})"


def one_of(codes: Iterable[str]) -> str:
    return _tree_of(frozenset(codes))


@lru_cache(maxsize=256)
def _tree_of(codes: frozenset[str]) -> str:
    """As a tree of prefixes, since an alternation is tried one branch at a time."""
    ordered = sorted({code for code in codes if len(code) <= _LONGEST_CODE})
    branches = [
        re.escape(first) + (one_of(code[1:] for code in group) if first else "")
        for first, group in groupby(ordered, key=lambda code: code[:1])
    ]
    return f"(?:{'|'.join(reversed(branches))})" if len(branches) > 1 else branches[0] if branches else NEVER


def optional(pattern: str) -> str:
    """Python's engine takes a branch much faster than a repeat."""
    return f"(?:{pattern}|)"


@lru_cache(maxsize=256)
def character_class(characters: frozenset[str]) -> str:
    """As ranges, which Python compiles several times faster than a list."""
    runs = groupby(enumerate(sorted(characters)), key=lambda pair: ord(pair[1]) - pair[0])
    spans = ([re.escape(character) for _, character in run] for _, run in runs)
    text = "".join(f"{span[0]}-{span[-1]}" if len(span) > 2 else "".join(span) for span in spans)
    return f"[{text}]" if text else NEVER


def of_type(table: ElementTable, characters: frozenset[str], ends: Ends) -> str:
    """Values that X12 accepts. One that starts with a blank may be all blanks, so it is left to the evaluator."""
    shortest, longest = max(table.min_length, 1), min(table.max_length, 10**9)  # `re` counts no higher
    size, rest = f"{{{shortest},{longest or ''}}}", f"{{{shortest - 1},{longest - 1 if longest else ''}}}"
    any_value = f"{character_class(characters - {' '})}{character_class(characters)}{rest}+" if characters else NEVER
    match table.type[:1]:
        case "D":
            lengths = [name for name in ("CCYYMMDD", "YYMMDD") if table.min_length <= len(name) <= table.max_length]
            typed = f"(?:{'|'.join(FORMATS[name] for name in lengths) or NEVER})"
            if characters.issuperset(string.digits):
                return typed
        case "T":
            typed = f"{FORMATS['HHMM']}(?:[0-5][0-9]{{1,3}}+)?"
        case "N" | "R":
            point = r"\.?" if table.type == "R" else ""
            typed = rf"(?=-?[0-9]*+{point}[0-9]*+{ends.here})-?{point}(?:[0-9]{point}){size}"
            any_value = f"{character_class(characters)}++" if characters else NEVER
            if not point and characters.issuperset(string.digits):
                return f"[0-9]{size}+"  # a negative one is rare enough to be left to the evaluator
        case _:
            return any_value
    return f"(?={typed}{ends.here}){any_value}"


def finite_values(test: e.Test) -> frozenset[str] | None:
    """If the test is just that a value is one of these."""
    match test:
        case e.OneOf(values):
            return _if_few(values)
        case e.ListedIn(lists=(codes,)):
            return _if_few(codes.by_value)
    return None


def _if_few(codes: Collection[str]) -> frozenset[str] | None:
    is_few = 0 < len(codes) <= _MOST_CODES and all(len(code) <= _LONGEST_CODE for code in codes)
    return frozenset(codes) if is_few else None


def assertion(test: e.Test, ends: Ends) -> str | None:
    """Matches nothing, at the start of a value that passes the test."""
    match test:
        case e.Junction(word, tests):
            parts = [assertion(part, ends) for part in tests]
            return None if None in parts else f"(?={('|' if word == 'or' else '').join(filter(None, parts))})"
        case e.Not(inner):
            return (pattern := assertion(inner, ends)) and f"(?!{pattern})"
        case e.Format():
            return assertion(test.test, ends)
    return (pattern := _passing(test, ends)) and f"(?={pattern})"


def _passing(test: e.Test, ends: Ends) -> str | None:
    def among(codes: Iterable[str]) -> str:
        return one_of(code for code in codes if set(code).isdisjoint(ends.marks))

    if (codes := finite_values(test)) is not None:
        return among(codes) + ends.here
    match test:
        case e.ListedIn():
            lists = [_if_few(each.by_value) for each in test.lists]
            # Codes of one length leave only one way to cut a value.
            if all(codes and len(set(map(len, codes))) == 1 for codes in lists):
                return "".join(among(codes or ()) for codes in lists) + ends.here
        case e.BuiltInFormat(name) if name in FORMATS:
            return FORMATS[name] + ends.here
        case e.HasOnly(characters):
            allowed = characters - set(ends.marks)
            return f"{character_class(allowed)}++{ends.here}" if allowed else NEVER
        case e.HasNoneOf(barred):
            return f"[^{re.escape(barred + ends.marks)}]++{ends.here}"
        case e.Length(sizes, unit):
            each = "[0-9]" if unit == "digits" else ends.inside
            return "|".join(f"{each}{{{low or 0},{'' if high is None else high}}}+{ends.here}" for low, high in sizes)
        case e.Affix(where, values) if (codes := _if_few(values)) is not None:
            return f"{f'{ends.inside}*?' * (where != 'start')}{among(codes)}{ends.here * (where == 'end')}"
    return None
