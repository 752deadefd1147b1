"""What a replay counts. Its size depends on the number of rules, and not on that of the transactions."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

CASES_PER_RULE = 5


@dataclass(frozen=True, kw_only=True)
class Case:
    """A transaction whose verdict changes, with the errors found by the guide that fails it."""

    title: str
    keys: dict[str, str]
    context: dict[str, str]
    segments: list[str]
    is_shortened: bool
    findings: list[dict[str, Any]]

    @property
    def keys_in_words(self) -> str:
        return ", ".join(f"{name} {value}" for name, value in self.keys.items())

    @property
    def context_in_words(self) -> str:
        return ", ".join(f"{name} is {value}" for name, value in self.context.items())


@dataclass
class Shift:
    """The transactions whose verdict changes one way. One that breaks two rules counts under each."""

    count: int = 0
    rules: Counter[str] = field(default_factory=Counter)
    cases: dict[str, list[Case]] = field(default_factory=dict)

    def ranked(self) -> list[tuple[str, int, list[Case]]]:
        """Each rule with its count and its cases, the most frequent first."""
        rules = sorted(self.rules, key=lambda rule: (-self.rules[rule], rule))
        return [(rule, self.rules[rule], self.cases.get(rule, [])) for rule in rules]

    def has_room(self, rule: str) -> bool:
        return len(self.cases.get(rule, ())) < CASES_PER_RULE

    def absorb(self, other: "Shift") -> None:
        self.count += other.count
        self.rules.update(other.rules)
        for rule, cases in other.cases.items():
            self.cases[rule] = [*self.cases.get(rule, ()), *cases][:CASES_PER_RULE]

    def to_dict(self) -> dict[str, Any]:
        rules = [
            {"rule": rule, "count": count, "transactions": [asdict(case) for case in cases]}
            for rule, count, cases in self.ranked()
        ]
        return {"count": self.count, "rules": rules}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Shift":
        return cls(
            stored["count"],
            Counter({entry["rule"]: entry["count"] for entry in stored["rules"]}),
            {entry["rule"]: [Case(**case) for case in entry["transactions"]] for entry in stored["rules"]},
        )


@dataclass
class Tally:
    """`passed` and `failed` are the old guide's verdicts."""

    passed: int = 0
    failed: int = 0
    now_fail: Shift = field(default_factory=Shift)
    now_pass: Shift = field(default_factory=Shift)

    @classmethod
    def total(cls, tallies: Iterable["Tally"]) -> "Tally":
        """Where a rule has too many cases, those of the earlier tallies are kept."""
        total = cls()
        for tally in tallies:
            total.passed += tally.passed
            total.failed += tally.failed
            total.now_fail.absorb(tally.now_fail)
            total.now_pass.absorb(tally.now_pass)
        return total

    @property
    def transactions(self) -> int:
        return self.passed + self.failed

    @property
    def has_changes(self) -> bool:
        return bool(self.now_fail.count or self.now_pass.count)

    def shifts(self) -> list[tuple[str, Shift]]:
        """Each direction, after its sentence."""
        return [
            (_sentence(self.now_fail, self.passed, "passed", "fail", "on"), self.now_fail),
            (_sentence(self.now_pass, self.failed, "failed", "pass", "freed from"), self.now_pass),
        ]

    def to_dict(self) -> dict[str, Any]:
        shifts = {"now_fail": self.now_fail.to_dict(), "now_pass": self.now_pass.to_dict()}
        return {"passed": self.passed, "failed": self.failed, **shifts}

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> "Tally":
        shifts = Shift.from_dict(stored["now_fail"]), Shift.from_dict(stored["now_pass"])
        return cls(stored["passed"], stored["failed"], *shifts)


def _sentence(shift: Shift, among: int, before: str, after: str, link: str) -> str:
    if not among:
        return f"None {before} before."
    if not shift.count:
        return f"None of {among:,} that {before} would now {after}."
    rule, count, _ = shift.ranked()[0]
    share = "" if shift.count == 1 else "all of them " if count == shift.count else f"{count:,} of them "
    return f"{shift.count:,} of {among:,} that {before} would now {after}, {share}{link} rule {rule}."
