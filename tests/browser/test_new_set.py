"""An analyst starts a guide for a transaction set that Graybox has no tables for."""

from playwright.sync_api import expect

from tests.browser.test_authoring import click, press, type_instead
from tests.support import transaction


def add_segment(page, name, title, area, position, *, is_loop=False):
    click(page, "The guide as a whole")
    click(page, "+ Segment or loop")
    page.get_by_label("X12 segment").select_option("other")
    page.get_by_label("Segment id").fill(name)
    page.get_by_label("It opens a loop").set_checked(is_loop)
    page.get_by_label("Area").select_option(area)
    page.get_by_label("Position").fill(position)
    page.get_by_label("Title").fill(title)
    page.get_by_label("Usage").select_option("required")
    page.get_by_label("How many may be sent").fill("" if is_loop else "1")
    press(page, "Save")


def add_amount(page, reference, title):
    click(page, "+ Element")
    page.get_by_label("Reference").fill(reference)
    page.get_by_label("Element number").fill("610")
    page.get_by_label("Type").select_option("N2")
    page.get_by_label("Minimum length").fill("1")
    page.get_by_label("Maximum length").fill("15")
    page.get_by_label("Title").fill(title)
    page.get_by_label("Usage").select_option("required")
    expect(page.locator("#gb-preview")).to_contain_text("1/15")
    press(page, "Save")


def try_total(page, cents):
    page.get_by_label("Transaction").fill(transaction(f"SAC*****5300~SAC*****4999~TDS*{cents}", set_id="810"))
    press(page, "Validate")
    return page.get_by_role("region", name="This version")


def test_an_810_starts_from_nothing_and_an_invoice_fails_by_one_cent(visit, staff):
    page = visit("/admin/", staff("ana", "Analyst"))
    click(page, "New guide")
    page.get_by_label("Start").select_option("any")
    page.get_by_label("Transaction set").fill("810")
    page.get_by_label("Its name in X12").fill("Invoice")
    page.get_by_label("Functional group").fill("IN")
    page.get_by_label("Id", exact=True).fill("our-810")
    page.get_by_label("Title").fill("Our invoice")
    press(page, "Create the draft")

    add_segment(page, "SAC", "Charge", "detail", "180", is_loop=True)
    add_amount(page, "SAC05", "Amount")
    add_segment(page, "TDS", "Total", "summary", "010")
    add_amount(page, "TDS01", "Total")

    page.get_by_role("group", name="Add to TDS01").get_by_role("link", name="+ Rule").click()
    click(page, "Type it instead")
    type_instead(page, "rule total: is equal to the sum of SAC05")
    expect(page.locator("#gb-preview")).to_contain_text("the sum of SAC05")
    press(page, "Save")

    click(page, "Try it")
    expect(try_total(page, 10299).locator(".gb-success")).to_contain_text("Valid")
    verdict = try_total(page, 10300)
    for words in ("TDS01", "103.00", "102.99"):
        expect(verdict).to_contain_text(words)
