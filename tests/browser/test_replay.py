"""A change proves itself before it is published."""

from django.contrib.auth.models import Permission
from playwright.sync_api import expect

from graybox_guides.authoring.models import Status, Version
from graybox_guides.jobs.accepting import Order, accept
from graybox_guides.jobs.steps import do_next_step
from graybox_guides.replays.steps import replay_next_source
from tests.browser.test_authoring import click, draft_of, press, type_instead
from tests.replay import ENROLLMENTS, RULE
from tests.support import VIRGINIA

CONTRADICTED = "An enrollment request to AEP, with CSP consolidated billing"


def work():
    while do_next_step() or replay_next_source():
        pass


def test_a_tightened_rule_names_what_would_now_fail_and_waits_for_its_examples(visit, staff, settings, tmp_path):
    settings.GRAYBOX_JOB_STORAGE = {**settings.GRAYBOX_JOB_STORAGE, "OPTIONS": {"location": str(tmp_path)}}
    with ENROLLMENTS.open("rb") as file:
        accept(Order(guide=VIRGINIA, context={"utility": "dvp"}), file, ENROLLMENTS.stat().st_size, sent_by="gateway")
    work()
    ana = staff("ana", "Analyst", "Publisher")
    ana.user_permissions.add(Permission.objects.get(codename="view_job"))
    draft = draft_of(VIRGINIA, ana)

    page = visit(draft.get_absolute_url(), ana)
    click(page, "REF*11")
    click(page, "+ Rule")
    click(page, "Type it instead")
    type_instead(page, f"rule {RULE}: required on request")
    press(page, "Save")

    click(page, "Review and publish")
    replay = page.get_by_role("region", name="Impact replay")
    replay.get_by_label("from gateway").check()
    press(page, "Replay")
    expect(replay.get_by_role("progressbar")).to_be_visible()
    work()
    expect(replay).to_contain_text(f"that passed would now fail, all of them on rule {RULE}.")
    expect(replay.get_by_role("row", name="from gateway").get_by_role("cell").nth(2)).to_have_text("5")
    case = replay.locator(".gb-case", has_text="Reference TW-1001")
    case.locator("summary").click()
    expect(case.get_by_text(f"[rule {RULE}]")).to_be_visible()
    expect(case.get_by_text("N1*8R*HALVORSEN BAKERY")).to_be_visible()

    press(page, "Send for review")
    expect(page.get_by_role("status")).to_contain_text("It cannot go to review yet")
    expect(page.get_by_role("status")).to_contain_text(CONTRADICTED)

    # Even an approval from before the example was found wrong does not let it through.
    Version.objects.filter(pk=draft.pk).update(
        status=Status.IN_REVIEW, approved_by=staff("rob", "Reviewer"), approved_against=draft.predecessor()
    )
    page.reload()
    press(page, "Publish")
    expect(page.get_by_role("status")).to_contain_text("It cannot be published")
    expect(page.get_by_role("status")).to_contain_text(CONTRADICTED)
