"""Who may start a replay, and who may see its batches."""

from django.contrib.auth.models import User
from django.db.models import QuerySet

from graybox_guides.authoring.models import Version
from graybox_guides.authoring.roles import GROUPS
from graybox_guides.validation.jobs.models import Job, JobStatus


def may_replay(user: User) -> bool:
    return any(right.is_held_by(user) for right in GROUPS.values())


def may_see_batches(user: User) -> bool:
    return user.is_staff and user.has_perm("jobs.view_job")


def batches_for(version: Version, user: User) -> QuerySet[Job]:
    """The finished jobs that could have used this guide, newest first."""
    batches = Job.objects.filter(status=JobStatus.DONE, versions__has_key=version.guide_id)
    return batches if may_see_batches(user) else batches.none()
