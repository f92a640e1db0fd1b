"""Everyday jobs in a browser, each with a slip that must lose or change nothing unseen."""

# ruff: noqa: F811
import json

import pytest

from tests.browser import browser, page  # noqa: F401
from tests.page.acting import (  # noqa: F401
    ESTATE,
    add,
    apply,
    as_file,
    click,
    divide,
    download,
    expect,
    give,
    offer,
    owners,
    owners_in,
    reload,
    result_of,
    settle,
    state_of,
    tab,
    tables_of,
    take,
    unfold,
)

PIANO, CAR = "Steinway upright piano", "2014 Subaru Outback"
TWELVE = [
    "bed",
    "cot",
    "desk",
    "easel",
    "fan",
    "gong",
    "harp",
    "iron",
    "jug",
    "kite",
    "lamp",
    "television",
]
LISTS = {"Ann": ["bed", "cot", "desk"], "Bo": ["cot", "bed", "fan"], "Cy": ["harp", "jug", "kite"]}
PICTURE = as_file("holiday.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))


@pytest.fixture
def estate(tab):
    take(tab, *ESTATE)
    divide(tab)
    return tab


@pytest.fixture
def twelve(tab):
    add(tab, "things", "\n".join(TWELVE))
    return tab


def ballots(lists):
    return [
        as_file(f"ranking-{who}.txt", f"{who}: {' > '.join(had)}") for who, had in lists.items()
    ]


def moved(before, after):
    return {thing for thing in before.keys() & after.keys() if before[thing] != after[thing]}


def test_lists_outlast_a_picture_and_an_unrelated_file(twelve):
    take(twelve, *ballots(LISTS))
    before = state_of(twelve)
    offer(twelve, PICTURE)
    expect(twelve.locator("#source-0-error")).to_contain_text("holiday.png")
    expect(twelve.locator("#import-apply")).to_be_disabled()
    click(twelve, "Cancel")
    assert state_of(twelve) == before
    take(twelve, as_file("shopping.txt", "milk\neggs"))
    assert tables_of(twelve)[1] == LISTS
    click(twelve, "Undo")
    assert state_of(twelve) == before


def test_an_example_can_be_undone_after_a_reload(estate):
    before = state_of(estate)
    click(estate, "An inheritance")
    reload(estate)
    assert list(tables_of(estate)[1]) == ["Ann", "Bo", "Cy"]
    click(estate, "Undo")
    assert state_of(estate) == before
    expect(estate.locator("#report")).to_contain_text(PIANO)


def test_an_inventory_after_an_example_has_its_own_prices(tab):
    click(tab, "Lists and values")
    divide(tab)
    add(tab, "things", "Item\tValue\npiano\t$5,000\nclock\t$40\nboat\t$700")
    apply(tab)
    assert tables_of(tab) == ({"piano": "$5,000", "clock": "$40", "boat": "$700"}, {})


def test_a_typed_value_joins_the_others(estate):
    values = result_of(estate)["values"]
    estate.get_by_label("Find a thing").fill("quilt")
    estate.get_by_label("Value of Wedding quilt").fill("250")
    add(estate, "things", "Recipe box, $15")
    divide(estate)
    assert result_of(estate)["values"] == values | {"Wedding quilt": 250, "Recipe box": 15}


def test_the_chosen_column_of_money_outlasts_the_lists(tab):
    table = "Item,Insured,Auction\nbed,$900,$300\ncot,$80,$20\ndesk,$500,$450\n"
    offer(tab, as_file("inventory.csv", table))
    tab.get_by_label("Role of column A").select_option("name")
    tab.get_by_label("Role of column C").select_option("values")
    apply(tab)
    take(tab, *ballots({"Ann": ["bed", "cot"], "Bo": ["desk", "bed"]}))
    divide(tab)
    assert result_of(tab)["values"] == {"bed": 300, "cot": 20, "desk": 450}


def test_a_swap_and_a_note_are_saved_and_outlast_dividing_again(estate):
    first = owners(estate)
    give(estate, PIANO, first[CAR])
    give(estate, CAR, first[PIANO])
    swapped = first | {PIANO: first[CAR], CAR: first[PIANO]}
    unfold(estate, "Title, note")
    estate.get_by_label("Note", exact=True).fill("Agreed on Sunday")
    saved = json.loads(download(estate, "fairposet"))["result"]
    assert (saved["note"], owners_in(saved)) == ("Agreed on Sunday", swapped)
    expect(estate.locator("#report")).to_contain_text("Agreed on Sunday")
    for _ in range(2):
        divide(estate)
        again = result_of(estate)
        assert (again["note"], moved(swapped, owners_in(again)) & {PIANO, CAR}) == (
            saved["note"],
            set(),
        )
    expect(estate.locator("#agreed")).to_contain_text(f"{PIANO} for {first[CAR]}")


def test_a_thing_that_was_given_to_nobody_can_be_removed(estate):
    give(estate, "Canoe", "Nobody")
    divide(estate)
    click(estate, "It is sold or gone: remove it")
    expect(estate.locator("#changes")).to_contain_text("Things that went: Canoe")
    expect(estate.locator("#report")).to_contain_text("Removed before dividing: Canoe")
    assert "Canoe" not in owners(estate)


def test_the_letter_says_who_loses_a_thing_that_is_removed(estate):
    holder = owners(estate)["Canoe"]
    estate.get_by_label("Find a thing").fill("Canoe")
    click(estate, "Remove Canoe")
    divide(estate)
    expect(estate.locator("#report")).to_contain_text(f"{holder} loses Canoe")


def test_only_the_things_of_an_heir_who_leaves_move(estate):
    before = owners(estate)
    add(estate, "people", "Margaret, Tom, Susan")
    estate.get_by_label("This does not name David").select_option("remove")
    apply(estate)
    divide(estate)
    assert moved(before, owners(estate)) == {one for one in before if before[one] == "David"}
    expect(estate.locator("#changes")).to_contain_text("People who left: David")
    expect(estate.get_by_label("Judge people by")).to_have_value("own")


def test_corrected_rankings_change_little_and_say_what(estate):
    before = owners(estate)
    rows = [line.split(",") for line in ESTATE[0].read_text("utf-8").splitlines()]
    rows[6][1], rows[7][1] = rows[7][1], rows[6][1]
    offer(estate, as_file("heirs (1).csv", "\n".join(map(",".join, rows))))
    expect(estate.locator("#import-changes li")).to_have_text(["Replaces the list of Tom"])
    apply(estate)
    divide(estate)
    changed = moved(before, owners(estate))
    assert len(changed) == estate.locator("#moves li").count() <= 4
    expect(estate.locator("#changes")).to_contain_text("Another list: Tom")


def test_a_missing_list_is_named_after_a_duplicate_is_left_out(twelve):
    add(twelve, "people", "Ann, Bo, Cy, Di")
    offer(twelve, *ballots(LISTS), as_file("ranking-Cy (1).txt", "Cy: harp > jug"))
    twelve.locator(".source > summary").last.click()
    twelve.get_by_role("button", name="Leave this one out").last.click()
    apply(twelve)
    divide(twelve)
    expect(twelve.locator("#people-error")).to_contain_text("no list from 'Di'")
    expect(twelve.get_by_label("the list of Di")).to_be_focused()
    assert (state_of(twelve)["rounds"], tables_of(twelve)[1]) == ([], LISTS | {"Di": None})
    click(twelve, "Go on without their wishes")
    expect(twelve.locator("#people-error")).to_be_empty()


def test_a_sign_off_is_no_thing(twelve):
    add(twelve, "replies", "Ann: television > bed\n\nSent from my iPhone")
    apply(twelve)
    assert tables_of(twelve) == (dict.fromkeys(TWELVE, ""), {"Ann": ["television", "bed"]})


def test_short_replies_leave_every_thing_and_every_reply(twelve):
    for person, favourites in LISTS.items():
        add(twelve, "replies", f"{person}: {', '.join(favourites)}")
        apply(twelve)
    divide(twelve)
    assert (sorted(owners(twelve)), tables_of(twelve)[1]) == (TWELVE, LISTS)


def test_a_list_under_anothers_name_is_noticed_and_a_name_stays_whole(twelve):
    take(twelve, *ballots(LISTS))
    offer(twelve, as_file("from Di.txt", "Bo: lamp > iron"))
    expect(twelve.get_by_label("Bo has another list already")).to_be_visible()
    apply(twelve)
    expect(twelve.locator("#news")).to_contain_text("Replaced the list of Bo")
    click(twelve, "Undo")
    take(twelve, as_file("ranking-George-Best.txt", "George Best: lamp > iron"))
    assert tables_of(twelve)[1] == LISTS | {"George Best": ["lamp", "iron"]}


@pytest.mark.parametrize(
    ("text", "is_asked", "people"),
    [
        ("Mia, Tom\nRaj", True, ["Mia", "Tom", "Raj"]),
        ("3 people", False, ["1", "2", "3"]),
        ("The cousins:\nMia\nTom", True, ["Mia", "Tom"]),
        ("Mia, Tom and Raj", True, ["Mia", "Tom", "Raj"]),
    ],
)
def test_typed_people_are_the_right_ones_or_a_question(tab, text, is_asked, people):
    add(tab, "people", text)
    assert tab.locator("#import").is_visible() == is_asked
    if is_asked:
        apply(tab)
    assert list(tables_of(tab)[1]) == people


def test_what_is_agreed_is_the_proposal_in_the_box_and_the_rest_stay(estate):
    before = owners(estate)
    other, third = sorted(set(before.values()) - {before[PIANO], before["Canoe"]})[:2]
    unfold(estate, "Does someone propose")
    estate.locator("#proposal").fill(f"Sofa, nobody\npiano, {third}")
    click(estate, "Score it")
    expect(estate.locator("#comparison")).to_contain_text("gives Sofa to nobody")
    estate.locator("#proposal").fill(text := f"piano, {other}\nCanoe, {third}")
    expect(estate.locator("#comparison")).to_be_empty()
    reload(estate)
    unfold(estate, "Does someone propose")
    expect(estate.locator("#proposal")).to_have_value(text)
    click(estate, "Agree on this proposal")
    assert owners(estate) == before | {PIANO: other, "Canoe": third}


def test_the_order_of_words_must_be_confirmed(tab):
    offer(tab, as_file("tools.csv", "Tool,State\nsaw,broken\ndrill,new\nvice,used\nfile,new\n"))
    tab.get_by_label("Layout").select_option("items")
    settle(tab)
    tab.get_by_label("Role of column A").select_option("name")
    tab.get_by_label("Role of column B").select_option("maximize")
    settle(tab)
    expect(tab.locator("#import-apply")).to_be_disabled()
    for _ in range(2):
        click(tab, "Move broken down")
    expect(tab.locator("#import-apply")).to_be_disabled()
    click(tab, "This order is right")
    apply(tab)
    expect(tab.locator("#order")).to_contain_text("drill > vice > saw")


def test_the_focus_goes_to_the_rule_at_fault_and_the_error_goes_once_mended(estate):
    for number, thing in enumerate(["Canoe", "Sofa", "quilt", "Recipe", ""], 1):
        click(estate, "Add a rule on who gets what")
        rule = estate.get_by_role("group", name=f"Rule {number}")
        rule.get_by_label("Person").fill("tom")
        rule.get_by_label("Thing").fill(thing)
    divide(estate)
    expect(estate.locator("#rules-error")).to_contain_text("Rule 5 needs a thing")
    expect(rule.get_by_label("Thing")).to_be_focused()
    estate.keyboard.type("piano")
    expect(estate.locator("#rules-error")).to_be_empty()
    divide(estate)
    expect(rule.get_by_label("Thing")).to_have_value(PIANO)
    assert owners(estate)[PIANO] == "Tom"
