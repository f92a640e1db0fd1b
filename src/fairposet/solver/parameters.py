"""What a run is given beside its question. None of it changes what is asked or what is proved.

The constants trade time for quality. Those that no test or benchmark varies may stand beside
their use.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from fairposet.common.figures import Figure, as_figure, whole_number
from fairposet.common.notices import option
from fairposet.native.processes import available_cores
from fairposet.question.record import DEFAULT_TIME_LIMIT


class SearchSettings(NamedTuple):
    """How the general method shares out its work.

    Work is counted in table cells touched. One thread does 100 to 300 million in a second.
    """

    # The stages. The first is about a second, and every other one doubles.
    glance_work: int = 20_000
    opening_work: int = 2_000_000
    stage_work: int = 300_000_000
    # For the first stage: CP-SAT's deterministic time, and the row members times agents that it may
    # be given. On larger or denser cores it rarely helps, and would take a thread from the search.
    cp_sat_effort: float = 0.3
    cp_sat_model_size: int = 20_000
    # Both are this many times larger with weights, and for the later places of leximin.
    cp_sat_favour: int = 4
    # Beyond this size of model, the search beside it gets more than a stage's work.
    cp_sat_slow_size: int = 90_000
    cp_sat_effort_alone: float = 5.0
    # The work on certificates, as a share of the searches'.
    proof_share: float = 2.0
    # The same once the searches have done this much since the bound last rose.
    proof_patience: int = 400_000_000
    fruitless_proof_share: float = 0.5
    # The same under tight limits or personal graphs, where prices also find the best allocations.
    priced_proof_share: float = 3.5
    # On cores of more items than this, the bounds soon stop rising and the searches do not.
    large_core: int = 4000
    large_proof_share: float = 1.0
    exhaustive_work: int = 5_000_000
    # Certificates come before the opening on cores of up to this size, if the bound is weak.
    early_price_items: int = 64
    early_price_work: int = 10_000_000

    # The portfolio. Past this many items times agents, it splits the agents into teams.
    most_cells: int = 12_000_000
    # With personal graphs, rows may at first have this many more members than twice the agents.
    row_margin: int = 10
    least_work_alone: int = 2_000_000
    # The number of searches doubles after this much work, as far as memory allows.
    doubling_after: tuple[int, ...] = (3_000_000_000, 8_000_000_000, 30_000_000_000)
    # Below this much work, a round is over before a thread has started.
    worth_a_thread: int = 300_000
    # The searches in turn where anyone may hold anything; the same with weights, or with many
    # agents and cells; and under rules.
    kinds: tuple[str, ...] = ("breakout", "colouring", "breakout", "breakout")
    kinds_with_weights: tuple[str, ...] = ("breakout", "exchanges", "annealing", "exchanges")
    kinds_when_large: tuple[str, ...] = ("colouring", "breakout", "colouring", "annealing")
    kinds_under_rules: tuple[str, ...] = ("breakout", "annealing")
    # The most work of a descent by exchanges, as if the rows had 100,000 more members.
    descent_work_per_member: int = 10


class BoundSettings(NamedTuple):
    """How hard to look for certificates. Work is in the search's steps."""

    # For finding the best items to hold alone, which checking then takes again.
    matching_work: int = 500_000_000
    # Items times kinds of seat past which prices, and bids, are not tried.
    most_price_cells: int = 4_000_000
    most_bid_cells: int = 8_000_000
    # For one search that looks for a better bundle, and need not prove that there is none.
    glance_work: int = 20_000
    most_cases: int = 1000
    # The items of a connected part past which no clique, or no fractional one, is sought in it.
    most_clique_items: int = 30_000
    most_fractional_items: int = 100
    # Leximin's later places get arguments only up to this many seats, as each lists those before.
    most_argued_places: int = 1000
    # The effort on a certificate for a question that was settled without one.
    afterwards_work: int = 300_000_000
    # On larger problems none is sought then.
    afterwards_clique_items: int = 5000


