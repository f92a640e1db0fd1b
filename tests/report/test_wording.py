"""Every output says the same, and says only what the record holds."""

import html
import io
import random
import re
import zipfile
from decimal import Decimal
from itertools import pairwise

import pytest

from fairposet import PreferenceGraph, Result, from_rankings, solve
from fairposet.common.words import money, ordinal
from fairposet.question.record import Guarantees
from fairposet.question.rules.table import Rules
from fairposet.report.explanation import explain
from fairposet.report.guarantees import guarantees
from fairposet.report.outputs import render
from fairposet.report.subject import Subject, places_in
from fairposet.report.terminal import summary
from tests import brute
from tests.asking import with_lists
from tests.report.records import GRAPH, beside, record, unsolved, valued

IN_WORDS = ["terminal", "explain", "html", "svg", "dot", "xlsx"]
RANKINGS = {
    "Ann": PreferenceGraph(pairwise(["piano", "car", "sofa", "bike"])),
    "Bo": PreferenceGraph(pairwise(["piano", "car", "sofa", "bike"])),
    "Cy": PreferenceGraph(pairwise(["bike", "car", "piano", "sofa"])),
}
CLAIMS = {
    "unbeaten": "beaten item for item",
    "no_swap": "No two people would both gain",
    "envy_free_up_to_one": "beyond one item",
    "fewest_moves": "moves fewer items",
    "total_gap_is_smallest": "has a smaller gap",
    "lottery": "This is a lottery",
}
OWN = Guarantees(total_gap=200, no_swap=True)
MOVED = [{"item": "car", "from": "Cy", "to": "Bo"}]


def said(kind, result, preferences=GRAPH):
    """The words of an output, on one line."""
    if kind == "terminal":
        text = summary(beside(result, preferences), 100)
    elif kind == "explain":
        text = explain(beside(result, preferences))
    elif kind == "dot":
        text = html.unescape(render(kind, beside(result, preferences)).decode().replace("\\n", " "))
    else:
        content = render(kind, beside(result, preferences))
        if kind == "xlsx":
            content = zipfile.ZipFile(io.BytesIO(content)).read("xl/sharedStrings.xml")
        markup = re.sub(r"(?s)<(style|script)>.*?</\1>", "", content.decode())
        text = html.unescape(re.sub("<[^>]*>", " ", markup))
    return " ".join(text.split())


@pytest.mark.parametrize("kind", IN_WORDS)
def test_every_output_has_the_totals_the_payments_and_what_moved(kind):
    text = said(kind, valued(moved=MOVED))
    for words in ("$1,200", "$1,000", "Ann pays Cy $100", "car, from Cy to Bo"):
        assert words in text
    assert "No value was given for 1 item, so the totals leave it out: bike." in text
    assert "differ by at most $200. That gap is not proved smallest." in text
    assert "Nothing moved" in said(kind, record(moved=[]))
    assert not re.search("moved|total|pay", said(kind, record()))


@pytest.mark.parametrize("kind", IN_WORDS)
@pytest.mark.parametrize("held", [True, False, None])
def test_a_guarantee_is_stated_only_if_it_holds(kind, held):
    claims = Guarantees(total_gap=200, **dict.fromkeys(CLAIMS, held))
    text = said(kind, valued(guarantees=claims, moved=MOVED))
    assert [words in text for words in CLAIMS.values()] == [bool(held)] * len(CLAIMS)


@pytest.mark.parametrize("kind", IN_WORDS)
def test_a_division_by_hand_says_so_and_is_optimal_only_if_it_is(kind):
    unproved = said(kind, record(adjusted=True, status="feasible", lower_bound=1, drawn=False))
    assert "agreed by hand" in unproved
    assert not re.search("(?i)optimal|cannot miss fewer|by lot|lots were", unproved)
    assert "cannot miss fewer" in said(kind, record(adjusted=True))


@pytest.mark.parametrize("kind", IN_WORDS)
def test_no_output_hurts_or_lets_points_pass_for_money(kind):
    text = said(kind, valued(rules=Rules(weights={"car": 11_300}), figures=[11_301, 2, 11_301]))
    assert "11,301 points" in text
    assert "not money" in text
    assert not re.search(r"stands in for|\(weight|faire[rs]", text)


