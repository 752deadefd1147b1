"""Read the stock sentences that say whether to send something: "Required if REF02 = A13, otherwise not used"."""

import re
from typing import NamedTuple

from graybox.importing.gray_boxes.conditions import (
    CODE,
    LABEL,
    REFERENCE,
    codes_in,
    is_one_of,
    neighbour,
    read_condition,
)
from graybox.importing.gray_boxes.sentences import A_CASE_WHERE, LONGEST_STOCK_SENTENCE, slug, without_box_label
from graybox.language import quote
from graybox.language import statements as s
from graybox.model import Scope

_SENT = "(?:sent|used|provided|present|populated|included|returned)"
_WORDS: dict[str, s.UsageWord] = {
    rf"not used|not applicable|n/a|not allowed|do not (?:use|send)|(?:must|shall|will|may) not be {_SENT}": "not used",
    rf"(?:always )?required|mandatory|must use|(?:must|shall) (?:always )?be {_SENT}": "required",
    rf"recommended|advised|should be {_SENT}": "recommended",
    rf"optional|not required|may be {_SENT}|(?:(?:will|must) (?:only )?be )?(?:only )?(?:used|sent)": "optional",
}
_USAGE = "|".join(_WORDS)
_NAMES = rf"(?:{LABEL}|{REFERENCE})(?:(?:,? and |, ){REFERENCE})*"
_SUBJECT = (
    r"(?:(?:this (?:data )?(?:segment|element|field|loop)|it"
    rf"|(?:[\w ]{{1,40}} \()?(?:the |at least one )?(?-i:(?P<names>{_NAMES}))\)?"
    r"(?: segment| element| loop)?) (?:is |are )?)?"
)
_SENTENCE = re.compile(
    rf"{_SUBJECT}(?P<early_only>only )?(?P<word>{_USAGE})(?P<only> only)?"
    r"(?:,? (?P<joint>if|when|whenever|where|unless|on|for|in|by) (?P<condition>.+?))??"
    rf"(?: ?[,;.]? (?:otherwise|else),? (?:(?:it is|they are|this \w+ is) )?(?P<otherwise>{_USAGE}))?",
    re.IGNORECASE,
)
_OPENING_CONDITION = re.compile(r"(?:if|when|unless) ", re.IGNORECASE)
_CLAUSE_BREAK = re.compile(r",? then |, ")
_ECHO = re.compile(
    r"(?:echo(?:ed)?(?: back)?|(?:required|return(?:ed)?)(?: on (?:the )?response)? if (?:it was )?"
    rf"(?:{_SENT}|received) (?:on|in) (?:the )?(?:original )?request)",
    re.IGNORECASE,
)
_REQUIRED_EXCEPT = re.compile(
    r"required(?:[;,] not used by| for all [\w'’ ]{1,30} (?:but|except)(?: for)?) (?P<party>.+)", re.IGNORECASE
)
_EVERYWHERE = re.compile(r"(?:all|every|each) (?:[0-9]{3} )?transactions?(?: sets?)?|all cases", re.IGNORECASE)
_QUALIFIES = re.compile(
    rf"\b(?:not (?:be )?(?:{_SENT}|required|supported|needed|necessary|send|use|apply|applicable)|optional|conditional"
    rf"|except|unless|omit(?:ted)?|left (?:out|blank)|only (?:{_SENT}|for|if|when|by|on|applies)"
    rf"|(?:{_SENT}|required) only|only(?=\W*$)|required (?:if|when|for|on|in)"
    r"|(?:if|when|where) (?:available|applicable|known))\b",
    re.IGNORECASE,
)
_PERMITS = re.compile(rf"\b(?:optional|required|(?:may|can|must|should)(?: also)? be {_SENT}|except|unless)\b", re.I)
_IS_SELF = re.compile(
    rf"(?:^|[,;:(\u2013-]|\b(?:but|segment|element|field|loop|it|(?-i:{LABEL}|{REFERENCE})))"
    r" ?(?:(?:is|are|also|only|always|still|will|be) )*$",
    re.IGNORECASE,
)
_EXPLAINED_IN = re.compile(
    rf"(?:(?:an? )?(?:text |additional )*(?:explanation|description|text) (?:is )?required|requires (?:an? )?(?:text )?"
    rf"explanation|(?P<hint>see (?:the )?explanation)) (?:in )?(?:the )?(?-i:(?P<names>{REFERENCE}))",
    re.IGNORECASE,
)
_CODES_NEED_IT = re.compile(
    rf"codes? (?-i:(?P<codes>{CODE}(?:(?:,? and |,? or |, ){CODE})*)) requires? (?:an? )?(?:text )?explanation"
    r" in this (?:element|field)",
    re.IGNORECASE,
)
_ABOUT_ITSELF = re.compile(r"\b(?:it|they|this|applicable|available|known|needed|necessary)\b", re.IGNORECASE)
_FACTS = {"on": "this is on", "for": "this is for", "in": "this is in", "by": "the trading partner is"}


