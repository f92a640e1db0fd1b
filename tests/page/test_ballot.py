"""The ballot: written by the command or the page, filled in offline, and read back."""

# ruff: noqa: F811
import json
import textwrap
from itertools import pairwise

import pytest

import fairposet
from fairposet.report.ballot import ballot_html
from tests.browser import browser, page  # noqa: F401
from tests.page.acting import (  # noqa: F401
    EXAMPLES,
    PHONE,
    add,
    apply,
    click,
    divide,
    expect,
    fits_its_window,
    owners_in,
    result_of,
    save,
    tab,
    tab_to,
    tables_of,
    take,
    unfold,
)
from tests.reading.support import read_bytes

MARKUP = "</script><i id=smuggled>x</i>"
AWKWARD = [
    MARKUP,
    "a > b",
    'the "good" chair, oak',
    "Lot 7: vase",
    "1. first",
    "piano",
    "Piano",
    "two\nlines",
    " padded ",
    "#1",
    "a = b",
    "Grandma’s ring.",
    "שולחן",
    "&amp;",
]


def open_ballot(page, path, content=None):
    """Nothing but the file itself may be asked for."""
    if content is not None:
        path.write_text(content, "utf-8")
    page.context.set_offline(True)
    page.goto(path.as_uri())
    page.context.set_offline(False)


def choose(page, *labels):
    for label in labels:
        page.locator("#pool").get_by_text(label, exact=True).click()


def press(page, name):
    page.get_by_role("button", name=name).click()


def saved_list(page):
    return save(page, lambda: press(page, "Save my list"))


def listed(page):
    return page.locator("#list .label").all_text_contents()


def test_the_command_writes_the_names_and_nothing_of_their_order(cli, tmp_path):
    pages = []
    for number, text in enumerate(["piano > sofa > lamp", "lamp > piano\nsofa"]):
        (tmp_path / "in.txt").write_text(text)
        output = tmp_path / f"{number}.html"
        run = cli("ballot", tmp_path / "in.txt", "--output", output, "--title", "Mum’s things")
        assert run.returncode == 0
        pages.append(output.read_text("utf-8"))
    assert pages[0] == pages[1]
    assert all(word in pages[0] for word in ("piano", "sofa", "lamp", "Mum’s things"))


def test_a_saved_question_gives_its_items_and_title(cli, tmp_path):
    graph = fairposet.PreferenceGraph([("harp", "stool")])
    fairposet.solve(graph, 2, title="The attic").save(tmp_path / "q.fairposet")
    assert cli("ballot", tmp_path / "q.fairposet", "--output", tmp_path / "r.html").returncode == 0
    assert all(word in (tmp_path / "r.html").read_text("utf-8") for word in ("harp", "The attic"))


@pytest.mark.parametrize(
    ("text", "output", "words"),
    [
        ("a > b", "in.html", "overwrite an input"),
        ("a > b", "out.pdf", "ends in .html"),
        ("a > b", "nowhere/out.html", "folder"),
        ("alone", "out.html", "2 to 2,000 items"),
    ],
)
def test_a_refusal_writes_nothing(cli, tmp_path, text, output, words):
    (tmp_path / "in.html").write_text(text)
    run = cli("ballot", tmp_path / "in.html", "--output", tmp_path / output)
    assert (run.returncode, words in run.stderr) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == [text]


def test_any_name_stays_text_and_comes_back(page, tmp_path):
    graph = fairposet.PreferenceGraph(items=AWKWARD)
    open_ballot(page, tmp_path / "rank.html", ballot_html(graph.items, (), MARKUP, MARKUP))
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(page.locator("#note")).to_have_text(MARKUP)
    names = sorted(AWKWARD, key=lambda name: (name.casefold(), name))
    page.evaluate("items.forEach(({ chip }) => chip.click())")
    for person in ("Ann", 'Dr. "Bo": <b> > Cy, Jr.', "Tier 1", "Note", "7", "李"):
        page.get_by_label("Your name").fill(person)
        filename, content = saved_list(page)
        [(read_person, order)] = read_bytes(content, filename, own=True).items()
        assert (read_person, set(order.pairs())) == (person, set(pairwise(names)))
    expect(page.locator("#smuggled")).to_have_count(0)


