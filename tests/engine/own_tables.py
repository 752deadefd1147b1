"""A made-up guide that carries its own X12 tables, and helpers to try such guides."""

from graybox.catalog import OneGuide, installed_catalog
from graybox.evaluator import Validator
from graybox.model import GuideText, load_guide
from graybox.validation import Validation

SHIPMENT = """\
guide shipment "A made-up ship notice"
  transaction 856 "Ship Notice" in X12 005010, functional group SH

segment ST
  ST03 "Convention"

segment BSN "Beginning" [heading 0200, M, max 1, syntax C0403], required
  BSN02 "Shipment" [396 M AN 2/30], required
  BSN03 "Date" [373 O DT 8/8]
  BSN04 "Time" [337 O TM 4/8]

loop SAC@heading "Charge" [heading 0300, O, max 2], repeats
  SAC01 "Indicator" [248 M ID 1/1], required
    code C "Charge"
  SAC05 "Amount" [610 O N2 1/15]

loop HL*S "Shipment" [detail 0100, M, max 200000], required
  parent none
  HL01 "Number" [628 M AN 1/12], required
  HL02 "Parent" [734 O AN 1/12]
  HL03 "Level" [735 M ID 1/2], required
  HL04 "Has children" [736 O ID 1/1]

  loop N1*ST "Ship to" [detail 2200, O, max 200]
    N102 "Name" [93 X AN 1/60]

  loop N1*SF "Ship from" [detail 2200]
    N102 "Name" [AN 1/5]

loop HL*I "Item", repeats
  parent HL*S, HL*I
  HL01 "Number", required
  HL02 "Parent"
  HL04 "Has children"

  segment QTY*EA "Pieces" [detail 0400, O, max >1, qualifier QTY04]
    QTY02 "Quantity" [380 X R 1/15], required
    QTY03 "Unit" [C001 O, syntax P0203]
    QTY03-01 "Unit code" [355 M ID 2/2], required
    QTY03-02 "Exponent" [1018 X R 1/15]
    QTY03-03 "Multiplier" [649 X R 1/10]
    QTY05 "Marks" [ID 1/2, max 3]
      code A
      code B

segment CTT "Totals" [summary 0100, M, max 1], required
  CTT01 "Lines" [354 M N0 1/6], required

loop SAC@summary "Allowance" [summary 0200, O, max 25], repeats
  SAC01 "Indicator", required
    code A "Allowance"
  SAC05 "Amount" [N2 1/4]
"""

BODY = """\
BSN**S1*20260302
SAC*C****123456
HL*1**S*1
N1*ST*A LONG NAME
N1*SF*DEPOT
HL*2*1*I*1
QTY**5*PC:1:2*EA*A^B
HL*3*2*I*0
HL*4*1*I*0
CTT*4
SAC*A****100"""

_ISA = "ISA*00*          *00*          *01*402117583      *01*614882307      *260302*0930*{}*{}*000000101*0*T*:"


def compiled(text):
    catalog = installed_catalog()
    return Validator(load_guide(GuideText(text), catalog), catalog.functions)


def transaction(set_id, body, number=1):
    return [f"ST*{set_id}*{number:04}", *body.splitlines(), f"SE*{len(body.splitlines()) + 2}*{number:04}"]


def interchange(*groups, isa11="^", isa12="00501"):
    """Each group is its GS01, its GS08 and its transactions' sets and bodies."""
    lines = [_ISA.format(isa11, isa12)]
    for number, (kind, version, *transactions) in enumerate(groups, 1):
        lines.append(f"GS*{kind}*402117583*614882307*20260302*0930*{number}*X*{version}")
        lines += [line for at, each in enumerate(transactions, 1) for line in transaction(*each, at)]
        lines.append(f"GE*{len(transactions)}*{number}")
    return "~\n".join([*lines, f"IEA*{len(groups)}*000000101", ""])


def judged(validator, edi):
    return Validation(OneGuide(validator)).report(edi)
