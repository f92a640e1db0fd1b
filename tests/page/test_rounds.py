"""The estate, from its files to an agreement and on through further rounds."""

# ruff: noqa: F811
import json
import re

import pytest

from fairposet.page import limits
from tests.batch.support import EASY
from tests.browser import browser, page  # noqa: F401
from tests.page.acting import (  # noqa: F401
    EXAMPLES,
    PHONE,
    as_file,
    click,
    divide,
    download,
    expect,
    fits_its_window,
    owners_in,
    result_of,
    save,
    tab,
    tab_to,
)

ESTATE = [EXAMPLES / "inventory.csv", EXAMPLES / "heirs.csv"]
HEIRS = ("Margaret", "Tom", "Susan", "David")


def other_than(owner):
    return next(heir for heir in HEIRS if heir != owner)


def holder(tab, name):
    return tab.locator("#board").get_by_role("region", name=name)


def give(tab, item, person):
    tab.locator("#board").get_by_role("button", name=item).click()
    tab.locator(".chooser").get_by_role("button", name=re.compile(f"^{person}")).click()


def assert_only_the_toaster_is_new(result, agreed):
    owners = owners_in(result)
    assert owners.pop("toaster") in HEIRS
    assert (owners, result["moved"]) == (agreed, [])


@pytest.mark.parametrize("window", [{"width": 1280, "height": 800}, PHONE], ids=["desk", "phone"])
def test_the_estate_is_agreed_saved_reopened_and_divided_again(tab, window, cli, tmp_path):
    tab.set_viewport_size(window)
    tab.locator("#preferences-file").set_input_files(ESTATE)
    expect(tab.locator("#understood")).to_contain_text("Values are known for 24 of 40 items")
    expect(tab.locator("#named")).to_contain_text("4 people")
    tab.get_by_text("Title and note").click()
    tab.get_by_label("Title").fill("Mum’s things")
    click(tab, "Divide")
    first = result_of(tab)
    agreed = owners_in(first)
    totals = {agent["name"]: agent["total"] for agent in first["agents"]}

    taker = agreed["Canoe"] = other_than(agreed["Canoe"])
    tab.get_by_text("Adjust by hand").click()
    give(tab, "Canoe", taker)
    expect(holder(tab, taker)).to_contain_text(f"${totals[taker] + 450:,} (was ${totals[taker]:,})")
    expect(tab.locator("#judgement")).to_contain_text(f"{taker} has ${totals[taker] + 450:,}")
    place = {"Margaret": "32nd", "Tom": "15th", "Susan": "25th", "David": "32nd"}[taker]
    expect(holder(tab, taker).get_by_role("button", name="Canoe")).to_contain_text(place)
    assert fits_its_window(tab)
    name, saved = save(tab, tab.get_by_role("link", name="Save the question").click)
    assert name == "Mum s things.fairposet"

    click(tab, "clear everything")
    expect(tab.locator("#result")).to_be_hidden()
    tab.locator("#question-file").set_input_files(as_file(name, saved))
    expect(tab.locator("#report")).to_contain_text("by hand")
    expect(tab.get_by_label("Title")).to_have_value("Mum’s things")
    assert owners_in(result_of(tab)) == agreed

    tab.get_by_role("link", name="An item turned up").click()
    tab.get_by_label("New item").fill("toaster")
    tab.get_by_label("Worth", exact=True).fill("$20")
    expect(tab.get_by_label("Change as little as possible")).to_be_checked()
    click(tab, "Divide")
    expect(tab.locator("#report")).to_contain_text("toaster")
    last = result_of(tab)
    assert_only_the_toaster_is_new(last, agreed)
    assert sum(agent["total"] for agent in last["agents"]) == sum(totals.values()) + 20
    assert fits_its_window(tab)
    (tmp_path / "last.fairposet").write_bytes(download(tab, "fairposet"))
    assert cli("check", tmp_path / "last.fairposet").returncode == 0


