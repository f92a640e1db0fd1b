"""The built file in Chromium, from disk and offline."""

import json
import random
from decimal import Decimal

import pytest

import fairposet
from standalone.build import build
from tests.browser import browser, page  # noqa: F401
from tests.page import acting
from tests.page.acting import ESTATE, expect
from tests.page.calling import file, imported, saved_as

_STARTING_MILLISECONDS = 180_000


@pytest.fixture(scope="module")
def built(outside_parts, tmp_path_factory):
    build(path := tmp_path_factory.mktemp("dist") / "fairposet.html")
    return path


@pytest.fixture
def tab(page, built):  # noqa: F811
    """The file, as soon as it shows. It may ask for nothing outside itself."""
    asked = []
    page.context.set_offline(True)
    page.context.set_default_timeout(_STARTING_MILLISECONDS)
    page.context.on("request", lambda request: asked.append(request.url))
    page.goto(built.as_uri(), wait_until="commit")
    yield page
    assert {url for url in asked if not url.startswith(("blob:", "data:"))} == {built.as_uri()}


def without_times(content):
    return json.loads(content, parse_float=Decimal) | {"statistics": None}


def test_an_estate_from_files_to_a_checked_question_and_then_a_search_that_is_stopped(
    tab, built, tmp_path
):
    assert built.stat().st_size <= 20_000_000
    tab.locator("#people-box").fill("Typed early")
    expect(tab.locator("#engine progress")).to_be_visible()
    tab.locator("#people-box").fill("")

    acting.take(tab, *ESTATE)
    acting.divide(tab)
    expect(tab.locator("#report")).to_contain_text("Optimal")
    served = imported(*(file(path.name, path.read_bytes()) for path in ESTATE))
    assert without_times(acting.download(tab, "json")) == without_times(saved_as("json", served))
    assert acting.download(tab, "xlsx").startswith(b"PK")
    (sent := tmp_path / "sent.fairposet").write_bytes(acting.download(tab, "fairposet"))
    fingerprint = fairposet.Result.load(sent).fingerprint

    acting.unfold(tab, "Ask each person")
    assert b"Canoe" in acting.save(tab, lambda: acting.click(tab, "Save the ballot"))[1]

    # An engine that dies is started again.
    tab.workers[0].evaluate("engine = null")
    tab.locator("[data-kind=csv]").click()
    expect(tab.locator("#result")).to_contain_text("starting again")
    assert b"Canoe" in acting.download(tab, "csv")

    acting.reload(tab)
    expect(tab.locator("#report")).to_contain_text(fingerprint)
    acting.click(tab, "New question")
    acting.offer(tab, sent)
    expect(tab.locator("#import")).to_contain_text(fingerprint)
    acting.apply(tab)

    acting.click(tab, "New question")
    rng = random.Random(0)
    pairs = [(f"t{rng.randrange(at)}", f"t{at}") for at in range(200, 1000) for _ in "abc"]
    table = "".join(f"{better},{worse}\n" for better, worse in [("better", "worse"), *pairs])
    acting.take(tab, acting.as_file("pairs.csv", table))
    acting.add(tab, "people", ", ".join(f"P{number}" for number in range(25)))
    tab.locator("#divide").click()
    expect(tab.locator("#best")).to_contain_text("None can go below")
    tab.locator("#stop").click()
    expect(tab.locator("#report")).to_contain_text("Not proved")
    stopped = acting.result_of(tab)
    assert stopped["statistics"]["seconds"] < fairposet.solver.parameters.DEFAULT_TIME_LIMIT / 2
    assert fairposet.check(fairposet.PreferenceGraph(pairs), stopped).valid


def test_a_copy_that_was_cut_short_says_so(page, built, tmp_path):  # noqa: F811
    (short := tmp_path / "short.html").write_bytes(built.read_bytes()[:5_000_000])
    page.goto(short.as_uri())
    expect(page.locator("#engine")).to_contain_text("incomplete")
    assert "Mozilla Public License" in page.locator("footer").text_content()
