"""The hard suite: many people, tight limits, weights, leximin and personal graphs, beside CP-SAT.

The two solvers take turns, so that each has the whole machine.
"""

import argparse
from collections import Counter

from benchmarks import suites
from benchmarks.cases import suite_case
from benchmarks.tables import print_header, print_row
from benchmarks.trial import fill_compile_cache, measure, require_agreement

# In a race, the peer has at least this long.
_LEAST_SECONDS = 0.5


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kinds", nargs="+", choices=suites.HARD, default=suites.HARD)
    parser.add_argument("--first-seed", type=int, default=0, metavar="S")
    parser.add_argument("--seeds", type=int, default=10, metavar="N", help="cases of each kind")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each solve")
    parser.add_argument(
        "--peer",
        choices=("race", "full", "none"),
        default="race",
        help="race: CP-SAT stops once it has had as long as fairposet needed, which is enough to "
        "tell who is ahead; full: it has the whole limit",
    )
    return parser.parse_args()


def loss(ours, peer):
    """How fairposet is behind, if it is. Its result follows its proof by the time of choosing."""
    if peer.value is not None and (ours.value is None or peer.value < ours.value):
        return "worse value"
    if peer.proved and (not ours.proved or peer.seconds < ours.seconds - ours.choosing):
        return "later proof"
    if peer.proved and peer.seconds < ours.seconds:
        return "later result"
    return ""


def main():
    arguments = parse_arguments()
    fill_compile_cache()
    limit, has_peer = arguments.time_limit, arguments.peer != "none"
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    proved, peer_proved, losses = Counter(), Counter(), []
    print_header("Case", "Agents", "Value", "fairposet", *["CP-SAT", "Lost by"] * has_peer)
    for kind in arguments.kinds:
        for seed in seeds:
            case = suite_case("hard", kind, seed)
            ours, beside = measure("fairposet", case, limit), ()
            proved[kind] += ours.proved
            if has_peer:
                race = min(limit, max(_LEAST_SECONDS, ours.seconds))
                peer = measure("CP-SAT", case, race if arguments.peer == "race" else limit)
                require_agreement(case, [ours, peer])
                peer_proved[kind] += peer.proved
                beside = peer, loss(ours, peer)
                losses += [f"{case.name} ({beside[1]})"] * bool(beside[1])
            print_row(case.name, case.agents, ours.value, ours, *beside)

    print_header("Proved by", *arguments.kinds, f"Of {len(seeds) * len(arguments.kinds)}")
    print_row("fairposet", *proved.values(), proved.total())
    if arguments.peer == "full":
        print_row("CP-SAT", *peer_proved.values(), peer_proved.total())
    if has_peer:
        print(f"\nLost to CP-SAT: {', '.join(losses) or 'none'}.")


if __name__ == "__main__":
    main()
