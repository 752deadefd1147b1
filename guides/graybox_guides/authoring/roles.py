"""Who may do what."""

from enum import Enum

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import AnonymousUser, Group, Permission, User
from django.core.exceptions import PermissionDenied


class Right(Enum):
    """Django's permission, and what to tell someone who lacks it."""

    VIEW = "view_guide", "Only analysts, reviewers and publishers can see drafts."
    EDIT = "edit_drafts", "Only an analyst can change a draft."
    REVIEW = "review_drafts", "Only a reviewer can approve or return a draft."
    PUBLISH = "publish_versions", "Only a publisher can publish, retire or hide a guide."

    def __init__(self, codename: str, refusal: str) -> None:
        self.codename = codename
        self.refusal = refusal

    def is_held_by(self, user: User | AnonymousUser) -> bool:
        return user.is_staff and user.has_perm(f"authoring.{self.codename}")

    def demand(self, user: User | AnonymousUser) -> None:
        if not self.is_held_by(user):
            raise PermissionDenied(self.refusal)


GROUPS = {"Analyst": Right.EDIT, "Reviewer": Right.REVIEW, "Publisher": Right.PUBLISH}


def create_groups(using: str, **_: object) -> None:
    """A group that exists is left as its administrators have made it."""
    create_permissions(apps.get_app_config("authoring"), verbosity=0, using=using)
    for name, right in GROUPS.items():
        group, is_new = Group.objects.using(using).get_or_create(name=name)
        if is_new:
            codenames = (right.codename, Right.VIEW.codename, "view_auditentry")
            ours = Permission.objects.using(using).filter(content_type__app_label="authoring")
            group.permissions.set(ours.filter(codename__in=codenames))
