"""Random questions for the chooser."""

from itertools import pairwise

import fairposet
from tests import brute, cases
from tests.asking import with_lists
from tests.solver.choosing import reference


def ranking(items):
    return fairposet.PreferenceGraph(pairwise(items), items)


def below_in(items):
    return {item: set(items[place:]) for place, item in enumerate(items)}


def random_question(rng, features, extras):
    """A case, further arguments of `solve`, and the same as arguments of `reference.verdict`."""
    case, arguments, aims = cases.random_case(rng, features), {}, {}
    if "rankings" in extras:
        lists = {person: rng.sample(case.items, len(case.items)) for person in case.agents}
        graphs = {person: ranking(items) for person, items in lists.items()}
        aims["own"] = {person: below_in(items) for person, items in lists.items()}
        if "personal" in features:
            case.graph, case.below = graphs, aims["own"]
        else:
            case.graph = with_lists(case.graph, graphs)
    if "personal" in features:
        aims["own"] = case.below
    if "values" in extras:
        amounts = rng.choice([*cases.AMOUNTS, range(100)])
        values = {item: rng.choice(amounts) for item in case.items if rng.random() < 0.8}
        arguments |= {"values": values, "within": rng.choice([0, 5, 60])}
        aims |= arguments
    if "keep" in extras:
        holders = {item: rng.choice([*case.agents, "Gone", None]) for item in case.items}
        aims["kept"] = {
            person: [item for item in case.items if holders[item] == person]
            for person in (*case.agents, "Gone")
        }
        arguments["keep"] = {
            person: [*held, f"lost {person}"] for person, held in aims["kept"].items()
        }
    aims["envy_first"] = (
        "personal" in features
        and not (aims.get("values") or "kept" in aims)
        and all(_is_idle(rule, len(case.items)) for rule in cases.rule_list(**case.options))
        and all(
            len(one) == len(case.items) and reference.is_ranking(one) for one in case.below.values()
        )
    )
    return case, arguments, aims


def _is_idle(rule, size):
    kind, argument = rule
    return (kind == "max_items" and argument[0] >= size) or (
        kind == "min_items" and not argument[0]
    )


def larger_case(rng, size, count, features):
    """As `cases.random_case`, with rules that can mostly be met."""
    people = [f"p{number}" for number in range(count)]
    items, pairs = brute.random_order(rng, size, rng.choice([1, 3, 10]) / size)
    graph = fairposet.PreferenceGraph(pairs, items)
    below = dict.fromkeys(people, brute.down_sets(items, pairs))
    if "personal" in features:
        orders = [
            brute.random_order(rng, size - at * rng.randint(0, 2), rng.choice([0.2, 1]))
            for at in range(count)
        ]
        graph = {
            who: fairposet.PreferenceGraph(p, own)
            for who, (own, p) in zip(people, orders, strict=True)
        }
        below = {who: brute.down_sets(*order) for who, order in zip(people, orders, strict=True)}
    named = rng.sample(items, len(items))
    drawn = {
        "give": [(rng.choice(people), item) for item in named[:2]],
        "forbid": [(rng.choice(people), item) for item in named[2:9]],
        "max_items": size // count + rng.randint(-1, 2),
        "min_items": size // count - 2,
        "weights": {item: rng.randint(0, 9) for item in items},
        "together": [named[2:4], named[-3:]],
        "apart": [named[4:6], named[5:8]],
        "shares": {people[0]: 2},
    }
    options = {name: value for name, value in drawn.items() if name in features}
    options["objective"] = next((name for name in ("leximin", "sum") if name in features), "max")
    return cases.Case(items, people, graph, below, options)
