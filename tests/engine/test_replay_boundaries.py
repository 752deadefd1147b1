"""A limit that moves changes some sample's verdict, although no typical value comes near it."""

from dataclasses import replace

import pytest

from graybox.analysis.replay import replay_samples
from graybox.analysis.samples import generate
from tests.support import TEXAS, compile_guide, guide_text

GUIDE = """
segment BGN, required
  BGN02, required
  BGN03, required
loop LIN, required
  segment REF*Q5, required
    REF03, required
      {text}
  segment REF*MT, optional, repeats{repeats}
    REF02, required
      {codes}
  segment DTM*150, optional
    DTM02, required
      {date}
  segment AMT*7N, optional
    AMT02, required
      {amount}
{top}
"""
BLANKS = dict.fromkeys(("text", "repeats", "codes", "date", "amount", "top"), "")

MOVED_LIMITS = [
    ("text", "has 8 to {} characters", 22, 20, "REF03 of REF*Q5 has 22 characters"),
    ("text", "has {} to 30 characters", 2, 3, "REF03 of REF*Q5 has 2 characters"),
    ("text", "has {} characters", "at least 4", "4 to 40", "REF03 of REF*Q5 has 41 characters"),
    ("text", "has 5{} digits", " or 9", "", "REF03 of REF*Q5 has 9 digits"),
    ("text", "has at most {} characters when DTM*150 is sent", 60, 59, "REF03 of REF*Q5 has 60 characters"),
    ("text", 'has only capitals, digits and "{}"', "-/", "-", 'REF03 of REF*Q5 holds "/"'),
    ("text", "starts with {}", "10, 20 or 30", "10 or 30", 'REF03 of REF*Q5 starts with "20"'),
    ("text", "is {}", "A, B or C", "A or C", 'REF03 of REF*Q5 is "B"'),
    ("codes", "code 01 to {}", 99, 50, 'REF02 of REF*MT is "51"'),
    ("amount", "is at least 1 and is at most {}", 500, 499, "AMT02 of AMT*7N is 500"),
    ("amount", "is more than 0 and is {} 9.5", "at most", "less than", "AMT02 of AMT*7N is 9.5"),
    (
        "date",
        "is after BGN03 and is on or before BGN03 plus {} days",
        90,
        60,
        "DTM02 of DTM*150 is 90 days after BGN03",
    ),
    ("repeats", "{}", "", " up to 12", "REF*MT is sent 13 times"),
    ("repeats", " up to {}", 9, 8, "REF*MT is sent 9 times"),
    (
        "top",
        "rule n: the number of REF*MT is at least 1 and the number of REF*MT is at most {}",
        7,
        6,
        "The number of REF*MT is 7",
    ),
    (
        "top",
        'format id "an id": has 3 to {} characters\nrule n: BGN02 is written as id',
        25,
        24,
        "BGN02 has 25 characters",
    ),
    ("top", "rule n: every LIN has (REF*Q5.REF03 has 2 to {} characters)", 70, 69, "REF03 of REF*Q5 has 70 characters"),
]


def titles(shift):
    return {case.title.removeprefix("Sample: ") for cases in shift.cases.values() for case in cases}


def boundaries_alone(validator, against):
    """A rule's breaking sample sometimes lands on a boundary by chance."""
    deck = generate(validator, against=against)
    return replace(deck, samples=tuple(sample for sample in deck.samples if sample.file.startswith("boundaries/")))


def test_an_esi_id_limit_going_from_22_to_20_fails_ids_of_21_and_22_characters(catalog):
    old, new = (compile_guide(catalog.export(TEXAS).replace("8 to 36", f"8 to {limit}")) for limit in (22, 20))
    cases = replay_samples(old, new).now_fail.cases
    assert {rule: sorted(len(case.keys["ESI ID"]) for case in cases[rule]) for rule in cases} == {
        "esi-id-length": [21, 22]
    }


@pytest.mark.parametrize(("blank", "line", "loose", "tight", "shown_by"), MOVED_LIMITS)
def test_a_moved_limit_is_shown_by_a_sample_in_both_directions(blank, line, loose, tight, shown_by, monkeypatch):
    monkeypatch.setattr("graybox.analysis.replay.guide_cases.generate", boundaries_alone)
    old, new = (compile_guide(guide_text(GUIDE.format(**BLANKS | {blank: line.format(n)}))) for n in (loose, tight))
    tightened, loosened = replay_samples(old, new), replay_samples(new, old)
    assert shown_by in titles(tightened.now_fail)
    assert shown_by in titles(loosened.now_pass)
    assert (tightened.now_pass.count, loosened.now_fail.count) == (0, 0)
