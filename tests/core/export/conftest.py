"""Opening a page in Chromium, offline."""

import shutil

import pytest


@pytest.fixture(scope="module")
def tab():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium")).new_page(offline=True)


@pytest.fixture
def visit(tab, tmp_path):
    """Opens a plan's page, or the HTML given. A script error or a request for anything else fails the test."""
    path, trouble = tmp_path / "page.html", []
    listeners = {
        "pageerror": lambda error: trouble.append(error),
        "request": lambda request: request.url == path.as_uri() or trouble.append(request),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def show(shown, width=1280):
        path.write_text(shown if isinstance(shown, str) else shown.export("html"), encoding="utf-8")
        tab.set_viewport_size({"width": width, "height": 900})
        tab.goto(path.as_uri())
        tab.wait_for_selector("#timeline table")
        return tab

    yield show
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not trouble
