import csv
import json
import re
from importlib.resources import files
from pathlib import Path

import pytest

from fairposet.report import OUTPUT_KINDS
from fairposet.web import limits
from tests.batch.support import EASY, LASTING_AGENTS, lasting_text
from tests.browser import browser, page  # noqa: F401

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=90_000)

EXAMPLES = json.loads((files("fairposet.web") / "static/examples.json").read_bytes())


@pytest.fixture
def tab(page, address):  # noqa: F811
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


def download(tab, kind):
    with tab.expect_download() as saving:
        tab.get_by_role("link", name=f"(.{kind})").click()
    assert saving.value.suggested_filename == f"division.{kind}"
    return Path(saving.value.path()).read_bytes()


def test_by_keyboard_alone_from_typing_to_the_result(tab):
    def tab_to(field):
        for _ in range(20):
            tab.keyboard.press("Tab")
            if tab.evaluate("document.activeElement.id") == field:
                return
        pytest.fail(f"{field} cannot be reached")

    tab_to("preferences")
    tab.keyboard.type(EASY)
    expect(tab.locator("#understood")).to_contain_text("Read 4 items")
    tab_to("agents")
    tab.keyboard.type("Ann, Bo, Cy\n")
    expect(tab.locator("#result")).to_be_focused()
    expect(tab.locator("#report")).to_contain_text("largest dissatisfaction is 2")
    expect(tab.locator("#outdated")).to_be_hidden()

    tab.locator("#report").get_by_role("button", name="Ann").press("Enter")
    expect(tab.locator("#report .fp-item.fp-missed")).to_have_count(2)
    tab.locator("#agents").fill("2")
    expect(tab.locator("#outdated")).to_be_visible()


def test_every_output_can_be_downloaded(tab):
    divide(tab, EASY)
    saved = {kind: download(tab, kind) for kind in OUTPUT_KINDS}
    assert json.loads(saved["json"])["value"] == 2
    assert len(list(csv.DictReader(saved["csv"].decode("utf-8-sig").splitlines()))) == 4
    assert saved["xlsx"].startswith(b"PK")
    assert all(b"piano" in saved[kind] for kind in ("html", "svg", "dot"))


def test_a_cycle_is_pointed_at_and_can_be_tied(tab):
    text = "piano > sofa\ncar > bike\nsofa > piano\nlamp"
    divide(tab, text)
    expect(tab.locator("#preferences")).to_be_focused()
    expect(tab.locator("#preferences-error")).to_contain_text("lines 1, 3")
    selection = "area => area.value.slice(area.selectionStart, area.selectionEnd)"
    expect(tab.locator("#solve")).to_be_enabled()
    assert tab.locator("#preferences").evaluate(selection) == "sofa > piano"
    expect(tab.locator("#preferences")).to_have_value(text)

    click(tab, "Go to “Cycles”")
    tab.get_by_label("Cycles").select_option(label="Treat as ties")
    click(tab, "Divide")
    expect(tab.locator("#report")).to_contain_text("5 items")


