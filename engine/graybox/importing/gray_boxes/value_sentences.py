"""Read the stock sentences about an element's value: its characters, its length, its format, that it is unique."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from graybox.importing.gray_boxes.conditions import CODE, REFERENCE, codes_in, neighbour, one_of
from graybox.importing.gray_boxes.sentences import LONGEST_STOCK_SENTENCE, without_box_label
from graybox.language import BUILT_IN_FORMATS, listing
from graybox.model import Scope

NUMBERS = {word: at for at, word in enumerate("one two three four five six seven eight nine ten".split(), start=1)}  # noqa: SIM905
NUMBER = rf"(?:[0-9]{{1,4}}|{'|'.join(NUMBERS)})"

_SUBJECT = r"(?:note(?: that|:) )?(?:(?P<subject>[\w'’/+ -]{1,50}?) )??"
_MUST = r"(?:(?P<should>should)|must|will|shall|may(?= only)|can(?= only))"
_CLASSES = {
    r"upper[- ]?case (?:letters|alpha(?:betic)?(?: characters)?)|capital letters": ["capitals"],
    r"upper[- ]?case alpha-?numerics?(?: characters)?": ["capitals", "digits"],
    r"letters|alpha(?:betic)?(?: characters)?": ["letters"],
    r"digits|numbers|numerics?(?: characters| digits| values)?": ["digits"],
    r"alpha-?numerics?(?: characters)?": ["letters", "digits"],
    r"spaces": ["spaces"],
}
_CLASS = rf"(?:{'|'.join(_CLASSES)})(?: \([A0] ?(?:to|through|[-\u2013]) ?[Z9]\))?"
_CLASS_LIST = rf"(?P<classes>{_CLASS}(?:(?:,? (?:and|or|and/or) |, ){_CLASS})*)"
_UNIT = r"(?P<unit>characters?|digits?|positions?|bytes?)(?: long| in length)?"
_FORMAT = rf"(?-i:(?P<format>{'|'.join(name for name in BUILT_IN_FORMATS if name.isupper())}|HHMMSS))"
_AT_MOST = r"(?:no more than|at most|up to|a maximum of|not? (?:longer|greater) than)"
_SIZES = (
    rf"(?:(?:exactly )?(?P<exact>{NUMBER}(?:(?:,? or |, ){NUMBER})*)"
    rf"|(?:between |at least |a minimum of |from )?(?P<low>{NUMBER})"
    rf"(?: (?:and|but) {_AT_MOST} | to |-|(?<=[0-9a-z]) and )(?P<high>{NUMBER})"
    rf"|{_AT_MOST} (?P<most>{NUMBER})|(?:at least|a minimum of) (?P<least>{NUMBER}))"
)


def _patterns(*patterns: str) -> list[re.Pattern[str]]:
    return [re.compile(pattern, re.IGNORECASE) for pattern in patterns]


_CHARACTERS = _patterns(
    rf"{_SUBJECT}{_MUST} (?:only (?:contain|include|be)|(?:contain|include|be|consist of) only) {_CLASS_LIST}",
    rf"{_SUBJECT}{_MUST} be (?:all )?(?P<classes>numeric|digits)(?: only)?",
    rf"(?:use |send )?only {_CLASS_LIST}(?: (?:are |is )?(?:allowed|permitted|accepted|valid))?",
    rf"{_CLASS_LIST} only",
)
_LENGTHS = _patterns(
    rf"{_SUBJECT}(?:length )?{_MUST} (?:always )?(?:be|have|contain) {_SIZES} {_UNIT}",
    rf"only {_SIZES} {_UNIT}(?: (?:are |is )?(?:allowed|permitted|accepted|valid))?",
    rf"{_SUBJECT}(?:(?:is |are )?limited to|(?:must|may|shall|can) ?not exceed) (?P<most>{NUMBER}) {_UNIT}",
    rf"max(?:imum|\.)?(?: field)?(?: length)?(?: of| is|:| =)? (?P<most>{NUMBER}) {_UNIT}",
)
_FORMATS = _patterns(
    rf"(?:{_SUBJECT}{_MUST} be )?(?:in |formatted as |expressed as )?(?:the )?{_FORMAT}(?: format)?",
    rf"(?:{_SUBJECT}{_MUST} be in the |(?:the |date |time )?)format(?: is|:| =| of)? {_FORMAT}",
)
_NO_PUNCTUATION = _patterns(
    rf"(?:note that )?punctuation \(spaces[^()]*\)(?: and special characters)? {_MUST} be (?:excluded|removed|omitted)",
)
_UNIQUE = _patterns(
    rf"{_SUBJECT}{_MUST} be unique (?:(?P<ever>over (?:all )?time)|(?:with)?in (?:the|this|a) transaction(?: set)?)",
    r"(?:this is )?an? unique [\w. ]{0,30}number for each line item(?: \(LIN\))? within this transaction(?: set)?",
)
_REFERS_TO_REQUEST = _patterns(
    rf"(?:if used, )?(?:refers to|echoes|must match) the (?-i:(?P<theirs>{REFERENCE}))[\w ]{{0,30}}"
    r" (?:of|from|in|on) the (?:original )?request(?: transaction)?"
)
_LISTED_CODE = re.compile(r"(?:^|(?<=[a-z;.] ))([A-Z0-9]{1,6}) (?:[-\u2013=] )?[A-Z][a-z]")
_CONSTANT = _patterns(
    rf"{_SUBJECT}(?:{_MUST} (?:always )?(?:be|equal)|(?:is )?always)(?: (?:set|equal) to)?"
    rf"(?: (?:a |the )?value(?: of)?)? (?-i:(?P<codes>{CODE}(?:(?:,? or |, ){CODE})*))"
)
# Any other word in a subject, unless the page's titles have it, may narrow it: "Canadian postal codes".
_GENERAL_WORDS = frozenset(
    "the this these it its all value number field element data length code id transaction reference account meter zip"  # noqa: SIM905
    " phone telephone name date amount".split()
)
_LOOSENS = re.compile(
    r"[0-9][ -](?:digit|character|position)|\b(?:except|unless|may (?:also )?(?:contain|include|have)|allowed)\b", re.I
)


class ValueRule(NamedTuple):
    """`topic` is a word for the rule's name. One that is not `certain` is only ever suggested."""

    element: Scope
    test: str
    topic: str
    is_warning: bool = False
    is_certain: bool = True

    def rule(self, situation: str = "", condition: str = "") -> str:
        guards = f" on {situation}" * bool(situation) + f" when {condition}" * bool(condition)
        return self.test + guards + ", warning" * self.is_warning


