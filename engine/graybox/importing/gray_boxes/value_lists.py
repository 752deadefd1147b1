"""Find the codes that a gray box lists in prose: "When REF01 is BLT, valid values for REF02 are: LDC - ..."."""

import re
from typing import NamedTuple

from graybox.importing.gray_boxes.conditions import CODE, REFERENCE, codes_in
from graybox.importing.printed import Code, Paragraph

_OPENING = re.compile(
    rf"(?:(?:When|If) (?P<qualifier>{REFERENCE}) (?:is|=) (?P<values>{CODE}(?:(?:,? or |, ){CODE}){{0,40}}),? )?"
    rf"(?:[Tt]he )?[Vv]alid (?:values|codes)(?: (?:for|in|of) (?P<element>{REFERENCE}))?(?: are:?|:)(?= |$)"
)
_ITEM = re.compile(r"(?:^|(?<= ))(?:[-•·] )?([A-Z0-9]{1,12}) ?(?:[-\u2013\u2014=] |= ?)")
_BARE_ITEM = re.compile(r"[-•·] ([A-Z0-9]{1,12}) ")
_ASIDE = re.compile(r" (?=(?:NOTE|Note):)")
_OPEN_LIST = re.compile(
    r"\b(?:codes? (?:that are )?not listed|other (?:codes|values) (?:may|can)|not limited to|not (?:an? )?(?:complete"
    r"|exhaustive)|any (?:other )?valid (?:code|value)|partial list"
    r"|(?:some|examples?) of the (?:valid )?(?:codes|values))\b",
    re.IGNORECASE,
)
_FOR_SERVICES = re.compile(r"Used? when requesting the following(?: services)?: ", re.IGNORECASE)
_RANGE = re.compile(r"([0-9]{1,3}) ?(?:[-\u2013]|to|through) ?([0-9]{1,3})\b")


class ValueList(NamedTuple):
    """The codes hold when `qualifier` has one of `values`, or always."""

    opening: Paragraph
    qualifier: str | None
    values: list[str]
    codes: list[Code]

    def as_words(self) -> Paragraph:
        listed = "; ".join(f"{code.value} - {code.name}" for code in self.codes)
        return Paragraph(f"{self.opening.text} {listed}", self.opening.at, self.opening.label)


def take_value_lists(paragraphs: list[Paragraph], reference: str) -> tuple[list[ValueList], list[Paragraph]]:
    """The lists for that element, and the paragraphs that remain."""
    lists: list[ValueList] = []
    rest: list[Paragraph] = []
    waiting = paragraphs[::-1]
    while waiting:
        paragraph = waiting.pop()
        found = _OPENING.search(paragraph.text)
        before = paragraph.text[: found.start()].strip() if found else ""
        if not found or found["element"] not in (None, reference) or before[-1:] not in ("", ".", ")"):
            rest.append(paragraph)
            continue
        own = paragraph.text[found.end() :].strip()
        items = [Paragraph(own, paragraph.at, paragraph.label)] * bool(own)
        taken = 0
        while taken < len(waiting) and _codes(waiting[-1 - taken])[0]:
            taken += 1
        read = [_codes(item) for item in (*items, *waiting[::-1][:taken])]
        following = waiting[-1 - taken].text if taken < len(waiting) else ""
        # A next line that starts like a code may be one in another form, and then the list would be short.
        if not read or not all(codes for codes, _ in read) or re.match(r"(?:- )?[A-Z0-9]{1,12}(?: [A-Z]|$)", following):
            rest.append(paragraph)
            continue
        del waiting[len(waiting) - taken :]
        opening = Paragraph(found[0], paragraph.at, paragraph.label)
        codes = [code for codes, _ in read for code in codes]
        lists.append(ValueList(opening, found["qualifier"], codes_in(found["values"] or ""), codes))
        rest += [Paragraph(words, paragraph.at, paragraph.label) for words in (before, *(r for _, r in read)) if words]
    return lists, rest


def services_in(sentence: str) -> list[str]:
    """The codes in "Used when requesting the following services: CE - Generation SR - Special Read"."""
    opening = _FOR_SERVICES.match(sentence)
    return _ITEM.findall(sentence[opening.end() :]) if opening else []


def allows_other_codes(text: str) -> bool:
    """As in "For country codes not listed, refer to ISO 3166"."""
    return bool(_OPEN_LIST.search(text))


def builds_values(text: str) -> bool:
    """Whether the codes are parts of a value, as in "a combination of the following"."""
    return "combination of" in text.lower()


def code_range(text: str) -> tuple[str, str] | None:
    """The ends of a range that stands among an element's codes, as in "11 - 99 More priorities"."""
    found = _RANGE.match(text)
    return (found[1], found[2]) if found and len(found[1]) == len(found[2]) and found[1] < found[2] else None


def _codes(paragraph: Paragraph) -> tuple[list[Code], str]:
    """The codes of a paragraph that starts with one, and any note that follows them."""
    text, *asides = _ASIDE.split(paragraph.text, maxsplit=1)
    items = list(_ITEM.finditer(text))
    if not items or items[0].start():
        items = [bare] if (bare := _BARE_ITEM.match(text)) else []
    ends = [*(item.start() for item in items[1:]), len(text)]
    codes = [
        Code(item[1], text[item.end() : end].strip(), paragraph.at) for item, end in zip(items, ends, strict=False)
    ]
    return codes, "".join(asides)
