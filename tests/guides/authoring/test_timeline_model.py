"""Random steps on a guide and its profile, checked after each against a model that only watches the days go by."""

import random
from dataclasses import dataclass, field
from datetime import date

import pytest

from graybox.editing import merge
from graybox_guides.authoring.actions import creating, merging, publishing, reviewing, saving
from graybox_guides.authoring.actions.common import RefusedError
from graybox_guides.authoring.models import Guide, Version
from graybox_guides.publishing.editions import Edition
from tests.lake import bans, day, rejected_by

SEEDS = range(3)
STEPS = 80
HORIZON = 4
"""No version is scheduled more days ahead than this."""


@dataclass(eq=False)
class Published:
    version: Version
    first_day: date
    rejects: set[str]
    base: "Published | None"
    is_retired: bool = False


@dataclass
class GuideModel:
    """`replaced` holds, for each version that has started, what was in force just before."""

    published: list[Published] = field(default_factory=list)
    replaced: dict[Published, Published | None] = field(default_factory=dict)
    past_days: dict[date, Published | None] = field(default_factory=dict)
    last_in_force: Published | None = None

    def on(self, when):
        started = [each for each in self.published if each.first_day <= when and not each.is_retired]
        return self.past_days.get(when, max(reversed(started), key=lambda each: each.first_day, default=None))

    def watch(self):
        if now := self.on(day(0)):
            self.replaced.setdefault(now, self.last_in_force)
            self.last_in_force = now

    def replacements(self):
        """Those that have happened, and those that will if nobody does anything more."""
        replaced, last = dict(self.replaced), self.last_in_force
        for coming in filter(None, (self.on(day(ahead)) for ahead in range(1, HORIZON + 1))):
            replaced.setdefault(coming, last)
            last = coming
        return replaced


