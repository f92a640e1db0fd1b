"""The share of the suites' optima that `check` confirms, and how long solving and checking take."""

import argparse
import time
from collections import Counter

import fairposet
from benchmarks import suites
from benchmarks.tables import duration, print_header, print_row
from benchmarks.trial import fill_compile_cache

KINDS = {"everyday": suites.EVERYDAY, "hard": suites.HARD}


def timed(function, *arguments, **options):
    start = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - start


def trial(suite, kind, seed, limit):
    """The counts for one case, the kinds of argument that it needed, and the two times."""
    case = suites.make(suite, kind, seed)
    result, solving = timed(fairposet.solve, **case, time_limit=limit)
    report, checking = timed(fairposet.check, case["graph"], result.to_dict())
    if not report.valid:
        raise SystemExit(f"{suite} {kind} {seed} is refuted: {report.reasons[0]}")
    confirmed = report.optimality_confirmed
    counts = Counter(
        cases=1,
        proved=result.status == "optimal",
        confirmed=confirmed,
        quick=confirmed and solving + checking <= 1,
    )
    used = {argument.kind for argument in result.certificate.arguments} if confirmed else set()
    return counts, used - {"set-aside"}, solving, checking


def print_totals(label, trials):
    counts, used, solving, checking = zip(*trials, strict=True)
    totals = sum(counts, Counter())
    needs = Counter(kind for kinds in used for kind in kinds).most_common()
    print_row(
        label,
        *(totals[key] for key in ("cases", "proved", "confirmed", "quick")),
        ", ".join(f"{kind} {count}" for kind, count in needs),
        duration(max(solving)),
        duration(max(checking)),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=KINDS)
    parser.add_argument("--first-seed", type=int, default=0, metavar="N")
    parser.add_argument("--seeds", type=int, metavar="N", help="how many, for each kind")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each solve")
    parser.add_argument("--only", nargs="+", metavar="KIND")
    arguments = parser.parse_args()
    suite, first = arguments.suite, arguments.first_seed
    if unknown := set(arguments.only or ()) - set(KINDS[suite]):
        parser.error(f"there is no kind {min(unknown)}; use {', '.join(KINDS[suite])}")
    seeds = range(first, first + (arguments.seeds or suites.CASES[suite]))

    fill_compile_cache()
    # Load the machine code of both the search and the prices.
    trial("hard", "personal", 0, arguments.time_limit)
    print_header(
        "Kind", "Cases", "Proved", "Confirmed", "Within a second", "Beyond the count",
        "Slowest solve", "Slowest check",
    )  # fmt: skip
    everything = []
    for kind in arguments.only or KINDS[suite]:
        trials = [trial(suite, kind, seed, arguments.time_limit) for seed in seeds]
        print_totals(kind, trials)
        everything += trials
    print_totals("All", everything)


if __name__ == "__main__":
    main()
