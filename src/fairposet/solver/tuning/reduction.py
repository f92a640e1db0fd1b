"""What the core takes in, how widely the one-pass steps look, and when a special case is tried."""

from dataclasses import dataclass


@dataclass
class Settings:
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
    # For one item, the greedy and the waste pass compare the claims of this many agents at most.
    greedy_window: int = 1024
    waste_window: int = 256
    # In the greedy, a row's worth halves with each member that it can spare, this often at most.
    most_halvings: int = 12
    # From this many agents on, the greedy tries packing, this often at most, if its excess over
    # the goal is within this share of the core's weight.
    packing_agents: int = 32
    packing_attempts: int = 3
    packing_excess: float = 0.04
    # In packing, agents are served in turn while their excess is above this share of the mean.
    packing: float = 0.5
    # Under a time limit the greedy stops this much early for each item and agent, and for each
    # member, but at most by this share of the limit.
    wrap_up_seconds_per_cell: float = 0.6e-9
    wrap_up_seconds_per_member: float = 6e-8
    wrap_up_share: float = 0.65
    # It then deals the rest in haste, for at most this many slices of work.
    hasty_slices: int = 20
    # The words of bit sets that the waste pass may keep. Past it, it walks up from each item.
    waste_words: int = 30_000_000
    # `auto` tries an exponential method of the paper up to this estimate, counted and not timed.
    affordable_seconds: float = 1
    # Past these sizes, recognising a special case costs more than it is likely to save.
    quick_rows: int = 200
    affordable_rows: int = 2000
    affordable_items: int = 100_000
    affordable_hasse_steps: int = 10_000_000


settings = Settings()
