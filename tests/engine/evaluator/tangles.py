"""Small guides whose rules read each other in every way that the language allows, and traffic to go with them.

No transaction need be valid. The values are few, so the same facts come again and again in other company.
"""

from graybox.catalog.installed import installed_catalog
from graybox.language.mistakes import GuideError
from graybox.model.loading import load_guide
from graybox.model.text import GuideText
from tests.support import guide_text

_FRAME = """\
context pooled "the account is pooled", yes or no
table accounts "accounts"
  column number "number"
  column status "status"
format checked "checked": has only letters and passes flaky
key "Reference": BGN02
key "Account": REF*12.REF02
key "Party": {party}
match the request by BGN06 to BGN02
situation response "a response": BGN01 is 11
situation accepted "accepted": any LIN has (ASI01 is WQ and LIN03 is EL)
@transaction
segment BGN, required
  BGN01, required
    code 13
    code 11
  BGN02, required
    @value
  BGN03, required
    @date
  BGN06
    @usage
loop N1, repeats
  @usage
  N101, required
    code 8R
    code SJ
  N102
    @value
  segment N3, repeats up to 2
    @usage
    N301, required
      @value
loop N1*8S
  @usage
  N102, required
    @value
  segment N4
    @usage
    N403
      @value
loop LIN, repeats
  key "Line": LIN01
  match the request by LIN01
  situation accept "an accept": ASI01 is WQ
  term number "number": REF*12.REF02, REF*11.REF02 except B
  @usage
  @line
  LIN01, required
    @value
  LIN02, required
  LIN03, required
    code EL
    code GAS, requires DTM*150
  segment ASI
    @usage
    ASI01, required
      code 7
      code WQ
    ASI02, required
  segment REF*12
    @usage
    REF02, required
      @value
  segment REF*11, repeats
    @usage
    @line
    @syntax
    REF02
      @value
      @usage
    REF03
  segment DTM*150
    @usage
    DTM02, required
      @date
  loop NM1*MQ, repeats up to 2
    @usage
    @meter
    NM102, required
    segment REF*MT, repeats
      @usage
      REF02, required
        @value
  loop NM1*MA
    @usage
    @meter
    NM102, required
    segment REF*MG
      @usage
      REF02, required
        @value
"""
_CONDITIONS = (
    *("pooled", "response", "accepted", "accept", "not accept", 'fact "it rains"', "BGN02 is A", "BGN06 is sent"),
    *("any LIN is accept", "every LIN is accept", "no earlier LIN is accept", "any earlier REF*11 is sent"),
    *("LIN03 is GAS", "LIN.REF*12 is sent", "any REF*11.REF02 is A", "every REF*11 has (REF02 is A and REF03 is sent)"),
    *("any NM1 is sent", "any earlier NM1 is sent", "any NM1*MQ has (REF*MT.REF02 is A and LIN03 is EL)"),
    *("the number of LIN is more than 1", "the number of REF*11 is at most 1", "the number of number is at most 1"),
    *("N1*8R is sent", "N1*SJ.N102 is A", "any N3.N301 is B", "N1*8S.N4.N403 is sent", "any number is A"),
    *("the previous LIN is accept", "the first LIN has (LIN03 is EL)", "the last REF*11.REF02 is A", "ISA06 is sent"),
    *("(the number of LIN where accept) is 1", "(the sum of REF*11.REF02 where REF02 has only digits) is at most 12"),
    *("BGN03 is on or after 2026-04-01", "DTM*150.DTM02 minus BGN03 is more than 30", "BGN02 is a ignoring case"),
    *("the previous LIN01 is sent", "the sum of the request's LIN01 is at most 12", "BGN03 is a business day"),
    *(
        "BGN02 passes flaky",
        "the request's BGN02 is A",
        "the request's ASI01 is 7",
        "the status of REF*12.REF02 in accounts is OPEN",
    ),
)
_RULES = {
    "usage": ("required", "recommended", "not used", "only", "optional"),
    "value": (
        *("is A or B", "is not B", "has only letters", "has 1 characters", 'matches "[AB]+"', "is more than 1"),
        *("is unique", "is the same throughout", "is unique within LIN", "is the same throughout within NM1"),
        *("is the same as BGN02", "is among number", "is among REF*11.REF02", "is not the same as N1*8S.N102"),
        *("is found in accounts", "is never reused", "is the same as the request's BGN02"),
        *("passes flaky", "is written as checked", "is A or does not pass flaky"),
        "is the same as the first 1 characters of BGN02",
        *("is the same as the previous one", "is equal to the first LIN01 times 1", "is unique ignoring case"),
    ),
    "date": (
        "is on or after BGN03",
        "is before the processing date",
        "is at most 20260302",
        "starts with 202603",
        "is within 1 month of BGN03",
        "is at most 2 business days after the previous one",
    ),
    "transaction": ("the number of LIN is at most 2", "N1*8S is sent", "accepted", 'every element has none of "1"'),
    "line": ("BGN02 is A", "N1*8S.N4 is sent", "DTM*150 is sent", "LIN01 followed by BGN02 is AA or 1A", "accept"),
    "meter": ("ASI01 is 7", "any REF is sent", "BGN06 is not sent", 'every element has none of "B"'),
    "syntax": ("syntax P0203", "syntax E0203"),
}
TABLES = {"accounts": {"A": {"status": "OPEN"}, "B": {"status": "CLOSED"}}}


