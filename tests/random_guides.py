"""Small random guides for property tests. Each compiles, and some transaction is valid under it."""

from random import Random

_HEAD = """\
guide random-{seed} "Random guide {seed}"
  version "1"
  transaction 814 in X12 004010

context utility "the utility"
  value north "Northern Power"
  value lake "Lakeside Electric"
  value hill "Hill Country Electric"
  group co-op "a co-operative": lake, hill

context pooled "the account is pooled", yes or no

codes units "units"
  code KH "Kilowatt hours"
  code K1 "Kilowatts"

format dials "digits, a point and digits": matches "[0-9]+\\.[0-9]+"

situation response "a response": BGN01 is 11

segment BGN "Beginning", required
  BGN01 "Purpose", required
    code 13 "Request"
    code 11 "Response"
  BGN02 "Reference", required
  BGN03 "Date", required
"""
_LINE = """\
loop LIN "Service", required, repeats
  situation request "a request": ASI01 is 7
  situation accept "an accept": ASI01 is WQ
  situation reject "a reject": ASI01 is U
  LIN01 "Line", required
    rule line-unique: is unique
  LIN03 "Commodity", required
    code EL "Electric"
    code GAS "Gas"
  segment ASI "Action", required
    ASI01 "Action", required
      code 7 "Request"
      code WQ "Accept"
      code U "Reject"
"""
_ANYWHERE = ("utility is north", "utility is co-op", "utility is not lake", "pooled", "response", "any LIN is accept")
_IN_A_LINE = (*_ANYWHERE, "LIN03 is GAS", "request", "accept", "reject", "every LIN has (LIN03 is EL)")
_VALUE_TESTS = (
    "has only digits",
    "has only capitals and digits",
    "has 5 or 9 digits",
    "has at most 6 characters",
    "starts with K1 or K2 and has 8 characters",
    "does not end with X",
    "is A, B or C",
    "is listed in units",
    "is written as dials",
    "is written as CCYYMMDD",
    "is the same as BGN02",
    "is the same throughout",
)
_DATE_TESTS = (
    "is a business day",
    "is at least 2 business days after BGN03",
    "is within 1 month of BGN03",
    "is on or after BGN03",
    "is before BGN03",
    "is on or before BGN03 plus 30 days",
)
_NUMBER_TESTS = (
    "is within 0.5 of the number of LIN times 3",
    "is more than 0",
    "is at most 100",
    "is equal to 1",
    "is written as whole-number",
)
_LINE_RULES = (
    "no earlier LIN is accept on request",
    "the number of LIN is at most 3",
    "every LIN has (LIN03 is EL) or every LIN has (LIN03 is GAS)",
    "LIN03 is EL on reject",
    "LIN01 is equal to the previous LIN01 plus 1",
    "(the number of LIN where accept) is at most 1",
)


def random_guide(seed: int) -> str:
    return _Writer(seed).guide()


class _Writer:
    def __init__(self, seed: int) -> None:
        self._random = Random(seed)
        self._lines = _HEAD.format(seed=seed).splitlines()
        self._rules = 0

    def guide(self) -> str:
        for party in self._some("8R", "8S", "SJ"):
            self._segment(0, f"loop N1*{party}", _ANYWHERE)
            self._element(1, "N102", ("has at most 12 characters", "has only letters and spaces"), _ANYWHERE)
            if self._chance(0.5):
                self._segment(1, "segment N4", _ANYWHERE)
                self._element(2, "N403", ("has 5 or 9 digits",), _ANYWHERE)
        self._lines += _LINE.splitlines()
        for requirement in self._some(*_LINE_RULES):
            self._rule(1, requirement)
        conditions = list(_IN_A_LINE)
        for qualifier in self._some("11", "12", "BF", "7G"):
            self._segment(1, f"segment REF*{qualifier}", tuple(conditions), may_repeat=True)
            self._element(2, "REF02", _VALUE_TESTS, tuple(conditions))
            conditions.append(f"LIN.REF*{qualifier} is sent")  # only later rules read it, so none goes in a circle
        for label, reference, tests in (("DTM*150", "DTM02", _DATE_TESTS), ("AMT*7N", "AMT02", _NUMBER_TESTS)):
            if self._chance(0.6):
                self._segment(1, f"segment {label}", tuple(conditions))
                self._element(2, reference, tests, tuple(conditions))
        if self._chance(0.6):
            self._segment(1, "loop NM1*MQ", tuple(conditions), may_repeat=True)
            self._add(2, 'NM102 "Kind", required', '  code 3 "Unknown"')
            self._segment(2, "segment REF*MT", _IN_A_LINE, may_repeat=True)
            self._element(3, "REF02", _VALUE_TESTS, _IN_A_LINE)
        return "\n".join(self._lines) + "\n"

    def _segment(self, depth: int, opening: str, conditions: tuple[str, ...], may_repeat: bool = False) -> None:
        repeats = self._random.choice(("", ", repeats", ", repeats up to 2")) if may_repeat else ""
        self._add(depth, f'{opening} "Details"{repeats}')
        when = f"when {self._condition(conditions)}"
        usages = (
            "required",
            "optional",
            f"required {when}",
            f"required {when}, otherwise not used",
            f"recommended {when}",
            f"only {when}",
            f"not used {when}",
        )
        self._rule(depth + 1, self._random.choice(usages))

    def _element(self, depth: int, reference: str, tests: tuple[str, ...], conditions: tuple[str, ...]) -> None:
        self._add(depth, f'{reference} "Value", required')
        guard = f" {self._random.choice(('when', 'unless'))} {self._condition(conditions)}" * self._chance(0.4)
        self._rule(depth + 1, self._random.choice(tests) + guard + ", warning" * self._chance(0.2))

    def _condition(self, conditions: tuple[str, ...]) -> str:
        first, second = self._random.sample(conditions, 2)
        return self._random.choice((first, first, f"({first}) and ({second})", f"({first}) or ({second})"))

    def _rule(self, depth: int, text: str) -> None:
        self._rules += 1
        self._add(depth, f"rule rule-{self._rules}: {text}")

    def _add(self, depth: int, *lines: str) -> None:
        self._lines += ["  " * depth + line for line in lines]

    def _some(self, *choices: str) -> list[str]:
        return [choice for choice in choices if self._chance(0.6)] or [choices[0]]

    def _chance(self, probability: float) -> bool:
        return self._random.random() < probability
