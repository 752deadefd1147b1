"""An analyst and a publisher keep two versions right, by clicking."""

from playwright.sync_api import expect

from tests.browser.test_authoring import click, press, type_instead
from tests.lake import Lake, bans, day


def review_and_publish(ana, boss, label):
    click(ana, "Review and publish")
    press(ana, "Send for review")
    boss.goto("/admin/")
    click(boss, f"lake {label}")
    press(boss, "Approve")
    press(boss, "Publish")


def test_a_fix_made_while_a_version_is_scheduled_is_in_force_today_and_next_month(visit):
    lake = Lake()
    lake.publish(lake.draft(ban="NEW", on=day(30)))
    ana, boss, partner = visit("/admin/guides/lake/", lake.ana), visit("/admin/", lake.boss), visit("/guides/lake/")
    expect(partner.get_by_text("Version 2.5 is coming on")).to_be_visible()

    ana.get_by_role("button", name="Start a draft of 2.4").dblclick()
    click(ana, "Text")
    type_instead(ana, f"{lake.guide.versions.unreleased().get().text}\nrule ban-fix: BGN02 is not FIX\n")
    press(ana, "Save")
    click(ana, "Review and publish")
    expect(ana.get_by_role("heading", name="Changes from lake 2.4")).to_be_visible()
    expect(ana.get_by_text("2.5 takes over on")).to_be_visible()
    expect(ana.locator(".gb-change")).to_have_count(1)
    review_and_publish(ana, boss, "2.4.1")
    expect(boss.get_by_text("lake 2.5 lacks the changes of 2.4.1")).to_be_visible()
    assert bans(lake.guide.in_force()) == {"FIX"}

    ana.goto("/admin/")
    press(ana, "Carry them forward")
    expect(ana.get_by_role("status")).to_contain_text("This draft is 2.5 with the changes of 2.4.1")
    review_and_publish(ana, boss, "2.5.1")
    expect(boss.get_by_role("status")).to_contain_text("Published. It starts on")
    assert bans(lake.guide.timeline().in_force(day(30))) == {"FIX", "NEW"}

    partner.reload()
    click(partner, "See what changes")
    expect(partner.get_by_role("heading", name="Changes from version 2.4.1 to version 2.5.1")).to_be_visible()
    expect(partner.locator(".gb-change")).to_contain_text(["ban-new"])
