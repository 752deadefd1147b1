"""A made-up invoice and usage report, for rules about money, usage and time. 6 April 2026 is a Monday."""

import re
from datetime import datetime, timedelta

from graybox.catalog.choosing import OneGuide
from graybox.validation.runner import Validation
from tests.support import compile_guide, group, interchange, transaction

INVOICE_GUIDE = """\
guide bill "A bill"
  transaction 810 in X12 004010, functional group IN
  @heading
@top
segment BIG [heading 020, M], required
  BIG01 [373 M DT 8/8], required
    @BIG01
  BIG02 [76 M AN 1/22], required
    @BIG02
  BIG08 [353 O ID 2/2]
    code 00 "Original"
    code 01 "Cancellation"
    @BIG08
segment ITD [heading 130, O]
  @ITD
  ITD06 [446 O DT 8/8]
    @ITD06
  ITD07 [386 O N0 1/15]
loop IT1 [detail 010, O], repeats
  situation metered "a meter's line": IT109 is METER
  term amount "amount": SAC05, TXI02
  @IT1
  IT101 [350 O AN 1/20], required
    @IT101
  IT109 [234 O AN 1/48], required
  segment TXI [detail 040, O], repeats
    TXI01 [963 M ID 2/2], required
    TXI02 [782 O R 1/18]
      @TXI02
  loop SLN [detail 200, O], repeats
    SLN01 [350 M AN 1/20], required
      @SLN01
    segment SAC [detail 230, O], required
      @SAC
      SAC01 [248 M ID 1/1], required
        code C "Charge"
        code N "No charge"
      SAC05 [610 O N2 1/15], required
        @SAC05
      SAC08 [118 O R 1/9]
      SAC10 [380 O R 1/15]
segment TDS [summary 010, M], required
  TDS01 [610 M N2 1/15], required
    @TDS01
"""
INVOICE = """BIG*20260406*Bill-7710******00~ITD******20260409*3~
IT1*1********ACCOUNT~TXI*ST*1.25~TXI*CT*1.25~SLN*1~SAC*C****2000***.08**250~SLN*2~SAC*C****2000***.125**160~
IT1*2********METER~SLN*1~SAC*N****333***3.333**1~SLN*2~SAC*C****750~TDS*5000"""

USAGE_GUIDE = """\
guide use "A usage report"
  transaction 867 in X12 004010, functional group PT
@top
segment BPT [heading 020, M], required
  BPT01 [353 M ID 2/2], required
loop PTD*BO [detail 010, O, qualifier PTD01], repeats
  @PTD*BO
  segment DTM*150 [detail 020, O, qualifier DTM01], required
    DTM02 [373 X DT 8/8], required
      @start
  segment DTM*151 [detail 020, O], required
    DTM02 [373 X DT 8/8], required
  segment REF*MG [detail 030, O, qualifier REF01], required
    REF02 [127 X AN 1/30], required
  loop QTY [detail 110, O], required
    QTY01 [673 M ID 2/2], required
    QTY02 [380 X R 1/15], required
      @total
loop PTD*PM [detail 010, O], repeats
  @PTD*PM
  segment REF*MG [detail 030, O], required
    REF02, required
  loop QTY [detail 110, O], required, repeats
    QTY01, required
    QTY02, required
      @QTY02
    segment DTM*582 [detail 210, O, qualifier DTM01], required
      DTM02, required
      DTM03 [337 X TM 4/8], required
        @DTM03
      DTM04 [623 O ID 2/2]
"""
USAGE = """BPT*00~
PTD*BO~DTM*150*20260301~DTM*151*20260315~REF*MG*A~QTY*QD*1.5~
PTD*BO~DTM*150*20260301~DTM*151*20260331~REF*MG*B~QTY*QD*7~
PTD*PM~REF*MG*A~QTY*QD*.5~DTM*582*20260308*0130*ES~QTY*QD*.5~DTM*582*20260308*0145*ES~
QTY*KA*.5~DTM*582*20260308*0300*ED~
PTD*PM~REF*MG*B~QTY*QD*7~DTM*582*20260308*0130*ES"""


def guide_with(rules):
    """The text of whichever guide has the places that are the keys. Each value is the lines to put there."""
    frame = INVOICE_GUIDE if all(f"@{place}\n" in INVOICE_GUIDE for place in rules) else USAGE_GUIDE

    def lines(match):
        return "".join(f"{match[1]}{line}\n" for line in rules.get(match[2], "").splitlines())

    return re.sub(r"( *)@(.*)\n", lines, frame)


def validation(rules, **options):
    return Validation(OneGuide(compile_guide(guide_with(rules))), **options)


def sent(body, *, is_enveloped=True):
    set_id, kind = ("810", "IN") if body.startswith("BIG") else ("867", "PT")
    text = transaction(body, set_id=set_id)
    return interchange(group(text, kind=kind)) if is_enveloped else text


def edited(rules, *edits):
    """That guide's sound transaction. Each edit is `old>new`, and changes the first match."""
    body = INVOICE if " 810 " in guide_with(rules) else USAGE
    for old, new in (edit.split(">") for edit in edits):
        assert old in body
        body = body.replace(old, new, 1)
    return body


def judged(rules, *edits, **options):
    (result,) = validation(rules, **options).report(sent(edited(rules, *edits))).transactions
    return result


def intervals(count, start=datetime(2026, 1, 1), zone="ES"):
    """A usage report of one meter, with so many intervals of 15 minutes and 0.25 kWh."""
    ends = (start + timedelta(minutes=15 * number) for number in range(1, count + 1))
    total = f"BPT*00~PTD*BO~DTM*150*20260101~DTM*151*20261231~REF*MG*A~QTY*QD*{count / 4}~PTD*PM~REF*MG*A~"
    return total + "".join(f"QTY*QD*.25~DTM*582*{end:%Y%m%d*%H%M}*{zone}~" for end in ends)