class ChoosingSettings(NamedTuple):
    """How hard to look among the optimal divisions. A step tries every exchange of two parcels."""

    # What a solver that runs to the time limit must leave of it.
    share_of_time: float = 0.1
    most_seconds: float = 2.0
    # Up to this many items, every aim is met exactly.
    exact_items: int = 8
    # With values, own preferences or an earlier division: up to this many, if the work allows.
    most_exact_items: int = 12
    exact_table_work: int = 250_000
    exact_branches: int = 30_000
    # Against the worst cases of up to `exact_items`.
    most_exact_branches: int = 3_000_000
    # The most kits and seats in a step. Its larger parcels: how many, and of how many kits at most.
    step_kits: int = 64
    step_seats: int = 6
    parcels: tuple[int, int] = (12, 2)
    money_parcels: tuple[int, int] = (60, 4)
    # The turns for which a kit may not return, at least and at most.
    tenures: tuple[int, int] = (1, 6)
    # Steps without a gain after which one ignores the earlier aims.
    climbs_per_leap: int = 4
    # Few exchanges keep the totals, so this many samples are tried before one spoils them.
    money_looks: int = 6
    # Steps without a gain that end the search for an aim, and the most steps for one.
    even_patience: int = 16
    value_patience: int = 100
    own_patience: int = 30
    keep_patience: int = 30
    polish_patience: int = 2
    most_steps: int = 400
    # Up to this many items, a first run should feel instant.
    few_items: int = 64
    # In the blend of scores and swaps: how sharply a low score counts, and the price of a swap.
    wish_squarings: int = 5
    swap_price: float = 1.0
    # Candidates of a step that are tried against an aim that is costly to count.
    costly_trials: int = 12
    # Items times seats up to which own preferences are searched, and times seats again for envy.
    own_search_cells: int = 4_000
    envy_cells: int = 40_000
    # The portfolio's work on leximin: the first turn, and how often it doubles short of the bound.
    first_leximin_work: int = 35_000
    leximin_doublings: int = 5
    # With more seats, turns grow to this much for each item times the seats cubed, up to a limit.
    few_leximin_seats: int = 12
    crowded_leximin_work: int = 24
    most_leximin_work: int = 60_000_000
    # The limit is divided by the number of times that there are this many seats.
    many_leximin_seats: int = 40
    # A larger core is left as the solver found it.
    most_leximin_items: int = 30_000
    # CP-SAT's deterministic time for the fewest moves, and the most literals that it is given.
    keep_effort: float = 1.5
    keep_literals: int = 2_500
    # Annealing for few moves: items times seats from and up to which it runs, and its work for
    # each and in all.
    least_mending_cells: int = 500
    mending_cells: int = 1_000_000
    mending_work_per_cell: int = 10_000
    most_mending_work: int = 300_000_000
    # Levels of the order that it sees from the start, beside one for each seat.
    mending_depth: int = 6
    # The price of a move in typical weights, and the temperature in moves, at its start and end.
    move_prices: tuple[float, float] = (1.5, 0.3)
    mending_heat: tuple[float, float] = (0.4, 0.15)
    # The portfolio's work as a multiple of the annealing's, and the price of a move after it.
    finishing_share: int = 20
    return_price: float = 0.1


class ReductionSettings(NamedTuple):
    """What the core takes in, and when the greedy packs."""

    # The members of all rows together, beyond which rows are left out or cut.
    member_budget: int = 30_000_000
    # An item with this many more predecessors than twice the agents is rarely missed.
    crowd_margin: int = 6
    # While the rows cannot have more members than this, each item has a row of its own.
    unshared_members: int = 500_000
    # Beyond that, twins share rows that are longer than this, and than this many times the agents.
    unshared_length: int = 64
    unshared_per_agent: int = 2
    # Each widening spreads a class of twins over this many times as many rows.
    sharing_step: int = 8
    # From this many agents on, the greedy tries packing, if its excess over the goal is within this
    # share of the core's weight.
    packing_agents: int = 32
    packing_excess: float = 0.04


class Tuning(NamedTuple):
    search: SearchSettings = SearchSettings()
    bounds: BoundSettings = BoundSettings()
    choosing: ChoosingSettings = ChoosingSettings()
    reduction: ReductionSettings = ReductionSettings()

    def varied(self, changes: Mapping[str, Any]) -> "Tuning":
        """A copy with other constants, each named as in `search.opening_work`."""
        areas = self._asdict()
        for name, value in changes.items():
            area, _, constant = name.partition(".")
            areas[area] = areas[area]._replace(**{constant: value})
        return Tuning(**areas)


TUNING = Tuning()


@dataclass(frozen=True)
class Parameters:
    method: str = "auto"
    # In seconds. None is no limit.
    time_limit: Figure | None = DEFAULT_TIME_LIMIT
    threads: int = 1
    tuning: Tuning = TUNING

    @property
    def seconds(self) -> float:
        return math.inf if self.time_limit is None else float(self.time_limit)


def checked_parameters(
    method: str = "auto", time_limit: object = DEFAULT_TIME_LIMIT, threads: object = None
) -> Parameters:
    """Parameters from what a user gave. By default a run has all cores."""
    return Parameters(
        method,
        None if time_limit in (None, math.inf) else as_figure(time_limit, option("time_limit")),
        available_cores() if threads is None else whole_number(threads, option("threads"), 1),
        TUNING,
    )
