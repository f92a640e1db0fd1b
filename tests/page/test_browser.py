# ruff: noqa: F811
import csv
import json
import re
from importlib.resources import files

import pytest

from fairposet import Result
from fairposet.page import limits
from fairposet.question.rules.table import KINDS
from fairposet.report.outputs import OUTPUT_KINDS
from tests.batch.support import EASY, LASTING_AGENTS, lasting_text
from tests.browser import browser, page  # noqa: F401
from tests.page.acting import as_file, click, divide, download, expect, owners_in, result_of, tab  # noqa: F401

EXAMPLES = json.loads((files("fairposet.page") / "static/examples.json").read_bytes())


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
    expect(tab.locator("#understood li")).to_contain_text(["piano > sofa"])
    tab_to("agents")
    tab.keyboard.type("Ann, Bo, Cy\n")
    expect(tab.locator("#result")).to_be_focused()
    expect(tab.locator("#report .fp-optimal")).to_be_visible()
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
    assert result_of(tab)["item_count"] == 5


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
    expect(tab.locator("#phases")).to_contain_text("greedy")


def test_a_proposal_is_scored_beside_the_result(tab):
    divide(tab, EASY)
    tab.get_by_text("propose another division").click()
    click(tab, "Start from the result")
    expect(tab.locator("#proposal")).to_have_value(re.compile("piano"))
    click(tab, "Score it")
    expect(tab.locator("#comparison table").first).to_be_visible()

    tab.locator("#proposal").fill("piano, ann\ncar, Ann\nsofa, Bo")
    click(tab, "Score it")
    expect(tab.locator("#comparison")).to_contain_text("2 more")
    click(tab, "Agree on this proposal")
    agreed = result_of(tab)
    assert owners_in(agreed) == {"piano": "Ann", "car": "Ann", "sofa": "Bo"}
    assert (agreed["status"], agreed["value"]) == ("feasible", 4)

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
        expect(tab.locator("#result")).to_be_hidden()
        click(tab, "Divide")
        expect(tab.locator("#report .fp-optimal")).to_be_visible()
        expect(tab.locator("#outdated")).to_be_hidden()
        assert tab.evaluate("document.documentElement.scrollWidth") <= 340


def test_the_people_box_takes_a_column_and_asks_when_in_doubt(tab):
    divide(tab, EASY, "Ann, Bo and Cy")
    expect(tab.locator("#doubt")).to_contain_text("Do you mean 3 people: “Ann”, “Bo”, “Cy”?")
    expect(tab.get_by_role("button", name="Yes, 3 people")).to_be_focused()
    click(tab, "No, 2 people")
    click(tab, "Divide")
    assert set(owners_in(result_of(tab)).values()) == {"Ann", "Bo and Cy"}

    tab.locator("#agents").fill("Ann, Bo and Di")
    click(tab, "Yes, 3 people")
    expect(tab.locator("#agents")).to_have_value("Ann, Bo, Di")
    tab.locator("#agents").fill("Lee, Ann\nRay, Bo\n")
    expect(tab.locator("#named")).to_have_text("2 people: “Lee, Ann”, “Ray, Bo”")
    tab.locator("#agents-file").set_input_files(as_file("a.txt", "Zoë\r\nAl".encode("utf-16")))
    expect(tab.locator("#named")).to_have_text("2 people: “Zoë”, “Al”")


def test_files_dropped_anywhere_find_their_boxes(tab):
    drop = """(texts) => {
        const dataTransfer = new DataTransfer();
        for (const name in texts) dataTransfer.items.add(new File([texts[name]], name));
        const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
        document.querySelector("h1").dispatchEvent(event);
    }"""
    tab.locator("#preferences").fill("Item,Price\npiano,$900\nsofa,$300\nlamp,")
    tab.evaluate(drop, {"a.txt": "Ann: sofa > piano > lamp", "b.txt": "Bo: piano > lamp > sofa"})
    expect(tab.locator("#named")).to_contain_text("2 people: “Ann”, “Bo”")
    expect(tab.locator("#understood")).to_contain_text("2 of 3 items: $1,200 in all")


