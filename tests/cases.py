"""Small random problems with objectives and rules, and their outcomes by the definition."""

from dataclasses import dataclass
from decimal import Decimal

import fairposet
from tests import brute

OPTIONS = ["sum", "leximin", "give", "forbid", "max_items", "min_items", "weights", "personal"]


@dataclass
class Case:
    items: list
    agents: list
    graph: object
    below: dict
    options: dict


def random_case(rng, features):
    agents = ["Ann", "Bo", "Cy", "Di"][: rng.randint(1, 4)]
    items, pairs = brute.random_order(rng, rng.randint(1, 5 if len(agents) == 4 else 6))
    graph = fairposet.PreferenceGraph(pairs, items)
    below = dict.fromkeys(agents, brute.down_sets(items, pairs))
    if "personal" in features:
        graph = {}
        for agent in agents:
            size = len(items) if agent == "Ann" else rng.randint(0, len(items))
            own, pairs = brute.random_order(rng, size)
            graph[agent] = fairposet.PreferenceGraph(pairs, own)
            below[agent] = brute.down_sets(own, pairs)

    def some_pairs(most):
        return [(rng.choice(agents), rng.choice(items)) for _ in range(rng.randint(1, most))]

    amounts = rng.choice([[0, 1, 2, 7], [2, 4, 30], [Decimal("0.1"), Decimal("0.25"), 3]])
    drawn = {
        "give": some_pairs(3),
        "forbid": some_pairs(8),
        "max_items": rng.randint(0, 3),
        "min_items": rng.choice([1, 1, 2]),
        "weights": {item: rng.choice(amounts) for item in items if rng.random() < 0.8},
    }
    options = {name: value for name, value in drawn.items() if name in features}
    options["objective"] = next((name for name in ("leximin", "sum") if name in features), "max")
    return Case(items, agents, graph, below, options)


def rule_list(give=(), forbid=(), max_items=None, min_items=None, **_):
    counts = [("max_items", max_items), ("min_items", min_items)]
    return [
        *(("give", pair) for pair in set(give)),
        *(("forbid", pair) for pair in set(forbid)),
        *((kind, count) for kind, count in counts if count is not None),
    ]


def obeys(allocation, rules):
    sizes = [len(bundle) for bundle in allocation.values()]
    tests = {
        "give": lambda pair: pair[1] in allocation[pair[0]],
        "forbid": lambda pair: pair[1] not in allocation[pair[0]],
        "max_items": lambda count: max(sizes) <= count,
        "min_items": lambda count: min(sizes) >= count,
    }
    return all(tests[kind](argument) for kind, argument in rules)


def figures(case, allocation):
    weights = case.options.get("weights")
    return {a: brute.missed(case.below[a], allocation[a], weights) for a in case.agents}


def outcome(case, allocation):
    missed = sorted(figures(case, allocation).values(), reverse=True)
    return {"max": missed[:1], "sum": [sum(missed)], "leximin": missed}[case.options["objective"]]


def best_outcome(case):
    """None if the rules cannot be met."""
    rules, everything = rule_list(**case.options), brute.allocations(case.items, case.agents)
    return min((outcome(case, one) for one in everything if obeys(one, rules)), default=None)