@pytest.mark.parametrize("kind", IN_WORDS)
def test_every_output_names_the_rules_that_clash(kind):
    conflict = Rules(together=(("car", "bike"),), apart=(("car", "bike"),))
    text = said(kind, unsolved("infeasible", conflict=conflict))
    assert all(rule.sentence() in text for rule in conflict.conditions())


@pytest.mark.parametrize("kind", IN_WORDS[1:])
def test_markup_and_formulas_in_a_title_a_note_or_a_currency_stay_text(kind):
    title, note, currency = "=1+1 <b>&amp;", "<script>x</script>\x1b\n@A1", "<i>{0.x}{}{!"
    result = valued(title=title, note=note, currency=currency)
    text = said(kind, result)
    assert title in text
    assert re.search(r"<script>x</script>\\+x1b", text)
    assert "<i>{0.x}1,200{!" in text
    if kind == "xlsx":
        archive = zipfile.ZipFile(io.BytesIO(render(kind, beside(result, GRAPH))))
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


@pytest.mark.parametrize("kind", IN_WORDS)
def test_a_wanted_swap_is_named(kind):
    division = {"Ann": ["bike"], "Bo": ["piano"], "Cy": ["car", "sofa"]}
    graphs = {person: PreferenceGraph([("sofa", "bike")], GRAPH.items) for person in division}
    graphs["Cy"] = PreferenceGraph([("bike", "sofa")])
    result = record(division, guarantees=Guarantees(no_swap=False), certificate=None)
    assert re.search(
        "Ann and Cy would both gain by a swap of bike for sofa|"
        "Cy and Ann would both gain by a swap of sofa for bike",
        said(kind, result, graphs),
    )


def test_the_agreed_order_is_not_said_to_be_read_where_own_rankings_count():
    agreed = PreferenceGraph(GRAPH.pairs())
    agreed = with_lists(agreed, RANKINGS, "Read as what the rankings agree on.")
    text = said("terminal", record(input={"own": True}), agreed)
    assert "Read 4 items in 3 rankings, each of which counts on its own." in text
    assert "agree on" not in text


def test_an_amount_is_kept_apart_from_a_numbered_person():
    payments = [{"from": "1", "to": "3", "amount": 850}]
    assert "Person 1 pays 850 to Person 3" in summary(valued(payments=payments, currency=""))


def test_a_bundle_lists_its_dearest_item_first():
    assert "bike, sofa" in summary(valued(values={"piano": 1, "car": 1, "bike": 1}))


def test_a_lottery_is_said_first():
    result = record(guarantees=Guarantees(lottery=True), seed=7)
    assert re.match(r"This is a lottery.*seed 7.*\n\nPerson ", summary(result))
    page = said("html", result)
    assert page.index("lottery") < page.index("Ann")


@pytest.mark.parametrize("kind", ["terminal", "html"])
def test_what_was_read_is_said_in_one_line(kind):
    graph = PreferenceGraph(GRAPH.pairs())
    graph = with_lists(graph, {}, "Read 4 items as <a> list.")
    assert said(kind, record(), graph).count("Read 4 items as <a> list.") == 1


@pytest.mark.parametrize("kind", ["terminal", "html"])
def test_a_wanted_swap_points_to_own_rankings_only_under_an_agreed_order(kind):
    swap = {"guarantees": Guarantees(no_swap=False), "certificate": None, "proof": "search"}
    assert "--own" in said(kind, record(**swap))
    for text in (said(kind, record(**swap), RANKINGS), said(kind, record(**swap, adjusted=True))):
        assert "two people would both gain" in text
        assert "--own" not in text


@pytest.mark.parametrize("is_agreed", [False, True])
def test_each_person_is_told_which_of_their_choices_they_got(is_agreed):
    agreed = PreferenceGraph(GRAPH.pairs())
    agreed = with_lists(agreed, RANKINGS)
    preferences = agreed if is_agreed else RANKINGS
    result = record(proof="search", certificate=None)
    text = said("terminal", result, preferences)
    assert "Bo: 2nd choice - Cy: 1st and 4th choices" in text
    assert "Everyone gets one of their top 2 choices." in text
    for kind in ("html", "xlsx"):
        assert "4th choice" in said(kind, result, preferences)
    assert "Cy bike 1st choice sofa 4th choice" in said("html", result, preferences)


