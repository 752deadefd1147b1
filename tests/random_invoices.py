"""Random guides with their own X12 tables and arithmetic, and invoices that are valid or nearly so under them."""

from decimal import Decimal

TOTALS = (
    "is equal to the sum of IT1.SAC05",
    "is equal to (the sum of IT1.SAC05 where SAC01 is C) plus the sum of IT1.SAC05 where SAC01 is A",
    "is within 0.01 of the sum of IT1.SAC05",
    "is at least the largest IT1.SAC05",
    "is at most 5000.00",
)
AMOUNTS = (
    "is within 0.01 of SAC08 times SAC10",
    "is equal to SAC08 times SAC10 rounded to 2 decimal places",
    "is at least SAC10 divided by 1000 minus 1",
)
NUMBERS = ("is equal to the previous IT101 plus 1", "is unique", "is at least the first IT1.IT101", "has only digits")
DAYS = (
    "is on or before BIG01 plus 3 business days",
    "is on or after BIG01 minus 1 month",
    "is after the previous DTM*150.DTM02",
    "is a business day, warning",
    "is before 2027-01-01",
)


def random_invoice_guide(random):
    pick = random.choice

    def rule(depth, choices):
        return f"{'  ' * depth}{pick(choices)}\n" * (random.random() < 0.7)

    def charge(depth, label, position):
        indent = "  " * depth
        return (
            f"{indent}{pick(['segment', 'loop'])} {label} [{position}, O, max {pick([2, 25, '>1'])}"
            f"{pick(['', ', syntax P0810', ', syntax C0810 R0105'])}], repeats\n"
            f"{indent}  SAC01 [248 M ID 1/1], required\n{indent}    code C\n{indent}    code A\n"
            f"{indent}  SAC08 [118 X R 1/{pick([6, 9])}]\n{indent}  SAC10 [380 X R 1/15]\n"
            f"{indent}  SAC05 [610 {pick('MO')} N2 1/{pick([6, 15])}]\n{rule(depth + 2, AMOUNTS)}"
        )

    return (
        f'guide random "Random"\n  transaction 810 in X12 {pick(["004010", "004030", "005010"])}, functional group IN\n'
        'key "Invoice": BIG02\n'
        "segment BIG [heading 020, M, max 1], required\n"
        f"  BIG01 [373 M DT 8/8], required\n  BIG02 [76 M AN {pick([1, 3])}/{pick([8, 22])}], required\n"
        f"segment REF*12 [heading 050, O, max 12]\n  REF02 [127 X AN 1/{pick([4, 30])}], required\n"
        f"segment REF*OI [heading {pick(['050', '055'])}, O, max 12]\n  REF02 [127 X AN 1/30], required\n"
        f"loop N1*ST [heading 070, O, max {pick([1, 200])}]\n  N102 [93 X AN 1/{pick([5, 60])}], required\n"
        f"{charge(0, 'SAC@heading', 'heading 180')}"
        + "".join(
            f"loop IT1*{level} [detail 010, O, max >1, qualifier IT104], repeats\n"
            f"  IT101 [350 O AN 1/{pick([2, 20])}], required\n{rule(2, NUMBERS)}"
            f"  IT102 [C001 O, syntax P0203]\n  IT102-01 [355 M ID 2/2]\n  IT102-02 [R 1/3]\n  IT102-03 [R 1/3]\n"
            f"  IT103 [ID 1/2, max {pick([1, 3])}]\n    code A\n    code B\n"
            f"  IT104 [234 X AN 1/48], required\n"
            f"  segment DTM*150 [detail 150, {pick('MO')}, max 10]\n"
            f"    DTM02 [373 X DT 8/8], required\n{rule(3, DAYS)}"
            f"{charge(1, 'SAC', 'detail 230')}"
            for level in pick([["METER"], ["METER", "RATE"]])
        )
        + f"segment TDS [summary 010, {pick('MMO')}, max 1]\n  TDS01 [610 M N2 1/15], required\n{rule(2, TOTALS)}"
        f"{charge(0, 'SAC@summary', 'summary 040')}"
        f"segment CTT [summary 070, O, max 1]\n  CTT01 [354 M N0 1/6]\n{rule(2, ['is equal to the number of IT1'])}"
    )


def random_invoice(random):
    """The segments between ST and SE."""

    def charge():
        rate, quantity = Decimal(random.randint(1, 999)) / 1000, random.randint(1, 99)
        return int((rate * quantity * 100).to_integral_value("ROUND_HALF_UP")), f"***{rate}**{quantity}"

    def sometimes(*segments):
        return [segment for segment in segments if random.random() < 0.5]

    def charges(amounts):
        return [f"SAC*{random.choice('CA')}****{cents}{rest}" for cents, rest in amounts]

    body = [f"BIG*20260304*INV{random.randint(1, 99)}", *sometimes("REF*12*1234", "REF*OI*7", "N1*ST*DEPOT")]
    body += sometimes(*charges([charge()]))
    total, lines = 0, random.randint(1, 3)
    for number in range(1, lines + 1):
        amounts = [charge() for _ in range(random.randint(0, 2))]
        total += sum(cents for cents, _ in amounts)
        unit, marks = random.choice(["", "KH", "KH>1>2"]), random.choice(["", "A", "A", "A^B"])
        body += [f"IT1*{number}*{unit}*{marks}*METER", f"DTM*150*2026030{number + 1}", *charges(amounts)]
    return [*body, f"TDS*{total}", *sometimes(*charges([charge()]), f"CTT*{lines}")]
