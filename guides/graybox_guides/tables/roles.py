"""Who may do what with tables. They hold customers' data, so no authoring group sees them."""

from enum import Enum

from django.apps import apps
from django.contrib.auth.management import create_permissions
from django.contrib.auth.models import AnonymousUser, Group, Permission, User
from django.core.exceptions import PermissionDenied

GROUP = "Table keeper"


class TableRight(Enum):
    """Django's permission, and what to tell someone who lacks it."""

    VIEW = "tables.view_storedtable", "Only a table keeper can see tables."
    KEEP = "tables.keep_tables", "Only a table keeper can add, replace or delete a table."
    GRANT = "validation.change_apikey", "Only an administrator can grant a table to an API key."

    def __init__(self, permission: str, refusal: str) -> None:
        self.permission = permission
        self.refusal = refusal

    def is_held_by(self, user: User | AnonymousUser) -> bool:
        return user.has_perm(self.permission)

    def demand(self, user: User | AnonymousUser) -> None:
        if not self.is_held_by(user):
            raise PermissionDenied(self.refusal)


def create_group(using: str, **_: object) -> None:
    """If the group exists, it is left as its administrators have made it."""
    create_permissions(apps.get_app_config("tables"), verbosity=0, using=using)
    group, is_new = Group.objects.using(using).get_or_create(name=GROUP)
    if is_new:
        group.permissions.set(Permission.objects.using(using).filter(content_type__app_label="tables"))
