"""Turn a gray box's "if REF02 = A13" into a condition of the guide language, where it is exact."""

import re

from graybox.language import GuideError, Word, condition_text
from graybox.language import conditions as c
from graybox.model import Scope

REFERENCE = r"[A-Z][A-Z0-9]{1,2}[0-9]{2}"
LABEL = r"[A-Z][A-Z0-9]{1,2} ?[*~] ?[A-Z0-9]{1,3}"
CODE = r"[\"“”'‘’]?[A-Z0-9]{1,20}[\"“”'‘’]?"

_SUBJECT = rf"(?i:(?:the )?(?:value (?:of|in) )?(?:the )?)(?P<subject>{LABEL}(?:[ .]{REFERENCE})?|{REFERENCE})"
_NAMED_CODE = rf"{CODE}(?: \([^()]*\))?"
_HAS_CODE = re.compile(
    rf"{_SUBJECT}(?: ?= ?| (?i:is (?P<negated>not )?(?:equal to )?|equals |contains |has )"
    rf"(?i:(?:the |a )?(?:code|value)(?: of)? )?)(?P<codes>{_NAMED_CODE}(?:(?:,? or |, ?){_NAMED_CODE})*)"
)
_IS_SENT = re.compile(
    rf"{_SUBJECT}(?i:(?: segment| loop)? (?:is|was) (?P<negated>not )?(?:present|sent|used|provided|populated))"
)
_JOINT = re.compile(rf",? (and|or) (?=(?:the )?(?:{LABEL}|{REFERENCE})\b)")


def read_condition(words: str, scope: Scope) -> str | None:
    """None unless every word is accounted for, and names things that the guide has. `scope` is where it is judged."""
    first, *rest = _JOINT.split(words)
    joints, tests = set(rest[0::2]), [_test(clause, scope) for clause in (first, *rest[1::2])]
    if len(joints) > 1 or None in tests:
        return None
    return f" {joints.pop() if joints else ''} ".join(filter(None, tests))


def codes_in(words: str) -> list[str]:
    """The codes of a list such as `"A13" (Other) or "API"`."""
    return re.findall(r"\b[A-Z0-9]+\b", re.sub(r"\([^()]*\)", "", words))


def one_of(codes: list[str]) -> str:
    """As the language writes them after "is", with quotes where a code needs them."""
    return condition_text(c.Test(None, c.OneOf(tuple(map(Word, codes))))).removeprefix("is ")


def is_one_of(subject: str, codes: list[str]) -> str:
    return f"{subject} is {one_of(codes)}"


def find(path: str, scope: Scope) -> Scope | None:
    try:
        return scope.at(scope.routes(c.Path(tuple(path.split("."))))[0])
    except GuideError:
        return None


def neighbour(scope: Scope, step: int) -> Scope | None:
    """The element so many positions on, if the guide lists it."""
    reference = scope.own_element()
    wanted = f"{reference[:-2]}{int(reference[-2:]) + step:02}"
    return next((each for each in scope.elements() if each.own_element() == wanted), None)


def _by_reference(clause: str, scope: Scope) -> str:
    """As in "time is sent", where just one element of the segment is called Time."""
    name, verb, rest = clause.partition(" is ")
    name = name.lower().removeprefix("the ").removeprefix("a ")
    named = [reference for reference, each in scope.node.elements.items() if each.title.lower() == name]
    return named[0] + verb + rest if scope.element and len(named) == 1 else clause


def _test(words: str, scope: Scope) -> str | None:
    clause = _by_reference(words, scope)
    if not (found := _HAS_CODE.fullmatch(clause) or _IS_SENT.fullmatch(clause)):
        return None
    path = re.sub(" ?[*~] ?", "*", found["subject"]).replace(" ", ".")
    if not (subject := find(path, scope)):
        return None
    verb = "is not" if found["negated"] else "is"
    if found.re is _IS_SENT:
        return f"{path} {verb} sent"
    codes = codes_in(found["codes"])
    if not subject.element:  # "REF*BLT = LDC" means the one element that has that code
        holders = [name for name, each in subject.node.elements.items() if set(codes) <= set(each.codes.by_value)]
        return f"{path}.{holders[0]} {verb} {one_of(codes)}" if len(holders) == 1 else None
    listed = subject.element.codes.by_value
    return f"{path} {verb} {one_of(codes)}" if not listed or set(codes) <= set(listed) else None
