"""Who may start a replay, and who may see its batches."""

from django.contrib.auth.models import User
from django.db.models import QuerySet

from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import GROUPS
from graybox_guides.jobs.models import Job, JobStatus


def may_replay(user: User) -> bool:
    return any(right.is_held_by(user) for right in GROUPS.values())


def may_see_batches(user: User) -> bool:
    return user.is_staff and user.has_perm("jobs.view_job")


def batches_for(version: Version, user: User) -> QuerySet[Job]:
    """The finished jobs that could have used this guide, newest first."""
    return _batches(version) if may_see_batches(user) else Job.objects.none()


def has_hidden_batches(version: Version, user: User) -> bool:
    return not may_see_batches(user) and _batches(version).exists()


def _batches(version: Version) -> QuerySet[Job]:
    return Job.objects.filter(status=JobStatus.DONE, versions__has_key=version.guide_id)
