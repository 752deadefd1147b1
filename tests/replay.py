"""A change to the Virginia guide that the example file's five enrollments do not survive."""

from tests.support import ROOT

ENROLLMENTS = ROOT / "examples" / "virginia-enrollments.x12"
RULE = "supplier-account-asked"
LOOSE = "    example REF*11*TW0098144\n"
TIGHT = f"    rule {RULE}: required on request\n{LOOSE}"
