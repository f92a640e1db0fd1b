"""Decide DIMACS colouring instances through the reduction, and print a Markdown table.

Each graph is asked at its chromatic number, where the answer is yes, and at one fewer, where it
is no. The solver sees only a CSV file, and the time is that of the whole `solve` command.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from fairposet.instances.colouring import ColouringInstance

COMMAND = [sys.executable, "-m", "fairposet"]


def run_command(*words):
    run = subprocess.run([*COMMAND, *map(str, words)], capture_output=True, text=True, check=False)
    if run.returncode == 2:
        raise SystemExit(run.stderr)
    return run.stdout


def decide(source, colours, expected, limit, table):
    """The table's cell for one question. A wrong answer ends the run."""
    instance = ColouringInstance(source, colours)
    run_command("generate", "colouring", source, "--agents", colours, "--output", table)
    question = ["--agents", colours, "--at-most", instance.threshold, "--time-limit", limit]
    started = time.perf_counter()
    result = json.loads(run_command("solve", table, *question, "--json"))
    seconds = time.perf_counter() - started
    if result["answer"] not in (expected, "unknown"):
        raise SystemExit(f"{source.name} with {colours} colours: the answer should be {expected}")
    if result["answer"] == "yes":
        # This raises an error unless the allocation is a proper colouring.
        instance.colouring({agent["name"]: agent["items"] for agent in result["agents"]})
    return f"{result['answer']}, {seconds:.1f} s ({result['item_count']:,} items)"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="a folder that holds dimacs/chromatic.tsv")
    parser.add_argument("--time-limit", type=float, default=30, help="seconds for each question")
    parser.add_argument("--only", default="", metavar="TEXT", help="files whose name holds this")
    arguments = parser.parse_args()
    listing = arguments.data / "dimacs" / "chromatic.tsv"
    if not listing.is_file():
        parser.error(f"there is no file {listing}")
    with listing.open(encoding="utf-8") as lines:
        rows = [
            row for row in csv.DictReader(lines, delimiter="\t") if arguments.only in row["file"]
        ]

    print("| Graph | Chromatic number | That many agents | One fewer |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for row in rows:
            source, chromatic = listing.with_name(row["file"]), int(row["chromatic_number"])
            cells = [
                decide(source, colours, expected, arguments.time_limit, Path(folder, "case.csv"))
                for colours, expected in [(chromatic, "yes"), (chromatic - 1, "no")]
            ]
            print(f"| {source.stem} | {chromatic} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
