"""Decide DIMACS colouring instances through the reduction, and print a Markdown table.

Each graph is asked at its chromatic number, where the answer is yes, and at one fewer, where it
is no. The solver sees only a CSV file, and the time is that of the whole `solve` command.
"""

import argparse
import csv
import json
import tempfile
from pathlib import Path

from benchmarks import processes
from benchmarks.tables import print_header, print_row
from benchmarks.trial import fill_compile_cache
from fairposet import ColouringInstance


def decide(source, colours, expected, limit, table):
    """The table's cell for one question. A wrong answer ends the run."""
    instance = ColouringInstance(source, colours)
    reduction = ("generate", "colouring", source, "--agents", colours, "--output", table)
    processes.succeed(*processes.FAIRPOSET, *reduction)
    question = ["--agents", colours, "--at-most", instance.threshold, "--time-limit", limit]
    run = processes.run(*processes.FAIRPOSET, "solve", table, *question, "--json")
    result = json.loads(run.output)
    if result["answer"] not in (expected, "unknown"):
        raise SystemExit(f"{source.name} with {colours} colours: the answer should be {expected}")
    if result["answer"] == "yes":
        # This raises an error unless the allocation is a proper colouring.
        instance.colouring({agent["name"]: agent["items"] for agent in result["agents"]})
    basis = f" by {result['proof']}" if result["answer"] == "no" else ""
    return f"{result['answer']}{basis}, {run.seconds:.1f} s ({result['item_count']:,} items)"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder that holds dimacs/chromatic.tsv")
    parser.add_argument("--time-limit", type=float, default=30, help="seconds for each question")
    parser.add_argument("--only", default="", metavar="TEXT", help="files whose name holds this")
    arguments = parser.parse_args()
    listing = arguments.data.resolve() / "dimacs" / "chromatic.tsv"
    if not listing.is_file():
        parser.error(f"there is no file {listing}")
    with listing.open(encoding="utf-8") as lines:
        rows = [
            row for row in csv.DictReader(lines, delimiter="\t") if arguments.only in row["file"]
        ]

    fill_compile_cache()
    print_header("Graph", "Chromatic number", "That many agents", "One fewer")
    with tempfile.TemporaryDirectory() as folder:
        for row in rows:
            source, chromatic = listing.with_name(row["file"]), int(row["chromatic_number"])
            cells = [
                decide(source, colours, expected, arguments.time_limit, Path(folder, "case.csv"))
                for colours, expected in [(chromatic, "yes"), (chromatic - 1, "no")]
            ]
            print_row(source.stem, chromatic, *cells)


if __name__ == "__main__":
    main()
