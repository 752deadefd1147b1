"""Name fields from a guide's titles. Programs depend on these names, so the rules here can never change."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

_LEFT_OUT = re.compile(r"\([^()]*\)|['’]s\b|['’&]")
_INITIALS = re.compile(r"\b(?:[a-z][-.])+[a-z]\b")
_WORD = re.compile("[a-z0-9]+")
_MOST_WORDS = 8


class Candidate(NamedTuple):
    """`label` is X12's name for the thing, such as REF*12 or N403."""

    title: str
    label: str
    pinned: str | None


def name_from(title: str) -> str:
    """For example, "Utility's D-U-N-S number (LDC)" gives utility_duns_number. Empty if the title has no word."""
    plain = unicodedata.normalize("NFKD", _LEFT_OUT.sub("", title.lower()))
    unaccented = "".join(char for char in plain if not unicodedata.combining(char))
    words = _WORD.findall(_INITIALS.sub(lambda initials: re.sub("[-.]", "", initials[0]), unaccented))
    return "_".join([word for word in words if word != "the"][:_MOST_WORDS])


def distinct_names(siblings: Sequence[Candidate], reserved: Collection[str] = ()) -> list[str]:
    """A pinned name stands. All the others that share a name get their X12 label, so that order decides nothing."""
    wanted = [sibling.pinned or _from_title(sibling) for sibling in siblings]
    counts = Counter([*wanted, *reserved])
    names, taken = [], {*reserved, *(name for name in wanted if counts[name] == 1)}
    unused_pins = {sibling.pinned for sibling in siblings if sibling.pinned} - {*reserved}
    taken |= unused_pins
    for sibling, name in zip(siblings, wanted, strict=True):
        if sibling.pinned in unused_pins:
            unused_pins.remove(name)
        elif counts[name] > 1:
            name = _unused(f"{name}_{_from_label(sibling.label)}", taken)
            taken.add(name)
        names.append(name)
    return names


def _from_title(candidate: Candidate) -> str:
    name = name_from(candidate.title)
    return name if name[:1].isalpha() else "_".join(filter(None, [_from_label(candidate.label), name]))


def _from_label(label: str) -> str:
    return "_".join(_WORD.findall(label.lower()))


def _unused(name: str, taken: Collection[str]) -> str:
    """One label can stand at several places of a loop. The later ones are numbered."""
    number, numbered = 1, name
    while numbered in taken:
        number += 1
        numbered = f"{name}_{number}"
    return numbered
