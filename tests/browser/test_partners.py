"""A trading partner's jobs, done by clicking."""

from playwright.sync_api import expect

from tests.browser.test_authoring import click, draft_of, press
from tests.site import release
from tests.support import TEXAS, VIRGINIA, changed, enveloped, transaction


def test_a_finding_leads_to_its_gray_box_and_the_mended_text_passes(visit):
    page = visit(f"/guides/{TEXAS}/")
    page.get_by_text("Check a transaction").click()
    page.get_by_label("Transaction").fill(transaction(changed("REF*Q5", "REF*Q5**1044-372000")))
    press(page, "Inspect")
    expect(page.locator(".faulty")).to_contain_text("1044-372000")
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="See the gray box").click()
    expect(opened.value.locator(":target")).to_contain_text("REF03 must contain only capital letters and digits.")
    expect(opened.value.locator(":target")).to_be_in_viewport()
    box = page.get_by_label("Paste X12")
    box.fill(box.input_value().replace("1044-372000", "1044372000"))
    press(page, "Inspect")
    expect(page.get_by_role("status")).to_contain_text("Partly checked. 1 transaction, 0 with errors.")


def test_a_dropped_file_is_inspected_and_its_997_downloaded(visit):
    page = visit(f"/guides/{TEXAS}/inspector/")
    script = "text => { const drag = new DataTransfer(); drag.items.add(new File([text], 'a.x12')); return drag }"
    page.dispatch_event("textarea[name=edi]", "drop", {"dataTransfer": page.evaluate_handle(script, enveloped())})
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the 997").click()
    assert "AK5*A" in download.value.path().read_text()


def test_a_published_change_is_found_in_the_redline(visit, ana, boss):
    draft = draft_of(TEXAS, ana)
    page = visit(draft.get_absolute_url(), ana)
    click(page, "REF*Q5")
    click(page, "Edit rule esi-id-length")
    page.get_by_label("Shortest").fill("12")
    press(page, "Save")
    release(draft, ana, boss)
    page = visit("/")
    click(page, "Move-In Request")
    click(page, "Redline")
    change = page.locator(".gb-change", has_text="esi-id-length")
    rule = page.locator("[id$=--esi-id-length]")
    expect(rule.locator("del")).to_have_text("8")
    expect(rule.locator("ins")).to_have_text("12")
    expect(change).to_contain_text("May reject what passed before")


def test_a_guide_is_searched_and_reduced_and_reads_on_a_phone_without_javascript(visit):
    page = visit(f"/guides/{VIRGINIA}/")
    page.get_by_label("Search this guide").fill("water heaters")
    expect(page.locator(".gb-section:visible h3")).to_have_text(["AMT*L0 Managed water heaters"])
    phone = visit(f"/guides/{VIRGINIA}/", java_script_enabled=False, viewport={"width": 375, "height": 700})
    phone.get_by_label("The utility").first.select_option("aep")
    press(phone, "Show it for me")
    expect(phone.get_by_text("Reduced to what applies when the utility is AEP.")).to_be_visible()
    assert phone.locator("body").bounding_box()["width"] == 375


def test_a_paste_on_a_phone_finds_its_guide_and_the_verdict_asks_for_the_utility(visit, catalog):
    request = catalog.validator(VIRGINIA).guide.examples[0].edi
    page = visit("/", viewport={"width": 375, "height": 700})
    page.get_by_label("Paste X12").fill(request)
    press(page, "Find its guide")
    press(page, "Inspect with Virginia")
    expect(page.get_by_role("status")).to_contain_text("Partly checked")
    page.get_by_role("status").get_by_role("button", name="AEP").click()
    expect(page.get_by_role("status")).to_contain_text("Invalid")
    page.get_by_role("link", name="Guide", exact=True).click()
    expect(page.get_by_text("Reduced to what applies when the utility is AEP.")).to_be_visible()
    page.get_by_text("Contents", exact=True).click()
    expect(page.locator(".tree a").first).to_be_in_viewport()
    page.locator(".tree a").last.scroll_into_view_if_needed()
    expect(page.get_by_text("Contents", exact=True)).to_be_in_viewport()
