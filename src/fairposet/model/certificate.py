"""A certificate as a result states it: plain data, in the user's own names and units."""

from collections.abc import Hashable
from dataclasses import dataclass

from fairposet.figures import Figure


@dataclass(frozen=True)
class Certificate:
    """Items whose setting aside shows that the value is at least `bound`.

    For leximin, `ranks[j]` is the set that bounds the agent in place j + 2, given the places
    before it. It stops at the first place that no set settles.
    """

    set_aside: tuple[Hashable, ...]
    bound: Figure
    ranks: tuple[tuple[Hashable, ...], ...] = ()
