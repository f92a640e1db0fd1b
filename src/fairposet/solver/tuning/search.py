"""How the general method shares out its work, and how the local searches steer.

Work is counted in table cells touched. One thread does 100 to 300 million in a second.
"""

from dataclasses import dataclass


@dataclass
class SearchSettings:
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

    # The portfolio. Cells are items times agents.
    most_cells: int = 12_000_000
    # With personal graphs, rows may at first have this many more members than twice the agents.
    row_margin: int = 10
    few_cells: int = 30_000
    few_agents: int = 10
    first_work_per_cell: int = 20
    least_work_alone: int = 2_000_000
    longest_round: int = 25_000_000
    # The number of searches doubles after this much work, as far as memory allows.
    doubling_after: tuple[int, ...] = (3_000_000_000, 8_000_000_000, 30_000_000_000)
    # Below this much work, a round is over before a thread has started.
    worth_a_thread: int = 300_000
    team_size: int = 32
    team_work_per_member: int = 30

    # The searches in turn where anyone may hold anything; the same with weights, or with many
    # agents and cells; and under rules.
    kinds: tuple[str, ...] = ("breakout", "colouring", "breakout", "breakout")
    kinds_with_weights: tuple[str, ...] = ("breakout", "annealing", "breakout", "colouring")
    kinds_when_large: tuple[str, ...] = ("colouring", "breakout", "colouring", "annealing")
    kinds_under_rules: tuple[str, ...] = ("breakout", "annealing")

    # Colouring. Coolings take these in turn: the step of a penalty in typical weights, the
    # retention at the start and at the end, and how many of 100 steps may gain nothing. The first
    # suits rows that can all be mended, and is the only one on a core with many members.
    coolings: tuple[tuple[float, float, float, int], ...] = (
        (1, 4, 2, 100),
        (0.5, 6, 0.8, 40),
        (0.5, 12, 0.8, 100),
    )
    many_members: int = 100_000
    # The first one's work for each member, and how much longer the next and the longest are.
    first_cooling: int = 40
    cooling_growth: float = 1.5
    longest_cooling: float = 200
    # Its steps are quicker than the others', so it takes more, and threads end a round together.
    colouring_pace: float = 1.5
    colouring_tenure: int = 6
    # Breakout's work after a promising cooling, as a share of that cooling's.
    polish_share: float = 0.3

    # Breakout. How long it keeps its penalties: briefly suits sparse orders with many agents, and
    # long suits dense ones. A worker takes the next after each descent by exchanges.
    retentions: tuple[float, ...] = (7, 2, 7, 2, 30)
    penalty_step: float = 1.0
    retained: float = 0.7
    # Out of 100 steps, how many help an agent, and how many may shift a violation to another agent.
    agent_steps: int = 40
    sideways_steps: int = 12
    sampled_items: int = 32
    # Agents get fewer steps once violated rows outnumber them by more than this.
    rows_per_agent: int = 8
    # With this many violated rows, the search takes them in bursts of neighbours.
    many_violations: int = 2000
    burst: int = 16
    # The most steps for which an item stays put after a move that helped a row, or an agent.
    row_tenure: int = 5
    agent_tenure: int = 28
    # Multipliers on each unit of weight by which an agent is above its goal.
    base_multiplier: float = 0.3
    multiplier_step: float = 0.2
    # One worker in four cares more for the balance: its multipliers are this many times larger.
    insistence: float = 2.2
    insistent_tenure: int = 100

    # Exchanges. Breakout's work between descents, as a multiple of theirs.
    breakout_share: float = 4
    # With no weights, breakout balances well by itself, and has this many times as long.
    unweighted_delay: int = 10
    # Tries in a row that do not help, for each agent, after which a descent ends.
    patience: int = 4
    descent_work: int = 1_000_000
    descent_work_per_member: int = 10
    # How many chains are placed exactly.
    exact_chains: int = 16

    # Annealing, in typical weights. Coolings take their starting temperatures in turn.
    starting_temperatures: tuple[float, ...] = (0.25, 0.6, 0.15, 1.5)
    # For a suggested start or a large core, where a hot cooling would lose more than it finds.
    mild_temperatures: tuple[float, ...] = (0.15, 0.3)
    final_temperature: float = 0.06
    # How much more a unit counts for each unit by which its agent is above the mean. Figures
    # beyond `steep_below` typical weights get proportionally less.
    curvatures: tuple[float, ...] = (0.1, 0.3, 0.03)
    steep_below: int = 200
    # Where weights differ, the gap to the bound may be far below a typical one. The end of a
    # cooling and the curvature are then measured in this share of the gap.
    gap_share: float = 0.1
    # Out of 100 tries, how many swap two items that cover a row in common.
    swap_share: int = 20


settings = SearchSettings()