class _Library:
    def __getattr__(self, name):
        return getattr(installed_catalog(), name)

    def function_names(self):
        return ["flaky"]


def guide_with_flaky(text):
    return load_guide(GuideText(text), _Library())


def tangled_guide(random):
    """Rules are drawn blindly, and those that make no sense where they stand are dropped."""
    lines = []
    for line in guide_text(_FRAME.format(party=random.choice(["N1*8S.N102", "N1*8S.N102", "N1*SJ.N102"]))).split("\n"):
        indent, _, kind = line.partition("@")
        if not kind:
            lines.append(line)
        elif random.random() < 0.2:
            lines.append(f"{indent}rule r{len(lines)}: {_rule(kind, random)}")
    while True:
        try:
            return guide_with_flaky("\n".join(lines))
        except GuideError as error:
            wrong = {mistake.span.line - 1 for mistake in error.mistakes}
            if not all(lines[at].lstrip().startswith("rule") for at in wrong):
                raise
            lines = [line for at, line in enumerate(lines) if at not in wrong]


def _rule(kind, random):
    first, second = random.sample(_CONDITIONS, 2)
    condition = random.choice([first, first, f"({first}) and ({second})", f"({first}) or ({second})"])
    guard = random.choice(["", f" when {condition}", f" when {condition}", f" unless {condition}"])
    return random.choice(_RULES[kind]) + guard + ", warning" * (random.random() < 0.2)


def tangled_body(random):
    def value():
        return random.choice(["A", "A", "A", "B", "12", "AB1"])

    def day():
        return random.choice(["20260302", "20260302", "20260415"])

    def some(make, most=1):
        return [segment for _ in range(random.choice([0, 1, 1, most])) for segment in make()]

    def line():
        references = some(lambda: [f"REF*12*{value()}"]) + some(
            lambda: [f"REF*11*{value()}{'*X' * random.randrange(2)}"], 3
        )
        references += ["REF*ZZ*A"] * (random.random() < 0.1)
        meters = [["NM1*MQ*3", *some(lambda: [f"REF*MT*{value()}"], 2)] for _ in range(random.randrange(3))]
        meters += [
            [random.choice(["NM1*MA*3"] * 9 + ["NM1*MX*3"]), *some(lambda: [f"REF*MG*{value()}"])]
        ] * random.randrange(2)
        return [
            f"LIN*{value()}*SH*{random.choice(['EL', 'EL', 'GAS'])}",
            *some(lambda: [f"ASI*{random.choice(['7', 'WQ'])}*021"]),
            *random.sample(references, len(references)),
            *some(lambda: [f"DTM*150*{day()}"]),
            *(segment for meter in random.sample(meters, len(meters)) for segment in meter),
        ]

    return [
        f"BGN*{random.choice(['11', '13'])}*{value()}*{day()}" + f"***{value()}" * random.randrange(2),
        *some(lambda: [f"N1*{random.choice(['8R', 'SJ'])}*{value()}", *some(lambda: [f"N3*{value()}"], 2)], 2),
        *some(lambda: [f"N1*8S*{value()}", *some(lambda: ["N4***78701"])]),
        *some(line, 3),
    ]
