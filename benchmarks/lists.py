"""Short lists: cohorts against SciPy's exact assignment, real project bids, estates and the lot.

Every figure is counted here from the allocation, and none is taken from the result's guarantees.
"""

import argparse
import re
import resource
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import fairposet
from benchmarks.tables import duration, print_header, print_row


def popular_lists(rng, people, things, length):
    """Each person's list, drawn without replacement by log-normal popularity."""
    keys = rng.exponential(size=(people, len(things))) / rng.lognormal(0, 1, len(things))
    tops = keys.argsort(axis=1)[:, :length].tolist()
    return {f"person {at}": [things[one] for one in top] for at, top in enumerate(tops)}


def cohort(seed, students, projects):
    """Five choices each, and about a tenth more places than students."""
    rng, most = np.random.default_rng(seed), max(4, round(2.2 * students / projects) - 1)
    places = {f"project {at}": int(rng.integers(1, most + 1)) for at in range(projects)}
    return popular_lists(rng, students, list(places), 5), places


def divided(wishes, places, objective="max"):
    graphs = fairposet.from_rankings(wishes, items=list(places), own=True)
    return graphs, fairposet.solve(graphs, places=places, max_items=1, objective=objective)


def profile(wishes, allocation):
    """Each person's choice from 0, then one for a thing that is not listed, and one for nothing."""
    longest = max(map(len, wishes.values()))
    ranks = (
        wishes[who].index(held[0]) if held and held[0] in wishes[who] else longest + (not held)
        for who, held in allocation.items()
    )
    return sorted(ranks, reverse=True)


def by_scipy(wishes, places):
    """The generous profile, and the seconds that the assignment itself took.

    The number of people on each level has a digit of its own, which is exact while the sum fits a
    float. Beyond that, a difference in profile would show as fairposet's being the better.
    """
    from scipy.optimize import linear_sum_assignment

    longest, column = max(map(len, wishes.values())), {name: at for at, name in enumerate(places)}
    levels = np.full((len(wishes), len(places) + 1), longest, np.int8)
    levels[:, -1] += 1
    for row, own in zip(levels, wishes.values(), strict=True):
        row[[column[name] for name in own]] = range(len(own))
    counts = [*places.values(), max(0, len(wishes) - sum(places.values()))]
    levels = levels.repeat(counts, axis=1)
    base = min(len(wishes) + 1, int((2**53 / len(wishes)) ** (1 / (longest + bool(counts[-1])))))
    costs = (float(base) ** np.arange(longest + 2))[levels]
    started = time.perf_counter()
    chosen = linear_sum_assignment(costs)
    return sorted(levels[chosen].tolist(), reverse=True), time.perf_counter() - started


def compare(label, jobs):
    rows = []
    for wishes, places in jobs:
        graphs, result = divided(wishes, places)
        report = fairposet.check(graphs, result.to_dict())
        is_equal = profile(wishes, result.allocation) == by_scipy(wishes, places)[0]
        rows.append(
            (is_equal, report.optimality_confirmed, bool(report.premises.get("best_profile")))
        )
    print_header(
        "Lists", "Cases", "Profile equals SciPy's", "Optimum confirmed", "Profile confirmed"
    )
    print_row(label, len(rows), *map(sum, zip(*rows, strict=True)))


def cohorts(arguments):
    compare("60 students, 25 projects", (cohort(seed, 60, 25) for seed in range(arguments.cases)))


def bids(arguments):
    """PrefLib's data set 00038. The closing tie of a `.toc` file is what a student did not list."""

    def job(path):
        text = path.read_text("utf-8")
        lines = re.findall(r"^(\d+): *([\d, ]+)", text, re.MULTILINE)
        lists = [re.findall(r"\d+", own) for count, own in lines for _ in range(int(count))]
        projects = range(1, int(re.search(r"ALTERNATIVES: (\d+)", text)[1]) + 1)
        return {f"s{at}": own for at, own in enumerate(lists)}, dict.fromkeys(map(str, projects), 1)

    compare("PrefLib 00038", map(job, sorted(arguments.data.rglob("00038-*.[st]o[ic]"))))


