"""An analyst writes a section in the browser."""

from playwright.sync_api import expect

from graybox_guides.authoring.actions.creating import start_draft
from tests.guides.publishing.printing import picture_bytes
from tests.site import in_force
from tests.support import TEXAS

PASTE = """(field, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
}"""


def test_a_section_with_a_picture_and_pasted_cells_is_previewed_as_it_is_typed(visit, ana):
    page = visit(start_draft(in_force(TEXAS), by=ana).get_absolute_url(), ana)
    preview = page.locator("#gb-preview")
    page.get_by_role("link", name="+ Picture").click()
    page.get_by_label("File").set_input_files({"name": "Flow.png", "mimeType": "image/png", "buffer": picture_bytes()})
    page.get_by_label("Description").fill("The retailer sends it to ERCOT.")
    expect(preview).to_contain_text("![a caption](flow)")
    page.get_by_role("button", name="Save").dblclick()
    page.get_by_role("link", name="The guide as a whole").click()
    page.get_by_role("link", name="+ Section").click()
    page.get_by_label("Title").fill("Billing")
    page.get_by_label("Text", exact=True).fill("![The flow](flow)")
    page.get_by_label("Text", exact=True).evaluate(PASTE, "Option\tWho bills\r\nESP\tThe retailer\r\n")
    expect(preview.get_by_role("cell")).to_have_text(["ESP", "The retailer"])
    expect(preview.get_by_role("img", name="The retailer sends it to ERCOT.")).to_be_visible()
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".gb-tree a[aria-current]")).to_have_text("Billing")
    expect(page.locator(".gb-tree a[href*=pictures]")).to_have_text(["flow"])
