"""The page in a browser: whole jobs, the keyboard, rounds, and a random walk."""

# ruff: noqa: F811
import copy
import random

import pytest

from fairposet.report.outputs import OUTPUT_KINDS
from tests.batch.support import LASTING_AGENTS, lasting_text
from tests.browser import browser, page  # noqa: F401
from tests.page.acting import (  # noqa: F401
    PHONE,
    add,
    apply,
    as_file,
    click,
    divide,
    download,
    expect,
    fits_its_window,
    give,
    offer,
    owners,
    reload,
    result_of,
    save,
    settle,
    state_of,
    tab,
    tab_to,
    tables_of,
    take,
    unfold,
)

MARKUP = "<i id=smuggled>x</i>"
PROJECTS = "Project,Places\nBees,2\nComets,1\nRobots,1\n"
SURVEY = """Timestamp,Your name,First choice,Second choice
2025/03/01 10:00,Ada,Robots,Bees
2025/03/01 10:05,Ben,Robots,Comets
2025/03/01 10:09,Cleo,Bees,Robots
2025/03/01 11:30,Dev,Comets,Bees
"""


def press_on(tab, target, keys="\n", key="Tab"):
    tab_to(tab, target, key)
    tab.keyboard.type(keys)
    settle(tab)


def test_a_newcomer_divides_in_one_screen_and_by_keyboard_alone(tab):
    expect(tab.locator("#people-box")).to_be_in_viewport(ratio=1)
    expect(tab.locator("#divide")).to_be_in_viewport(ratio=1)
    things = ["piano", "sofa", "Table, oak", "lamp", "car", "bike"]
    press_on(tab, tab.locator("#things-box"), "\n".join(things))
    press_on(tab, tab.locator("#people-box"), "Ann, Bo, Cy")
    tab.keyboard.press("Control+Enter")
    expect(tab.locator("#report")).to_be_in_viewport()
    expect(tab.locator("#result")).to_be_focused()
    press_on(tab, tab.get_by_text("Adjust by hand"))
    item = tab.locator("#board .item", has_text="piano")
    press_on(tab, item)
    press_on(tab, tab.locator(".chooser button", has_text="Nobody"))
    expect(item).to_be_focused()
    tab.keyboard.press("Control+z")
    assert sorted(owners(tab)) == sorted(things)


def test_students_get_places_from_a_survey(tab):
    tab.set_viewport_size(PHONE)
    offer(tab, as_file("survey.csv", SURVEY), as_file("projects.csv", PROJECTS))
    assert fits_its_window(tab)
    apply(tab)
    divide(tab)
    click(tab, "Everyone may get at most 1")
    expect(tab.get_by_label("Number")).to_have_value("1")
    expect(tab.get_by_label("When dividing again")).to_have_value("fresh")
    divide(tab)
    given = {agent["name"]: agent["items"] for agent in result_of(tab)["agents"]}
    assert sorted(map(tuple, given.values())) == [("Bees",), ("Bees",), ("Comets",), ("Robots",)]
    assert (given["Cleo"], fits_its_window(tab)) == (["Bees"], True)
    give(tab, "Comets", "Nobody")
    assert result_of(tab)["unallocated"] == ["Comets"]


def test_every_example_is_divided_and_every_output_saved(tab):
    tab.set_viewport_size(PHONE)
    for title in tab.locator("#examples button").all_text_contents():
        click(tab, title)
        divide(tab)
        assert (result_of(tab)["status"], fits_its_window(tab)) == ("optimal", True)
    assert all(download(tab, kind) for kind in OUTPUT_KINDS)


def test_a_list_shares_and_an_advance_are_edited_in_place(tab):
    click(tab, "Lists and values")
    tab.get_by_label("Set unequal shares").check()
    tab.get_by_label("Share of Gus").fill("50%")
    tab.get_by_label("Advance of Ivo").fill("$100")
    expect(tab.locator("#people tr small")).to_have_text(["50%", "25%", "25%"])
    tab.get_by_label("the list of Ivo").click()
    tab.get_by_label("Next choice of Ivo").fill("qui")
    tab.keyboard.press("Enter")
    for name in ("Move quilt up", "Take off rug", "Tie bike with the one above"):
        click(tab, name)
    tab.get_by_label("Name of piano").fill("grand piano")
    assert tables_of(tab)[1]["Ivo"] == ["grand piano", "bike", "quilt", "camera"]
    divide(tab)
    result = result_of(tab)
    assert (result["entitlement"], result["advance"]) == ({"Gus": "50%"}, {"Ivo": 100})