def test_a_list_is_made_and_mended_by_mouse_and_by_keyboard(page, tmp_path):
    graph = fairposet.PreferenceGraph(items=["bed", "cot", "desk", "easel", "fan", "gong"])
    open_ballot(page, tmp_path / "rank.html", ballot_html(graph.items, ["Ann", "Bo"]))
    press(page, "Save my list")
    expect(page.locator("#outcome")).to_have_text("Give your name first.")
    page.get_by_label("Your name").select_option("Bo")
    choose(page, "fan", "bed", "gong", "cot", "gong")
    assert listed(page) == ["fan", "bed", "cot"]
    rows = page.locator("#list li")
    rows.last.locator(".handle").drag_to(rows.first, target_position={"x": 10, "y": 2})
    assert listed(page) == ["cot", "fan", "bed"]
    press(page, "Undo")
    assert listed(page) == ["fan", "bed", "cot"]

    page.reload()
    tab_to(page, page.get_by_label("Find an item"))
    page.keyboard.type("EAS\n")
    tab_to(page, page.get_by_label("Move easel up"))
    page.keyboard.type("\n\n")
    tab_to(page, page.get_by_label("Place of cot"))
    page.keyboard.type("1\n")
    expect(page.get_by_label("Place of cot")).to_be_focused()
    text = "Bo: cot > fan > easel > bed\n"
    assert saved_list(page) == ("ranking-Bo.txt", text.encode())
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    press(page, "Copy my list")
    expect(page.locator("#outcome")).to_contain_text("Copied")
    assert page.evaluate("navigator.clipboard.readText()") == text


def test_forty_items_start_unranked_and_shuffled_and_move_under_a_finger(browser, tmp_path):
    with browser.new_context(viewport=PHONE, has_touch=True, is_mobile=True) as context:
        phone = context.new_page()
        inventory = fairposet.read(EXAMPLES / "inventory.csv")
        open_ballot(phone, tmp_path / "rank.html", ballot_html(inventory.items))
        chips = phone.locator("#pool button")
        first = chips.all_text_contents()
        phone.reload()
        second = chips.all_text_contents()
        assert (sorted(first), listed(phone)) == (sorted(inventory.items), [])
        assert first != second
        for place in range(3):
            chips.nth(place).tap()
        assert fits_its_window(phone)

        handles = phone.locator("#list .handle")
        handles.last.evaluate("node => node.scrollIntoView({block: 'center'})")
        start, end = handles.first.bounding_box(), handles.last.bounding_box()
        finger = context.new_cdp_session(phone)
        for kind, y in ("touchStart", start["y"] + 10), ("touchMove", end["y"] + 35):
            points = [{"x": start["x"] + 10, "y": y}]
            finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        expect(phone.locator("#list .label")).to_have_text([*second[1:3], second[0]])


@pytest.mark.parametrize("show_lists", [False, True])
def test_without_scripts_it_is_a_numbered_list_that_says_who_sees_it(browser, tmp_path, show_lists):
    with browser.new_context(viewport=PHONE, java_script_enabled=False) as context:
        viewer = context.new_page()
        content = ballot_html(["sofa", "Piano", "lamp"], show_lists=show_lists)
        open_ballot(viewer, tmp_path / "rank.html", content)
        entries = viewer.locator("#by-hand ol li").all()
        numbered = {entry.get_attribute("value"): entry.inner_text() for entry in entries}
        assert numbered == {"1": "lamp", "2": "Piano", "3": "sofa"}
        assert ("everyone who takes part" in viewer.inner_text("#seen-by")) == show_lists


def test_lists_come_back_to_the_page_and_to_the_command(tab, cli, tmp_path):
    take(tab, EXAMPLES / "inventory.csv")
    add(tab, "people", "Ann, Bo, Cy")
    unfold(tab, "Ask each person")
    (tmp_path / "rank.html").write_bytes(save(tab, lambda: click(tab, "Save the ballot"))[1])
    wishes = {"Ann": "Canoe", "Bo": "Recipe box", "Cy": "Sofa"}
    for person, wish in wishes.items():
        with tab.context.new_page() as voter:
            voter.goto((tmp_path / "rank.html").as_uri())
            voter.get_by_label("Your name").select_option(person)
            choose(voter, wish)
            (tmp_path / f"{person}.txt").write_bytes(saved_list(voter)[1])

    take(tab, tmp_path / "Ann.txt", tmp_path / "Bo.txt")
    as_mailed = textwrap.fill((tmp_path / "Cy.txt").read_text("utf-8"), 72)
    add(tab, "replies", f"Hello!\n\n{as_mailed}\n\nLove, Cy")
    apply(tab)
    assert tables_of(tab)[1] == {person: [wish] for person, wish in wishes.items()}
    divide(tab)
    lists = (tmp_path / f"{person}.txt" for person in wishes)
    run = cli("solve", *lists, "--items", EXAMPLES / "inventory.csv", "--own", "--json")
    of_page, of_command = result_of(tab), json.loads(run.stdout)
    assert of_page["fingerprint"] == of_command["fingerprint"]
    assert {owners_in(of_page)[wish]: wish for wish in wishes.values()} == wishes
