"""fairposet beside three solver models, on real and generated graphs of 200 to 5,000 items."""

import argparse
import statistics
from pathlib import Path

from benchmarks.cases import generated_cases, listed_cases
from benchmarks.tables import duration, print_header, print_row
from benchmarks.trial import SOLVERS, fill_compile_cache, measure, require_agreement


def chosen_cases(folder):
    if folder is None:
        return generated_cases((200, 1000), (4,))
    real = [c for c in listed_cases(folder) if 200 <= c.items <= 5000 and 3 <= c.agents <= 10]
    return real + generated_cases((200, 1000, 5000), (3, 10))


def print_summary(cases, trials):
    print_header(
        *("Solver", "Proved", "Time, geometric mean", "Times slower", "Least ratio"),
        *("Median gap if open", "Peak memory"),
    )
    for solver, own in trials.items():
        ratios = [
            t.seconds / ours.seconds for t, ours in zip(own, trials["fairposet"], strict=True)
        ]
        gaps = [trial.gap for trial in own if not trial.proved]
        print_row(
            solver,
            f"{len(own) - len(gaps)} of {len(own)}",
            duration(statistics.geometric_mean(trial.seconds for trial in own)),
            f"{statistics.geometric_mean(ratios):,.0f}",
            f"{min(ratios):,.1f}",
            f"{statistics.median(gaps):.1%}" if gaps else "",
            f"{max(trial.megabytes for trial in own):,.0f} MB",
        )
    lost = [
        f"{case.name} with {case.agents} agents, to {solver}"
        for solver, own in trials.items()
        for case, theirs, ours in zip(cases, own, trials["fairposet"], strict=True)
        if (theirs.seconds, theirs.gap) < (ours.seconds, ours.gap)
    ]
    print("\nCases lost:", "; ".join(lost) or "none")


def draw(trials, limit, path):
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import PercentFormatter

    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    first = min(trial.seconds for own in trials.values() for trial in own) / 2
    styles = [("#0072B2", "-"), ("#D55E00", "--"), ("#009E73", ":"), ("#CC79A7", "-.")]
    for (solver, own), (colour, line) in zip(trials.items(), styles, strict=False):
        times = sorted(trial.seconds for trial in own if trial.proved)
        shares = [count / len(own) for count in (*range(len(times) + 1), len(times))]
        axes.step([first, *times, limit], shares, line, where="post", color=colour, label=solver)
    axes.set(xscale="log", xlim=(first, limit), xlabel="Seconds", ylabel="Cases proved optimal")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=len(trials), frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(path)
    print(f"The plot is in {path}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("data", nargs="?", type=Path, help="the folder with expected.tsv")
    source.add_argument("--quick", action="store_true", help="six generated graphs, 2 s each")
    parser.add_argument("--time-limit", type=float, help="seconds for each solve (default: 10)")
    parser.add_argument("--plot", type=Path, default=Path("build/proved.svg"), metavar="FILE")
    peers = [solver for solver in SOLVERS if solver != "fairposet"]
    parser.add_argument("--peers", nargs="+", choices=peers, default=peers)
    arguments = parser.parse_args()
    solvers = ["fairposet", *arguments.peers]
    limit = arguments.time_limit or (2 if arguments.quick else 10)
    cases = chosen_cases(arguments.data)
    trials = {solver: [] for solver in solvers}
    fill_compile_cache()
    print("A cell gives the time to proof, or the value and the bound at the limit.")
    print_header("Case", "Items", "Agents", *solvers)
    for case in cases:
        row = [measure(solver, case, limit) for solver in solvers]
        print_row(case.name, case.items, case.agents, *(f"{t}, {t.megabytes:.0f} MB" for t in row))
        require_agreement(case, row)
        for solver, trial in zip(solvers, row, strict=True):
            trials[solver].append(trial)
    print_summary(cases, trials)
    draw(trials, limit, arguments.plot)


if __name__ == "__main__":
    main()
