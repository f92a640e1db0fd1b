"""Run `fairposet solve` on the rows of a data folder's expected.tsv, and compare with its bounds.

The exit status is 1 if a row ends above its `upper`, or is left open though its optimum is known.
"""

import argparse
import json
import shlex
import sys
from pathlib import Path

from benchmarks import processes
from benchmarks.cases import listed_cases
from benchmarks.tables import print_header, print_row
from benchmarks.trial import Trial, fill_compile_cache, require_agreement


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder with expected.tsv")
    parser.add_argument("--only", default="", metavar="TEXT", help="files whose path holds this")
    parser.add_argument("--agents", type=int, nargs="+", metavar="K", help="only these counts")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each solve")
    arguments = parser.parse_args()
    cases = [
        case
        for case in listed_cases(arguments.data)
        if arguments.only in case.name and case.agents in (arguments.agents or [case.agents])
    ]
    fill_compile_cache()
    print_header("File", "Items", "Agents", "Known", "Value", "Bound", "Proof", "Whole process")
    proved = met = 0
    for case in cases:
        flags = ("--agents", case.agents, "--time-limit", arguments.time_limit, "--json")
        run = processes.succeed(
            *processes.FAIRPOSET, "solve", case.path, *flags, *shlex.split(case.flags)
        )
        result = json.loads(run.output)
        ours = Trial(result["value"], result["lower_bound"], result["status"] == "optimal", 0)
        print_row(
            *(case.name, result["item_count"], case.agents, f"{case.lower} to {case.upper}"),
            *(ours.value, ours.bound, result["proof"] if ours.proved else "open"),
            f"{run.seconds:.1f} s",
        )
        require_agreement(case, [ours])
        proved += ours.proved
        met += ours.value <= case.upper and (ours.proved or case.lower < case.upper)
    print(f"\nOf {len(cases)} rows, {proved} are proved, and {met} reach what was known.")
    return 0 if met == len(cases) else 1


if __name__ == "__main__":
    sys.exit(main())
