"""The HTML report, in Chromium."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

from fairposet import PreferenceGraph
from fairposet.question.record import Guarantees
from fairposet.question.rules.table import Rules
from fairposet.report.markup import read_asset
from fairposet.report.outputs import render
from fairposet.report.page import notebook_html, report_fragment
from tests import brute
from tests.browser import browser, page  # noqa: F401
from tests.report.records import AWKWARD_NAMES, GRAPH, beside, dealt, record


@pytest.fixture
def show(page, tmp_path):  # noqa: F811
    """Open a document from disk, and afterwards make sure that it asked for nothing else."""
    requests = []
    page.on("request", lambda request: requests.append(request.url))

    def open_document(content, **beside):
        for name, text in beside.items():
            (tmp_path / f"report.{name}").write_text(text, encoding="utf-8")
        (tmp_path / "report.html").write_bytes(content)
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_document
    assert all(url.startswith(f"{tmp_path.as_uri()}/report.") for url in requests)


def lit(scope):
    """The names of the items that are on show and not faded."""
    return set(
        scope.locator(".fp-item:visible").evaluate_all(
            """items => items.filter(item => getComputedStyle(item).opacity === "1")
                             .map(item => item.querySelector("text").textContent)"""
        )
    )


def test_choosing_a_person_lights_up_what_they_cover(show):
    tab = show(render("html", beside(record(), GRAPH)))
    tab.get_by_role("button", name="Ann").click()
    assert lit(tab) == {"piano", "sofa"}
    assert "Ann misses: 2 of the 4 shown" in tab.inner_text(".fp-lit")
    tab.keyboard.press("Tab")
    tab.keyboard.press("Enter")
    assert lit(tab) == {"car", "bike"}
    tab.get_by_role("button", name="Everyone").click()
    assert lit(tab) == set(GRAPH.items)


def test_choosing_a_person_with_their_own_graph_shows_only_that_graph(show):
    graphs = {"Ann": PreferenceGraph([("a", "b")]), "Bo": PreferenceGraph([("c", "b"), ("b", "a")])}
    tab = show(render("html", beside(replace(dealt(graphs, None), show_lists=True), graphs)))
    tab.get_by_role("button", name="Bo").click()
    assert tab.locator("figcaption:visible").all_inner_texts() == ["Preferences of Bo"]
    assert lit(tab) == {"b", "a"}


def test_bars_are_drawn_to_the_same_scale_as_the_bound(show):
    tab = show(
        render("html", beside(record(figures=[4, 2, 1], status="feasible", lower_bound=2), GRAPH))
    )
    longest, middle, shortest = (bar.bounding_box() for bar in tab.locator(".fp-length").all())
    assert longest["width"] == pytest.approx(4 * shortest["width"], abs=1)
    bound = tab.locator(".fp-bar line").first.bounding_box()
    assert bound["x"] == pytest.approx(middle["x"] + middle["width"], abs=2)


def test_names_stay_text_and_fit_their_boxes(show):
    runs = [letter * 16 for letter in "Wm<&Odrшé"]
    names = [*AWKWARD_NAMES, "WWWW MMMM " * 9, *runs]
    graph = PreferenceGraph(zip(names, names[2:], strict=False))
    tab = show(render("html", beside(dealt(graph, ["<i>Ann</i>"]), graph)))
    assert all(name in tab.inner_text(".fp-division") for name in AWKWARD_NAMES)
    assert tab.locator("article :is(b, i, script)").count() == 0
    tab.get_by_text("All the items").click()
    assert tab.locator(".fp-diagram .fp-item").count() == len(names)
    for item in tab.locator(".fp-diagram .fp-item").all():
        widths = item.locator("text").evaluate_all("lines => lines.map(l => l.getBBox().width)")
        assert max(widths) < float(item.locator("rect").get_attribute("width"))


@pytest.mark.parametrize("medium", ["screen", "print"])
def test_the_report_fits_a_phone_and_a_sheet_of_paper(show, medium):
    graph = PreferenceGraph(("x" * 90, f"thing {number}") for number in range(40))
    tab = show(render("html", beside(dealt(graph, ["A" * 60, "Bo"]), graph)))
    tab.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    tab.emulate_media(media=medium)
    tab.set_viewport_size({"width": 360 if medium == "screen" else 700, "height": 800})
    assert tab.evaluate("document.documentElement.scrollWidth <= window.innerWidth")
    assert tab.locator(".fp-choices").is_visible() == (medium == "screen")


def test_a_long_bundle_unfolds(show):
    graph = PreferenceGraph(items=[f"thing {number}" for number in range(200)])
    tab = show(render("html", beside(dealt(graph, 1), graph)))
    assert "thing 199" not in tab.inner_text(".fp-division")
    tab.get_by_text("The other 188 items").click()
    assert "thing 199" in tab.inner_text(".fp-division")


def test_results_in_a_notebook_leave_each_other_and_the_notebook_alone(show):
    cells = "<h1 id='own'>Notes</h1>" + 2 * notebook_html(beside(record(), GRAPH))
    tab = show(f"<!DOCTYPE html><meta charset='utf-8'>{cells}".encode())
    first, second = tab.locator("article").all()
    second.get_by_role("button", name="Bo").click()
    assert (lit(first), lit(second)) == (set(GRAPH.items), {"car", "bike"})
    assert tab.evaluate("getComputedStyle(document.getElementById('own')).fontSize") == "32px"


def test_the_fragment_works_where_inline_styles_and_scripts_are_forbidden(show):
    fragment = report_fragment(beside(record(), GRAPH))
    head = """<!DOCTYPE html><meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src file:">
        <link rel="stylesheet" href="report.css"><script src="report.js"></script>"""
    tab = show((head + fragment).encode(), css=read_asset("report.css"), js=read_asset("report.js"))
    tab.get_by_role("button", name="Cy").click()
    assert lit(tab) == {"sofa", "bike"}
    assert tab.locator("article [style]").count() == 0


def estate():
    """Forty items, which four people each rank in their own way."""
    items = [f"Heirloom number {number}" for number in range(40)]
    graphs = {
        person: PreferenceGraph(pairwise(random.Random(person).sample(items, 40)))
        for person in ("Margaret", "Tom", "Susan", "David")
    }
    result = dealt(graphs, None)
    return graphs, replace(
        result,
        title="The estate",
        note="Please answer by Friday.",
        rules=Rules(give=(("Tom", result.allocation["Tom"][0]),)),
        values=dict.fromkeys(items[:24], 1000),
        currency="${}",
        totals=dict.fromkeys(graphs, 6000),
        payments=[{"from": "Tom", "to": person, "amount": 5} for person in ("Susan", "David")],
        guarantees=Guarantees(no_swap=True, envy_free_up_to_one=True, total_gap=20),
    )


def test_forty_items_make_a_short_page_on_a_phone_until_a_part_is_unfolded(show):
    graphs, result = estate()
    tab = show(render("html", beside(replace(result, show_lists=True), graphs)))
    tab.set_viewport_size({"width": 375, "height": 800})
    assert tab.evaluate("document.documentElement.scrollHeight") < 4000
    assert tab.locator(".fp-item:visible").count() == 0
    tab.locator("summary", has_text="Tom").click()
    assert tab.locator(".fp-item:visible").count() == 40
    theirs = tab.locator(".fp-theirs:visible .fp-name").all_inner_texts()
    assert set(theirs) == set(result.allocation["Tom"])


def test_the_letter_fits_the_first_sheet_of_paper_and_the_proof_is_printed_after_it(show):
    graphs, result = estate()
    tab = show(render("html", beside(result, graphs)))
    tab.emulate_media(media="print")
    # The narrower of A4 and Letter, and the shorter, less the margins.
    tab.set_viewport_size({"width": 672, "height": 950})
    assert tab.locator(".fp-details").bounding_box()["y"] < 950
    tab.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert "with seed 0" in tab.inner_text(".fp-details")
    tab.evaluate("dispatchEvent(new Event('afterprint'))")
    assert tab.locator("details[open]").count() == 0


def test_a_tangled_order_is_folded_and_each_person_has_a_part_of_it(show):
    items, pairs = brute.random_order(random.Random(1), 40, 0.2)
    graph = PreferenceGraph(pairs, items)
    tab = show(render("html", beside(dealt(graph, ["Ann", "Bo", "Cy", "Di"]), graph)))
    assert tab.locator(".fp-item:visible").count() == 0
    tab.locator("summary", has_text="Ann").click()
    assert 10 <= tab.locator(".fp-item:visible").count() <= 16