def test_rounds_are_compared_gone_back_to_and_saved_as_they_stand(tab):
    click(tab, "An inheritance")
    divide(tab)
    first = owners(tab)
    add(tab, "people", "Di")
    add(tab, "things", "rug")
    expect(tab.locator("#outdated")).to_be_visible()
    undivided = download(tab, "fairposet")
    divide(tab)
    for words in ("People who joined: Di", "Things that came: rug"):
        expect(tab.locator("#changes")).to_contain_text(words)
    second = owners(tab)
    click(tab, "Go to round 1")
    assert (owners(tab), "Di" in tables_of(tab)[1]) == (first, False)
    take(tab, as_file("saved.fairposet", undivided))
    divide(tab)
    assert owners(tab) == second


def test_an_agreement_that_was_saved_is_checked_and_holds(tab):
    click(tab, "An inheritance")
    divide(tab)
    give(tab, "piano", owners(tab)["car"])
    agreed, saved = owners(tab), download(tab, "fairposet")
    click(tab, "New question")
    take(tab, as_file("saved.fairposet", saved))
    expect(tab.locator("#verdict")).to_contain_text(result_of(tab)["fingerprint"])
    divide(tab)
    assert owners(tab) == agreed


def test_a_dragged_thing_breaks_a_rule_until_it_is_moved_back(tab):
    click(tab, "An inheritance")
    divide(tab)
    unfold(tab, "Adjust by hand")
    tab.locator("#board .item", has_text="car").drag_to(
        tab.get_by_role("group", name="Bo", exact=True)
    )
    expect(tab.locator("#judgement")).to_contain_text("breaks the rules")
    tab.locator("[data-kind=csv]").click()
    expect(tab.locator("#saving-error")).to_contain_text("cannot be saved")
    click(tab, "Undo every move")
    expect(tab.locator("#saving-error")).to_be_empty()
    expect(tab.locator("#judgement")).to_contain_text("Optimal")


def test_a_cycle_is_pointed_at_and_can_be_tied(tab):
    add(tab, "things", "a > b\nb > c\nc > a\nc > d")
    click(tab, "Show the line")
    selected = "area => area.value.slice(area.selectionStart, area.selectionEnd)"
    assert tab.get_by_label("The text").evaluate(selected) == "c > a"
    click(tab, "Cycles: Treat as ties")
    apply(tab)
    click(tab, "Change the comparisons")
    expect(tab.get_by_label("The text")).to_have_value(
        '"a" > "d"\n"b" > "d"\n"c" > "d"\n"a" = "b"\n"a" = "c"'
    )


def test_a_long_search_shows_progress_and_stops_with_the_best_so_far(tab):
    take(tab, as_file("hard.txt", lasting_text()))
    assert tab.locator("#things tbody tr").count() == 12
    add(tab, "people", str(LASTING_AGENTS))
    unfold(tab, "Time and method")
    tab.get_by_label("Time limit").fill("600")
    tab.locator("#divide").dblclick(delay=50)
    expect(tab.locator("#best")).to_contain_text("best division so far", timeout=120_000)
    tab.locator("#stop").click()
    expect(tab.locator("#report .fp-feasible")).to_be_visible()
    expect(tab.locator("#phases")).to_contain_text("greedy")


def test_names_stay_text(tab):
    click(tab, "Lists and values")
    tab.get_by_label("Name of piano").fill(MARKUP)
    tab.get_by_label("Name of Gus").fill(MARKUP)
    divide(tab)
    give(tab, "clock", "Nobody")
    offer(tab, as_file(f"{MARKUP}.csv", f"Item,Value\n{MARKUP}2,$5\nrug,$6"))
    expect(tab.locator("#report")).to_contain_text(MARKUP)
    expect(tab.locator("#smuggled")).to_have_count(0)


def test_the_form_works_without_the_engine_and_without_storage(tab):
    tab.add_init_script("Object.defineProperty(window, 'indexedDB', {get() { throw Error() }})")
    tab.route("**/call/**", lambda route: route.abort())
    reload(tab)
    expect(tab.locator("#storage")).to_contain_text("cannot keep your work")
    click(tab, "An inheritance")
    click(tab, "Remove sofa")
    divide(tab)
    expect(tab.locator("#divide-error")).to_contain_text("does not answer")
    tab.unroute("**/call/**")
    divide(tab)
    assert len(owners(tab)) == 5