def test_the_same_by_keyboard_alone(tab):
    def press(target, key="Tab"):
        tab_to(tab, target, key)
        tab.keyboard.press("Enter")

    def choose(opener, files, key="Tab"):
        with tab.expect_file_chooser() as choosing:
            press(opener, key)
        choosing.value.set_files(files)

    def fetch(kind):
        return save(tab, lambda: press(tab.get_by_role("link", name=f"(.{kind})")))[1]

    choose(tab.get_by_role("button", name="Upload a file").first, ESTATE)
    expect(tab.locator("#named")).to_contain_text("4 people")
    press(tab.get_by_role("button", name="Divide"))
    expect(tab.locator("#result")).to_be_focused()
    press(tab.get_by_text("Adjust by hand"))
    item = holder(tab, HEIRS[0]).get_by_role("button").last
    moved = item.locator("span").text_content()
    press(item)
    press(tab.locator(".chooser").get_by_role("button", name=HEIRS[2]))
    expect(holder(tab, HEIRS[2]).get_by_role("button", name=moved)).to_be_focused()
    saved = fetch("fairposet")
    agreed = owners_in(json.loads(saved)["result"])
    assert agreed[moved] == HEIRS[2]

    opener = tab.get_by_role("button", name="Open a saved question")
    choose(opener, as_file("estate.fairposet", saved), "Shift+Tab")
    expect(tab.locator("#news")).to_contain_text("Opened")
    press(tab.get_by_role("link", name="An item turned up"))
    tab.keyboard.type("toaster\n")
    expect(tab.locator("#report")).to_contain_text("toaster")
    assert_only_the_toaster_is_new(json.loads(fetch("json")), agreed)


def test_a_dragged_item_breaks_a_rule_until_it_is_moved_back(tab):
    click(tab, "Promises and weights")
    click(tab, "Divide")
    tab.get_by_text("Adjust by hand").click()
    holder(tab, "Ann").get_by_role("button", name="piano").drag_to(holder(tab, "Nobody"))
    expect(tab.locator("#judgement")).to_contain_text("Ann must get piano, but does not")
    expect(tab.locator("#report")).to_be_hidden()
    tab.get_by_role("link", name="(.html)").click()
    expect(tab.locator("#downloads-error")).to_contain_text("cannot be saved")
    tab.get_by_role("button", name="Undo", exact=True).click()
    expect(tab.locator("#report .fp-optimal")).to_be_visible()
    assert not result_of(tab).get("adjusted")


def test_the_work_outlasts_a_reload_and_the_server_until_it_is_cleared(tab, monkeypatch):
    monkeypatch.setattr(limits, "KEPT_RESULTS", 1)
    tab.locator("#preferences-file").set_input_files(as_file("things.txt", EASY))
    tab.get_by_text("Promises and limits").click()
    click(tab, "Add a rule")
    tab.get_by_label("Person", exact=True).fill("Bo")
    tab.get_by_label("Item", exact=True).fill("car")
    divide(tab)
    tab.get_by_text("Adjust by hand").click()
    give(tab, "piano", "Bo")
    before = result_of(tab)
    assert (before["status"], owners_in(before)["piano"]) == ("feasible", "Bo")

    tab.reload()
    expect(tab.locator("#report")).to_contain_text("by hand")
    expect(tab.locator(".filename")).to_have_text("things.txt")
    expect(tab.locator("#agents")).to_have_value("Ann, Bo, Cy")
    expect(tab.get_by_label("Item", exact=True)).to_have_value("car")
    expect(tab.locator("#outdated")).to_be_hidden()
    # A second tab opens the same work, and so pushes this tab's result out of the server.
    second = tab.context.new_page()
    second.goto(tab.url)
    expect(second.locator("#report")).to_contain_text("by hand")
    second.close()
    assert result_of(tab) == before

    click(tab, "clear everything")
    click(tab, "Bring back what was here")
    expect(tab.locator("#report")).to_contain_text("by hand")
    click(tab, "clear everything")
    expect(tab.locator("#news")).to_contain_text("Cleared")
    count_kept = """() => new Promise((done) => indexedDB.open("fairposet").onsuccess = (got) => {
        const counting = got.target.result.transaction("work").objectStore("work").count();
        counting.onsuccess = () => done(counting.result);
    })"""
    assert tab.evaluate(count_kept) == 0


def test_a_wanted_swap_offers_own_rankings(tab):
    # Every division that is optimal for the order that both agree on leaves a wanted swap.
    lists = as_file("lists.csv", "Ann,Bo\nbed,cot\neasel,desk\ncot,fan\ndesk,bed\nfan,easel")
    tab.locator("#preferences-file").set_input_files(lists)
    expect(tab.locator("#named")).to_contain_text("2 people")
    divide(tab, people="Ann, Bo")
    click(tab, "Use each person’s own ranking")
    expect(tab.locator("#own-offer")).to_be_hidden()
    result = result_of(tab)
    assert (result["input"]["own"], result["guarantees"]["no_swap"]) == (True, True)
