"""Virginia enrollments for the tests of jobs and tables."""

from tests.support import ROOT

BLUE_RIDGE, VALLEY, COAST = "402117583", "555000111", "555000222"
_EXAMPLE = (ROOT / "examples" / "virginia-enrollments.x12").read_text().replace("~", "").splitlines()[3:14]


def enrollment(account, utility=BLUE_RIDGE, reference="TW-1001"):
    """Without an account, it has no REF*12."""
    body = [segment for segment in _EXAMPLE if account or not segment.startswith("REF*12")]
    return [
        segment.replace(BLUE_RIDGE, utility).replace("0042871930", account).replace("TW-1001", reference)
        for segment in body
    ]
