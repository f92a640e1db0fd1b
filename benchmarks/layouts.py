"""Time the reading of people's lists in each layout, as a multiple of a plain read of the file.

    python -m benchmarks.layouts [PEOPLE THINGS]

The plain read is `list(csv.reader(file))`. Each layout is read in a process of its own, whose peak
memory is reported.
"""

import csv
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import fairposet


def layouts(people: int, size: int) -> dict[str, list[Any]]:
    rng = random.Random(0)
    things = [f"thing {number}" for number in range(size)]
    names = [f"Person {number}" for number in range(people)]
    lists = {name: rng.sample(things, size) for name in names}
    places = {name: {thing: at for at, thing in enumerate(lists[name], 1)} for name in names}
    ranks = [[places[name][thing] for thing in things] for name in names]
    choices = [[name, *lists[name]] for name in names]
    long = ([name, *pair] for name in names for pair in places[name].items())
    return {
        "choices in rows": [["Name", *(f"Choice {at + 1}" for at in range(size))], *choices],
        "choices in columns": list(zip(*choices, strict=True)),
        "one cell": [["Name", "Ranking"], *([name, ";".join(lists[name])] for name in names)],
        "grid": [["Name", *things], *([n, *row] for n, row in zip(names, ranks, strict=True))],
        "grid, turned": [["Item", *names], *zip(things, *ranks, strict=True)],
        "long": [["Person", "Item", "Rank"], *long],
    }


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def measure(path: str) -> None:
    # The first reading imports the readers.
    fairposet.from_table([["Name", "a", "b"], ["Ann", 1, 2], ["Bo", 2, 1]], own=True)
    ours = seconds(lambda: fairposet.read(path, own=True))
    peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    with open(path, newline="") as file:
        plain = seconds(lambda: list(csv.reader(file)))
    print(f"{ours:.2f} | {ours / plain:.0f} | {int(peak) / 1024:.0f} |")


def main(people: int = 500, size: int = 1000) -> None:
    print("| Layout | Seconds | Plain reads | MB |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "lists.csv")
        for name, rows in layouts(people, size).items():
            with path.open("w", newline="") as file:
                csv.writer(file).writerows(rows)
            print(f"| {name} | ", end="", flush=True)
            subprocess.run([sys.executable, "-m", __spec__.name, str(path)], check=True)


if __name__ == "__main__":
    if len(sys.argv) == 2:
        measure(sys.argv[1])
    else:
        main(*map(int, sys.argv[1:]))
