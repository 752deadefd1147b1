"""Random rules that compose the words for money, usage and time, and random invoices to go with them."""

from graybox.language import GuideError
from tests.billing import guide_with
from tests.support import compile_guide

PLACES = ("top", "BIG02", "ITD", "ITD06", "IT1", "IT101", "TXI02", "SLN01", "SAC", "SAC05", "TDS01")
_NUMBERS = ("SAC05", "SAC05", "SAC08", "SAC10", "TXI02", "IT101", "SLN01", "TDS01", "ITD07", "SLN.SAC05", "amount")
_DATES = ("BIG01", "ITD06", "2026-04-08", "GS04", "the processing date")
_TEXTS = ("IT109", "SAC01", "BIG02", "ISA06", "TXI01")
_LOOPS = ("IT1", "SLN", "SAC", "TXI")
_UNITS = ("days", "business days", "weeks", "months")
_PICKS = ("the first", "the last", "the previous")


class Writer:
    """It goes by types alone, so many rules make no sense where they are put."""

    def __init__(self, random):
        self.pick = random.choice

    def _one_of(self, depth, plain, *forms):
        """Each form is a template, whose blanks name this class's methods."""
        if depth <= 0 or self.pick((True, False, False)):
            return self.pick(plain)
        first, *rest = self.pick(forms).split("{")
        blanks = (piece.split("}") for piece in rest)
        return first + "".join(getattr(self, name)(depth - 1) + after for name, after in blanks)

    def number(self, depth):
        return self._one_of(
            depth,
            (*_NUMBERS, "2", "0.5"),
            *(f"({{number}} {word} {{number}})" for word in ("plus", "minus", "times", "divided by")),
            *(f"(the {word} {{number}}{{filter}})" for word in ("sum of", "sum of", "largest", "smallest")),
            "(the number of {loop}{filter})",
            "({end} {number}{filter})",
            "({number} rounded to 1 decimal place)",
            "({date} minus {date})",
        )

    def date(self, depth):
        return self._one_of(depth, _DATES, "({date} plus {number} {unit})", "({date} minus 3 {unit})")

    def text(self, depth):
        forms = "({end} {text}{filter})", "(the last 2 characters of {text})", "({text} followed by {text})"
        return self._one_of(depth, _TEXTS, *forms)

    def filter(self, depth):
        return self.pick(("", "", f" where {self.condition(depth)}", f" with the same {self.pick(_TEXTS)}"))

    def condition(self, depth):
        return self._one_of(
            depth,
            ("SAC01 is C", "metered", "SAC08 is sent", "IT101 is more than 1", "BIG01 is a business day"),
            *(f"{{number}} is {word} {{number}}" for word in ("at most", "more than", "not equal to")),
            "{number} is within {number} of {number}",
            "{date} is on or before {date}",
            "{date} is at most 2 {unit} after {date}",
            "{text} is not the same as {text} ignoring case",
            "{end} {loop} is sent",
            "{end} {loop} has ({condition})",
            "every {loop} has ({condition})",
            "every {number} is at least 1",
            "{number} is unique within IT1",
            "the period from {date} to {date} does not overlap another",
            "({condition}) or ({condition})",
            "not ({condition})",
        )

    def loop(self, _):
        return self.pick(_LOOPS)

    def unit(self, _):
        return self.pick(_UNITS)

    def end(self, _):
        return self.pick(_PICKS)


def random_rules(random, count):
    """By place. Those that do not compile are drawn again."""
    writer, rules = Writer(random), {}
    while len(rules) < count:
        place = random.choice([place for place in PLACES if place not in rules])
        guard = random.choice(["", "", f" when {writer.condition(2)}"])
        requirement = "required" if place == "ITD" and guard else writer.condition(random.choice([2, 3, 4]))
        rule = {place: f"rule r{len(rules)}: {requirement}{guard}"}
        try:
            compile_guide(guide_with(rule))
        except GuideError:
            continue
        rules |= rule
    return rules


def random_invoice(random):
    pick = random.choice
    body = [f"BIG*{pick(['20260403', '20260404', '20260406'])}*{pick(['ST', 'meter'])}"]
    body += [f"ITD******{pick(['20260406', '20260409'])}*{pick('013')}"] * pick((0, 1, 1))
    for line in range(1, pick((1, 2, 3, 4))):
        body.append(f"IT1*{pick((line, line, line, 'A'))}********{pick(['ACCOUNT', 'METER'])}")
        body += [f"TXI*{pick(['ST', 'CT'])}*{pick(['1', '.5', '0'])}" for _ in range(pick((0, 1, 2)))]
        for charge in range(1, pick((1, 2, 3, 4))):
            rated = pick(["", "***.5**2", "***2**0", "***1"])
            body += f"SLN*{charge}", f"SAC*{pick('CCN')}****{pick(['100', '100', '50', '-200'])}{rated}"
    return [*body, f"TDS*{pick(['0', '100', '250'])}"]
