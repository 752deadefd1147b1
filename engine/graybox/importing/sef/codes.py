"""The codes that a SEF file allows at each place.

    66=1:9,91,92%[1,9]+810/8///3[91{ZZ}]+810/67///3

lists all of element 66's codes. After "%", each subset is followed by its places: a set, a segment's ordinal and an
element's position. Braces hold the publisher's own codes, "*" stands for the whole list, and "-" takes codes away.
"""

import re
from typing import NamedTuple

from graybox.importing.printed import Location
from graybox.importing.sef.records import Record

_LONGEST_RANGE = 1_000
_SUBSET = re.compile(r"\[([^\[\]]*+)\]((?:\+[^+\[]*+)++)")
_RANGE = re.compile(r"(\w{0,30}?)([0-9]{1,9}|[A-Z]):\1([0-9]{1,9}|[A-Z])")


class Subset(NamedTuple):
    """One that is not `complete` allows X12's whole list besides these codes."""

    codes: list[str]
    is_complete: bool
    at: Location


def read_subsets(records: dict[str, Record]) -> dict[str, Subset]:
    """By place, as in "810/8///3"."""
    subsets: dict[str, Subset] = {}
    for value, at in records.values():
        whole, _, rest = value.partition("%")
        for inside, places in _SUBSET.findall(rest):
            subsets |= dict.fromkeys(places.strip().split("+")[1:], _subset(inside, whole, at))
    return subsets


def _subset(text: str, whole: str, at: Location) -> Subset:
    standard, _, local = text.partition("{")
    own = _expanded(local.partition("}")[0])
    if standard.startswith(("*-", "-")):
        removed = set(_expanded(standard.lstrip("*-")))
        return Subset([*(code for code in _expanded(whole) if code not in removed), *own], True, at)
    if standard.startswith("*"):
        return Subset(own, False, at)
    return Subset([*_expanded(standard), *own], True, at)


def _expanded(text: str) -> list[str]:
    """A range counts up its last digits or its last letter: "08:11", "A1:A9", "0A:0H"."""
    codes = []
    for item in filter(None, map(str.strip, text.split(","))):
        found = _RANGE.fullmatch(item)
        if not found or found[2].isdigit() != found[3].isdigit():
            codes += item.split(":")
        elif found[2].isdigit():
            numbers = range(int(found[2]), int(found[3]) + 1)[:_LONGEST_RANGE]
            codes += [found[1] + str(number).zfill(len(found[2])) for number in numbers]
        else:
            codes += [found[1] + chr(letter) for letter in range(ord(found[2]), ord(found[3]) + 1)]
    return codes
