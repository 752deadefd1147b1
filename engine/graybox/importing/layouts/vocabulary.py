"""The words and marks that both layouts print, and what they mean."""

import re

from graybox.importing.printed import Area, Element, Repeat, Requirement, Usage

SEGMENT_ID = r"[A-Z][A-Z0-9]{1,2}"
ENVELOPE = ("ISA", "GS", "GE", "IEA", "TA1")
DASH = r"[-\u2013\u2014]"
SMALL_WORDS = frozenset("a an and as at by for from in into of on or per the this to vs with".split())  # noqa: SIM905

_USAGES: dict[Usage, str] = {
    "not used": r"not ?used|n/u|nu\b|unused|do not use",
    "not recommended": r"not ?rec[a-z]*\.?|n/r|nr\b",
    "must use": r"must(?: ?use)?|m/u|mu\b|mandatory|required|req\b\.?|>>|m\b",
    "recommended": r"rec(?:omm[a-z]*)?\b\.?|r\b",
    "conditional": r"cond(?:itional)?\b\.?|dep(?:endent)?\b\.?|situational|[cd]\b",
    "used": r"used|optional|opt\b\.?|may use|o\b",
}
USAGE = "(?i:" + "|".join(_USAGES.values()) + ")"
_USAGE_PATTERNS = {usage: re.compile(pattern, re.IGNORECASE) for usage, pattern in _USAGES.items()}
# A scan reads the letter O as a zero.
_REQUIREMENTS: dict[str, Requirement] = {"M": "M", "O": "O", "0": "O", "X": "X", "C": "X"}
_AREAS: dict[str, Area] = {"head": "heading", "deta": "detail", "summ": "summary", "trai": "summary"}


def usage_of(text: str) -> Usage | None:
    """By the first words, so that "Not used by Acme" is "not used"."""
    return next((usage for usage, pattern in _USAGE_PATTERNS.items() if pattern.match(text.strip())), None)


def is_usage(text: str) -> bool:
    return re.fullmatch(USAGE, text) is not None


def requirement_of(text: str | None) -> Requirement | None:
    return _REQUIREMENTS.get((text or "")[:1])


def area_of(text: str) -> Area | None:
    return _AREAS.get(text.strip()[:4].lower())


def repeat_of(text: str | None) -> Repeat | None:
    found = re.match(r"\s*(> ?1|\d{1,3}(?:,\d{3}){1,2}|\d{1,9})\b", text or "")
    if not found:
        return None
    return ">1" if found[1].startswith(">") else int(found[1].replace(",", ""))


def is_title(text: str) -> bool:
    """Whether all words but the small ones start with a capital, as in the names that X12 gives."""
    return not any(word[0].islower() and word.strip(",)") not in SMALL_WORDS for word in text.split())


def broken(label: str) -> str:
    """A pattern for a label that a scan may have broken across cells, as in "Sy ntax Notes"."""
    return " ?".join(label.replace(" ", ""))


def fits(value: str, element: Element) -> bool:
    """Whether a code has a length that the element allows, even one whose lengths are printed back to front."""
    least, most = sorted((element.min or 1, element.max or 3))
    return least <= len(value) <= most
