"""Whether people would accept the divisions: totals, own rankings, beaten bundles, misses, moves.

Every figure is counted here from the allocation, and none is taken from the result's guarantees.
"""

import argparse
import operator
import random
import re
import statistics
import time
from itertools import pairwise, permutations
from pathlib import Path

import fairposet
from benchmarks.cases import listed_cases
from benchmarks.instances import generate
from benchmarks.tables import duration, print_header, print_row


def ranking(items):
    return fairposet.PreferenceGraph(pairwise(items), items)


def timed(*arguments, **options):
    started = time.perf_counter()
    return fairposet.solve(*arguments, **options), time.perf_counter() - started


def skewed_lots(arguments):
    """10 to 50 items at log-normal prices, from the dearest down, for 2 to 5 people."""
    for seed in range(arguments.cases):
        rng = random.Random(seed)
        prices = [1 + round(rng.lognormvariate(6, 1)) for _ in range(rng.randint(10, 50))]
        values = {f"i{at}": price for at, price in enumerate(sorted(prices, reverse=True))}
        yield values, rng.randint(2, 5)


def values(arguments):
    ratios, proved, seconds = [], 0, []
    for prices, people in skewed_lots(arguments):
        result, took = timed(ranking(list(prices)), people, values=prices)
        totals = [sum(map(prices.get, held)) for held in result.allocation.values()]
        ratios.append(max(totals) / min(totals))
        proved += result.guarantees.total_gap_is_smallest
        seconds.append(took)
    print_header("Lots", "Richest over poorest, median", "Gap proved smallest", "Longest time")
    print_row(len(ratios), f"{statistics.median(ratios):.5f}", proved, duration(max(seconds)))


def beaten(arguments):
    count = 0
    for prices, people in skewed_lots(arguments):
        place = {item: at for at, item in enumerate(prices)}
        bundles = fairposet.solve(ranking(list(prices)), people).allocation.values()
        count += any(
            len(ahead) >= len(behind) and all(map(int.__lt__, ahead, behind))
            for ahead, behind in permutations([sorted(map(place.get, one)) for one in bundles], 2)
        )
    print_header("Rankings", "Someone is beaten")
    print_row(arguments.cases, count)


def real_rankings(arguments):
    """3 to 5 voters of a PrefLib file of strict, complete orders, on 10 to 40 of its items."""
    elections = []
    for path in sorted((arguments.data / "preflib").glob("*.soc")):
        lines = re.findall(r"^\d+: *([\d, ]+)$", path.read_text("utf-8"), re.MULTILINE)
        orders = [re.findall(r"\d+", line) for line in lines]
        if len(orders) >= 3 and len(orders[0]) >= 10:
            elections.append(orders)
    for seed in range(arguments.cases):
        rng = random.Random(seed)
        orders = elections[seed % len(elections)]
        items = set(rng.sample(orders[0], rng.randint(10, min(40, len(orders[0])))))
        voters = rng.sample(orders, rng.randint(3, min(5, len(orders))))
        yield {f"p{at}": [one for one in order if one in items] for at, order in enumerate(voters)}


def snake_draft(lists):
    allocation, taken, turns = {person: [] for person in lists}, set(), [*lists, *reversed(lists)]
    for turn in range(len(lists[turns[0]])):
        person = turns[turn % len(turns)]
        allocation[person].append(next(item for item in lists[person] if item not in taken))
        taken.add(allocation[person][-1])
    return allocation


def judged(lists, allocation):
    """The worst-off's own rank score, whether two would swap, and whether envy exceeds one item."""
    scores = {
        person: {item: len(items) - at for at, item in enumerate(items)}
        for person, items in lists.items()
    }
    would_swap = has_envy = False
    for person, other in permutations(lists, 2):
        mine, theirs, own = allocation[person], allocation[other], scores[person]
        would_swap |= any(
            own[gets] > own[gives] and scores[other][gives] > scores[other][gets]
            for gives in mine
            for gets in theirs
        )
        has_envy |= any(
            sum(own[item] >= level for item in theirs)
            > sum(own[item] >= level for item in mine) + 1
            for level in own.values()
        )
    return min(sum(map(scores[who].get, allocation[who])) for who in lists), would_swap, has_envy


