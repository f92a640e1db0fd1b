"""What each mechanism earns: the cases that are proved when it is turned off.

The cases are the hard suite and, given a data folder, its cases of 200 to 5,000 items with 25
people. Each has one thread, and as many run at once as there are cores.
"""

import argparse
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import repeat
from pathlib import Path

from benchmarks import suites
from benchmarks.cases import listed_cases
from benchmarks.tables import duration, print_header, print_row
from benchmarks.trial import fill_compile_cache
from fairposet.api import answered
from fairposet.native.policy import mode
from fairposet.question.asking import ask
from fairposet.question.parts import parts_of
from fairposet.solver.parameters import TUNING, Parameters


def instead_of(worker, other):
    return {
        f"search.{name}": tuple(other if kind == worker else kind for kind in kinds)
        for name, kinds in TUNING.search._asdict().items()
        if name.startswith("kinds")
    }


WITHOUT = {
    "nothing": {},
    "prices": {"bounds.most_price_cells": 0},
    "exchanges": {"search.descent_work_per_member": 0},
    "warm-exchanges": instead_of("exchanges", "annealing"),
    "branching": {"bounds.most_cases": 0},
    "cliques": {"bounds.most_clique_items": 0},
    "fractional-cliques": {"bounds.most_fractional_items": 0},
    "bids": {"bounds.most_bid_cells": 0},
    "cp-sat": {"search.cp_sat_model_size": 0},
    "colouring": instead_of("colouring", "breakout"),
    "breakout": instead_of("breakout", "annealing"),
}


@cache
def asked(case):
    if isinstance(case, tuple):
        terms = suites.make("hard", *case)
        return ask(parts_of(terms.pop("graph")), **terms)
    return ask(parts_of(case.read()), case.agents)


def seconds_to_proof(case, mechanism, limit):
    """None if the case stays open. Choosing among the optimal divisions is left out."""
    mode.pinned, question = "compiled", asked(case)
    started = time.perf_counter()
    result = answered(question, Parameters("auto", limit, 1, TUNING.varied(WITHOUT[mechanism])))
    phases = result.statistics["phases"]
    choosing = sum(phase["seconds"] for phase in phases if phase["name"] == "choosing")
    return time.perf_counter() - started - choosing if result.status == "optimal" else None


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", nargs="?", type=Path, help="the folder with expected.tsv")
    parser.add_argument("--without", nargs="+", choices=WITHOUT, default=list(WITHOUT))
    parser.add_argument("--first-seed", type=int, default=0, metavar="S")
    parser.add_argument("--time-limit", type=float, default=2, help="seconds for each solve")
    arguments = parser.parse_args()
    seeds, limit = range(arguments.first_seed, arguments.first_seed + 10), arguments.time_limit
    cases = [(kind, seed) for kind in suites.HARD for seed in seeds]
    real = listed_cases(arguments.data) if arguments.data else []
    cases += [case for case in real if case.agents == 25 and 200 <= case.items <= 5000]
    fill_compile_cache()
    print_header("Without", f"Proved, of {len(cases)}", "Time, geometric mean")
    with ProcessPoolExecutor() as pool:
        # A brief pass builds the cases and loads the machine code.
        list(pool.map(seconds_to_proof, cases, repeat("nothing"), repeat(limit / 10)))
        for mechanism in arguments.without:
            times = list(pool.map(seconds_to_proof, cases, repeat(mechanism), repeat(limit)))
            mean = statistics.geometric_mean(seconds or limit for seconds in times)
            print_row(mechanism, len(times) - times.count(None), duration(mean))


if __name__ == "__main__":
    main()
