"""Places, ties, debts, dues and unlisted things, beside the older rules, against brute force."""

import random
import zipfile
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import fairposet
from fairposet.report.outputs import render
from tests import lists
from tests.asking import varied


def drawn_job(seed):
    rng = random.Random(seed)
    features = rng.sample(lists.NEW, rng.randint(1, 4)) + rng.sample(lists.OLD, rng.randint(0, 3))
    return lists.random_job(rng, features, is_own=seed % 4 > 0)


def confirmed(job, result):
    report = fairposet.check(job.graph, result.to_dict())
    assert report.valid, report.reasons
    return report


@pytest.mark.parametrize("seed", range(120))
def test_each_aim_equals_brute_force(seed):
    job = drawn_job(seed)
    result, verdicts = job.solve(seed=seed), list(map(job.verdict, job.allocations()))
    report = confirmed(job, result)
    if not verdicts:
        assert result.status == "infeasible"
        return
    found = job.verdict(result.allocation)
    assert (result.status, report.optimality_confirmed) == ("optimal", True)
    assert result.allocation in [
        {who: sorted(held, key=result.allocation[who].index) for who, held in one.items()}
        for one in job.allocations()
        if all(sorted(result.allocation[who]) == sorted(one[who]) for who in one)
    ]
    assert result.dissatisfaction == {
        who: job.missed(who, held) for who, held in result.allocation.items()
    }
    assert result.item_count == len(job.items)
    assert set(result.unallocated) == set(job.items).difference(*result.allocation.values())
    if job.terms.get("max_items") == 1:
        # There the profile comes before the number of items handed out, and the scores after it.
        assert found[0] == min(verdicts)[0]
    else:
        # Without values, no envy may come before the scores.
        depth = None if "values" in job.terms or not job.is_own else -1
        assert found[:depth] == min(verdicts)[:depth]
    if "values" in job.terms:
        assert result.totals == {
            who: job.total(who, held) for who, held in result.allocation.items()
        }


@pytest.mark.parametrize("seed", range(200, 230))
def test_the_search_keeps_the_optimum_and_every_output_is_written(seed, tmp_path):
    job = drawn_job(seed)
    with varied(
        {
            "choosing.exact_items": 0,
            "choosing.most_exact_items": 0,
            "choosing.value_patience": 10,
            "choosing.own_patience": 10,
        }
    ):
        result = job.solve(seed=seed, minimal=seed % 5 == 0, show_lists=seed % 2, method="search")
    best = min(map(job.outcome, job.allocations()), default=None)
    assert best == (None if result.value is None else job.outcome(result.allocation))
    confirmed(job, result)
    outputs = [
        str(result),
        result.explain(),
        *(render(kind, result).decode() for kind in ("html", "csv", "svg", "dot")),
    ]
    assert not any("(place " in text for text in outputs[:1] + outputs[3:])
    result.save(tmp_path / "saved.fairposet")
    again = fairposet.Result.load(tmp_path / "saved.fairposet")
    assert (again._asked.fingerprint, again.allocation) == (result.fingerprint, result.allocation)


@pytest.mark.parametrize("seed", range(60))
def test_one_item_each_equals_brute_force(seed):
    rng = random.Random(seed)
    rules = rng.sample(["give", "forbid", "min_items", "weights", "apart", "keep", "leave"], 2)
    job = lists.random_job(rng, ["places", rng.choice(["either", "sum", "leximin", ""]), *rules])
    job.terms["max_items"] = 1
    with varied({"choosing.exact_items": 0}):
        result = job.solve(seed=seed)

    def verdict(allocation):
        outcome, _, handed, moves, profile, *_ = job.verdict(allocation)
        return [outcome, *([handed, moves] if "keep" in rules else []), profile, handed]

    best = min(map(verdict, job.allocations()), default=None)
    assert best == (None if result.value is None else verdict(result.allocation))
    assert confirmed(job, result).optimality_confirmed == (best is not None)
    assert best is None or not job.has_swap(result.allocation)


def cohort(seed, students=60, projects=25):
    rng = random.Random(seed)
    places = {f"project {at}": rng.randint(1, 4) for at in range(projects)}
    fame = {name: rng.lognormvariate(0, 1) for name in places}
    wishes = {
        f"student {at}": sorted(places, key=lambda name: rng.expovariate(fame[name]))[:5]
        for at in range(students)
    }
    return wishes, places


