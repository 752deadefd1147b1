"""The clerks' group. Jobs hold customers' data, so no authoring group sees them."""

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import Group, Permission

GROUP = "Clerk"
USE_KEYS = "jobs.use_api_keys"
"""Not the group's: it shows what a key's tables hold, and adds to that key's history."""


def create_group(using: str, **_: object) -> None:
    """If the group exists, it is left as its administrators have made it."""
    create_permissions(apps.get_app_config("jobs"), verbosity=0, using=using)
    group, is_new = Group.objects.using(using).get_or_create(name=GROUP)
    if is_new:
        ours = Permission.objects.using(using).filter(content_type__app_label="jobs")
        group.permissions.set(ours.filter(codename__in=("view_job", "add_job", "delete_job")))