class Machine:
    def __init__(self, lake, seed):
        self.lake, self.random, self.done = lake, random.Random(seed), set()
        self.models = {"lake": GuideModel(), "pond": GuideModel()}
        self.references = {"FREE"}
        self.own_bans = {}
        self.checked = set()
        self.note_published(lake.first, day(0))
        self.note_published(lake.publish(lake.profile()), day(0))

    def run(self, steps):
        weights = {self.draft: 4, self.restore: 1, self.schedule: 3, self.rebase: 2, self.publish: 6}
        weights |= {self.carry_forward: 2, self.retire: 1, self.next_day: 1}
        for step in self.random.choices(list(weights), list(weights.values()), k=steps):
            step()
            self.check()

    def any_of(self, things):
        return self.random.choice(things) if (things := list(things)) else None

    def all_published(self):
        return [each for model in self.models.values() for each in model.published]

    def modelled(self, version):
        return next((each for each in self.all_published() if each.version == version), None)

    def draft(self):
        model = self.any_of(self.models.values())
        source = model.on(day(self.random.choice([0, 0, HORIZON]))) or model.published[-1]
        draft = self.lake.draft(source.version)
        if self.random.random() < 0.7:
            self.references.add(reference := f"R{len(self.references)}")
            self.lake.ban(draft, reference)
            self.own_bans[draft] = {reference}
        if self.random.random() < 0.4:
            self.lake.date(draft, day(self.random.randint(1, HORIZON)))

    def restore(self):
        source = self.any_of(self.all_published()).version
        assert bans(self.lake.draft(source)) == bans(source)

    def schedule(self):
        if not (draft := self.any_of(Version.objects.unreleased())):
            return
        self.lake.date(draft, self.random.choice([None, *map(day, range(HORIZON + 1))]))

    def rebase(self):
        draft = self.any_of(Version.objects.unreleased().filter(guide="pond"))
        base = self.models["lake"].on(day(self.random.choice([0, HORIZON])))
        if not (draft and base):
            return
        assert creating.move_to_base(draft, base.version, by=self.lake.ana).base == base.version
        self.done.add("rebase")

    def carry_forward(self):
        gaps = [gap for guide in Guide.objects.all() for gap in guide.timeline().missing_fixes()]
        if not (gap := self.any_of(gaps)):
            return
        draft = merging.carry_forward(gap.fix, gap.version, by=self.lake.ana)
        assert bans(draft) >= self.own_bans.get(gap.fix, set()) | self.own_bans.get(gap.version, set())
        self.done.add("carry forward")
        self.publish(draft)

    def publish(self, draft=None):
        if not (draft := draft or self.any_of(Version.objects.unreleased())):
            return
        if draft.has_missed_its_date:
            self.lake.date(draft, None)
        while other := draft.to_merge():
            merged = merge(*merging.texts_to_merge(draft, other))
            draft = merging.merge_into(draft, other, merged.text, by=self.lake.ana)
            assert not merged.disputes
            assert bans(draft) >= self.own_bans.get(draft, set()) | self.own_bans.get(other, set())
            self.done.add("merge")
        base = self.modelled(draft.base)
        first_day = draft.effective_date or max(day(0), base.first_day if base else day(0))
        if base and (first_day < base.first_day or (base.is_retired and base.version.retired_on < base.first_day)):
            with pytest.raises(RefusedError, match="Its base"):
                reviewing.submit(draft, by=self.lake.ana)
            saving.discard(draft, by=self.lake.ana)
            return
        reviewed_against = draft.predecessor()
        self.note_published(self.lake.publish(draft), first_day)
        assert self.models[draft.guide_id].replacements()[self.modelled(draft)].version == reviewed_against

    def note_published(self, version, first_day):
        base, model = self.modelled(version.base), self.models[version.guide_id]
        model.published.append(Published(version, first_day, bans(version) | (base.rejects if base else set()), base))
        model.watch()

    def retire(self):
        if not (chosen := self.any_of(each for each in self.all_published()[-5:] if not each.is_retired)):
            return
        if chosen.first_day > day(0) and any(e.base is chosen and not e.is_retired for e in self.all_published()):
            with pytest.raises(RefusedError, match="Retire that first"):
                publishing.retire(chosen.version, by=self.lake.boss)
            return
        publishing.retire(chosen.version, by=self.lake.boss)
        chosen.version.refresh_from_db()
        chosen.is_retired = True
        self.done.add("retire")
        self.models[chosen.version.guide_id].watch()

    def next_day(self):
        for model in self.models.values():
            model.past_days[day(0)] = model.on(day(0))
        self.lake.clock.advance(days=1)
        for model in self.models.values():
            model.watch()

    def check(self):
        for guide in Guide.objects.all():
            model, timeline = self.models[guide.id], guide.timeline()
            days = [*model.past_days, *map(day, range(HORIZON + 1))]
            for when in days:
                wanted = model.on(when)
                assert guide.versions.in_force(when).first() == timeline.in_force(when) == (wanted and wanted.version)
                assert not (wanted and wanted.base) or wanted.base.first_day <= when
            replacements = model.replacements()
            for each in model.published:
                assert timeline.standing(each.version) == standing_of(each, model, replacements)
            for new, old in replacements.items():
                assert timeline.replaced_by(new.version) == (old and old.version)
                if old and (old, new) not in self.checked:
                    self.check_redline(old, new)

    def check_redline(self, old, new):
        self.checked.add((old, new))
        redline = Edition(new.version).document().changes
        assert redline.heading == f"Changes from version {old.version.label} to version {new.version.label}"
        assert rejected_by(new.version, self.references) == new.rejects
        may_reject = any(change.may_reject for change in redline.changes)
        assert may_reject == bool(new.rejects - old.rejects)
        self.done.add("stricter" if may_reject else "rejects nothing new")


def standing_of(each, model, replacements):
    if each is model.on(day(0)):
        return "In force"
    if each.is_retired or each not in replacements:
        return "Withdrawn"
    return "Coming" if each.first_day >= day(1) else "Past"


@pytest.mark.parametrize("seed", SEEDS)
def test_on_every_day_the_right_text_is_in_force_and_each_redline_is_true(lake, seed):
    machine = Machine(lake, seed)
    machine.run(STEPS)
    assert {"merge", "carry forward", "retire", "rebase", "stricter", "rejects nothing new"} <= machine.done
