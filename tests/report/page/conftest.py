import os
import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails if the page fetches anything or writes to the console."""
    tab, noise, fetched, opened = browser.new_page(), [], [], []
    tab.on("console", lambda message: noise.append(message.text))
    tab.on("pageerror", lambda error: noise.append(str(error)))
    tab.on("request", lambda request: fetched.append(request.url))

    def open_file(path, width=1000):
        opened.append(path.as_uri())
        tab.set_viewport_size({"width": width, "height": 800})
        tab.goto(path.as_uri())
        if tab.locator("#player").count():
            tab.wait_for_selector("#play:enabled")
        return tab

    yield open_file
    tab.close()
    assert noise == []
    assert [url for url in fetched if not url.startswith("data:")] == opened