@pytest.mark.parametrize("seed", range(12))
def test_a_cohort_has_the_profile_of_an_exact_assignment(seed):
    wishes, places = cohort(seed)
    objective = ("max", "leximin", "sum")[seed % 3]
    graphs = lists.own_lists(wishes, list(places))
    result = fairposet.solve(graphs, places=places, max_items=1, objective=objective)
    seats = [name for name in places for _ in range(places[name])] + [None] * len(wishes)
    level = np.array(
        [
            [(own.index(name) if name in own else 5 + (name is None)) for name in seats]
            for own in wishes.values()
        ]
    )
    missed = np.array([0, 1, 2, 3, 4, 24, 25])[level]
    best = missed[linear_sum_assignment(missed if objective == "sum" else 61.0**level)]
    report = fairposet.check(graphs, result.to_dict())
    assert report.optimality_confirmed
    if objective == "sum":
        assert result.value == best.sum()
    else:
        assert sorted(result.dissatisfaction.values()) == sorted(best.tolist())
        assert report.premises["best_profile"]


def test_false_levels_are_refuted():
    wishes, places = cohort(1)
    graphs = lists.own_lists(wishes, list(places))
    result = fairposet.solve(graphs, places=places, max_items=1)
    [argument] = result.certificate.arguments
    *earlier, last = argument.levels
    for levels in (
        [*earlier, last._replace(seats=last.seats + 1)],
        [*earlier, last._replace(prices={})],
        [last],
        [],
    ):
        arguments = (replace(argument, levels=tuple(levels)),)
        forged = replace(result, certificate=replace(result.certificate, arguments=arguments))
        assert not fairposet.check(graphs, forged).valid
    assert not fairposet.check(graphs, replace(result, places=dict.fromkeys(places, 9))).valid


def estate(seed, size=120, heirs=5, listed=15):
    rng = random.Random(seed)
    items = [f"thing {at}" for at in range(size)]
    values = {item: round(rng.lognormvariate(5, 1.2)) + 1 for item in items if rng.random() < 0.5}
    fame = {item: rng.lognormvariate(0, 1) for item in items}
    wishes = {
        f"heir {at}": sorted(items, key=lambda item: rng.expovariate(fame[item]))[:listed]
        for at in range(heirs)
    }
    return wishes, items, values if seed % 2 else {}


@pytest.mark.parametrize("seed", range(4))
def test_keepsakes_go_to_those_who_listed_them_and_the_rest_is_spread(seed):
    wishes, items, values = estate(seed, 60, 4, 8)
    result = fairposet.solve(lists.own_lists(wishes, items), values=values, seed=seed)
    listed = set().union(*wishes.values())
    unpriced = {who: set(held) - set(values) for who, held in result.allocation.items()}
    assert all(held & listed <= set(wishes[who]) for who, held in unpriced.items())
    rest = [len(held - listed) for held in unpriced.values()]
    assert max(rest) - min(rest) <= 1


@pytest.mark.parametrize("names", [("scooter", "car", "desk"), ("bike", "car", "desk"), "zya"])
@pytest.mark.parametrize("terms", [{}, {"max_items": 1}])
def test_people_whom_a_renaming_maps_onto_each_other_have_equal_chances(names, terms):
    wishes = {
        who: ["house", *names[at:], *names[:at]] for at, who in enumerate(["Ann", "Bo", "Cy"])
    }
    graphs = lists.own_lists(wishes, ())
    results = (fairposet.solve(graphs, seed=seed, **terms) for seed in range(120))
    wins = Counter(who for one in results for who in wishes if "house" in one.allocation[who])
    # The standard deviation is about 5.
    assert all(24 <= wins[who] <= 56 for who in wishes), wins


def test_only_the_ratios_of_entitlements_count():
    wishes = {"Maria": ["house", "car", "clock"], "Paul": ["house", "clock", "car"]}
    graphs, values = lists.own_lists(wishes, ["loan"]), {"house": 900, "car": 300, "loan": -200}
    ways = [{"Maria": 60, "Paul": 40}, {"Maria": "1.5"}, {"Maria": "60%"}, {"Paul": "2/5"}]
    results = [fairposet.solve(graphs, values=values, entitlement=one) for one in ways]
    assert {(one.fingerprint, str(one.allocation), str(one.payments)) for one in results} == {
        (results[0].fingerprint, str(results[0].allocation), str(results[0].payments))
    }
    assert results[0].totals == {"Maria": 700, "Paul": 300}
    assert results[0].payments == [{"from": "Maria", "to": "Paul", "amount": 100}]


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"entitlement": {"Ann": 2}, "shares": {"Bo": 2}}, "cannot stand beside"),
        ({"entitlement": {"Ann": "100%"}}, "leaves nothing for 'Bo'"),
        ({"entitlement": {"Ann": "60%", "Bo": 1}}, "mixes parts"),
        ({"entitlement": {"Ann": 0}}, "above zero"),
        ({"advance": {"Ann": 5}}, "no values"),
        ({"advance": {"An": 5}, "values": {"a": 1}}, "no person 'An'"),
        ({"places": {"a": 1.5}}, "whole number"),
        ({"unwanted": "sell"}, "share or leave"),
    ],
)
def test_terms_that_do_not_fit_are_refused(terms, message):
    with pytest.raises(fairposet.InputError, match=message):
        fairposet.solve(lists.own_lists({"Ann": ["a", "b"], "Bo": ["b"]}, ()), **terms)


