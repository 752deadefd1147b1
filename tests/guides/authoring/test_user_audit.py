from django.contrib.auth.models import Group, Permission, User

from graybox_guides.authoring.models import AuditEntry
from tests.lake import member
from tests.support import PASSWORD

PASSWORDS = {"password1": f"{PASSWORD} 2", "password2": f"{PASSWORD} 2", "usable_password": "true"}


def trail():
    return list(AuditEntry.objects.order_by("pk").values_list("who", "action", "subject", "detail"))


def group(name):
    return Group.objects.get(name=name).pk


def test_a_users_roles_and_password_changes_are_recorded_without_the_password(admin_client):
    admin_client.post(
        "/admin/auth/user/add/", {"username": "kim", "is_staff": "on", "groups": group("Analyst"), **PASSWORDS}
    )
    url = f"/admin/auth/user/{User.objects.get(username='kim').pk}/"
    form = {"username": "kim", "is_staff": "on", "date_joined_0": "2030-01-01", "date_joined_1": "12:00"}
    admin_client.post(f"{url}change/", {**form, "groups": [group("Reviewer"), group("Publisher")]})
    admin_client.post(f"{url}password/", PASSWORDS)
    admin_client.post(f"{url}delete/", {"post": "yes"})
    assert [entry[1:] for entry in trail()] == [
        ("added a user", "kim", 'Username: "kim". Staff status: on. Groups: added Analyst.'),
        ("changed a user", "kim", "Active: off. Groups: added Publisher and Reviewer. Groups: removed Analyst."),
        ("changed a user", "kim", "Password set."),
        ("deleted a user", "kim", ""),
    ]


def test_a_groups_new_permission_is_recorded(admin_client):
    held = Permission.objects.filter(group__name="Reviewer") | Permission.objects.filter(codename="view_job")
    form = {"name": "Reviewer", "permissions": [permission.pk for permission in held]}
    admin_client.post(f"/admin/auth/group/{group('Reviewer')}/change/", form)
    assert trail() == [("admin", "changed a group", "Reviewer", "Permissions: added Can view job.")]


def test_each_user_of_a_bulk_deletion_is_recorded(admin_client):
    form = {"action": "delete_selected", "post": "yes", "_selected_action": [member(name).pk for name in ("a", "b")]}
    admin_client.post("/admin/auth/user/", form)
    assert [entry[1:3] for entry in trail()] == [("deleted a user", "a"), ("deleted a user", "b")]
