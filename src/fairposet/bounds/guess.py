"""What the set-aside count says about prices, which is where column generation starts."""

import numpy as np

from fairposet.native.arrays import Floats, Ints
from fairposet.reduction.core import Core


def counted_prices(core: Core, aside: Ints, limit: int) -> Floats | None:
    """An item costs the scarce weight that it covers, over what a good bundle must cover of it."""
    rows, prices = core.rows, np.zeros(core.problem.size)
    scarce = np.where(_coverers(core, aside) < core.agent_count - len(aside), rows.weight, 0)
    if (needed := int(scarce.sum()) - limit) <= 0:
        return None
    covered = np.bincount(rows.members, np.repeat(scarce, np.diff(rows.member_start)), core.size)
    prices[core.items] = np.minimum(1, covered / needed)
    prices[aside] = 1
    return prices


def _coverers(core: Core, aside: Ints) -> Ints:
    outside = ~np.isin(core.items, aside)[core.rows.members]
    return np.add.reduceat(outside, core.rows.member_start[:-1], dtype=np.int32)
