"""What a person does on the page, for the browser tests. Import `tab` with `browser` and `page`."""

import json
from pathlib import Path

import pytest

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=90_000)

EXAMPLES = Path(__file__).parents[2] / "examples"
ESTATE = [EXAMPLES / "heirs.csv", EXAMPLES / "inventory.csv"]
PHONE = {"width": 360, "height": 740}


@pytest.fixture
def tab(page, address):
    """The page. It may ask only its own server, and must stay within its security policy."""
    asked, complaints = [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.goto(address)
    settle(page)
    yield page
    assert all(url.removeprefix("blob:").startswith(address) for url in asked)
    assert not [text for text in complaints if "Content Security Policy" in text]
    page.goto("about:blank")


def settle(tab):
    """Wait until the page has every answer that it asked for."""
    tab.wait_for_selector("#page[data-busy=false]", state="attached")


def reload(tab):
    tab.reload()
    settle(tab)


def click(tab, name):
    tab.get_by_role("button", name=name, exact=True).click()
    settle(tab)


def unfold(tab, title):
    summary = tab.locator("summary", has_text=title)
    if not summary.evaluate("node => node.parentElement.open"):
        summary.click()


def add(tab, box, text):
    """Type into the box for things, people or replies, and choose its button."""
    if box == "replies":
        unfold(tab, "Ask each person")
    tab.locator(f"#{box}-box").fill(text)
    tab.locator(f"#{box}-add").click()
    settle(tab)


def offer(tab, *files):
    tab.locator("#file-input").set_input_files(list(files))
    tab.wait_for_selector("#import[open]")
    settle(tab)


def apply(tab):
    settle(tab)
    assert tab.locator("#import-apply").is_enabled(), tab.inner_text("#import")
    tab.locator("#import-apply").click()
    tab.wait_for_selector("#import", state="hidden")
    settle(tab)


def take(tab, *files):
    offer(tab, *files)
    apply(tab)


def divide(tab):
    tab.locator("#divide").click()
    tab.wait_for_selector("#progress", state="detached")
    settle(tab)


def give(tab, thing, person):
    unfold(tab, "Adjust by hand")
    tab.locator("#board .item", has_text=thing).first.click()
    tab.locator(".chooser button", has_text=person).click()
    settle(tab)


def state_of(tab):
    return tab.evaluate("import('./static/store.js').then((store) => store.state())")


def tables_of(tab):
    """Each thing's value, and each person's list of names or None."""
    question = state_of(tab)["question"]
    names = {thing["id"]: thing["name"] for thing in question["things"]}
    lists = {
        person["name"]: person.get("list") and [names[i] for tier in person["list"] for i in tier]
        for person in question["people"]
    }
    return {thing["name"]: thing.get("value", "") for thing in question["things"]}, lists


def save(tab, action):
    """The name and the content of the file that the action saves."""
    with tab.expect_download() as saving:
        action()
    return saving.value.suggested_filename, Path(saving.value.path()).read_bytes()


def download(tab, kind):
    name, content = save(tab, tab.locator(f"[data-kind={kind}]").click)
    assert name.endswith(f".{kind}")
    return content


def result_of(tab):
    return json.loads(download(tab, "json"))


def owners_in(result):
    return {item: agent["name"] for agent in result["agents"] for item in agent["items"]}


def owners(tab):
    return owners_in(result_of(tab))


def as_file(name, content):
    buffer = content if isinstance(content, bytes) else content.encode()
    return {"name": name, "mimeType": "application/octet-stream", "buffer": buffer}


def tab_to(tab, target, key="Tab"):
    """Reach a control as someone without a mouse does."""
    target.wait_for()
    target.evaluate("node => { window.wanted = node }")
    for _ in range(150):
        if tab.evaluate("document.activeElement === window.wanted"):
            return
        tab.keyboard.press(key)
    pytest.fail(f"{target} cannot be reached")


def fits_its_window(tab):
    return tab.evaluate("document.documentElement.scrollWidth <= innerWidth")
