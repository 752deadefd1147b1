"""A site with one small guide, a team and a clock, for tests of versions in time.

Each of the guide's rules bans one reference number, so the numbers that a version rejects tell which rules it has.
"""

import re
from datetime import UTC, datetime, timedelta

from django.contrib.auth.models import Group, User
from django.utils import timezone

from graybox.catalog.choosing import OneGuide
from graybox.validation.runner import Validation
from graybox_guides.authoring.actions import creating, saving
from graybox_guides.authoring.compiling import compiled
from graybox_guides.authoring.models import Guide
from tests.site import release, rewrite
from tests.support import PASSWORD

LAKE = """\
guide lake "Lake enrollment"
  version "2.4"
  market lake
  transaction 814 in X12 004010

note "Send it early."

segment ST "Header", required
  ST01, required
  ST02, required

segment BGN "Beginning", required
  BGN01, required
  BGN02, required
  BGN03, required

segment SE "Trailer", required
  SE01, required
  SE02, required
"""


def request_numbered(*references):
    return "".join(f"ST*814*0001~BGN*13*{reference}*20300102~SE*3*0001~" for reference in references)


def bans(version):
    """The references that its own text bans."""
    return set(re.findall(r"rule ban-\w+: BGN02 is not (\w+)", version.text))


def rejected_by(version, references):
    references = sorted(references)
    report = Validation(OneGuide(compiled(version).validator), {}).report(request_numbered(*references))
    return {reference for reference, result in zip(references, report.transactions, strict=True) if not result.valid}


class Clock:
    """Stands in for `timezone.now`. It moves a little at each look, as a real one does."""

    def __init__(self):
        self.moment = datetime(2030, 1, 10, 12, tzinfo=UTC)

    def __call__(self):
        self.moment += timedelta(microseconds=1)
        return self.moment

    def advance(self, **how_long):
        self.moment += timedelta(**how_long)


def member(name, *groups):
    user = User.objects.create_user(name, password=PASSWORD, is_staff=True)
    user.groups.set(Group.objects.filter(name__in=groups))
    return user


def day(days_ahead):
    return timezone.localdate() + timedelta(days_ahead)


class Lake:
    def __init__(self, clock=None):
        self.clock = clock
        self.ana, self.boss = member("ana", "Analyst"), member("boss", "Reviewer", "Publisher")
        self.first = self.publish(creating.create_from_file(LAKE, "lake.guide", by=self.ana))
        self.guide = Guide.objects.get(pk="lake")

    def draft(self, source=None, ban=None, on=None):
        draft = creating.start_draft(source or self.first, by=self.ana)
        if ban:
            self.ban(draft, ban)
        if on:
            self.date(draft, on)
        return draft

    def profile(self):
        return creating.create_extension("pond", "Pond enrollment", "", self.guide, by=self.ana)

    def ban(self, draft, reference):
        text = f"{draft.text}\nrule ban-{reference.lower()}: BGN02 is not {reference}\n"
        saving.save_text(draft, text, by=self.ana, revision=draft.revision, summary=f"Banned {reference}")
        draft.refresh_from_db()

    def reword(self, draft, old, new):
        rewrite(draft, old, new, self.ana)
        return draft

    def date(self, draft, effective_date, change_controls=()):
        saving.describe(
            draft, by=self.ana, label=draft.label, effective_date=effective_date, change_controls=change_controls
        )
        draft.refresh_from_db()

    def publish(self, draft):
        return release(draft, self.ana, self.boss)
