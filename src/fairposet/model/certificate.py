"""A certificate as a result states it: plain data, in the user's own names and units."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import ClassVar

from fairposet.figures import Figure


@dataclass(frozen=True, kw_only=True)
class Argument:
    """A reason why the value is at least `bound`. Each kind adds its own fields.

    For leximin it is about the place after `earlier`, and holds for the allocations whose first
    places are no worse than those figures.
    """

    kind: ClassVar[str]

    bound: Figure
    earlier: tuple[Figure, ...] = ()


@dataclass(frozen=True)
class Certificate:
    """Items whose setting aside shows that the value is at least `bound`.

    For leximin, `ranks[j]` is the set that bounds the agent in place j + 2, given the places
    before it. It stops at the first place that no set settles. `arguments` prove what this count
    does not. With a graph for each person there is no such count, and `bound` is 0.
    """

    set_aside: tuple[Hashable, ...]
    bound: Figure
    ranks: tuple[tuple[Hashable, ...], ...] = ()
    arguments: tuple[Argument, ...] = ()
