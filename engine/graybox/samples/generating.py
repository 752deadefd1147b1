"""Make a guide's whole deck: the valid samples first, since the breaking ones start from them."""

import re

from graybox.checks.validator import Validator
from graybox.guide.model import Guide
from graybox.samples.aims import Aim
from graybox.samples.boundaries import boundaries
from graybox.samples.breaches import Check
from graybox.samples.breaking import Breaker
from graybox.samples.confirming import confirmed
from graybox.samples.deck import Deck, Missing, Sample
from graybox.samples.draft import Draft
from graybox.samples.excuses import NOT_FOUND, what_it_lacks, why_unbreakable
from graybox.samples.repairing import Repairer
from graybox.samples.requests import first_request
from graybox.samples.valid import cases_of, fullest, smallest
from graybox.samples.writing import transaction_text

_LONGEST_NAME = 100


def generate(validator: Validator, *, against: Guide | None = None) -> Deck:
    """Every rule of the guide either has a sample that breaks it, or is in `missing` with the reason.

    With `against`, there are also samples on each limit that the other guide does not share.
    """
    return _Generation(validator).deck(against)


class _Generation:
    def __init__(self, validator: Validator) -> None:
        self._validator = validator
        self._repairer = Repairer(validator)
        self._samples: dict[str, Sample] = {}
        self._unmet: list[str] = []

    def deck(self, against: Guide | None) -> Deck:
        breaker = Breaker(self._repairer, self._add_valid_samples())
        missing, expected = [], set()
        for rule, checks in self._repairer.checks.items():
            breakable = [check for check in checks if not why_unbreakable(check)]
            lacks = [what_it_lacks(check) for check in breakable]
            if None in lacks:
                expected.add(rule)
            # Even a rule that names a table or a fact may have a part that can be broken without it.
            draft = breaker.breaking(breakable)
            if not (draft and self._add(draft, "breaks", rule, _title(breakable[0]), rule)):
                reason = NOT_FOUND if None in lacks else lacks[0] if lacks else why_unbreakable(checks[0])
                missing.append(Missing(rule, reason or NOT_FOUND))
        for title, quests in boundaries(self._repairer.steering, against) if against else ():
            for quest in quests:
                if (draft := breaker.meeting(quest)) and self._add(draft, "boundaries", title, title, quest.rule):
                    break
        return Deck(tuple(self._samples.values()), tuple(missing), frozenset(expected), tuple(self._unmet))

    def _add_valid_samples(self) -> list[Draft]:
        """Gives the distinct smallest drafts."""
        repairer, blank = self._repairer, self._blank()
        starts: dict[str, Draft] = {}
        nearest: dict[Aim, Draft] = {}
        for case in cases_of(repairer):
            if least := smallest(repairer, case, [nearest.get(case.quest.aim, blank), *starts.values()]):
                nearest.setdefault(case.quest.aim, least.draft)
                starts.setdefault(transaction_text(least.draft.root), least.draft)
                for size, draft in (("smallest", least.draft), ("fullest", fullest(repairer, case, least))):
                    self._add(draft, "valid", f"{case.name}-{size}", f"The {size} transaction for {case.title}")
            else:
                self._unmet.append(case.title)
        return list(starts.values()) or [blank]

    def _blank(self) -> Draft:
        """With only what the guide always requires."""
        guide = self._validator.guide
        context = {name: key.choices[0] for name, key in guide.context_keys.items() if key.choices}
        blank = Draft(guide, self._repairer.steering.values.segment(guide.root, None), context)
        blank.request = first_request(self._repairer, blank)
        return blank

    def _add(self, draft: Draft, folder: str, name: str, title: str, rule: str | None = None) -> bool:
        stem = re.sub("[^a-z0-9]+", "-", name.lower()).strip("-")[:_LONGEST_NAME]
        file, number = f"{folder}/{stem}.edi", len(self._samples) + 1
        if file in self._samples:
            file = f"{folder}/{stem}.{number}.edi"
        if sample := confirmed(self._validator, draft, number, file, title, rule):
            self._samples[file] = sample
        return sample is not None


def _title(check: Check) -> str:
    if check.rule:
        return f"Breaks {check.id}: {check.place.sentence(check.rule)}"
    return f"Breaks {check.id}"
