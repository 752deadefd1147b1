"""Mend an element that was read from a scan, or own up to not being able to.

A scan's worst habit is to run an element's lines together into one cell:

    Action Code Code indicating type of action 7 Request U Reject WQ Accept

Capitals are all there is to go by: X12's names have them, its definitions have few, and a code is nothing else.
"""

import re
from collections.abc import Collection
from difflib import SequenceMatcher
from itertools import pairwise

from graybox.importing.layouts.bundled import element_name
from graybox.importing.layouts.vocabulary import SMALL_WORDS, fits, is_title
from graybox.importing.printed import Code, Element, Paragraph

_OPENER = re.compile(
    r"An?|The|This|If|When|Used?|On|For|See|Refer|Note|Will|Indicates|Identifies|Signifies|\w+:|[A-Z]{3}0\d"
)
_LEADS_ON = SMALL_WORDS | {"particular", "including", "is", "be", "+", "=", "-", "\u2013"}


def mend(element: Element, examples: Collection[str], *, torn: bool) -> bool:
    """Returns whether codes may have been lost.

    `examples` are the values that the page's examples give the element. `torn` says that the scan cut through words.
    """
    element.name, text = _name(element.name, element_name(element.number), torn=torn)
    words = f"{text} {element.definition}".split()
    end = _definition_end(words)
    element.definition, words = " ".join(words[:end]), words[end:]
    starts: list[int] = []
    for n in range(len(words)):
        # Codes are listed in order, so "PR Price Quote Number LDC Rate Subclass" has only one.
        in_order = not (starts and words[n].isalpha() and words[n] < words[starts[-1]]) or words[n] in examples
        starts += [n] if in_order and _starts_code(words, n, element, examples) else []
    unread = words[: starts[0]] if starts else words
    element.notes[:0] = [Paragraph(" ".join(unread), element.at)] if unread else []
    listed = [Code(words[n], " ".join(words[n + 1 : end]), element.at) for n, end in pairwise([*starts, len(words)])]
    element.codes[:0] = listed
    for code in element.codes:
        _part_name(code, by_capitals=code in listed)

    read = [code for code in element.codes if code.value != element.number]
    element.codes = list({code.value: code for code in read if fits(code.value, element)}.values())
    # Under free text, one code that no example bears out is more likely a page's number, or a misread reference.
    is_doubtful = element.type != "ID" and len(read) == 1 and read[0].value not in examples
    is_doubtful |= element.position > 1 and any(re.fullmatch(r"[OI]\d+", code.value) for code in read)  # or "01"?
    hides_one = torn and (unread or any(word.isupper() and fits(word, element) for word in element.definition.split()))
    return len(element.codes) < len(read) or is_doubtful or bool(hides_one and read)


def _name(text: str, known: str, *, torn: bool) -> tuple[str, str]:
    """The name, and what has run on after it."""
    if known and text.startswith(known) and (not is_title(text) or text.startswith(f"{known} {known}")):
        return known, text[len(known) :]
    if known and text != known and (torn or known in text or SequenceMatcher(None, known, text[:99]).ratio() > 0.75):
        return known, ""
    words = text.split()
    length = _title_length(words) or len(words)
    return " ".join(words[:length]), " ".join(words[length:])


def _part_name(code: Code, *, by_capitals: bool) -> None:
    words = code.name.split()
    length = _title_length(words) if by_capitals else 0
    length = length or next((n for n, word in enumerate(words) if n and _OPENER.fullmatch(word)), len(words))
    if length < len(words) and words[length - 1] not in _LEADS_ON and "(" not in words[length - 1][:1]:
        code.name = " ".join(words[:length])
        code.notes.insert(0, Paragraph(" ".join(words[length:]), code.at))


def _title_length(words: list[str]) -> int:
    """How many words make the name at the start. The last capital before a plain word starts the next sentence."""
    capital = 0
    for n, word in enumerate(words):
        if n and _OPENER.fullmatch(word):
            return n
        if not word[0].islower():
            capital = n
        elif word not in SMALL_WORDS:
            return capital
    return len(words)


def _definition_end(words: list[str]) -> int:
    depth = 0
    for n, (before, word) in enumerate(pairwise(words), 1):
        depth += before.count("(") - before.count(")")
        # A definition may name another element, as in "Product/Service ID (234)".
        cites = re.match(r"\(\d+\)", "".join(words[n + 1 : n + 2]))
        if word[0].islower() or not word[0].isalnum() or before in _LEADS_ON or depth > 0 or cites:
            continue
        if before.endswith((",", ":", ";")) or words[n + 1 : n + 2] == ["="]:
            continue
        if before[0].islower() or before[-1] in ".)" or _OPENER.fullmatch(word) or re.fullmatch(r"[A-Z0-9]+", word):
            return n
    return len(words)


def _starts_code(words: list[str], n: int, element: Element, examples: Collection[str]) -> bool:
    value, name, before = words[n], words[n + 1 : n + 13], " ".join(words[max(n - 6, 0) : n])
    if not name:
        return n == 0 and element.type == "ID" and value in examples
    if not (re.fullmatch(r"[A-Z0-9]+", value) and name[0][0].isupper() and fits(value, element)):
        return False
    if before.rpartition(" ")[2] in {*_LEADS_ON, "code"} or before.count("(") > before.count(")"):
        return False
    if element.type != "ID":
        return n == 0 and value in examples
    # "LDC Billing cycle" is a sentence, and "11 Response Signifies that" is a code with a sentence after it.
    return n == 0 or value in examples or "-" in name[0] or (_title_length(name) > 0 and not name[0].isupper())