def read_value_rule(sentence: str, scope: Scope) -> ValueRule | None:
    """In a segment's gray box, such a sentence is about the element that it names, or the only one without codes."""
    words = without_box_label(sentence).rstrip(".! ")
    if len(words) > LONGEST_STOCK_SENTENCE:
        return None
    for topic, found, test in _readings(words):
        subject = found.groupdict().get("subject") or ""
        if (element := _element(subject, scope)) and element.element:
            is_certain = _is_whole(subject, element) and _suits(topic, element)
            if topic == "value" and element.element.table.type == "R" and test[3:].isdigit():
                test = f"is equal to {test[3:]}"
            return ValueRule(element, test, topic, bool(found.groupdict().get("should")), is_certain)
    return None


def may_loosen(sentence: str) -> bool:
    """Whether a sentence that is no rule may be an exception to a rule about the characters or the length."""
    return bool(_LOOSENS.search(sentence))


def number(word: str) -> int:
    return NUMBERS.get(word.lower()) or int(word)


def _readings(words: str) -> Iterator[tuple[str, re.Match[str], str]]:
    def match(patterns: list[re.Pattern[str]]) -> re.Match[str] | None:
        return next(filter(None, (pattern.fullmatch(words) for pattern in patterns)), None)

    if found := match(_CHARACTERS):
        yield "characters", found, f"has only {listing(_classes(found['classes']), 'and')}"
    if found := match(_NO_PUNCTUATION):
        yield "punctuation", found, "has only letters and digits"
    if found := match(_LENGTHS):
        yield "length", found, f"has {_sizes(found)} {'digits' if 'digit' in found['unit'].lower() else 'characters'}"
    if found := match(_FORMATS):
        name = found["format"]
        yield "format", found, f"is written as {name}" if name in BUILT_IN_FORMATS else f"has {len(name)} digits"
    if found := match(_UNIQUE):
        yield "unique", found, "is never reused" if found.groupdict().get("ever") else "is unique"
    if found := match(_REFERS_TO_REQUEST):
        yield "request", found, f"is the same as the request's {found['theirs']}"
    if (found := _LISTED_CODE.match(words)) and len(codes := [*dict.fromkeys(_LISTED_CODE.findall(words))]) > 1:
        yield "codes", found, f"is {one_of(codes)}"
    if found := match(_CONSTANT):
        yield "value", found, f"is {one_of(codes_in(found['codes']))}"


