"""Objectives, weights, rules and personal graphs, beside CP-SAT on the same problem."""

import argparse

from benchmarks.cases import VARIANTS, Case
from benchmarks.tables import print_header, print_row
from benchmarks.trial import fill_compile_cache, measure, require_agreement


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, nargs="+", default=[200, 10_000], metavar="N")
    parser.add_argument("--agents", type=int, default=5, metavar="K")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each solve")
    parser.add_argument("--only", nargs="+", choices=VARIANTS, default=VARIANTS, metavar="PROBLEM")
    parser.add_argument("--no-peer", action="store_true", help="leave CP-SAT out")
    arguments = parser.parse_args()
    fill_compile_cache()
    solvers = ("fairposet",) if arguments.no_peer else ("fairposet", "CP-SAT")
    print_header("Problem", "Items", "fairposet", "Above its bound", *solvers[1:])
    for size in arguments.items:
        for variant in arguments.only:
            case = Case("sparse", arguments.agents, size, variant=variant)
            ours, *peer = (measure(solver, case, arguments.time_limit) for solver in solvers)
            above = "" if ours.value is None else f"{ours.value / max(1, ours.bound) - 1:.2%}"
            print_row(variant, size, ours, above, *peer)
            require_agreement(case, [ours, *peer])


if __name__ == "__main__":
    main()