def test_too_many_files_have_their_own_message_and_everything_can_be_cleared(tab):
    click(tab, "An inheritance")
    tab.evaluate("""() => {
        const dataTransfer = new DataTransfer();
        for (let n = 0; n <= 1000; n++) dataTransfer.items.add(new File(["a"], `${n}.txt`));
        dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }""")
    expect(tab.locator("#files-error")).to_contain_text("1,000 files")
    tab.once("dialog", lambda dialog: dialog.accept())
    click(tab, "clear everything")
    expect(tab.locator("#news")).to_contain_text("Cleared")
    reload(tab)
    assert tables_of(tab) == ({}, {})
    expect(tab.locator("#undo")).to_be_disabled()


class Walk:
    """Random steps on the page, beside a model of what each must do and of the whole history."""

    def __init__(self, tab, seed):
        self.tab, self.chance, self.serial = tab, random.Random(seed), 0
        self.history, self.at = [(({}, {}), state_of(tab))], 0

    def step(self):
        values, lists = copy.deepcopy(self.history[self.at][0])
        steps = [self.add_things, self.add_person, self.travel, self.travel, self.reload]
        if len(values) > 2 and lists:
            steps += [self.rename, self.price, self.remove, self.reply, self.reply]
            steps += [self.inventory, self.refused, self.divide]
        if self.chance.choice(steps)(values, lists) is not False:
            self.at += 1
            self.history[self.at :] = [((values, lists), state_of(self.tab))]
        assert (tables_of(self.tab), state_of(self.tab)) == self.history[self.at]

    def fresh(self, kind):
        self.serial += 1
        return f"{kind}{self.serial:03}"

    def cell(self, words, thing):
        if (search := self.tab.get_by_label("Find a thing")).count():
            search.fill(thing)
        return self.tab.get_by_label(f"{words} {thing}", exact=True)

    def add_things(self, values, lists):
        names = [self.fresh("vase") for _ in range(self.chance.randint(1, 3))]
        add(self.tab, "things", "\n".join(names))
        values |= dict.fromkeys(names, "")

    def add_person(self, values, lists):
        add(self.tab, "people", name := self.fresh("Kim"))
        lists[name] = None

    def rename(self, values, lists):
        old, new = self.chance.choice(sorted(values)), self.fresh("lamp")
        self.cell("Name of", old).fill(new)
        values[new] = values.pop(old)
        lists |= {who: had and [new if x == old else x for x in had] for who, had in lists.items()}
        self.reload(values, lists)

    def price(self, values, lists):
        thing = self.chance.choice(sorted(values))
        values[thing] = f"${int(values[thing][1:] or 0) + 1}"
        self.cell("Value of", thing).fill(values[thing])
        self.reload(values, lists)

    def remove(self, values, lists):
        self.cell("Remove", thing := self.chance.choice(sorted(values))).click()
        del values[thing]
        lists |= {who: had and [x for x in had if x != thing] for who, had in lists.items()}

    def reply(self, values, lists):
        person = self.chance.choice(sorted(lists))
        lists[person] = self.chance.sample(sorted(values), 2)
        add(self.tab, "replies", f"Hi!\n{person}: {', '.join(lists[person])}\nSent from my phone")
        apply(self.tab)

    def inventory(self, values, lists):
        prices = {
            name: f"${self.chance.randint(1, 99)}" for name in (min(values), self.fresh("rug"))
        }
        rows = "".join(f"{name},{price}\n" for name, price in prices.items())
        take(self.tab, as_file("inventory.csv", f"Item,Value\n{rows}"))
        values |= prices

    def divide(self, values, lists):
        rounds = len(state_of(self.tab)["rounds"])
        divide(self.tab)
        is_divided = len(state_of(self.tab)["rounds"]) > rounds
        assert is_divided or None in lists.values()
        assert not is_divided or sorted(owners(self.tab)) == sorted(values)
        return is_divided

    def refused(self, values, lists):
        offer(self.tab, as_file("a.txt", self.chance.choice([b"\x89PNG\r\n\x1a\n\0", b"a > b"])))
        self.tab.keyboard.press("Escape")
        return False

    def travel(self, values, lists):
        step = self.chance.choice([-1, -1, 1])
        if 0 <= self.at + step < len(self.history):
            click(self.tab, "Undo" if step < 0 else "Redo")
            self.at += step
        return False

    def reload(self, values, lists):
        reload(self.tab)
        return False


@pytest.mark.parametrize("seed", [1])
def test_a_random_walk_changes_only_what_it_asks_to(tab, seed):
    walk = Walk(tab, seed)
    for _ in range(36):
        walk.step()
    for expected in reversed(walk.history[: walk.at]):
        tab.locator("#undo").click()
        assert (tables_of(tab), state_of(tab)) == expected
