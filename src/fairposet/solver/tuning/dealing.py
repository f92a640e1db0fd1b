"""How hard to look for an allocation within the rules, and for a smaller set that clash."""

from dataclasses import dataclass


@dataclass
class DealingSettings:
    # In rules looked at, after the first clash is found: about a second.
    clash_work: int = 600_000
    # What judging a set of rules costs beside its size.
    clash_call_work: int = 60
    # For the branch and bound that fills minimums with linked items.
    steps_before_cp_sat: int = 30_000


settings = DealingSettings()
