"""Make a guide's samples: the valid samples first, since the breaking ones start from them."""

import re

from graybox.analysis.samples.boundaries import boundaries
from graybox.analysis.samples.confirmation import confirmed
from graybox.analysis.samples.draft import Draft
from graybox.analysis.samples.goals import Goal
from graybox.analysis.samples.invalid import InvalidSampler
from graybox.analysis.samples.repair import Repairer
from graybox.analysis.samples.requests import first_request
from graybox.analysis.samples.sample_set import Missing, Sample, SampleSet
from graybox.analysis.samples.skip_reasons import NOT_FOUND, what_it_lacks, why_unbreakable
from graybox.analysis.samples.valid import cases_of, fullest, smallest
from graybox.analysis.samples.violations import Check
from graybox.analysis.samples.x12_text import transaction_text
from graybox.evaluator import Validator
from graybox.model import Guide

_LONGEST_NAME = 100


def generate(validator: Validator, *, against: Guide | None = None) -> SampleSet:
    """Every rule of the guide either has a sample that breaks it, or is in `missing` with the reason.

    With `against`, there are also samples on each limit that the other guide does not share.
    """
    return _Generation(validator).sample_set(against)


class _Generation:
    def __init__(self, validator: Validator) -> None:
        self._validator = validator
        self._repairer = Repairer(validator)
        self._samples: dict[str, Sample] = {}
        self._unmet: list[str] = []

    def sample_set(self, against: Guide | None) -> SampleSet:
        invalid_sampler = InvalidSampler(self._repairer, self._add_valid_samples())
        missing, expected = [], set()
        for rule, checks in self._repairer.checks.items():
            breakable = [check for check in checks if not why_unbreakable(check)]
            lacks = [what_it_lacks(check) for check in breakable]
            if None in lacks:
                expected.add(rule)
            # Even a rule that names a table or a fact may have a part that can be broken without it.
            draft = invalid_sampler.breaking(breakable)
            if not (draft and self._add(draft, "breaks", rule, _title(breakable[0]), rule)):
                reason = NOT_FOUND if None in lacks else lacks[0] if lacks else why_unbreakable(checks[0])
                missing.append(Missing(rule, reason or NOT_FOUND))
        for title, quests in boundaries(self._repairer.condition_goals, against) if against else ():
            for target in quests:
                if (draft := invalid_sampler.meeting(target)) and self._add(
                    draft, "boundaries", title, title, target.rule
                ):
                    break
        return SampleSet(tuple(self._samples.values()), tuple(missing), frozenset(expected), tuple(self._unmet))

    def _add_valid_samples(self) -> list[Draft]:
        """Gives the distinct smallest drafts."""
        repairer, blank = self._repairer, self._blank()
        starts: dict[str, Draft] = {}
        nearest: dict[Goal, Draft] = {}
        for case in cases_of(repairer):
            if least := smallest(repairer, case, [nearest.get(case.target.goal, blank), *starts.values()]):
                nearest.setdefault(case.target.goal, least.draft)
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
        blank = Draft(guide, self._repairer.condition_goals.values.segment(guide.root, None), context)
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