def test_a_workbook_is_uploaded_and_its_criteria_picked(tab, tmp_path):
    rows = [("Model", "Speed", "Price, net"), ("A", 9, 100), ("B", 5, 200), ("C", 3, 300)]
    with pytest.importorskip("xlsxwriter").Workbook(tmp_path / "cars.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    with tab.expect_file_chooser() as choosing:
        tab.get_by_role("button", name="Upload a file").first.click()
    choosing.value.set_files(tmp_path / "cars.xlsx")
    expect(tab.locator("#understood")).to_contain_text("This is a table")
    tab.get_by_role("combobox", name="Speed").select_option(label="More is better")
    tab.get_by_role("combobox", name="Price, net").select_option(label="Less is better")
    divide(tab)
    result = json.loads(download(tab, "json"))
    assert {(*agent["items"], agent["dissatisfaction"]) for agent in result["agents"]} == {
        ("A", 0),
        ("B", 1),
        ("C", 2),
    }


def test_a_long_solve_shows_progress_and_stops_with_the_best_so_far(tab):
    tab.get_by_text("Time and method").click()
    tab.get_by_label("Time limit").fill("600")
    upload = {"name": "hard.txt", "mimeType": "text/plain", "buffer": lasting_text().encode()}
    tab.locator("#preferences-file").set_input_files(upload)
    expect(tab.locator("#understood")).to_contain_text("Read")
    tab.get_by_label("Who are the people?").fill(str(LASTING_AGENTS))
    tab.get_by_role("button", name="Divide").dblclick(delay=50)
    expect(tab.locator("#best")).to_contain_text("best division so far")
    click(tab, "Stop")
    expect(tab.locator("#report .fp-feasible")).to_be_visible()
    expect(tab.locator("#progress")).to_be_hidden()


def test_a_proposal_is_scored_beside_the_result(tab):
    divide(tab, EASY)
    click(tab, "Start from the result")
    expect(tab.locator("#proposal")).to_have_value(re.compile("piano"))
    click(tab, "Score it")
    expect(tab.locator("#comparison")).to_contain_text("as fair as any division")

    tab.locator("#proposal").fill("piano, ann\ncar, Ann\nsofa, Bo")
    click(tab, "Score it")
    expect(tab.locator("#comparison")).to_contain_text("is 4, which is 2 more")

    tab.locator("#proposal").fill("piano, Ann\ncart, Bo")
    click(tab, "Score it")
    expect(tab.locator("#proposal-error")).to_contain_text(re.compile("Line 2.*'car'"))


def test_rules_that_clash_are_named(tab):
    tab.get_by_text("Promises and limits").click()
    for person in ("Ann", "Bo"):
        click(tab, "Add a rule")
        tab.get_by_label("Person", exact=True).last.fill(person)
        tab.get_by_label("Item", exact=True).last.fill("piano")
    divide(tab, EASY)
    expect(tab.locator("#report")).to_contain_text("Bo must get piano")
    expect(tab.locator("#report .fp-infeasible")).to_be_visible()
    tab.get_by_role("button", name="Remove", exact=True).last.click()
    click(tab, "Divide")
    expect(tab.locator("#report .fp-optimal")).to_be_visible()


def test_every_example_is_solved_and_fits_a_phone(tab):
    tab.set_viewport_size({"width": 340, "height": 700})
    for example in EXAMPLES:
        click(tab, example["title"])
        expect(tab.locator("#outdated")).not_to_have_attribute("hidden", "")
        click(tab, "Divide")
        expect(tab.locator("#report .fp-optimal")).to_be_visible()
        expect(tab.locator("#outdated")).to_be_hidden()
        assert tab.evaluate("document.documentElement.scrollWidth") <= 340


def test_an_examples_format_does_not_outlast_it(tab):
    click(tab, "rankings")
    divide(tab, EASY, "Ann, Bo and Cy")
    expect(tab.locator("#named")).to_have_text("2 people: “Ann”, “Bo and Cy”")
    expect(tab.locator("#report")).to_contain_text("4 items, 2 people")


def test_names_stay_text(tab):
    name = "<i id=smuggled>x</i>"
    tab.get_by_text("Reading options").click()
    tab.get_by_label("Format").select_option("csv")
    tab.locator("#preferences").fill(f"item,{name},size\n{name},1,2\nlamp,,3")
    tab.get_by_role("combobox", name=name).select_option("maximize")
    expect(tab.locator("#preferences-error")).to_contain_text(name)
    divide(tab, f"better,worse\n{name},lamp", f"{name}, Bo")
    expect(tab.locator("#understood")).to_contain_text(name)
    expect(tab.locator("#report")).to_contain_text(name)
    expect(tab.locator("#smuggled")).to_have_count(0)


def test_refusals_of_the_server_keep_what_was_typed(tab, monkeypatch):
    monkeypatch.setattr(limits, "RUNNING_SOLVES", 0)
    divide(tab, EASY)
    expect(tab.locator("#solve-error")).to_contain_text("being worked out already")
    tab.context.set_offline(True)
    click(tab, "Divide")
    expect(tab.locator("#solve-error")).to_contain_text("does not answer")
    expect(tab.locator("#preferences")).to_have_value(EASY)
