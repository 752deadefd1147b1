"""Work out what a usage row's label means, from the names that the guide itself gives its codes.

In "CE Accept Response", CE is a code of LIN05, "Accept" is the name of ASI01's code WQ, and "Response" that of BGN01's
code 11. So the label is plain. A label with any word that is not so found is an open situation.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

from graybox.importing.gray_boxes.conditions import CODE, REFERENCE, codes_in, find, is_one_of
from graybox.importing.gray_boxes.sentences import A_CASE_WHERE, slug
from graybox.model import Guide, Scope

_MOST_CASES = 5_000
_LONGEST_NAME = 4
_FILLERS = frozenset(["a", "an", "the", "all", "any", "transaction", "only"])
_KINDS = frozenset(["request", "response", "accept", "reject", "confirmation", "notification", "transaction"])
_ALTERNATIVES = frozenset(["/", ",", "&", "or", "and"])
_WORD = re.compile(r"[A-Za-z0-9]+(?:-[A-Za-z0-9]+)*|\S")
_EXPLICIT = re.compile(rf"({REFERENCE}) ?= ?({CODE}(?:(?:,? or |, ?|/){CODE})*)(?: \(([^()]+)\))?")
_ASIDE = re.compile(r" ?\([^()]*\)")

Tests = dict[str, frozenset[str]]
"""For each element's place, the codes that it must have one of."""


@dataclass(frozen=True)
class Meaning:
    """If it is not plain, `tests` hold just the words that are. With `is_rest`, it means what no other row covers."""

    name: str
    title: str
    tests: Tests
    is_plain: bool = True
    is_rest: bool = False


ANY_CASE = Meaning("", "", {})
ANY_OTHER_CASE = Meaning("", "", {}, is_rest=True)


