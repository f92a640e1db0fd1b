"""One solver on one case, in a process of its own: warm, and from name pairs to the result."""

import json
import pickle
import statistics
import sys
import time
from typing import NamedTuple

import fairposet
from benchmarks import peers, processes
from benchmarks.cases import Case
from benchmarks.tables import duration

# A quick solve is repeated until this much time has gone, and the median counts.
_REPEAT_SECONDS = 0.5
_MOST_REPEATS = 9
# For starting and warming up, and for a solver that overruns its limit.
_GRACE_SECONDS = 15


class Trial(NamedTuple):
    """`seconds` is the limit unless the optimum was proved within it."""

    value: int | None
    bound: int
    proved: bool
    seconds: float
    megabytes: float = 0
    # The part of `seconds` after the proof, in which fairposet chooses among optimal divisions.
    choosing: float = 0

    @property
    def gap(self):
        """As a share of the value, and 1 with no allocation."""
        return 1 if self.value is None else (self.value - self.bound) / max(1, self.value)

    def __str__(self):
        if self.proved:
            return duration(self.seconds)
        return "no allocation" if self.value is None else f"{self.value} ≥ {self.bound}"


def solve_with_fairposet(graphs, agents, options, limit):
    built = [fairposet.PreferenceGraph(*graph) for graph in graphs]
    personal = {str(agent): graph for agent, graph in enumerate(built, 1)}
    preferences = personal if len(built) > 1 else built[0]
    result = fairposet.solve(preferences, agents, time_limit=limit, **options)
    phases = result.statistics["phases"]
    choosing = sum(phase["seconds"] for phase in phases if phase["name"] == "choosing")
    return result.value, result.lower_bound, result.status == "optimal", choosing


SOLVERS = {
    "fairposet": solve_with_fairposet,
    "CP-SAT": peers.cp_sat,
    "HiGHS": peers.highs,
    "CP-SAT + kernel + bound": peers.informed_cp_sat,
}


def fill_compile_cache():
    processes.succeed(sys.executable, "-m", "fairposet.native.precompile")


def measure(solver, case, limit):
    run = processes.run(
        *(sys.executable, "-m", "benchmarks.trial"),
        stdin=pickle.dumps((solver, case, limit)),
        most_seconds=limit + _GRACE_SECONDS,
        environment={"FAIRPOSET_KERNELS": "compiled"},
    )
    if run.status > 0:
        raise SystemExit(f"{solver} failed on {case.name}")
    # A solver may print too, so the figures stand alone on the last line.
    figures = (None, 0, False, limit, 0) if run.status else json.loads(run.output.splitlines()[-1])
    return Trial(*figures[:4], run.megabytes, figures[4])


def require_agreement(case, trials):
    """No solver's bound may be above any allocation's value."""
    values = [figure for figure in (case.upper, *(t.value for t in trials)) if figure is not None]
    if values and max(case.lower or 0, *(trial.bound for trial in trials)) > min(values):
        raise SystemExit(f"the figures for {case.name} with {case.agents} agents contradict")


def main():
    solver, case, limit = pickle.load(sys.stdin.buffer)
    solve, (graphs, options) = SOLVERS[solver], case.problem()
    warm_up = Case("layered", 10 if solver == "fairposet" else 3, 60, variant=case.variant)
    small_graphs, small_options = warm_up.problem()
    solve(small_graphs, warm_up.agents, small_options, 1)
    times, choosing = [], []
    while sum(times) < _REPEAT_SECONDS and len(times) < _MOST_REPEATS:
        started = time.perf_counter()
        value, bound, proved, *after = solve(graphs, case.agents, options, limit)
        times.append(time.perf_counter() - started)
        choosing.append(sum(after))
    seconds = statistics.median(times)
    proved = proved and seconds <= limit
    print("\n" + json.dumps([value, bound, proved, seconds if proved else limit, min(choosing)]))


if __name__ == "__main__":
    main()
