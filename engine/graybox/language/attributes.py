"""X12's attributes of a segment or an element, which stand in square brackets as a printed guide gives them."""

import re
from typing import Any

from graybox.language.mistakes import Span, refusal
from graybox.language.statements import ElementAttributes, SegmentAttributes

_AREAS = ("heading", "detail", "summary")
ELEMENT_TYPES = ("AN", "ID", "DT", "TM", "R", "B", "N", *(f"N{places}" for places in range(10)))

_MAX_USE = r"max\s*(?P<max_use>>\s*1|[0-9]{1,9})"
_SYNTAX = r"syntax(?P<syntax>(?:\s+\w+)+)"
_SEGMENT_ITEM = re.compile(
    rf"(?:(?P<area>{'|'.join(_AREAS)})|(?P<position>[0-9]{{1,6}})|(?P<requirement>[MO])|{_MAX_USE}|{_SYNTAX}"
    r"|qualifier\s+(?P<qualifier>[A-Z][A-Z0-9]{1,2}[0-9]{2}))(?:[\s,]+|$)",
    re.IGNORECASE,
)
_ELEMENT_ITEM = re.compile(
    rf"(?:(?P<lengths>[0-9]{{1,20}}\s*/\s*[0-9]{{1,20}})|(?P<type>{'|'.join(ELEMENT_TYPES)})|(?P<requirement>[MOX])"
    rf"|(?P<number>[A-Z]?[0-9]{{1,4}})|{_MAX_USE}|{_SYNTAX})(?:[\s,]+|$)",
    re.IGNORECASE,
)
_NOTE = re.compile(r"[PRCEL](?:0[1-9]|[1-9][0-9]){2,}")
_LONGEST_MINIMUM = 1000
_SEGMENT_EXAMPLE = "[heading 050, O, max 12, syntax R0203]"
_ELEMENT_EXAMPLE = "[373 M DT 8/8]"


def read_segment_attributes(text: str, span: Span) -> SegmentAttributes:
    """`text` is what stands between the brackets."""
    items = _items(text, span, _SEGMENT_ITEM, _SEGMENT_EXAMPLE)
    if "area" in items:
        items["area"] = items["area"].lower()
    return SegmentAttributes(**items, span=span)


def read_element_attributes(text: str, span: Span) -> ElementAttributes:
    items = _items(text, span, _ELEMENT_ITEM, _ELEMENT_EXAMPLE)
    if lengths := items.pop("lengths", None):
        shortest, longest = map(int, lengths.split("/"))
        if not 0 < shortest <= longest:
            raise refusal(span, f'"{lengths}" cannot be. Give the shortest length, from 1, and then the longest.')
        if shortest > _LONGEST_MINIMUM:
            raise refusal(span, f"the shortest length can be at most {_LONGEST_MINIMUM:,}.")
        items |= {"min_length": shortest, "max_length": longest}
    return ElementAttributes(**items, span=span)


def _items(text: str, span: Span, item: re.Pattern[str], example: str) -> dict[str, Any]:
    items: dict[str, Any] = {}
    text, start = text.strip(), 0
    while start < len(text):
        if not (match := item.match(text, start)) or match.lastgroup is None:
            found = text[start:].split(",")[0][:40]
            raise refusal(span, f'"{found}" is not one of X12\'s attributes. Write them as in {example}.')
        if match.lastgroup in items:
            raise refusal(span, f'"{match[0].strip(", ")}" says again what these brackets have said. Keep one.')
        items[match.lastgroup], start = match[match.lastgroup].upper(), match.end()
    if not items:
        raise refusal(span, f"these brackets are empty. Write X12's attributes in them, as in {example}.")
    if "max_use" in items:
        items["max_use"] = ">1" if ">" in items["max_use"] else int(items["max_use"])
        if not items["max_use"]:
            raise refusal(span, '"max" is at least 1. Write "not used" for what may not be sent.')
    items["syntax"] = tuple(dict.fromkeys(items.get("syntax", "").split()))
    for code in (code for code in items["syntax"] if not _NOTE.fullmatch(code)):
        raise refusal(span, f'"{code[:40]}" is not a syntax note. Write P, R, C, L or E and positions, as in P0304.')
    return items


def attributes_text(attributes: SegmentAttributes | ElementAttributes) -> str:
    """Without the brackets."""
    if isinstance(attributes, SegmentAttributes):
        first = [_spaced(attributes.area, attributes.position), attributes.requirement]
        qualifier = attributes.qualifier and f"qualifier {attributes.qualifier}"
    else:
        lengths = f"{attributes.min_length}/{attributes.max_length}" if attributes.max_length else None
        first, qualifier = [_spaced(attributes.number, attributes.requirement, attributes.type, lengths)], None
    max_use = f"max {attributes.max_use}" if attributes.max_use else None
    syntax = _spaced("syntax", *attributes.syntax) if attributes.syntax else None
    return ", ".join(filter(None, [*first, max_use, qualifier, syntax]))


def _spaced(*words: str | None) -> str:
    return " ".join(filter(None, words))
