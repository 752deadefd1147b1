"""A change to the Virginia guide that the example file's five enrollments do not survive."""

from graybox.analysis.samples.sample_set import Sample, SampleSet
from tests.support import ROOT

ENROLLMENTS = ROOT / "examples" / "virginia-enrollments.x12"
RULE = "supplier-account-asked"
LOOSE = "    example REF*11*TW0098144\n"
TIGHT = f"    rule {RULE}: required on request\n{LOOSE}"


def use_one_sample(monkeypatch):
    """Virginia's hundreds take seconds to generate, for each version."""
    edi = "".join(ENROLLMENTS.read_text().splitlines(keepends=True)[2:15])
    sample = Sample("request.x12", edi, True, {"utility": "rec"}, None, None, "A request")
    monkeypatch.setattr(
        "graybox.analysis.replay.guide_cases.generate", lambda *_, **__: SampleSet((sample,), (), frozenset(), ())
    )
