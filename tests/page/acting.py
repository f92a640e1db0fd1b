"""What a person does on the page, for the browser tests. Import `tab` with `browser` and `page`."""

import json
from pathlib import Path

import pytest

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=90_000)

EXAMPLES = Path(__file__).parents[2] / "examples"
PHONE = {"width": 360, "height": 740}


@pytest.fixture
def tab(page, address):
    """The page. It may ask only its own server, and must stay within its security policy."""
    asked, complaints = [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.goto(address)
    yield page
    assert all(url.removeprefix("blob:").startswith(address) for url in asked)
    assert not [text for text in complaints if "Content Security Policy" in text]
    page.goto("about:blank")


def click(tab, name):
    tab.get_by_role("button", name=name).click()


def divide(tab, text=None, people="Ann, Bo, Cy"):
    if text is not None:
        tab.get_by_label("What is better than what?").fill(text)
    tab.get_by_label("Who are the people?").fill(people)
    click(tab, "Divide")


def save(tab, action):
    """The name and the content of the file that the action saves."""
    with tab.expect_download() as saving:
        action()
    return saving.value.suggested_filename, Path(saving.value.path()).read_bytes()


def download(tab, kind):
    name, content = save(tab, tab.get_by_role("link", name=f"(.{kind})").click)
    assert name.endswith(f".{kind}")
    return content


def result_of(tab):
    return json.loads(download(tab, "json"))


def owners_in(result):
    return {item: agent["name"] for agent in result["agents"] for item in agent["items"]}


def as_file(name, content):
    buffer = content if isinstance(content, bytes) else content.encode()
    return {"name": name, "mimeType": "application/octet-stream", "buffer": buffer}


def tab_to(tab, target, key="Tab"):
    """Reach a control as someone without a mouse does."""
    target.wait_for()
    target.evaluate("node => { window.wanted = node }")
    for _ in range(120):
        if tab.evaluate("document.activeElement === window.wanted"):
            return
        tab.keyboard.press(key)
    pytest.fail(f"{target} cannot be reached")


def fits_its_window(tab):
    return tab.evaluate("document.documentElement.scrollWidth <= innerWidth")
