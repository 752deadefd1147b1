from playwright.sync_api import expect

from tests.support import PASSWORD, TEXAS


def test_a_key_from_the_admin_validates_in_swagger_with_nothing_from_another_host(visit, django_user_model, settings):
    settings.GRAYBOX_VALIDATION_NEEDS_KEY = True
    page = visit("/admin/validation/apikey/add/", django_user_model.objects.create_superuser("root", password=PASSWORD))
    page.get_by_label("Name").fill("Gateway")
    page.get_by_role("button", name="Make the key").click()
    key = page.get_by_label("The key for Gateway").input_value()

    page.goto("/api/docs/")
    page.get_by_role("button", name="Authorize").click()
    page.locator("#api_key_value").fill(key)
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Close").last.click()
    page.get_by_text("Validate X12", exact=True).click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_placeholder("guide").fill(TEXAS)
    page.get_by_placeholder("context").fill("territory=iou")
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"valid": false')
