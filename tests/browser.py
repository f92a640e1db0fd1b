"""Real Chromium for tests. A test module imports both fixtures, and its tests ask for `page`."""

import os
import shutil

import pytest

_COMMANDS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_WAIT_MILLISECONDS = 30_000


def _unavailable(reason):
    if os.environ.get("FAIRPOSET_REQUIRE_BROWSER") == "1":
        pytest.fail(f"FAIRPOSET_REQUIRE_BROWSER is set, but {reason}", pytrace=False)
    pytest.skip(f"browser test not run: {reason}")


def _find_chromium():
    chosen = os.environ.get("FAIRPOSET_CHROMIUM")
    return next(filter(None, map(shutil.which, [chosen] if chosen else _COMMANDS)), None)


# Playwright keeps an event loop running, which must end before other modules start their own.
@pytest.fixture(scope="module")
def browser():
    executable = _find_chromium()
    if executable is None:
        _unavailable("Chromium was not found; install it, or set FAIRPOSET_CHROMIUM to its path")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        _unavailable("playwright is not installed; install the 'dev' extra")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=["--disable-quic"])
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """A tab of its own. A script error on it fails the test."""
    context = browser.new_context()
    context.set_default_timeout(_WAIT_MILLISECONDS)
    tab = context.new_page()
    errors = []
    tab.on("pageerror", lambda error: errors.append(str(error)))
    yield tab
    context.close()
    assert errors == []
