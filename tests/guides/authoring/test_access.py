import re

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from graybox_guides.authoring.actions import creating, discarding, merging, publishing, reviewing, saving
from graybox_guides.authoring.models import AuditEntry
from graybox_guides.authoring.urls import _OF_A_VERSION
from tests.site import rewrite
from tests.support import PASSWORD, TEXAS, changed, transaction

ARGUMENTS = {"export-codes": ["csv"], "save": [1], "merge": [1]}
ACTIONS = [
    ("Analyst", lambda v, by: saving.save_text(v, "x", by=by, revision=1, summary="")),
    ("Analyst", lambda v, by: saving.describe(v, by=by, label="9", effective_date=None, change_controls=[])),
    ("Analyst", lambda v, by: discarding.discard(v, by=by)),
    ("Analyst", lambda v, by: creating.start_draft(v.guide.in_force(), by=by)),
    ("Analyst", lambda v, by: creating.create_copy("copy", "Copy", v, by=by)),
    ("Analyst", lambda v, by: creating.create_from_file(v.text, "a.guide", by=by)),
    ("Analyst", lambda v, by: creating.move_to_base(v, v, by=by)),
    ("Analyst", lambda v, by: merging.merge_into(v, v.guide.in_force(), v.text, by=by)),
    ("Analyst", lambda v, by: merging.carry_forward(v.guide.in_force(), v.guide.in_force(), by=by)),
    ("Analyst", lambda v, by: merging.leave_out(v, v.guide.in_force(), by=by)),
    ("Publisher", lambda v, by: merging.leave_out(v.guide.in_force(), v.guide.in_force(), by=by)),
    ("Analyst", lambda v, by: reviewing.submit(v, by=by)),
    ("Analyst", lambda v, by: reviewing.withdraw(v, by=by)),
    ("Reviewer", lambda v, by: reviewing.approve(v, by=by, seen="")),
    ("Reviewer", lambda v, by: reviewing.return_to_author(v, by=by, comment="No.")),
    ("Publisher", lambda v, by: publishing.publish(v, by=by)),
    ("Publisher", lambda v, by: publishing.retire(v.guide.in_force(), by=by)),
    ("Publisher", lambda v, by: publishing.set_private(v.guide, True, by=by)),
]


def pages_of(version):
    return [
        reverse(f"authoring:{page.name}", args=[version.pk, *ARGUMENTS.get(page.name, [])]) for page in _OF_A_VERSION
    ]


@pytest.mark.parametrize("role", ["Analyst", "Reviewer", "Publisher"])
def test_each_role_is_refused_the_actions_of_the_others(draft, staff, role):
    user = staff("someone", role)
    for _, action in (entry for entry in ACTIONS if entry[0] != role):
        with pytest.raises(PermissionDenied, match="Only a"):
            action(draft, user)


def test_no_page_or_fragment_is_open_to_the_public_or_to_staff_without_a_role(client, draft, staff):
    pages = [*pages_of(draft), draft.guide.get_absolute_url(), reverse("authoring:new-guide")]
    for method in (client.get, client.post):
        assert {method(page).url.partition("?")[0] for page in pages} == {"/admin/login/"}
    client.force_login(staff("clerk"))
    assert {method(page).status_code for page in pages for method in (client.get, client.post)} == {403}


def test_a_reviewer_can_read_every_page_but_change_no_text(client, draft, boss):
    client.force_login(boss)
    recorded = AuditEntry.objects.count()
    form = {"text": "x", "revision": 1, "do": "remove", "edi": transaction(), "keep": "1"}
    for page in ("edit/", "rearrange/?item=0", "codes/import/", "text/", "saves/1/", "try/", "review/"):
        assert client.post(draft.get_absolute_url() + page, form).status_code == 403, page
    for page in ("", "text/", "saves/", "saves/1/", "try/", "review/", "download/"):
        assert client.get(draft.get_absolute_url() + page).status_code == 200, page
    assert AuditEntry.objects.count() == recorded


def test_sign_in_is_throttled_for_that_user_alone(client, ana, boss):
    def sign_in(user, password):
        return client.post("/admin/login/", {"username": user.username, "password": password}).status_code

    assert [sign_in(ana, "guess") for _ in range(5)] == [200, 200, 200, 200, 429]
    assert (sign_in(ana, PASSWORD), sign_in(boss, PASSWORD)) == (429, 302)


def test_markup_in_any_name_note_or_code_is_shown_as_text(client, draft, ana):
    script = "<script>alert(1)</script>"
    saving.describe(draft, by=ana, label=script, effective_date=None, change_controls=[(script, script)])
    draft.refresh_from_db()
    for old, new in [
        ('"Priority", optional', f'"{script}", optional\n    note "{script}"\n    example REF*PH*{script}'),
        ('code 01 "Standard move-in"', f'code 01 "{script}"\n      code "{script}"'),
        ('"that of an investor-owned utility"', f'"{script}"'),
        ('example "An ESI ID with a dash"', f'example "{script}"'),
    ]:
        rewrite(draft, old, new, ana)
    client.force_login(ana)
    base, at = draft.get_absolute_url(), "?at=LIN/REF*PH"
    replies = [client.get(base + page) for page in ("", at, f"edit/{at}&form=rule", f"edit/{at}&form=typed", "text/")]
    replies += [client.get(base + page) for page in ("saves/", "saves/1/", "review/", "try/")]
    replies += [
        client.get(f"/admin/{page}") for page in ("", "authoring/guide/", f"guides/{TEXAS}/", "authoring/auditentry/")
    ]
    replies.append(client.post(f"{base}try/", {"edi": transaction(changed("REF*SU", f"REF*SU*{script}"))}))
    replies.append(client.post(f"{base}text/check/", {"text": draft.text + f'\nrule x: BGN01 is "{script}"'}))
    for reply in replies:
        assert reply.status_code == 200
        assert script not in reply.text
        assert re.search("&lt;script&gt;", reply.text), reply.request["PATH_INFO"]