def large(arguments):
    wishes, places = cohort(0, arguments.students, arguments.students // 10)
    if arguments.alone:
        divided(wishes, places)
        return
    command = [sys.executable, "-m", "benchmarks.lists", "--only", "large", "--alone"]
    subprocess.run([*command, "--students", str(arguments.students)], check=True)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
    divided(*cohort(0, 60, 25))
    started = time.perf_counter()
    result = divided(wishes, places)[1]
    ours, (best, theirs) = time.perf_counter() - started, by_scipy(wishes, places)
    print_header(
        "Students",
        "Projects",
        "fairposet, from the lists",
        "SciPy",
        "Ratio",
        "Peak",
        "Equal profiles",
    )
    times = duration(ours), duration(theirs), f"{ours / theirs:.2f}"
    print_row(
        len(wishes), len(places), *times, f"{peak} MB", profile(wishes, result.allocation) == best
    )


def estates(arguments):
    """Five heirs list 15 of 120 things. In every other estate, half of the things have a value."""
    rows, things = [], [f"thing {at}" for at in range(120)]
    for seed in range(arguments.cases):
        rng = np.random.default_rng(seed)
        wishes, prices = popular_lists(rng, 5, things, 15), rng.lognormal(5, 1.2, 120).tolist()
        values = {
            thing: 1 + int(price)
            for thing, price in zip(things[: 60 * (seed % 2)], prices, strict=False)
        }
        started = time.perf_counter()
        bundles = fairposet.solve(
            fairposet.from_rankings(wishes, items=things, own=True), values=values
        ).allocation
        took, listed = time.perf_counter() - started, set().union(*wishes.values())
        unpriced = {who: set(held) - set(values) for who, held in bundles.items()}
        has_gift = any(held & listed - set(wishes[who]) for who, held in unpriced.items())
        counts = (
            [len(held - listed) for held in unpriced.values()],
            list(map(len, bundles.values())),
        )
        rows.append((has_gift, min(max(each) - min(each) for each in counts) > 1, took))
    gifts, uneven, seconds = zip(*rows, strict=True)
    print_header(
        "Estates", "A keepsake with the wrong person", "The rest spread unevenly", "Median time"
    )
    print_row(len(rows), sum(gifts), sum(uneven), duration(statistics.median(seconds)))


def lot(arguments):
    """Three people want the house, and rank three more things in rotation."""
    print_header("The other things", "Ann has the house", "Bo", "Cy")
    for names in (["scooter", "car", "desk"], ["bike", "car", "desk"]):
        wishes = {
            who: ["house", *names[at:], *names[:at]] for at, who in enumerate(["Ann", "Bo", "Cy"])
        }
        graphs = fairposet.from_rankings(wishes, own=True)
        drawn = [
            fairposet.solve(graphs, seed=seed).allocation for seed in range(20 * arguments.cases)
        ]
        print_row(", ".join(names), *(sum("house" in one[who] for one in drawn) for who in wishes))


PARTS = {part.__name__: part for part in (large, cohorts, bids, estates, lot)}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", nargs="?", type=Path, help="a folder with PrefLib's 00038 files")
    parser.add_argument(
        "--only", nargs="+", choices=PARTS, help="default: all that have their data"
    )
    parser.add_argument("--cases", type=int, default=100, help="for each generated part")
    parser.add_argument("--students", type=int, default=5000, help="in the large cohort")
    parser.add_argument("--alone", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    for name in arguments.only or PARTS:
        if arguments.data is None and name == "bids":
            print("\nThe part bids needs the data folder.")
        else:
            PARTS[name](arguments)


if __name__ == "__main__":
    main()
