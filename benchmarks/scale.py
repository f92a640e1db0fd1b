"""Huge graphs, the first run, growth, threads, time limits and ties, through the command line."""

import argparse
import json
import random
import statistics
import sys
import tempfile
import zlib
from functools import cache
from pathlib import Path

from benchmarks import processes
from benchmarks.tables import print_header, print_row
from benchmarks.trial import fill_compile_cache

REPEATS = 3
SHORT_LIMIT = 3
PLAIN_LOOP = """
import csv, sys
numbers = {}
for better, worse in csv.reader(open(sys.argv[1], newline="")):
    numbers.setdefault(better, len(numbers))
    numbers.setdefault(worse, len(numbers))
"""
# From the file to the first allocation and bound, with machine code loaded on a smaller file.
FIRST_ALLOCATION = """
import sys, threading, time, fairposet
def first(path):
    started, stop = time.perf_counter(), threading.Event()
    fairposet.solve(fairposet.read(path), 8, progress=lambda _: stop.set(), stop=stop)
    return time.perf_counter() - started
first(sys.argv[1])
print(first(sys.argv[2]))
"""


class Scale:
    def __init__(self, scratch, size):
        self.scratch, self.size = scratch, size
        self.generated = cache(self._generate)

    def _generate(self, family, size, *flags):
        path = self.scratch / f"{family}-{size}.csv"
        words = ("generate", family, "--items", size, *flags, "--output", path)
        processes.succeed(*processes.FAIRPOSET, *words)
        return path

    def solve(self, path, agents, *flags, **options):
        """The run with a digest as its output, and the figures. Bundles would take much memory."""
        words = ("solve", path, "--agents", agents, *flags, "--json")
        run = processes.succeed(*processes.FAIRPOSET, *words, **options)
        digest = zlib.crc32(run.output.rpartition(b'"statistics"')[0])
        fields = ("value", "lower_bound", "statistics")
        lines = [line for line in run.output.splitlines() if line[3:].decode().startswith(fields)]
        return run._replace(output=digest), json.loads(b"{%s}" % b"".join(lines).rstrip(b","))

    def whole_process(self):
        print_header("Graph", "Items", "Agents", "Gap", "Seconds", "Times the loop", "Peak memory")
        for family, size, agents, *flags in [
            ("sparse", self.size, 3),
            ("sparse", self.size, 8),
            ("paths", self.size // 5, 5, "--paths", 1),
            ("stars", self.size // 5, 5, "--stars", 1),
            ("sparse", self.size // 10, 100),
            ("sparse", self.size // 10, 1000),
            ("layered", self.size // 10, 100),
            ("layered", self.size // 10, 1000),
        ]:
            path = self.generated(family, size, *flags)
            ours, loops = [], []
            while len(ours) < REPEATS and sum(run.seconds for run in ours) < 60:
                loops.append(processes.succeed(sys.executable, "-c", PLAIN_LOOP, path))
                run, result = self.solve(path, agents, "--time-limit", 60)
                ours.append(run)
            print_row(
                *(family, f"{size:,}", agents),
                _gap(result),
                *(f"{_median(ours):.1f}", f"{_median(ours) / _median(loops):.1f}"),
                f"{max(run.megabytes for run in ours):.0f} MB",
            )

    def first_run(self):
        print_header("30 items, empty cache", "Agents", "Seconds", "Times `import numpy`")
        for family in ("sparse", "layered"):
            for agents in (3, 5, 8):
                ours, imports = [], []
                for _ in range(REPEATS):
                    imports.append(processes.succeed(sys.executable, "-c", "import numpy"))
                    empty = {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=self.scratch)}
                    ours.append(
                        self.solve(self.generated(family, 30), agents, environment=empty)[0]
                    )
                ratio = _median(ours) / _median(imports)
                print_row(family, agents, f"{_median(ours):.2f}", f"{ratio:.1f}")

    def growth(self):
        print_header("Items", "To the first allocation", "Growth", "Peak memory", "Growth")
        before = None
        for size in (self.size // 100, self.size // 10, self.size):
            paths = self.generated("sparse", 10_000), self.generated("sparse", size)
            words = (sys.executable, "-c", FIRST_ALLOCATION, *paths)
            runs = [processes.succeed(*words) for _ in range(REPEATS)]
            now = statistics.median(float(run.output) for run in runs), runs[0].megabytes
            time, memory = (f"{now[i] / before[i]:.1f}" if before else "" for i in (0, 1))
            print_row(f"{size:,}", f"{now[0]:.3f} s", time, f"{now[1]:.0f} MB", memory)
            before = now

    def threads(self):
        print_header("Graph", "Items", "Agents", "Solving on one thread", "On two", "Speed-up")
        for family, size, agents in [
            ("sparse", 5000, 19),
            ("sparse", 20_000, 14),
            ("layered", 3000, 19),
            ("sparse", self.size // 10, 12),
            ("sparse", self.size // 10, 100),
            ("sparse", self.size, 8),
        ]:
            pairs = [self._on_one_and_two(family, size, agents, seed) for seed in range(REPEATS)]
            cells = ["not proved", "", ""]
            if proved := list(filter(None, pairs)):
                one, two = map(statistics.mean, zip(*proved, strict=True))
                cells = f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}"
            print_row(family, f"{size:,}", agents, *cells)

    def time_limit(self):
        print_header(
            *("Graph", "Items", "Agents", "Options", "Gap"),
            *(f"Solving, with a limit of {SHORT_LIMIT} s", "Whole process"),
        )
        size, agents = self.size // 5, self.size // 200
        rules = ("--max-items", 2 * size // agents, "--min-items", 5)
        for family in ("sparse", "layered"):
            for flags in [(), ("--objective", "leximin"), ("--objective", "leximin", *rules)]:
                path = self.generated(family, size)
                runs = [
                    self.solve(path, agents, *flags, "--time-limit", SHORT_LIMIT)
                    for _ in range(REPEATS)
                ]
                solving = max(result["statistics"]["seconds"] for _, result in runs)
                print_row(
                    *(family, f"{size:,}", f"{agents:,}", " ".join(map(str, flags))),
                    *(_gap(runs[0][1]), f"{solving:.1f} s"),
                    f"{max(run.seconds for run, _ in runs):.1f} s",
                )

    def ties(self):
        """Five people. The peer is a sparse graph with as many items."""
        print_header(
            *("Input", "Items", "Options", "Gap", "Seconds", "Times the sparse graph"),
            *("Peak memory", "Times the sparse graph"),
        )
        for size in (self.size // 100, self.size // 50, self.size // 5):
            peer, _ = self.solve(self.generated("sparse", size), 5)
            tiers, grades = self._tiers(size), self._grades(size)
            criteria = ("--maximize", "size,finish")
            for name, path, reading, flags in [
                ("Two tiers", tiers, (), ()),
                ("Two tiers", tiers, (), ("--max-items", 3)),
                ("Two grades", grades, criteria, ()),
                ("Two grades", grades, criteria, ("--max-items", 3)),
                ("Two grades", grades, criteria, ("--max-items", size // 5)),
            ]:
                run, result = self.solve(path, 5, *reading, *flags, "--time-limit", SHORT_LIMIT)
                print_row(
                    *(name, f"{size:,}", " ".join(map(str, flags)), _gap(result)),
                    *(f"{run.seconds:.1f}", f"{run.seconds / peer.seconds:.1f}"),
                    *(f"{run.megabytes:.0f} MB", f"{run.megabytes / peer.megabytes:.1f}"),
                )

    def _tiers(self, size):
        path = self.scratch / "tiers.txt"
        tiers = (" = ".join(f"{tier}{item}" for item in range(size // 2)) for tier in "ab")
        path.write_text(" > ".join(tiers))
        return path

    def _grades(self, size):
        path, rng = self.scratch / "grades.csv", random.Random(0)
        rows = (f"r{row},{rng.randrange(3)},{rng.randrange(3)}\n" for row in range(size))
        path.write_text("item,size,finish\n" + "".join(rows))
        return path

    def _on_one_and_two(self, family, size, agents, seed):
        """The seconds to proof, or None if either run reaches the limit."""
        seconds, digests = [], set()
        for threads in (1, 2):
            flags = ("--threads", threads, "--seed", seed, "--time-limit", 20)
            run, result = self.solve(self.generated(family, size), agents, *flags)
            if result["value"] > result["lower_bound"]:
                return None
            seconds.append(result["statistics"]["seconds"])
            digests.add(run.output)
        if len(digests) > 1:
            raise SystemExit(f"{family} {size} with {agents} agents depends on the threads")
        return seconds


def _gap(result):
    gap = result["value"] - result["lower_bound"]
    return f"{gap:,} of {result['value']:,}" if gap else "proved"


def _median(runs):
    return statistics.median(run.seconds for run in runs)


def main():
    parts = ("whole_process", "first_run", "growth", "threads", "time_limit", "ties")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=1_000_000, help="the largest graph's size")
    parser.add_argument("--only", choices=parts)
    arguments = parser.parse_args()
    fill_compile_cache()
    with tempfile.TemporaryDirectory() as scratch:
        scale = Scale(Path(scratch), arguments.items)
        for part in [arguments.only] if arguments.only else parts:
            getattr(scale, part)()


if __name__ == "__main__":
    main()
