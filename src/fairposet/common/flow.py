"""The largest flow from suppliers to takers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def largest_flow(
    supplies: ArrayLike, links: tuple[ArrayLike, ...], needs: ArrayLike
) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The supplier, taker and amount of each link in use. `links` has both ends of each."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    supplies, suppliers, takers, needs = (
        np.asarray(part, np.int32) for part in (supplies, *links, needs)
    )
    first_taker, source = len(supplies), len(supplies) + len(needs)
    tails: list[Any] = [np.full(first_taker, source), suppliers, np.arange(first_taker, source)]
    heads: list[Any] = [
        np.arange(first_taker),
        first_taker + takers,
        np.full(len(needs), source + 1),
    ]
    capacities = np.concatenate([supplies, supplies[suppliers], needs])
    # SciPy 1.14 takes only 32-bit indices.
    ends = np.concatenate(tails, dtype=np.int32), np.concatenate(heads, dtype=np.int32)
    network = csr_array((capacities, ends), shape=(source + 2, source + 2))
    used = maximum_flow(network, source, source + 1).flow.tocoo()
    is_link = (used.data > 0) & (used.row < first_taker)
    return used.row[is_link], used.col[is_link] - first_taker, used.data[is_link]
