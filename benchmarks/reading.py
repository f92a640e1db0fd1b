"""Check the readers on a folder of public data, and time them on generated files.

    python -m benchmarks.reading DATA_FOLDER [--quick]

The folder holds `expected.tsv`, the files that it lists, and `cyclic/`. The exit status is 1 if any
item count or cycle is not as expected.
"""

import argparse
import csv
import json
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import fairposet
from benchmarks import processes
from benchmarks.cases import listed_cases

AGENTS = 3
TIME_LIMIT = 20
REPEATS = 3

Arcs = list[tuple[int, int]]


def check_item_counts(folder: Path) -> Iterator[bool]:
    for case in {case.name: case for case in listed_cases(folder)}.values():
        if (count := len(case.read())) != case.items:
            print(f"{case.name} has {count} items, and not {case.items}.")
        yield count == case.items


def check_cyclic_files(folder: Path) -> Iterator[bool]:
    print("\n| File | Items in the cycle named | With --cycles tie |\n|---|--:|---|")
    for path in sorted((folder / "cyclic").iterdir()):
        cycle_length = 0
        try:
            fairposet.read(path)
        except fairposet.CycleError as error:
            cycle_length = len(error.items)
        graph = fairposet.read(path, cycles="tie")
        result = fairposet.solve(graph, agents=AGENTS, time_limit=TIME_LIMIT)
        print(f"| cyclic/{path.name} | {cycle_length} | {result.value}, {result.status} |")
        yield cycle_length > 0 and fairposet.check(graph, result).valid


def sparse_arcs(size: int) -> Arcs:
    """The first fifth of the items are sources, and the rest have one to three earlier parents."""
    rng = np.random.default_rng(0)
    heads = np.repeat(np.arange(size // 5, size), rng.integers(1, 4, size - size // 5))
    return list(zip(rng.integers(0, heads).tolist(), heads.tolist(), strict=True))


def each(arcs: Arcs, template: str) -> str:
    return "".join(template.format(*arc) for arc in arcs)


def gml_text(arcs: Arcs) -> str:
    nodes = "".join(f"node [ id {node} ]\n" for node in range(arcs[-1][1] + 1))
    return "graph [ directed 1\n" + nodes + each(arcs, "edge [ source {} target {} ]\n") + "]"


WRITERS: dict[str, Callable[[Arcs], str]] = {
    "csv": lambda arcs: "better,worse\n" + each(arcs, "item {},item {}\n"),
    "txt": lambda arcs: each(arcs, "item {} > item {}\n"),
    "json": lambda arcs: json.dumps({"pairs": arcs}),
    "dot": lambda arcs: "digraph {\n" + each(arcs, "n{} -> n{};\n") + "}",
    "gml": gml_text,
    "graphml": lambda arcs: (
        "<graphml><graph>"
        + "".join(f'<node id="n{node}"/>\n' for node in range(arcs[-1][1] + 1))
        + each(arcs, '<edge source="n{}" target="n{}"/>\n')
        + "</graph></graphml>"
    ),
}


def best_seconds(work: Callable[[Path], object], path: Path) -> float:
    times = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        work(path)
        times.append(time.perf_counter() - started)
    return min(times)


def write_sparse(scratch: Path, extension: str, size: int) -> Path:
    path = scratch / f"{size}.{extension}"
    path.write_text(WRITERS[extension](sparse_arcs(size)), "utf-8")
    return path


def report_growth(scratch: Path, size: int) -> None:
    print(
        f"\n| Format | Seconds, {size:,} items | {10 * size:,} items | Ratio |\n|---|--:|--:|--:|"
    )
    for extension in WRITERS:
        small, large = (
            best_seconds(fairposet.read, write_sparse(scratch, extension, items))
            for items in (size, 10 * size)
        )
        print(f"| {extension} | {small:.3f} | {large:.3f} | {large / small:.1f} |")


def number_names(path: Path) -> None:
    """The plain loop that reading is measured against."""
    numbers: dict[str, int] = {}
    with path.open(encoding="utf-8", newline="") as stream:
        for better, worse in csv.reader(stream):
            numbers.setdefault(better, len(numbers))
            numbers.setdefault(worse, len(numbers))


def report_large_csv(scratch: Path, size: int) -> None:
    path = write_sparse(scratch, "csv", size)
    ours, plain = best_seconds(fairposet.read, path), best_seconds(number_names, path)
    print(
        f"\nA CSV of {size:,} items is read and sorted in {ours:.2f} s: {ours / plain:.2f} times "
        f"the {plain:.2f} s of a csv.reader loop that only numbers its names."
    )
    with path.open("a", encoding="utf-8") as stream:
        stream.write('"27"" screen","two\nlines"\n')
    quoted = best_seconds(fairposet.read, path)
    print(f"With an escaped quote and a line break in its last row: {quoted / plain:.2f} times.")


def measured_command(*words: object) -> str:
    """Run the command line in a process of its own, and give its time and peak memory."""
    run = processes.succeed(*processes.FAIRPOSET, *words)
    return f"{run.seconds:.1f} s and {run.megabytes:.0f} MB"


def report_large_table(scratch: Path, size: int) -> None:
    table, saved = scratch / "criteria.csv", scratch / "result.json"
    values = np.random.default_rng(0).integers(1, 10_000, (size, 4)).tolist()
    rows = (f'item {n},{a} GB,{b / 100}%,{c},"${d:,}"\n' for n, (a, b, c, d) in enumerate(values))
    table.write_text("name,a,b,c,d\n" + "".join(rows), "utf-8")
    criteria = ("--maximize", "a,b", "--minimize", "c,d")
    solve = ("solve", table, "--agents", AGENTS, "--output", saved, *criteria)
    # The first run on a machine compiles the machine code.
    measured_command(*solve)
    solving = measured_command(*solve)
    checking = measured_command("check", table, saved)
    status = json.loads(saved.read_text("utf-8"))["status"]
    print(f"A table of {size:,} rows and 4 criteria: solve {solving} ({status}), check {checking}.")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder with expected.tsv")
    parser.add_argument("--quick", action="store_true", help="generate files a tenth the size")
    arguments = parser.parse_args()
    shrink = 10 if arguments.quick else 1
    with tempfile.TemporaryDirectory() as scratch:
        # First, as a child's peak memory starts from that of this process.
        report_large_table(Path(scratch), 50_000 // shrink)
        report_large_csv(Path(scratch), 1_000_000 // shrink)
        report_growth(Path(scratch), 20_000 // shrink)
    print()
    outcomes = [*check_item_counts(arguments.data), *check_cyclic_files(arguments.data)]
    print(f"\n{sum(outcomes)} of {len(outcomes)} checks hold.")
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
