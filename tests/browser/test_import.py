"""An analyst brings in a printed guide, and it is published."""

from playwright.sync_api import expect

from graybox_guides.workers.kinds import do_next_work
from tests import lakeside
from tests.browser.test_authoring import click, press
from tests.support import transaction

REQUEST = "BGN*13*{}*20260302~N1*8S*LAKESIDE~N1*8R*ANA RUIZ~LIN*1*SH*EL"


def test_a_pdf_is_imported_settled_tried_and_published(visit, staff, client, settings, tmp_path):
    settings.GRAYBOX_JOB_STORAGE = {**settings.GRAYBOX_JOB_STORAGE, "OPTIONS": {"location": str(tmp_path)}}
    page = visit("/admin/new-guide/", staff("ana", "Analyst"))
    page.get_by_label("Document").set_input_files({"name": "lakeside.pdf", "mimeType": "", "buffer": lakeside.pdf()})
    press(page, "Read the document")
    expect(page.get_by_text("Waiting for a worker")).to_be_visible()
    assert do_next_work()
    expect(page.get_by_text("7 open items")).to_be_visible()
    press(page, "Create the draft and review it")

    count, sentence = page.locator("#gb-open-tab .gb-badge"), page.locator("#gb-sentence")
    expect(sentence).to_be_focused()
    expect(page.locator(".gb-printed .gb-marked")).to_contain_text("Sent by the supplier")
    page.wait_for_function("document.querySelector('.gb-picture img').naturalWidth > 0")
    page.keyboard.press("d")
    expect(count).to_have_text("6")
    page.keyboard.press("z")
    expect(count).to_have_text("7")
    page.get_by_role("button", name="Keep as a note").dblclick()
    expect(sentence).to_have_text(lakeside.UNIQUE)
    page.keyboard.type("has only digits")  # its "d" is a letter of the rule, and drops nothing
    expect(page.locator(".gb-printed .gb-marked")).to_contain_text("only digits")
    page.keyboard.press("Control+Enter")
    expect(count).to_have_text("5")

    click(page, "Try it")
    page.get_by_label("Transaction").fill(transaction(REQUEST.format("A1")))
    press(page, "Validate")
    expect(page.get_by_role("region", name="This version")).to_contain_text('"A1" contains "A"')

    click(page, "Review and publish")
    press(page, "Send for review")
    boss = visit(page.url[page.url.index("/admin/") :], staff("boss", "Reviewer", "Publisher"))
    press(boss, "Approve")
    expect(boss.get_by_text("5 items are still open")).to_be_visible()
    press(boss, "Publish")
    expect(boss.get_by_role("status")).to_have_text("Published.")

    def is_valid(number):
        sent = transaction(REQUEST.format(number))
        return client.post("/api/v1/validate?guide=lakeside", sent, "text/plain").json()["valid"]

    assert (is_valid("41"), is_valid("A1")) == (True, False)
