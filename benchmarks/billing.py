"""Valid invoices and interval usage for the Heron guides in examples/, whose rules check every sum."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from zoneinfo import ZoneInfo

import graybox
from benchmarks.inputs import scaled
from benchmarks.measuring import best_seconds, floor, ratio_row

_HERON = Path(__file__).parent.parent / "examples" / "heron"
INVOICE, USAGE = _HERON / "heron-810.guide", _HERON / "heron-867.guide"

_INTERVALS_A_YEAR = 35_040
_INVOICES = 10_000
_MOST_TIMES_THE_FLOOR = 30
_PARTIES = ("N1*8S*HERON POINT ELECTRIC*1*730415926", "N1*SJ*LANTERN ENERGY*1*281604473")
_UNTIMED = """\
guide untimed "Without the rule that each interval is 15 minutes after the one before"
  extends heron-867
loop PTD*PM
  loop QTY
    segment DTM*582
      remove rule quarter-hours
"""
_EASTERN = ZoneInfo("America/New_York")


def billing(scale: float) -> None:
    intervals, invoices = scaled(_INTERVALS_A_YEAR, scale), scaled(_INVOICES, scale)
    usage = usage_file(intervals)
    with TemporaryDirectory() as folder:
        (untimed := Path(folder, "untimed.guide")).write_text(_UNTIMED + USAGE.read_text())
        for measure, guide, data in (
            (f"An 867 of {intervals:,} intervals, their sums", untimed, usage),
            (f"An 867 of {intervals:,} intervals, their sums and times", USAGE, usage),
            (f"{invoices:,} 810s, their sums, products and dates", INVOICE, invoice_file(invoices)),
        ):
            base, seconds = best_seconds(partial(floor, data), partial(accept, data, guide))
            ratio_row(f"{measure}, against the floor", seconds, base, _MOST_TIMES_THE_FLOOR)
    works = [partial(accept, usage_file(count), USAGE) for count in (intervals, intervals * 10)]
    base, seconds = best_seconds(*works, rounds=3)
    ratio_row(f"{intervals * 10:,} intervals in one 867, against {intervals:,}", seconds, base, most=12)


def accept(data: bytes, guide: Path) -> None:
    report = graybox.validate(data, guide)
    if not report.valid or any(result.unchecked for result in report.transactions):
        raise AssertionError(f"The traffic for {guide.name} is not valid under every rule.")


def usage_file(intervals: int) -> bytes:
    """One meter's quarter hours, in local time, so that they cross the changes to and from daylight time."""
    random, start = Random(1), datetime(2026, 1, 1, 5, tzinfo=UTC)
    ends = [(start + timedelta(minutes=15 * (at + 1))).astimezone(_EASTERN) for at in range(intervals)]
    quantities = [Decimal(random.randrange(20_000)) / 1000 for _ in ends]
    total = sum(quantities)
    body = [
        *(f"BPT*00*U77120*{ends[-1]:%Y%m%d}", *_PARTIES, "N1*8R*TIDEWATER COLD STORAGE", "REF*12*55018279"),
        *("PTD*SU", f"QTY*QD*{total}", "PTD*BO***MG*M40912", "DTM*150*20260101", f"DTM*151*{ends[-1]:%Y%m%d}"),
        *(f"QTY*QD*{total}", "MEA**MU*1", f"MEA**PRQ**KH*7215*{7215 + total}", "PTD*PM***MG*M40912"),
    ]
    for end, quantity in zip(ends, quantities, strict=True):
        quality = "KA" if random.random() < 0.02 else "QD"
        body += f"QTY*{quality}*{quantity}", f"DTM*582*{end:%Y%m%d*%H%M}*{'ED' if end.dst() else 'ES'}"
    return _interchange("PT", "867", [body])


def invoice_file(count: int) -> bytes:
    random = Random(1)
    return _interchange("IN", "810", (list(_invoice(number, random)) for number in range(count)))


def _invoice(number: int, random: Random) -> Iterator[str]:
    """One or two services, each with up to three charges and mostly a tax. One in five has a credit."""
    day = datetime(2026, 2, 1) + timedelta(random.randrange(300))
    yield from (f"BIG*{day:%Y%m%d}*INV{number}***U{number}***00", f"REF*12*{random.randrange(10**8)}", *_PARTIES)
    yield f"ITD******{day + timedelta(21):%Y%m%d}"
    total, services = Decimal(), ("ELECTRIC", "LIGHTING")[: random.choice((1, 1, 2))]
    for line, service in enumerate(services, start=1):
        charges = [
            ("BASIC", Decimal("9.5"), "MO", 1),
            ("DELIVERY", Decimal(random.randrange(3000, 6000)) / 100_000, "KH", random.randrange(100, 3000)),
            ("DEMAND", Decimal("4.35"), "K1", random.randrange(2, 90)),
        ][: random.choice((2, 2, 3))]
        charged = sum(_rounded(rate * quantity) for _, rate, _, quantity in charges)
        tax = _rounded(charged * Decimal("0.053")) * (random.random() < 0.9)
        total += charged + tax
        yield f"IT1*{line}*****SV*{service}"
        yield from [f"TXI*ST*{tax}*.053*****{charged}"] * bool(tax)
        yield from (f"DTM*150*{day - timedelta(33):%Y%m%d}", f"DTM*151*{day - timedelta(3):%Y%m%d}")
        for at, (kind, rate, unit, quantity) in enumerate(charges, start=1):
            yield f"SLN*{at}**A"
            yield f"SAC*C**EU*{kind}*{int(_rounded(rate * quantity) * 100)}***{rate}*{unit}*{quantity}"
    credit = random.choice((0, 0, 0, 0, 200))
    yield f"TDS*{int(total * 100) - credit}"
    yield from [f"SAC*A*C310***{credit}"] * bool(credit)
    yield f"CTT*{len(services)}"


def _rounded(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def _interchange(group: str, set_id: str, bodies: Iterable[list[str]]) -> bytes:
    parties = "01*730415926      *01*281604473      "
    lines = [
        f"ISA*00*{'':10}*00*{'':10}*{parties}*260302*0915*U*00401*000000101*0*T*^",
        f"GS*{group}*730415926*281604473*20260302*0915*1*X*004010",
    ]
    count = 0
    for count, body in enumerate(bodies, start=1):
        lines += f"ST*{set_id}*{count:04}", *body, f"SE*{len(body) + 2}*{count:04}"
    return "~\n".join([*lines, f"GE*{count}*1", "IEA*1*000000101", ""]).encode()
