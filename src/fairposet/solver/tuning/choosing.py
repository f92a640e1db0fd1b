"""How hard to look among the optimal divisions. A step tries every subset of a few moves."""

from dataclasses import dataclass


@dataclass
class ChoosingSettings:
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
    moves_per_step: int = 10
    moves_per_shake: int = 5
    # The shares of steps among three seats, and of samples that lean to promising kits.
    trios: float = 0.35
    leaning: float = 0.8
    # Steps for each aim.
    even_steps: int = 40
    even_steps_per_seat: int = 10
    value_steps: int = 400
    own_steps: int = 380
    # Up to this many items, a first run should feel instant. Beyond, those two are multiplied.
    few_items: int = 64
    longer_search: int = 3
    # In the blend of scores and swaps: how sharply a low score counts, and the price of a swap.
    wish_squarings: int = 3
    swap_price: float = 1.0
    # Turns at swaps alone while one is left, all but the first from afar.
    swap_escapes: int = 4
    keep_steps: int = 150
    # Steps without a gain before the search is shaken, beside two for each seat.
    patience: int = 5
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
    # Annealing for few moves: items times seats from and up to which it runs, its tries for each,
    # and the most rows that it looks at.
    least_mending_cells: int = 500
    mending_cells: int = 1_000_000
    mending_sweeps: int = 1_500
    most_mending_work: int = 600_000_000
    # Levels of the order that it sees from the start, beside one for each seat.
    mending_depth: int = 6
    # Its temperature, and the price of a missed item, both in moves.
    hottest: float = 0.3
    coldest: float = 0.1
    least_penalty: float = 0.3
    most_penalty: float = 3.0
    # After this share of the sweeps, each adds to the bounty on a flaw, and lets all bounties fade.
    unweighted_share: float = 0.4
    bounty_step: float = 0.4
    bounty_retention: float = 0.98


settings = ChoosingSettings()
