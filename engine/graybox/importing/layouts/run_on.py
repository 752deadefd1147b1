"""Take apart an element whose lines a scan ran together into one cell:

    Action Code Code indicating type of action 7 Request U Reject WQ Accept

Capitals are all there is to go by: X12's names have them, its definitions have few, and a code is nothing else.
"""

import re
from collections.abc import Collection
from difflib import SequenceMatcher
from itertools import pairwise

from graybox.importing.layouts.bundled import element_name
from graybox.importing.layouts.vocabulary import SMALL_WORDS, is_title
from graybox.importing.printed import Code, Element, Paragraph

_OPENERS = {"A", "An", "The", "This", "If", "When", "Used", "Use", "On", "For", "See", "Refer", "Note", "Will"}
_LEADS_ON = SMALL_WORDS | {"particular", "including", "is", "code", "be", "+", "=", "-", "\u2013"}


def take_apart(element: Element, examples: Collection[str]) -> None:
    """Splits what the element has for a name. `examples` are the values that the page's examples give it."""
    element.name, text = _name(element.name, element_name(element.number))
    words = text.split()
    end = _definition_end(words)
    element.definition, words = " ".join(words[:end]), words[end:]
    starts = [n for n in range(len(words) - 1) if _starts_code(words, n, element, examples)]
    _note(words[: starts[0]] if starts else words, element, element)
    for start, end in pairwise([*starts, len(words)]):
        value, *rest = words[start:end]
        length = _title_length(rest) or len(rest)
        element.codes.append(Code(value, " ".join(rest[:length]), element.at))
        _note(rest[length:], element.codes[-1], element)


def _note(words: list[str], owner: Element | Code, element: Element) -> None:
    if words:
        owner.notes.append(Paragraph(" ".join(words), element.at))


def _name(text: str, known: str) -> tuple[str, str]:
    if known and text.startswith(known) and not is_title(text):
        return known, text[len(known) :]
    if known and SequenceMatcher(None, known, text[:100]).ratio() > 0.75:
        return known, ""  # broken in the middle of a word
    words = text.split()
    length = _title_length(words) or len(words)
    return " ".join(words[:length]), " ".join(words[length:])


def _title_length(words: list[str]) -> int:
    """How many words make the name at the start. The last capital before a plain word starts the next sentence."""
    capital = 0
    for n, word in enumerate(words):
        if n and (word in _OPENERS or word.endswith(":")):
            return n
        if not word[0].islower():
            capital = n
        elif word not in SMALL_WORDS:
            # In "Entity to accept", the small word comes after the sentence's first.
            return capital
    return len(words)


def _definition_end(words: list[str]) -> int:
    for n, (before, word) in enumerate(pairwise(words), 1):
        if word[0].islower() or not word[0].isalnum() or before in _LEADS_ON or before.count("(") > before.count(")"):
            continue
        if before[0].islower() or before[-1] in ".)" or word in _OPENERS or re.fullmatch(r"[A-Z0-9]+|\w+:", word):
            return n
    return len(words)


def _starts_code(words: list[str], n: int, element: Element, examples: Collection[str]) -> bool:
    value, name = words[n], words[n + 1 :][:12]
    if not re.fullmatch(r"[A-Z0-9]+", value) or not name[0][0].isupper() or (n and words[n - 1] in _LEADS_ON):
        return False
    if element.type != "ID":
        return n == 0 and value in examples
    fits = (element.min or 0) <= len(value) <= (element.max or 0)
    # "LDC Billing cycle" is a sentence, and "11 Response Signifies that" is a code with a sentence after it.
    return fits and (value in examples or (_title_length(name) > 0 and not name[0].isupper()) or "-" in name[0])
