import pytest

from graybox.model.scope import Scope
from tests.support import compile_guide, guide_text

GUIDE = """
context utility "the utility"
  value aep "AEP"
  value ap "AP"
context pjm "the account is in PJM", yes or no
codes rates "rate codes"
segment BGN
  BGN03
loop LIN, repeats
  situation request "a request": ASI01 is 7
  situation accept "an accept": ASI01 is WQ
  segment ASI
    ASI01
  segment REF*BLT, repeats
    REF02
  segment REF*PC
    REF02
      rule it: {}
"""


@pytest.mark.parametrize(
    ("rule", "sentence"),
    [
        ("required on request or accept", "Required on a request or an accept."),
        ("required when pjm, otherwise not used", "Required when the account is in PJM; otherwise not used."),
        (
            "required on accept unless utility is aep or ap, otherwise not used",
            "On an accept, required unless the utility is AEP or AP, in which case not used.",
        ),
        ("only on accept when utility is aep", "Used only on an accept, and only when the utility is AEP."),
        ("only on accept unless pjm", "Used only on an accept, and never when the account is in PJM."),
        ("not used on request, warning", "Should not be sent on a request."),
        ("required when the request's REF*PC is sent", "Required when the request has REF*PC."),
        ("required when any LIN is accept", "Required when at least one LIN loop is an accept."),
        ('required when fact "the customer asks for it"', "Required when the customer asks for it."),
        ("is DUAL when REF*BLT.REF02 is ESP or DUAL", "REF02 must be DUAL when REF02 of REF*BLT is ESP or DUAL."),
        ("is not LDC on accept, warning", "On an accept, REF02 should not be LDC."),
        (
            "has only capitals and has 8 to 36 characters",
            "REF02 must contain only capital letters and be 8 to 36 characters long.",
        ),
        ("has 5 or 9 digits", "REF02 must be 5 or 9 digits."),
        ("has 2 digits and is at least 02 and is at most 99", "REF02 must be 2 digits and at least 02 and at most 99."),
        ("is listed in rates", "REF02 must be one of the rate codes."),
        ("is the same as the request's REF02", "REF02 must be the same as the request's REF02."),
        ("is on or before BGN03 plus 90 days", "REF02 must be on or before the day 90 days after BGN03."),
        ("is unique", "REF02 must be unique within the transaction."),
        ("no earlier LIN is accept", "No earlier LIN loop may be an accept."),
        ("the number of REF*BLT is at most 1", "The number of REF*BLT segments must be at most 1."),
        ('every element has none of "éñ"', "No element may contain any of the characters é ñ."),
    ],
)
def test_a_rule_reads_as_a_gray_box(rule, sentence):
    *_, segment, _trailer = Scope.of(compile_guide(guide_text(GUIDE.format(rule))).guide).walk()
    (element,) = segment.elements()
    assert element.sentence(element.rules[0]) == sentence
