"""What starting costs, as ratios to importing numpy, and whether a batch's first row pays for it.

python -m benchmarks.startup DATA [--repeats N] [--quick] [--no-bytecode]
"""

import argparse
import compileall
import csv
import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import fairposet
from benchmarks import processes
from benchmarks.tables import print_header, print_row


class Bench:
    """Runs a copy of the package, with its bytecode as `pip install` leaves it, or with none."""

    def __init__(self, scratch, repeats, bytecode):
        self.scratch, self.repeats = scratch, repeats
        copy = scratch / "installed" / "fairposet"
        source = Path(fairposet.__file__).parent
        shutil.copytree(source, copy, ignore=shutil.ignore_patterns("__pycache__"))
        if bytecode:
            compileall.compile_dir(copy, quiet=1)
        self._variables = {
            "PYTHONPATH": str(copy.parent),
            "PYTHONDONTWRITEBYTECODE": "1",
            "FAIRPOSET_KERNELS": "",
        }

    def fill_cache(self):
        processes.succeed(
            sys.executable, "-m", "fairposet.native.precompile", environment=self._variables
        )

    def run(self, *words, empty_cache=False):
        cache = {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=self.scratch)} if empty_cache else {}
        return processes.succeed(*processes.FAIRPOSET, *words, environment=self._variables | cache)

    def generated(self, family, items):
        path = self.scratch / f"{family}-{items}.csv"
        self.run("generate", family, "--items", items, "--output", path)
        return path

    def whole_command(self, label, path, agents, *flags, caches=("empty", "full"), repeats=None):
        for cache in caches:
            ours, imports = [], []
            for _ in range(repeats or self.repeats):
                imports += [processes.succeed(sys.executable, "-c", "import numpy") for _ in "123"]
                words = "solve", path, "--agents", agents, *flags
                ours.append(self.run(*words, empty_cache=cache == "empty"))
            seconds, unit = (statistics.median(r.seconds for r in runs) for runs in (ours, imports))
            print_row(label, agents, cache, f"{seconds:.2f}", f"{seconds / unit:.1f}")

    def first_row(self, items, agents, limit):
        """One worker solves copies of one case, so every row should end alike."""
        path = self.generated("layered", items)
        copies = [shutil.copy(path, path.with_name(f"copy{number}.csv")) for number in range(4)]
        for cache in ("empty", "full"):
            words = "batch", *copies, "--agents", agents, "--time-limit", limit, "--jobs", 1
            output = self.run(*words, empty_cache=cache == "empty").output.decode()
            first, *later = csv.DictReader(output.splitlines())
            values = ", ".join(row["value"] for row in later)
            seconds = statistics.median(float(row["seconds"]) for row in later)
            ratio = f"{float(first['seconds']) / seconds:.2f}"
            print_row(f"{items:,}", agents, limit, cache, first["value"], values, ratio)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of public graphs")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--quick", action="store_true", help="leave out what has to compile")
    parser.add_argument("--no-bytecode", action="store_true", help="as in a read-only checkout")
    arguments = parser.parse_args()
    # The unit is numpy as it comes, with the threads that it starts by default.
    os.environ.pop("OPENBLAS_NUM_THREADS", None)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), arguments.repeats, not arguments.no_bytecode)
        bench.fill_cache()
        print_header("Whole command", "Agents", "Cache", "Seconds", "Times `import numpy`")
        for family, agents in [("sparse", 3), ("sparse", 8), ("layered", 5), ("paths", 4)]:
            path = bench.generated(family, 40)
            bench.whole_command(f"{family}, 40 items", path, agents, caches=["empty"])
        munin, wordnet = (
            next(arguments.data.rglob(f"{name}.csv"))
            for name in ("bn_munin", "wordnet_noun_reduction")
        )
        bench.whole_command(munin.name, munin, 8)
        if arguments.quick:
            return
        for agents in (3, 8):
            bench.whole_command(wordnet.name, wordnet, agents, repeats=min(3, arguments.repeats))
        print_header(
            *("Batch, items", "Agents", "Limit", "Cache"),
            *("First row's value", "Later rows' values", "First row's seconds over later ones'"),
        )
        bench.first_row(1000, 25, 0.2)
        bench.first_row(20_000, 8, 60)


if __name__ == "__main__":
    main()
