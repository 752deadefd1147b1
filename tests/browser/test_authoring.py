"""An analyst's jobs, done by clicking."""

import re

from playwright.sync_api import expect

from graybox_guides.authoring.actions.creating import start_draft
from graybox_guides.authoring.models import Guide
from graybox_guides.spreadsheets import write_xlsx
from tests.plugins.test_texas import CO_OP
from tests.support import TEXAS, VIRGINIA, transaction


def click(page, name, role="link"):
    page.get_by_role(role, name=name).first.click()
    page.wait_for_load_state()


def press(page, name):
    click(page, name, "button")


def draft_of(guide_id, user):
    return start_draft(Guide.objects.get(pk=guide_id).in_force(), by=user)


def type_instead(page, text):
    page.locator(".gb-ace").click()
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(text)


def test_a_rule_goes_from_the_menus_through_review_into_force(visit, staff, client):
    def rest_says_valid():
        url = f"/api/v1/validate?guide={TEXAS}&context.territory=muni-coop"
        return client.post(url, transaction(CO_OP), "text/plain").json()["valid"]

    page = visit("/admin/", staff("ana", "Analyst"))
    click(page, "Open a guide")
    click(page, TEXAS)
    press(page, "Start a draft")
    click(page, "REF*PH")
    click(page, "+ Rule")
    page.get_by_label("It is", exact=True).select_option("Required")
    page.get_by_label("Condition", exact=True).select_option("territory is muni-coop")
    expect(page.locator("#gb-preview")).to_contain_text("Required when the territory is that of a municipal utility")
    press(page, "Save")

    click(page, "Try it")
    page.get_by_label("Transaction").fill(transaction(CO_OP))
    page.get_by_label("The territory").select_option("muni-coop")
    press(page, "Validate")
    expect(page.get_by_role("region", name="This version")).to_contain_text("REF*PH (Priority), in the LIN loop")
    expect(page.get_by_role("region", name="Published version").locator(".gb-warning")).to_contain_text("No errors")
    press(page, "Keep as an example")
    expect(page.get_by_role("status")).to_contain_text("Kept as an example")

    click(page, "Review and publish")
    page.get_by_label("Change control").fill("2026-114")
    page.get_by_label("Reason").fill("Co-operatives schedule by priority.")
    press(page, "Save the details")
    press(page, "Send for review")
    assert rest_says_valid()

    second = visit("/admin/", staff("rob", "Reviewer", "Publisher"))
    click(second, TEXAS)
    expect(second.locator(".gb-change", has_text="Was optional")).to_contain_text("May reject what passed before")
    press(second, "Approve")
    press(second, "Publish")
    expect(second.get_by_role("heading", name="In force", exact=True)).to_be_visible()
    assert not rest_says_valid()


def test_a_profile_of_virginia_imports_rate_codes_and_overrides_a_rule(visit, staff, tmp_path):
    rows = [["Blue Ridge rates"], [], ["Rate code", "Description"], ["007", "Night"], ["TW12", "Twelve months"]]
    (sheet := tmp_path / "rates.xlsx").write_bytes(write_xlsx({"Rates": rows}))
    page = visit("/admin/", staff("ana", "Analyst"))
    click(page, "New guide")
    page.get_by_label("Guide to extend").select_option(VIRGINIA)
    page.get_by_label("Id", exact=True).fill("va-blue-ridge")
    page.get_by_label("Title").fill("Blue Ridge Power's profile")
    press(page, "Create the draft")

    click(page, "REF*RB")
    page.get_by_role("group", name="Add to REF02").get_by_role("link", name="Import codes").click()
    page.get_by_label("Spreadsheet").set_input_files(sheet)
    press(page, "Preview")
    expect(page.get_by_role("main")).to_contain_text("2 to add, 0 to change, 0 to remove")
    press(page, "Apply these changes")
    expect(page.locator("#gb-preview")).to_contain_text("Twelve months")

    click(page, "REF*BF")
    expect(page.locator(".gb-inherited", has_text="billing-cycle-length")).to_be_visible()
    click(page, "Override rule billing-cycle-length")
    page.get_by_label("Longest").fill("3")
    press(page, "Save")
    expect(page.locator(".gb-item", has_text="at most 3 characters")).to_contain_text("overrides")
    assert (
        Guide.objects.get(pk="va-blue-ridge")
        .versions.get()
        .text.endswith(
            "\nloop LIN\n\n  loop NM1*MQ\n\n    segment REF*RB\n      REF02\n"
            '        code 007 "Night"\n        code TW12 "Twelve months"\n\n'
            "  segment REF*BF\n    REF02\n      rule billing-cycle-length: has at most 3 characters, warning\n"
        )
    )