def test_notices_offer_the_better_option():
    graphs = lists.own_lists({"Ann": [["a", "b"]], "Bo": ["b"]}, ())
    notices = fairposet.solve(graphs, shares={"Ann": 60, "Bo": 40}, time_limit=0).notices
    offered = {notice.kind: notice.ways_out[0] for notice in notices if notice.kind}
    assert (offered["ties"], offered["shares"]) == (("ties", "either"), ("entitlement", None))


@pytest.mark.parametrize("seed", range(16))
def test_larger_questions_with_every_new_term_check(seed):
    job, rng = drawn_job(seed), random.Random(seed)
    job.items, people = (
        [*job.items, *(f"i{at}" for at in range(rng.randint(6, 20)))],
        list(job.lists),
    )
    for who in people if job.is_own else people[:1]:
        count = rng.randint(3, 9) if job.is_own else len(job.items)
        job.lists[who] = lists.random_tiers(rng, rng.sample(job.items, count))
    job.lists = job.lists if job.is_own else dict.fromkeys(people, job.lists["Ann"])
    result = job.solve(seed=seed, time_limit=5)
    confirmed(job, result)
    if result.value is not None:
        assert job.obeys(result.allocation)
        assert result.dissatisfaction == {
            who: job.missed(who, result.allocation[who]) for who in people
        }


def test_the_letter_says_why_not_and_keeps_the_lists_to_itself():
    wishes = {"Ann": ["piano", "sofa", "quilt"], "Bo": ["piano"]}
    values = {"piano": Decimal("2400.5"), "sofa": 100, "quilt": 0, "loan": -500}
    result = fairposet.solve(
        lists.own_lists(wishes, [*values, "rug"]), values=values, advance={"Ann": 50}
    )
    letter = render("html", result).decode()
    for text in (
        "The first choice, piano, went to Bo, who in an exchange for sofa would have had "
        "something not on their list.",
        "not on your list",
        "2,400.50",
        "Had 50.00 in advance. To even out, receives 875.25 from Bo.",
        "-500.00",
    ):
        assert text in letter
    assert "Preferences of" not in letter
    assert "Preferences of Ann" in render("html", replace(result, show_lists=True)).decode()


def test_a_forced_gift_is_named():
    graphs = lists.own_lists({"Ann": ["quilt", "ring"], "Bo": ["car"]}, ())
    result = fairposet.solve(graphs, give={"Bo": "ring"})
    assert result.guarantees.no_gift is False
    assert (
        "Bo gets ring, which Ann listed and Bo did not; handing it over would break a rule."
        in str(result)
    )
    claimed = replace(result, guarantees=replace(result.guarantees, no_gift=True))
    assert not fairposet.check(graphs, claimed).valid


def test_places_go_through_every_command(cli, tmp_path):
    examples = Path(__file__).parents[2] / "examples"
    saved, table, book = (tmp_path / f"a.{kind}" for kind in ("fairposet", "csv", "xlsx"))
    things = ["--items", examples / "projects.csv", "--places", "Places"]
    outputs = ["--output", saved, "--output", table, "--output", book]
    run = cli("solve", examples / "students.csv", *things, "--max-items", 1, *outputs)
    assert "- 1st choice: 7 people" in run.stdout
    assert "The proposal is optimal" in cli("score", saved, table).stdout
    assert "Nothing moved" in cli("solve", saved, "--keep", table, "--seed", 5).stdout
    assert "choice" in zipfile.ZipFile(book).read("xl/sharedStrings.xml").decode()
    table.write_text(table.read_text().replace("Town archive", "Chess engine"))
    assert "is given to 3 people, but has 2 places" in cli("score", saved, table).stderr


def test_a_stop_between_levels_keeps_what_is_proved(monkeypatch):
    wishes, places = cohort(2)
    graphs = lists.own_lists(wishes, list(places))
    best = fairposet.solve(graphs, places=places, max_items=1)
    monkeypatch.setattr("fairposet.solver.clock.Clock.check", lambda _: None)
    cut = fairposet.solve(graphs, places=places, max_items=1, time_limit=0)
    report = fairposet.check(graphs, cut)
    assert (cut.value, report.optimality_confirmed) == (best.value, True)
    assert "best_profile" not in report.premises


def test_rules_that_mirror_each_other_leave_equal_chances():
    graph = fairposet.PreferenceGraph([("house", "x"), ("house", "y"), ("x", "u"), ("y", "v")])
    results = (
        fairposet.solve(graph, ["Ann", "Bo"], give={"Ann": "u", "Bo": "v"}, seed=seed)
        for seed in range(100)
    )
    assert 35 <= sum("house" in one.allocation["Ann"] for one in results) <= 65