@pytest.mark.parametrize("seed", range(60))
def test_places_are_given_exactly_where_the_order_is_a_ranking(seed):
    rng = random.Random(seed)
    items, pairs = brute.random_order(rng, rng.randint(2, 6), 0.7)
    below = brute.down_sets(items, pairs)
    graph = PreferenceGraph(pairs, items)
    ranked = {item for pair in pairs for item in pair}
    rank = {item: sum(item in below[other] for other in items) for item in ranked}
    is_ranking = all(b in below[a] for a in ranked for b in ranked if rank[a] < rank[b])
    places = {graph._names[item]: place.rank for item, place in places_in(graph._order).items()}
    assert places == (rank if is_ranking else {})


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"guarantees": Guarantees(total_gap=0)}, "The totals are equal."),
        ({"within": 19, "guarantees": OWN}, "$200, which is within 19% of an even share."),
        ({"within": 18, "guarantees": OWN}, "$200, which is more than 18% of"),
        ({"guarantees": OWN}, "more than 5% of"),
        ({"within": 19}, "at most $200. That gap"),
        ({"bundles": {"Cy": [["sofa"], ["bike"]]}}, "Per share, the totals differ"),
        ({"guarantees": Guarantees(rank_score_gap=1)}, "rank scores differ by at most 1"),
        ({"objective": "sum"}, "people miss 6 items, and they cannot miss fewer in any"),
        ({"status": "feasible", "lower_bound": 1}, "2 items. That is not proved to be the least"),
    ],
)
def test_the_words_of_a_guarantee_follow_the_record(fields, expected):
    assert expected in " ".join(guarantees(Subject(valued(**fields))))


def test_amounts_and_places_are_written_as_people_write_them():
    assert money(Decimal("1234.5"), "{} €") == "1,234.50 €"
    assert money(Decimal("0.125"), "${}") == "$0.125"
    assert money(Decimal("2.5"), "") == "2.50"
    assert money(3, "\x1b{}", 2) == "\\x1b3.00"
    assert list(map(ordinal, (1, 2, 3, 4, 11, 12, 22, 113))) == [
        *("1st", "2nd", "3rd", "4th", "11th", "12th", "22nd", "113th")
    ]


@pytest.mark.parametrize("kind", [*IN_WORDS, "csv"])
def test_every_output_says_who_lost_a_removed_thing_and_who_got_a_free_one(kind):
    lists = {"Ann": ["Maps", "Radio"], "Bo": ["Bees", "Maps"]}
    earlier = solve(from_rankings(lists), max_items=1)
    assert earlier.allocation == {"Ann": ["Maps"], "Bo": ["Bees"]}
    graph = from_rankings(lists, remove=["Maps"])
    text = said(kind, solve(graph, max_items=1, keep=earlier), graph)
    assert re.search(
        "Ann loses Maps, which is gone.*Ann gets Radio, which is new or was still", text
    )
    assert not re.search("Nothing moved|Bo (loses|gets)", text)
    assert ("newly given" in text) == (kind in ("html", "xlsx"))


@pytest.mark.parametrize("seed", range(30))
def test_the_changes_lead_from_the_earlier_division_to_this_one(seed):
    rng = random.Random(seed)
    earlier = {who: rng.sample(range(6), rng.randint(0, 2)) for who in ("Ann", "Bo", "Gone")}
    graph, agents = PreferenceGraph(items=rng.sample(range(6), 4)), ["Ann", "Bo", "New"]
    places = {item: rng.randint(1, 3) for item in graph.items}
    result = solve(graph, agents, keep=earlier, places=places, max_items=rng.randint(1, 3))
    text = summary(Result.from_dict(result.to_dict()) if seed % 2 else result)
    before, now = (
        {(who, str(item)) for who, items in division.items() for item in items}
        for division in (earlier, result.allocation)
    )
    moves = re.findall(r"- (\d), from (\w+) to (\w+)", text)
    lost = [(giver, item) for item, giver, _ in moves] + re.findall(r"- (\w+) loses (\d)", text)
    got = [(taker, item) for item, _, taker in moves if taker != "nobody"]
    got += re.findall(r"- (\w+) gets (\d)", text)
    assert (sorted(lost), sorted(got)) == (sorted(before - now), sorted(now - before))
    assert ("Nothing moved" in text) == (before == now)
