"""Real Chromium on a live site. A test fails on any console error, and on any request to another host."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import PASSWORD

LAPTOP = {"width": 1366, "height": 768}


@pytest.fixture(scope="session")
def browser():
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"  # Playwright keeps an event loop running in this thread
    expect.set_options(timeout=15_000)
    installed = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=installed)


@pytest.fixture
def visit(browser, live_server, published):
    """Opens a page in a browser of its own, signed in as the user if one is given."""
    problems, contexts = [], []

    def open_page(path, user=None, **options):
        contexts.append(browser.new_context(**{"base_url": live_server.url, "viewport": LAPTOP, **options}))
        page = contexts[-1].new_page()
        page.set_default_timeout(15_000)
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("request", lambda sent: sent.url.startswith((live_server.url, "data:")) or problems.append(sent.url))
        page.goto(path)
        if user:
            page.get_by_label("Username").fill(user.username)
            page.get_by_label("Password").fill(PASSWORD)
            page.keyboard.press("Enter")
            page.wait_for_url(live_server.url + path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []
