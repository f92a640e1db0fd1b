"""Time each of the paper's methods beside the general search, and print Markdown tables.

Times run from a built graph to the scored result, with machine code already loaded.
"""

import argparse
import time
from itertools import pairwise, product

import fairposet
from benchmarks.instances import generate
from benchmarks.tables import duration, print_header, print_row
from fairposet import InputError, PreferenceGraph

SEEDS = range(3)
FOREST_SIZES = (15, 30, 60, 120, 250, 500, 1000, 2000, 4000, 8000, 16_000, 32_000)
MODULE_COUNTS = (3, 5, 8, 12, 16, 24, 32, 48)
ITEMS_PER_MODULE = 50


def family(name, size, seed=0, parts=None):
    return PreferenceGraph(*generate(name, size, seed, parts))


def stars(count, leaves):
    return PreferenceGraph((root, (root, leaf)) for root in range(count) for leaf in range(leaves))


def three_paths(length):
    return PreferenceGraph((item, item + 3) for item in range(3 * length - 3))


def stacked_layers(count, size):
    layers = [range(first, first + size) for first in range(0, count * size, size)]
    return PreferenceGraph(pair for two in pairwise(layers) for pair in product(*two))


def large_cases():
    yield "two-agents", "sparse, 200,000 items", family("sparse", 200_000), 2
    yield "width-two", "two linked chains of 20,000", family("width-two", 40_000), 300
    yield "matching", "50,000 arcs", stars(50_000, 1), 100
    yield "out-stars", "10,000 stars of 9 leaves", stars(10_000, 9), 1000
    yield "paths", "three paths of 700", three_paths(700), 500
    yield "independent-modules", "three stacked layers of 200", stacked_layers(3, 200), 100


def timed(graph, agents, method, limit):
    started = time.perf_counter()
    result = fairposet.solve(graph, agents, method=method, time_limit=limit)
    return result, time.perf_counter() - started


def beside_search(graph, agents, method, limit):
    """The method's value and time, and the search's time or gap; None if the method gave up."""
    try:
        result, seconds = timed(graph, agents, method, limit)
    except InputError:
        return None
    if result.method != method:
        return None
    peer, peer_seconds = timed(graph, agents, "search", limit)
    if not peer.lower_bound <= result.value <= peer.value:
        raise SystemExit(f"{method} gives {result.value}, which the search contradicts")
    return result.value, seconds, peer_seconds, peer.value - peer.lower_bound


def search_cell(seconds, gap):
    return f"gap {gap} at the limit" if gap else duration(seconds)


def print_large_cases(limit):
    print_header("Method", "Instance", "Agents", "Value", "Time", "Search")
    for method, name, graph, agents in large_cases():
        if outcome := beside_search(graph, agents, method, limit):
            value, seconds, *search = outcome
            print_row(method, name, agents, value, duration(seconds), search_cell(*search))
        else:
            print_row(method, name, agents, "", "not solved", "")


def print_reach(method, unit, sizes, make_graph, agent_counts, limit):
    """The largest size up to which the method solves every seed, with the worst of their times."""
    print_header("Method", "Agents", f"Reach in {unit}", "Time", "Search")
    for agents in agent_counts:
        cells = ["none", "", ""]
        for size in sizes:
            outcomes = [beside_search(make_graph(size, s), agents, method, limit) for s in SEEDS]
            if None in outcomes:
                break
            _, seconds, *search = map(max, zip(*outcomes, strict=True))
            reach = f"{size:,} or more" if size == sizes[-1] else f"{size:,}"
            cells = [reach, duration(seconds), search_cell(*search)]
        print_row(method, agents, *cells)


def load_machine_code():
    for name in ("sparse", "width-two", "stars", "paths"):
        for agents in (2, 25):
            fairposet.solve(family(name, 10_000), agents, time_limit=2)
    fairposet.solve(family("modular", 10_000), 3, method="modules")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each solve")
    parser.add_argument("--no-reach", action="store_true", help="skip the exponential methods")
    arguments = parser.parse_args()
    limit = arguments.time_limit

    def forest(size, seed):
        return family("forest", size, seed)

    def modular(count, seed):
        return family("modular", count * ITEMS_PER_MODULE, seed, count)

    load_machine_code()
    print_large_cases(limit)
    if not arguments.no_reach:
        print_reach("out-forest", "items", FOREST_SIZES, forest, (3, 4, 5, 6, 8), limit)
        print_reach("modules", "modules", MODULE_COUNTS, modular, (3, 4, 6, 8, 12), limit)


if __name__ == "__main__":
    main()
