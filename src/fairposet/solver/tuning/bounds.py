"""How hard to look for certificates. Work is in the search's steps, some 300 million a second."""

from dataclasses import dataclass


@dataclass
class BoundSettings:
    # For finding the best items to hold alone, which checking then takes again.
    matching_work: int = 500_000_000
    # Items times kinds of seat past which prices are not tried.
    most_price_cells: int = 4_000_000
    # The linear program has a row for each item that some bundle uses, and a dense inverse.
    most_rows: int = 700
    # For one search that looks for a better bundle, and need not prove that there is none.
    glance_work: int = 20_000
    # For the swaps around one known bundle, and how many bundles have a turn in each round.
    swap_work: int = 30_000
    swap_starts: int = 8
    # How much longer the searches are before an exact one.
    second_look: int = 8
    # The share of the best prices so far in those at which bundles are looked for.
    smoothing: float = 0.8
    # How far those best prices move toward the duals in a round that does not beat them.
    drift: float = 0.02
    # Up to this many columns, the LP is solved to the end, as that gives the fewest prices.
    plain_columns: int = 200
    # With no rules, prices are not tried if the count finds more scarce items than this.
    most_scarce_items: int = 250
    # How many bundles from earlier programs a new one starts with.
    recalled_bundles: int = 400
    # For the first attempt at each limit. It doubles whenever an attempt runs out.
    attempt_work: int = 400_000_000
    # Bundles are filled up to a minimum only in problems of up to this many items.
    most_filled_items: int = 200
    # Bids are tried from the first size on, and from the second before prices.
    bids_above: int = 100
    bids_first_above: int = 1000
    # Bids converge slowly but surely, so there they get this many times the allowance.
    bids_priority: int = 8
    most_bid_cells: int = 8_000_000
    # How many coverers the relaxation lists in all, and for how many steps it waits for a gain.
    relaxation_entries: int = 3_000_000
    relaxation_patience: int = 200
    most_branching_items: int = 700
    # A dive keeps this many choices at each step, and gives up after this many dead ends.
    dive_choices: int = 3
    dive_failures: int = 12
    most_cases: int = 1000
    # Up to this many items prices come before cliques, as they are easier to follow.
    cliques_first_above: int = 40
    # Items that are joined to enough others to be in a clique, past which none is looked for.
    most_clique_items: int = 30_000
    most_clique_members: int = 500_000
    # A clique has at most this many items, and takes at most this much work to check.
    most_fractional_items: int = 100
    most_fractional_pairs: int = 1_000_000
    fractional_check_work: int = 100_000_000
    # How many sets to put aside are tried with cliques and crowds.
    clique_sets: int = 3
    # Leximin's later places get arguments only up to this many seats, as each lists those before.
    most_argued_places: int = 1000
    # Nodes of the search for the largest clique around one item.
    clique_nodes: int = 300
    # The effort on a certificate for a question that was settled without one.
    afterwards_work: int = 300_000_000
    afterwards_items: int = 500
    # On larger problems only cliques are tried then, up to this size.
    afterwards_clique_items: int = 5000
    # How long `check` looks for a division that refutes a claim with no certificate.
    challenge_seconds: float = 2.0


settings = BoundSettings()