def own(arguments):
    rows, seconds, improved = {"fairposet": [], "Snake draft": []}, [], 0
    for lists in real_rankings(arguments):
        graphs = {person: ranking(items) for person, items in lists.items()}
        (result, took), snake = timed(graphs), snake_draft(lists)
        is_optimal = result.status == "optimal"
        is_snake_optimal = is_optimal and fairposet.evaluate(graphs, snake).value == result.value
        (worst, *faults), (baseline, *snake_faults) = (
            judged(lists, allocation) for allocation in (result.allocation, snake)
        )
        rows["fairposet"].append((is_optimal, *faults, worst / baseline))
        rows["Snake draft"].append((is_snake_optimal, *snake_faults, 1))
        seconds.append(took)
        profiles = (
            one.dissatisfaction.values()
            for one in (fairposet.solve(graphs, objective="leximin"), result)
        )
        improved += operator.lt(*(sorted(profile, reverse=True) for profile in profiles))
    print_header(
        *("Method", "Sets of rankings", "Optimal", "A wanted swap", "Envy beyond one item"),
        "Worst-off over a snake draft's, mean",
    )
    for method, figures in rows.items():
        *counts, ratios = zip(*figures, strict=True)
        print_row(method, len(figures), *map(sum, counts), f"{statistics.mean(ratios):.3f}")
    print(f"\nThe longest took {duration(max(seconds))}. Leximin improved on {improved}.")


def misses(arguments):
    cases = [case for case in listed_cases(arguments.data) if case.items <= arguments.most_items]
    improved = []
    for case in cases:
        graph = case.read()
        default, leximin = (
            sorted(result.dissatisfaction.values(), reverse=True)
            for objective in ("max", "leximin")
            for result in [fairposet.solve(graph, case.agents, objective=objective, time_limit=2)]
        )
        if leximin < default:
            improved.append(f"{case.name} with {case.agents}")
    print_header("Real cases", "Leximin improves on the default", "Which")
    print_row(len(cases), len(improved), "; ".join(improved))


def keep(arguments):
    changes = {
        "A last-ranked toaster": lambda pairs, items: (
            [*pairs, *((one, "new") for one in items)],
            4,
        ),
        "A new best item": lambda pairs, items: ([*pairs, *(("new", one) for one in items)], 4),
        "One more person": lambda pairs, _: (pairs, 5),
        "One person fewer": lambda pairs, _: (pairs, 3),
    }
    print_header("Change to 40 items", "Cases", "Moves", "Moves without --keep", "Proved fewest")
    for label, change in changes.items():
        rows = []
        for seed in range(max(1, arguments.cases // 10)):
            pairs, items = generate("sparse", 40, seed)
            first = fairposet.solve(graph := fairposet.PreferenceGraph(pairs, items), 4)
            pairs, people = change(list(pairs), graph.items)
            graph = fairposet.PreferenceGraph(pairs, graph.items)
            again, afresh = (fairposet.solve(graph, people, keep=kept) for kept in (first, None))
            moves = (
                sum(
                    len(set(held) - set(now.get(who, ()))) for who, held in first.allocation.items()
                )
                for now in (again.allocation, afresh.allocation)
            )
            rows.append((*moves, again.guarantees.fewest_moves))
        print_row(label, len(rows), *map(sum, zip(*rows, strict=True)))


PARTS = {part.__name__: part for part in (values, beaten, own, misses, keep)}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", nargs="?", type=Path, help="the folder with preflib/, expected.tsv")
    parser.add_argument(
        "--only", nargs="+", choices=PARTS, help="default: all that have their data"
    )
    parser.add_argument("--cases", type=int, default=60, help="for each generated part")
    parser.add_argument("--most-items", type=int, default=5000, help="of the real cases")
    arguments = parser.parse_args()
    for name in arguments.only or PARTS:
        if arguments.data is None and name in ("own", "misses"):
            print(f"\nThe part {name} needs the data folder.")
        else:
            PARTS[name](arguments)


if __name__ == "__main__":
    main()