class Situations:
    def __init__(self, guide: Guide) -> None:
        self._root = Scope.of(guide)
        self.elements = {scope.place: scope for scope in _telling_elements(self._root)}
        self._by_word: dict[str, list[tuple[str, str]]] = defaultdict(list)
        """By a code or its name: each element's place, and the code."""
        for place, scope in self.elements.items():
            for value, code in scope.element.codes.by_value.items() if scope.element else ():
                name = _stem(_ASIDE.sub("", code.title or ""))
                for word in {name, name.removesuffix(" service")}:
                    self._by_word[word].append((place, value))
                if value.isalpha() and len(value) > 1:
                    self._by_word[value.upper()].append((place, value))

    def meaning(self, label: str) -> Meaning:
        if explicit := _EXPLICIT.fullmatch(label):
            return self._explicit(explicit)
        words = [word for word in _WORD.findall(label) if _singular(word.lower()) not in _FILLERS]
        if is_rest := bool(words) and _stem(words[0]) == "other":
            words = words[1:]
        phrase = " ".join(word if word.isupper() else _singular(word.lower()) for word in words)
        phrase = re.sub(r" (?:[/&,]|and) ", " or ", phrase).replace("( ", "(").replace(" )", ")")
        if not (name := slug(phrase)):
            return ANY_OTHER_CASE if not words else Meaning("unnamed-case", _with_article(phrase), {}, is_plain=False)
        tests, is_plain = self._tests(words)
        is_noun = _singular(label.split()[-1].lower()) in _KINDS
        title = _with_article(phrase) if is_noun else f"the case “{label}”"
        return Meaning(name, title, tests, is_plain, is_rest)

    def home(self, tests: Tests) -> Scope:
        """The innermost loop that the tests read, where the situation is to be defined."""
        return max((_loop_of(self.elements[place]) for place in tests), key=lambda s: len(s.chain), default=self._root)

    def open_home(self, scope: Scope) -> Scope:
        """Where a situation that is used here is likeliest to be defined: the loop whose codes tell cases apart."""
        outer = Scope(scope.guide, scope.chain[:2])
        is_telling = any(each.chain[:2] == outer.chain for each in self.elements.values())
        return outer if is_telling and outer.node.is_loop else self._root

    def condition(self, tests: Tests) -> str:
        elements = ((self.elements[place].element, codes) for place, codes in tests.items())
        return " and ".join(is_one_of(element.reference, sorted(codes)) for element, codes in elements if element)

    def cases(self, all_tests: Sequence[Tests]) -> tuple[frozenset[int], list[frozenset[int]]] | None:
        """Numbers the ways in which the codes can combine. Gives them all, and then those in which each test holds.

        Two elements that both have a code called "Request" are taken to agree about it.
        """
        places = list(dict.fromkeys(place for tests in all_tests for place in tests))
        choices = [list(element.codes.by_value) for place in places if (element := self.elements[place].element)]
        if prod(map(len, choices)) > _MOST_CASES:
            return None
        twins = [
            [pair for pair in pairs if pair[0] in places] for word, pairs in self._by_word.items() if word.islower()
        ]
        twins = [pairs for pairs in twins if len({self._depth(place) for place, _ in pairs}) == len(pairs) > 1]
        cases = [dict(zip(places, codes, strict=True)) for codes in product(*choices)]
        cases = [case for case in cases if all(len({case[at] == code for at, code in pairs}) == 1 for pairs in twins)]
        return frozenset(range(len(cases))), [
            frozenset(at for at, case in enumerate(cases) if all(case[place] in tests[place] for place in tests))
            for tests in all_tests
        ]

    def _explicit(self, label: re.Match[str]) -> Meaning:
        reference, codes = label[1], codes_in(label[2])
        found = find(reference, self._root)
        known = found.element.codes.by_value if found and found.element and found.place in self.elements else {}
        tests = {found.place: frozenset(codes)} if found and set(codes) <= set(known) else {}
        # X12's name for such a code is no help: it calls NM101's MX, a meter exchange, "Juvenile Witness".
        title = A_CASE_WHERE + is_one_of(reference, codes) + f" ({label[3]})" * bool(label[3])
        return Meaning(slug(f"{reference} {' '.join(codes)}"), title, tests, is_plain=bool(tests))

    def _tests(self, words: list[str]) -> tuple[Tests, bool]:
        """What the words are known to ask, and whether that is all."""
        tests: Tests = {}
        previous, is_alternative, is_plain = None, False, True
        has_alternatives = any(word.lower() in _ALTERNATIVES for word in words)
        while words:
            if words[0].lower() in _ALTERNATIVES:
                words, is_alternative = words[1:], True
                continue
            length = next((n for n in range(_LONGEST_NAME, 0, -1) if len(words) >= n and self._code(words[:n])), 0)
            if not (found := self._code(words[:length]) if length else None):
                if has_alternatives or words[0].lower().startswith(("no", "except")):
                    return {}, False
                words, is_plain = words[1:], False
                continue
            place, code = found
            if is_alternative != (place in tests) or (is_alternative and place != previous):
                return {}, False
            tests[place] = tests.get(place, frozenset()) | {code}
            words, previous, is_alternative = words[length:], place, False
        home = self.home(tests).chain
        is_nested = all((loop := _loop_of(self.elements[place]).chain) == home[: len(loop)] for place in tests)
        return (tests, is_plain) if is_nested else ({}, False)

    def _code(self, words: list[str]) -> tuple[str, str] | None:
        """The outermost code that these words name, unless another as far out has the same name."""
        phrase = " ".join(words)
        pairs = self._by_word.get(phrase, []) if phrase.isupper() else []
        pairs = sorted(pairs or self._by_word.get(_stem(phrase), []), key=lambda pair: self._depth(pair[0]))
        is_ambiguous = len(pairs) > 1 and self._depth(pairs[0][0]) == self._depth(pairs[1][0])
        return pairs[0] if pairs and not is_ambiguous else None

    def _depth(self, place: str) -> int:
        return len(_loop_of(self.elements[place]).chain)


def _telling_elements(loop: Scope) -> Iterator[Scope]:
    """Those with codes that say what kind of transaction or loop this is: in segments that are sent once in it."""
    for variants in loop.node.variants.values():
        node, *others = variants.values()
        if not others and node.id not in ("ST", "SE") and (node.is_loop or node.slot.max_use == 1):
            scope = loop.member(node)
            yield from (each for each in scope.elements() if each.element and each.element.codes.entries)
            yield from _telling_elements(scope)


def _loop_of(element: Scope) -> Scope:
    return Scope(element.guide, element.chain) if element.node.is_loop else element.parent


def _singular(word: str) -> str:
    return word.removesuffix("s") if len(word) > 3 and not word.endswith(("ss", "us", "is")) else word


def _stem(phrase: str) -> str:
    """So that "Rejected" and "Rejections" are both "reject"."""
    words = (_singular(word) for word in phrase.lower().replace("-", " ").split())
    return " ".join(re.sub(r"(?<=ct|pt)(?:ed|ion|ance)$", "", word) for word in words)


def _with_article(phrase: str) -> str:
    first = phrase.partition(" ")[0]
    vowel_sounds = "AEFHILMNORSX" if first.isupper() and len(first) <= 3 else "aeioAEIO"
    return f"{'an' if first and first[0] in vowel_sounds else 'a'} {phrase}"