def test_a_columns_words_are_put_in_order_and_stay_so_after_a_reload(tab):
    rows = ["Room,Area,View", "101,9,yard", "102,9,sea", "103,9,street", "104,8,yard", "105,8,yard"]
    tab.locator("#preferences-file").set_input_files(as_file("rooms.csv", "\n".join(rows)))
    tab.get_by_role("combobox", name="Area").select_option("maximize")
    tab.get_by_role("combobox", name="View").select_option("maximize")
    expect(tab.get_by_role("combobox", name="Room")).to_have_value("name")
    expect(tab.locator("#understood li").first).to_contain_text("103 > 102 > 101")
    click(tab, "Move sea down")
    expect(tab.locator("#understood li").first).to_contain_text("102 > 103 > 101")
    tab.reload()
    divide(tab)
    assert result_of(tab)["input"]["grades"] == {"View": ["yard", "street", "sea"]}


def test_every_kind_of_rule_has_its_row(tab):
    tab.get_by_text("Promises and limits").click()
    expected = []
    for number, kind in enumerate(KINDS.values()):
        click(tab, "Add a rule")
        row = tab.get_by_role("group", name="Rule").last
        row.get_by_label("Kind of rule").select_option(label=kind.label)
        people = ("Ann",) if {"person", "anyone"} & set(kind.parts) else ()
        size = 3 if "items" in kind.parts else int("item" in kind.parts)
        items = tuple(f"{letter}{number}" for letter in "abc"[:size])
        count = 2 if "count" in kind.parts else 0
        for person in people:
            row.get_by_label("Person").fill(person)
        for place, item in enumerate(items):
            row.get_by_label("Item").nth(place).fill(item)
        if count:
            row.get_by_label("Number").fill(str(count))
        expected.append(kind(people, items, count))
    divide(tab, " > ".join(item for rule in expected for item in rule.items))
    assert Result.from_dict(result_of(tab)).rules.conditions() == expected


def test_names_stay_text(tab):
    name = "<i id=smuggled>x</i>"
    tab.get_by_text("Reading options").click()
    tab.get_by_label("Format").select_option("csv")
    tab.locator("#preferences").fill(f"item,{name},size\n{name},1,2\nlamp,,3")
    tab.get_by_role("combobox", name=name).select_option("maximize")
    expect(tab.locator("#preferences-error")).to_contain_text(name)
    tab.get_by_text("Title and note").click()
    tab.get_by_label("Title").fill(name)
    tab.get_by_label("Note", exact=True).fill(name)
    divide(tab, f"better,worse\n{name},lamp", f"{name}, Bo")
    expect(tab.locator("#understood")).to_contain_text(name)
    expect(tab.locator("#board")).to_contain_text(name)
    expect(tab.locator("#report")).to_contain_text(name)
    expect(tab.locator("#report h1")).to_have_text(name)
    saved = download(tab, "fairposet")
    tab.locator("#question-file").set_input_files(as_file(f"{name}.fairposet", saved))
    expect(tab.locator("#news")).to_contain_text(name)
    expect(tab.get_by_label("Title")).to_have_value(name)
    expect(tab.locator("#smuggled")).to_have_count(0)


def test_refusals_of_the_server_keep_what_was_typed(tab, monkeypatch):
    monkeypatch.setattr(limits, "RUNNING_SOLVES", 0)
    divide(tab, EASY)
    expect(tab.locator("#solve-error")).to_contain_text("being worked out already")
    tab.context.set_offline(True)
    click(tab, "Divide")
    expect(tab.locator("#solve-error")).to_contain_text("does not answer")
    expect(tab.locator("#preferences")).to_have_value(EASY)
