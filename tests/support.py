"""Small X12 files and guides for tests."""

import textwrap
from pathlib import Path

import graybox
from graybox.catalog.choosing import OneGuide
from graybox.catalog.installed import installed_catalog
from graybox.evaluator.validator import Validator
from graybox.model.loading import load_guide
from graybox.model.text import GuideText
from graybox.validation.report import Report
from graybox.validation.runner import Validation

ROOT = Path(__file__).parent.parent
TEXAS = "tx-814-16"
VIRGINIA = "va-814-enrollment"
PASSWORD = "correct horse battery"
IOU = {"territory": "iou"}

MOVE_IN = [
    "BGN*13*MVI0017*20260302*****16",
    "N1*8R*ISAAC SE",
    "N4***78701",
    "PER*IC*SE, ISAAC*TE*5125550142",
    "N1*AY*ERCOT*1*183529049**40",
    "N1*N1*ISAAC SE",
    "N3*418 PECAN HOLLOW LN",
    "N4*AUSTIN*TX*78701",
    "N1*SJ*PRAIRIE LIGHT ENERGY*1*614882307**41",
    "LIN*1*SH*EL*SH*CE*SH*MVI",
    "ASI*7*021",
    "REF*BLT*ESP",
    "REF*PC*DUAL",
    "REF*Q5**10443720004418265",
    "REF*SU*N",
    "DTM*375*20260309",
]


def transaction(body=MOVE_IN, number="0001", set_id="814"):
    """`body` is a list of segments, or one string with ~ between them."""
    segments = [segment.strip() for segment in body.split("~") if segment.strip()] if isinstance(body, str) else body
    return "".join(
        f"{segment}~\n" for segment in [f"ST*{set_id}*{number}", *segments, f"SE*{len(segments) + 2}*{number}"]
    )


def changed(start, *replacements, body=MOVE_IN):
    """The body with its first segment that starts so replaced, or left out."""
    index = next(index for index, segment in enumerate(body) if segment.startswith(start))
    return [*body[:index], *replacements, *body[index + 1 :]]


def group(*transactions, number="11", kind="GE", version="004010"):
    header = f"GS*{kind}*614882307*183529049*20260302*0915*{number}*X*{version}~\n"
    return f"{header}{''.join(transactions)}GE*{len(transactions)}*{number}~\n"


def interchange(*groups, number="000000101", wants_ta1=False):
    parties = "01*614882307      *01*183529049      "
    header = f"ISA*00*          *00*          *{parties}*260302*0915*U*00401*{number}*{int(wants_ta1)}*T*>~\n"
    return f"{header}{''.join(groups)}IEA*{len(groups)}*{number}~\n"


def enveloped(*bodies, **options):
    numbered = (transaction(body, f"{number:04}") for number, body in enumerate(bodies or [MOVE_IN], start=1))
    return interchange(group(*numbered), **options)


def texas(data, **options):
    return graybox.validate(data, TEXAS, **{"context": IOU, **options})


def findings(report):
    return [*report.findings, *(finding for result in report.transactions for finding in result.findings)]


def places(report):
    """Each finding as (kind, element or segment)."""
    return [(finding.kind.value, finding.element or finding.segment) for finding in findings(report)]


def guide_text(body, heading='guide sample "Sample"\n  transaction 814 in X12 004010\n'):
    return heading + textwrap.dedent(body)


def compile_guide(text, library=None):
    return Validator(load_guide(GuideText(text), library or installed_catalog()), {})


def judge(guide, body, context=None, request=None, **options):
    """Validate a bare transaction against a guide's body. Both get a BGN, which X12 demands."""
    text = guide_text(guide) + "segment BGN\n  BGN06\n" * ("segment BGN" not in guide)
    validation = Validation(OneGuide(compile_guide(text)), context, request, **options)
    data = transaction(body if "BGN*" in body else f"BGN*13*R1*20260302~{body}")
    return Report(validation.outcomes(data), validation.standard)


def unchecked(report):
    return [(entry.rule, entry.needs) for result in report.transactions for entry in result.unchecked]