def test_a_mistyped_rule_gets_advice_in_place_and_is_mended(visit, staff):
    ana = staff("ana", "Analyst")
    page = visit(draft_of(VIRGINIA, ana).get_absolute_url(), ana)
    click(page, "REF*45")
    click(page, "+ Rule")
    click(page, "Type it instead")
    type_instead(page, "required on acept")
    expect(page.locator("#gb-preview")).to_contain_text('Did you mean "accept"?')
    expect(page.locator(".gb-mistake")).to_have_count(1)
    press(page, "Save")
    expect(page.get_by_role("alert").first).to_contain_text("Not saved")

    type_instead(page, "required on meter-re")
    page.keyboard.press("Control+Space")
    expect(page.locator(".ace_autocomplete")).to_contain_text("meter-reject")
    page.keyboard.press("Enter")
    expect(page.locator("#gb-preview")).to_contain_text("Required on the reject of a line that had a meter loop.")
    expect(page.locator(".gb-mistake")).to_have_count(0)
    press(page, "Save")
    expect(page.get_by_role("status")).to_have_text("Saved.")


def test_after_a_collision_only_the_disputed_note_is_chosen_and_the_others_rule_stays(visit, staff):
    ana, ben = staff("ana", "Analyst"), staff("ben", "Analyst")
    draft = draft_of(TEXAS, ana)
    first, later = pages = [visit(draft.get_absolute_url(), user) for user in (ana, ben)]
    for page, note in zip(pages, ("Ana's words.", "Ben's words."), strict=True):
        click(page, "PER*PN")
        click(page, "Edit note")
        page.get_by_label("Note").fill(note)
    press(first, "Save")
    click(first, "+ Rule")
    for label, condition in (
        ("Condition", "territory is iou"),
        ("Condition 2", "N4 is sent"),
        ("Condition 3", "PER*IC is sent"),
    ):
        first.get_by_label(label, exact=True).select_option(condition)
    first.get_by_label("Name").fill("anas-rule")
    press(first, "Save")
    expect(first.locator("#gb-preview")).to_contain_text(re.compile("Required when .* and N4 is sent,? and PER"))

    press(later, "Save")
    expect(later.locator("fieldset")).to_have_count(1)
    expect(later.locator("fieldset")).to_contain_text(
        re.compile("Yours.*Ben's words.*In the draft now.*Ana's words", re.S)
    )
    later.get_by_role("radio", name="Yours").check()
    press(later, "Save with these choices")
    expect(later.get_by_role("status")).to_have_text("Saved.")
    draft.refresh_from_db()
    assert ["Ben's words." in draft.text, "Ana's words." in draft.text, "rule anas-rule" in draft.text] == [
        True,
        False,
        True,
    ]


def test_a_situation_renamed_by_hand_is_questioned_and_with_rename_its_rules_follow(visit, staff):
    ana = staff("ana", "Analyst")
    draft = draft_of(VIRGINIA, ana)
    page = visit(f"{draft.get_absolute_url()}?at=LIN", ana)
    click(page, "Edit situation request")
    click(page, "Type it instead")
    type_instead(
        page, page.locator("textarea[name=typed]").input_value().replace("situation request", "situation asked")
    )
    press(page, "Save")
    expect(page.get_by_role("main")).to_contain_text("would come to mean the situation request of the guide as a whole")
    press(page, "Go back")
    expect(page.locator(".gb-ace")).to_contain_text("situation asked")
    page.once("dialog", lambda dialog: dialog.accept())
    click(page, "Cancel")

    click(page, "Rename situation request")
    uses = page.get_by_role("region", name="Where it is used").locator("p").count()
    page.get_by_label("New name").fill("asked")
    press(page, "Save")
    expect(page.get_by_role("status")).to_have_text("Saved.")
    expect(page.locator(".gb-is-situation:has(.gb-id:text-is('asked'))")).to_contain_text(f"Used in {uses} places")


def test_leaving_unsaved_text_warns_and_a_text_with_mistakes_is_saved(visit, staff):
    ana, dialogs = staff("ana", "Analyst"), []
    draft = draft_of(TEXAS, ana)
    page = visit(f"{draft.get_absolute_url()}text/", ana)
    page.locator(".gb-ace").click()
    page.keyboard.press("Control+End")
    page.keyboard.insert_text("\nsegmnt REF")
    page.once("dialog", lambda dialog: (dialogs.append(dialog.type), dialog.dismiss()))
    page.get_by_role("link", name="Try it").click(no_wait_after=True)
    expect(page.locator("#gb-preview")).to_contain_text('Did you mean "segment"?')
    assert dialogs == ["beforeunload"]
    press(page, "Save")
    expect(page.get_by_role("status")).to_have_text("Saved.")
    click(page, "Review and publish")
    press(page, "Send for review")
    expect(page.get_by_role("status")).to_contain_text("It cannot go to review yet")


def test_the_workbench_works_from_the_keyboard(visit, staff):
    def tab_to(name):
        for _ in range(120):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.innerText || ''").startswith(name):
                with page.expect_navigation():
                    return page.keyboard.press("Enter")
        raise AssertionError(f"Tab does not reach {name}")

    ana = staff("ana", "Analyst")
    page = visit(draft_of(TEXAS, ana).get_absolute_url(), ana)
    tab_to("BGN")
    tab_to("+ Rule")
    tab_to("Type it instead")
    expect(page.locator(".ace_focus")).to_be_visible()
    page.keyboard.insert_text("BGN02 starts with MVI")
    page.keyboard.press("Escape")
    tab_to("Save")
    expect(page.get_by_role("main")).to_contain_text("BGN02 must start with MVI.")