class Usage(NamedTuple):
    """What one sentence says. One that is not `certain` is only ever suggested.

    `condition` is in the guide language: at worst a `fact`, in the sentence's words. `label` holds the words after
    "on" or "for", which may name a situation and then stand in the condition's place.
    """

    word: s.UsageWord
    condition: str = ""
    is_negated: bool = False
    otherwise: s.UsageWord | None = None
    label: str = ""
    is_certain: bool = True
    is_vague: bool = False
    """It ends in "for ...", "in ..." or "by ...", which may or may not be a condition."""
    question: str = ""
    """The title of the open situation that the condition names, if it does."""

    @property
    def is_plain(self) -> bool:
        return not (self.condition or self.label)

    def rule(self, situations: str = "", frame: str = "") -> str:
        """`frame` is a further condition, which "otherwise" stays within."""
        guard = f" {'unless' if self.is_negated else 'when'} {self.condition}" * bool(self.condition)
        if frame and self.otherwise:
            situations = f"({situations}) and ({frame})" if situations else frame
        elif frame:
            guard = f" when {frame}{guard}"
        on = f" on {situations}" * bool(situations)
        if (self.word, self.otherwise) == ("optional", "not used") and not (on and guard):
            return f"only{on}{guard}"
        return f"{self.word}{on}{guard}" + f", otherwise {self.otherwise}" * bool(self.otherwise and (on or guard))


def read_usage(sentence: str, scope: Scope) -> tuple[list[Scope], Usage] | None:
    """The places that the sentence is about, and what it says of them. It stands in the gray box of `scope`."""
    words = without_box_label(sentence).rstrip(".! ")
    if len(words) > LONGEST_STOCK_SENTENCE:
        return None
    if _ECHO.fullmatch(words):
        own = scope.element.reference if scope.element else scope.node.label
        return [scope], Usage("required", f"the request's {own} is sent", is_certain=False)
    if (found := _EXPLAINED_IN.fullmatch(words)) and (subjects := _subjects(found["names"], scope)):
        return subjects, Usage("required", is_certain=not found["hint"])
    if scope.element and (found := _CODES_NEED_IT.fullmatch(words)):
        before = neighbour(scope, -1)
        condition = before and read_condition(is_one_of(before.own_element(), codes_in(found["codes"])), scope)
        return ([scope], Usage("required", condition)) if condition else None
    if found := _REQUIRED_EXCEPT.fullmatch(words):
        fact = quote(f"the trading partner is {found['party']}")
        return [scope], Usage("required", f"fact {fact}", is_negated=True, is_certain=False)
    if not (found := _match(words)) or not (subjects := _subjects(found["names"], scope)):
        return None
    word, joint, condition = _word(found["word"]), (found["joint"] or "").lower(), found["condition"] or ""
    otherwise = _word(found["otherwise"]) if found["otherwise"] else None
    is_only = found["early_only"] or found["only"] or "only" in found["word"].lower()
    # "Optional only on a reject" leaves open whether it is required or not used elsewhere.
    is_certain = bool(otherwise or not is_only or found["word"].lower() not in ("optional", "not required"))
    if word == "optional" and is_only:
        otherwise = otherwise or "not used"
    if not joint or (joint in _FACTS and _EVERYWHERE.fullmatch(condition)):
        return (subjects, Usage(word)) if not otherwise else None
    if re.fullmatch("(?i)used|sent", found["word"]) and not otherwise:  # "Used for billing" only describes
        return None
    judged_from = subjects[0] if subjects[0].element else subjects[0].parent
    if exact := read_condition(condition, judged_from):
        return subjects, Usage(word, exact, joint == "unless", otherwise, is_certain=is_certain)
    if otherwise and joint not in _FACTS and not _ABOUT_ITSELF.search(condition) and (name := slug(condition)):
        # Both outcomes are stated, so the rule is certain. What is left is to say how that case is known.
        question = A_CASE_WHERE + condition
        return subjects, Usage(word, name, joint == "unless", otherwise, is_certain=is_certain, question=question)
    fact = f"{_FACTS[joint]} {condition}" if joint in _FACTS else condition
    label = condition if joint in ("on", "for", "in") else ""
    return subjects, Usage(
        word, f"fact {quote(fact)}", joint == "unless", otherwise, label, is_certain and bool(label), joint in _FACTS
    )


def may_be_exception(sentence: str, word: s.UsageWord, scope: Scope, is_in_same_row: bool) -> bool:
    """Whether a sentence that did not become a rule may make an exception to that usage."""
    sentence = without_box_label(sentence)
    subject = re.match(rf"(?:The )?({REFERENCE})\b", sentence)
    if word == "optional" or (subject and subject[1] != scope.own_element()):
        return False
    if word != "not used":
        return bool(_QUALIFIES.search(sentence))
    # Prose asks for much, such as that an e-mail "must be sent", that has nothing to do with this segment.
    return any(
        is_in_same_row or _IS_SELF.search(sentence[: found.start()][-60:]) for found in _PERMITS.finditer(sentence)
    )


def _match(words: str) -> re.Match[str] | None:
    """ "If A, then B is required" is read as "B is required if A"."""
    opening = _OPENING_CONDITION.match(words)
    breaks = _CLAUSE_BREAK.finditer(words) if opening else ()
    turned = (f"{words[each.end() :]} {words[: each.start()]}" for each in breaks)
    return next(filter(None, map(_SENTENCE.fullmatch, (words, *turned))), None)


def _word(words: str) -> s.UsageWord:
    return next(word for pattern, word in _WORDS.items() if re.fullmatch(pattern, words, re.IGNORECASE))


def _subjects(names: str | None, scope: Scope) -> list[Scope]:
    """Empty if it speaks of another segment."""
    if not names:
        return [scope]
    if re.sub(" ?[*~] ?", "*", names) == scope.node.label:
        return [] if scope.element else [scope]
    elements = {each.own_element(): each for each in scope.elements()}
    references = re.findall(REFERENCE, names)
    is_known = set(references) <= set(elements) and not re.search("[*~]", names)
    return [elements[reference] for reference in references] if is_known else []
