"""The search for a cheapest bundle, against trying every bundle."""

import random

import numpy as np
import pytest

from fairposet import PreferenceGraph
from fairposet.checking.certificates import menus
from fairposet.checking.certificates.cases import Case
from fairposet.checking.certificates.kind import Meter
from tests import brute, cases
from tests.checking.stranger import Stranger
from tests.checking.support import problem_of


def one_person(rng):
    items, pairs = brute.random_order(rng, rng.randint(4, 8))
    amounts = rng.choice(cases.AMOUNTS)
    drawn = {
        "weights": {item: rng.choice(amounts) for item in items},
        "max_items": rng.randint(1, 4),
        "give": [("Ann", items[0])],
        "forbid": [("Ann", items[1])],
        "together": [items[2:4]],
        "apart": [rng.sample(items[1:], 3)],
        "min_items": 2,
    }
    options = {name: rule for name, rule in drawn.items() if rng.random() < 0.4}
    below = {"Ann": brute.down_sets(items, pairs)}
    graph = PreferenceGraph(pairs, items)
    return cases.Case(items, ["Ann"], graph, below, options | {"objective": "sum"})


@pytest.mark.usefixtures("both_modes")
@pytest.mark.parametrize("many", [1, 500])
def test_it_finds_the_cheapest_good_bundle(monkeypatch, many):
    monkeypatch.setattr(menus, "_MANY", many)
    rng, found = random.Random(many), 0
    for _ in range(100):
        case = one_person(rng)
        problem, stranger = problem_of(case), Stranger(case)
        total, most = int(problem.weights.sum()), rng.choice([3, 1000, 2**56])
        prices = np.array([rng.choice([0, rng.randint(1, most)]) for _ in case.items], np.int64)
        rate = rng.choice([0, 0, 1 if total > 2**50 else 3])
        limit, ceiling = rng.randint(0, total), 2**61
        costs = [
            sum(int(prices[problem.names.find(item)]) for item in bundle) + rate * missed
            for bundle in stranger.bundles(("Ann", 0), (), ())
            if (missed := stranger.missed("Ann", bundle)) <= limit or rate
        ]
        root, meter = Case(problem), Meter()
        menu = root.menu(*root.seats_by_terms)
        offer = meter.run(menu.offer(prices, 0, limit, rate, ceiling))
        cost = meter.run(offer.cheapest(10**9)).cost if offer else ceiling
        # What fills a minimum is chosen without regard to links, which can only cost less.
        is_relaxed = "min_items" in case.options and problem.constraints.has_links
        assert cost == min(costs, default=ceiling) or (
            is_relaxed and cost < min(costs, default=ceiling)
        )
        found += cost < ceiling
    assert found > 50
