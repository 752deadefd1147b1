"""The admin's home page shows each person what waits for them."""

from datetime import timedelta

from django.utils import timezone

from graybox_guides.authoring.actions import creating, publishing, reviewing
from graybox_guides.authoring.models import Version
from tests.site import approve, in_force, rewrite
from tests.support import TEXAS

BACKEND = "django.contrib.auth.backends.ModelBackend"


def test_only_someone_without_a_role_is_told_so(client, staff):
    for group in ("Analyst", "Reviewer", "Publisher", "Clerk", "Table keeper", "None"):
        client.force_login(staff(group, group), BACKEND)
        assert ("You have no role yet" in client.get("/admin/").text) == (group == "None")


def test_a_list_is_headed_by_its_own_name_and_a_refusal_leads_home(client, staff):
    client.force_login(staff("clerk", "Clerk"), BACKEND)
    page = client.get("/admin/jobs/job/").text
    assert ('href="/admin/jobs/"' in page, "There are no jobs yet" in page) == (False, True)
    assert '<a href="/admin/">Home</a>' in client.get("/admin/tables/storedtable/").text


def test_a_draft_waits_for_whoever_can_move_it_on_and_is_then_a_coming_version(client, staff):
    people = ana, rob, pia = staff("ana", "Analyst", "Reviewer"), staff("rob", "Reviewer"), staff("pia", "Publisher")

    def home(user):
        client.force_login(user, BACKEND)
        return client.get("/admin/").context

    def waiting():
        return [(user.username, task.state) for user in people for task in home(user)["tasks"]]

    draft = creating.start_draft(in_force(TEXAS), by=ana)
    rewrite(draft, "\nnote ", '\nnote "Read this first."\nnote ', ana)
    Version.objects.filter(pk=draft.pk).update(effective_date=timezone.localdate() + timedelta(days=30))
    reviewing.submit(draft, by=ana)
    assert waiting() == [("rob", "To review")]
    reviewing.return_to_author(draft, by=rob, comment="Say why.")
    assert waiting() == [("ana", "Returned")]
    reviewing.submit(draft, by=ana)
    approve(draft, rob)
    assert waiting() == [("pia", "To publish")]
    publishing.publish(draft, by=pia)
    assert (waiting(), list(home(ana)["coming"])) == ([], [draft])