def _classes(words: str) -> list[str]:
    names = re.split(r",? (?:and|or|and/or) |, ", re.sub(r" \([^()]*\)", "", words.lower()))
    found = (kinds for name in names for pattern, kinds in _CLASSES.items() if re.fullmatch(pattern, name))
    return list(dict.fromkeys(kind for kinds in found for kind in kinds))


def _sizes(found: re.Match[str]) -> str:
    sizes = {name: words for name, words in found.groupdict().items() if words}
    if "exact" in sizes:
        return listing(str(number(word)) for word in re.findall(NUMBER, sizes["exact"], re.IGNORECASE))
    if "low" in sizes:
        return f"{number(sizes['low'])} to {number(sizes['high'])}"
    return f"at most {number(sizes['most'])}" if "most" in sizes else f"at least {number(sizes['least'])}"


def _element(subject: str, scope: Scope) -> Scope | None:
    if named := re.findall(rf"\b{REFERENCE}\b", subject):
        return next((each for each in scope.elements() if [each.own_element()] == named), None)
    if scope.element:
        return scope
    free = [each for each in scope.elements() if each.element and not each.element.codes.entries]
    return free[0] if len(free) == 1 else None


def _is_whole(subject: str, element: Scope) -> bool:
    """Whether these words mean every value of the element."""
    node = element.node
    qualifier = node.elements.get(node.qualifier_reference) if node.qualifier else None
    names = [node.title, node.elements[element.own_element()].title, element.own_element()]
    names += [code.title or "" for code in qualifier.codes.entries] if qualifier else []
    known = {word.removesuffix("s") for word in (*_GENERAL_WORDS, *re.findall(r"\w+", " ".join(names).lower()))}
    return all(word.lower().removesuffix("s") in known or word.endswith("ID") for word in subject.split())


def _suits(topic: str, element: Scope) -> bool:
    """Whether nothing in the tables casts doubt on such a rule."""
    assert element.element
    table = element.element.table
    if topic in ("request", "codes"):
        return False  # which request, and where one code's name ends, is for the analyst to see
    if topic == "value":
        return not element.element.codes.entries and table.type in ("ID", "AN", "R")
    if topic in ("characters", "punctuation") and table.type not in ("ID", "AN"):
        return False  # a number may have a sign and a point
    # After a qualifier of several codes, as for a telephone or an e-mail address, it may be about just one of them.
    before = qualifier.element if (qualifier := neighbour(element, -1)) else None
    return topic == "unique" or not before or "qualifier" not in before.title.lower() or len(before.codes.by_value) < 2
