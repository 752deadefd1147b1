"""Turn the usage rows of one gray box into rules.

    Request: Not Used
    CE Accept Response: Required          ->    required on ce-accept-response, otherwise not used
    All Other Responses: Not Used

Every rule stands by itself, so where two rows overlap, the rule of the wider one must leave the narrower one out.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

from graybox.importing.gray_boxes.situations import ANY_CASE, Meaning, Situations
from graybox.importing.gray_boxes.usage_sentences import Usage
from graybox.language import statements as s

Namer = Callable[[Meaning, bool], str]
"""Gives a situation's name. Seen from outside its loop, it holds for any such loop or, with True, for every one."""


@dataclass(eq=False)
class UsageRow:
    """`usage` is None if the row's words are not certain. The row still takes its cases away from "All others"."""

    meaning: Meaning
    usage: Usage | None
    cases: frozenset[int] = frozenset()
    exceptions: "list[UsageRow]" = field(default_factory=list)

    @property
    def word(self) -> s.UsageWord | None:
        return self.usage.word if self.usage and self.usage.is_plain else None

    @property
    def own_cases(self) -> frozenset[int]:
        return self.cases.difference(*(row.cases for row in self.exceptions if row.meaning.is_plain))


def usage_rules(rows: list[UsageRow], situations: Situations, name: Namer, frame: str = "") -> list[str]:
    """Takes away the usage of any row that the others leave no case for. `frame` is a condition on every rule."""
    if not (numbered := situations.cases([row.meaning.tests for row in rows])):
        for row in rows:
            row.usage = None
        return []
    everything, cases = numbered
    for row, own in zip(rows, cases, strict=True):
        row.cases = own
    for row in rows:
        row.exceptions = [other for other in rows if _is_exception(other, row)]
    for row in rows:
        row.usage = row.usage if row.own_cases else None
    if not frame and all(row.meaning.is_plain for row in rows) and (rules := _closed(rows, everything, name)):
        return rules
    return _one_by_one(rows, name, frame)


def _is_exception(other: UsageRow, row: UsageRow) -> bool:
    if other.usage == row.usage or other.meaning == ANY_CASE or not other.cases & row.cases:
        return False
    if row.meaning.is_rest or other.meaning.is_rest:
        return row.meaning.is_rest and (not other.meaning.is_rest or other.cases < row.cases)
    return row.meaning.is_plain and not (other.meaning.is_plain and row.cases < other.cases)


def _closed(rows: list[UsageRow], everything: frozenset[int], name: Namer) -> list[str]:
    """The shorter way to say it, if the rows cover every case."""
    if frozenset().union(*(row.cases for row in rows)) != everything:
        return []
    if len(words := {row.word for row in rows}) == 1 and (word := words.pop()):
        return [word]
    used = [row for row in rows if row.word != "not used"]
    if len(used) == len(rows) or any(row.exceptions or row.meaning.is_rest for row in used):
        return []
    names = _names(used, name)
    if len(words := {row.word for row in used}) == 1 and (word := words.pop()):
        return [Usage(word, otherwise="not used").rule(names)]
    return [f"only on {names}", *_one_by_one([row for row in used if row.word != "optional"], name, "")]


def _one_by_one(rows: list[UsageRow], name: Namer, frame: str) -> list[str]:
    alike: dict[tuple[Usage, str], list[UsageRow]] = {}
    for row in rows:
        if row.usage:
            alike.setdefault((row.usage, _names(row.exceptions, name)), []).append(row)
    rules = []
    for (usage, exceptions), group in alike.items():
        is_everywhere = any(not row.meaning.name for row in group)
        names = "" if is_everywhere else _names(group, name, in_every_loop=usage.word == "not used")
        if exceptions and usage.otherwise:
            names, exceptions = f"({names}) and " * bool(names) + f"not ({exceptions})", ""
        rules.append(usage.rule(names, frame) + f" unless {exceptions}" * bool(exceptions))
    return rules


def _names(rows: list[UsageRow], name: Namer, *, in_every_loop: bool = False) -> str:
    return " or ".join(dict.fromkeys(name(row.meaning, in_every_loop) for row in rows if row.meaning.name))
