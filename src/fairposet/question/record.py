"""What a result states: plain data, in the user's own names and units."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, TypedDict

from fairposet.common.errors import InputError
from fairposet.common.figures import Figure
from fairposet.question.parts import Origin
from fairposet.question.question import Question, Terms
from fairposet.question.rules.table import Rules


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


Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Proof = Literal["certificate", "theorem", "search"]
Answer = Literal["yes", "no", "unknown"]

FORMAT_VERSION = 3
DEFAULT_TIME_LIMIT = 60
RECORDED_TERMS = tuple(Terms.__annotations__)
TIES, UNWANTED = ("both", "either"), ("share", "leave")

Payment = TypedDict("Payment", {"from": Hashable, "to": Hashable, "amount": Figure})
# None stands for nobody.
Move = TypedDict("Move", {"item": Hashable, "from": Hashable | None, "to": Hashable | None})


@dataclass(frozen=True)
class Guarantees:
    """What holds beside the objective. None means that it does not apply, or was not counted."""

    # No bundle has a different, better item for each item of another.
    unbeaten: bool | None = None
    rank_score_gap: Figure | None = None
    # No two people would both gain, by their own preferences, from a swap that the rules allow.
    no_swap: bool | None = None
    envy_free_up_to_one: bool | None = None
    # Between the largest and the smallest total per share, rounded up.
    total_gap: Figure | None = None
    # These two are true only if proved, among the divisions that are as good in earlier aims.
    total_gap_is_smallest: bool | None = None
    fewest_moves: bool | None = None
    # Every way to assign the items ties, so only the lot decides who gets what.
    lottery: bool | None = None
    # Nobody has a thing that they did not list while someone who did goes without.
    no_gift: bool | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Record(Terms):
    """The fields of a result. With no allocation, every bundle is empty and figures are None."""

    status: Status
    value: Figure | None
    lower_bound: Figure | None
    proof: Proof | None
    certificate: Certificate | None
    method: str
    item_count: int
    allocation: dict[Hashable, list[Hashable]]
    dissatisfaction: dict[Hashable, Figure]
    unallocated: list[Hashable]
    rules: Rules = field(default_factory=Rules)
    conflict: Rules | None = None
    answer: Answer | None = None
    # Whether bundles were drawn by lot. Rules and personal graphs can tie them to people.
    drawn: bool = True
    input: Mapping[str, Any] | None = None
    statistics: Mapping[str, Any] = field(default_factory=dict, compare=False)
    # For each person with several shares, their items as one bundle for each share.
    bundles: Mapping[Hashable, list[list[Hashable]]] = field(default_factory=dict)
    totals: Mapping[Hashable, Figure] = field(default_factory=dict)
    payments: list[Payment] = field(default_factory=list)
    # The earlier division that this one stays close to, and what changed hands since.
    kept: Mapping[Hashable, list[Hashable]] | None = None
    moved: list[Move] | None = None
    guarantees: Guarantees = Guarantees()
    # Whether people chose this allocation, and not the solver.
    adjusted: bool = False
    # A stored result keeps the version that it was written in.
    format_version: int = FORMAT_VERSION
    # The rows of a table of values that name nothing that was divided.
    left_out: list[str] = field(default_factory=list)
    # For the package only: the question if it is at hand, and the fingerprint that a file states.
    _question: Question | None = field(default=None, compare=False)
    _origin: Origin = field(default=Origin(), compare=False)
    _fingerprint: str | None = field(default=None, compare=False)
    # The method that was asked for and the time limit, which only a saved question stores.
    _effort: tuple[str, Figure | None] = field(default=("auto", DEFAULT_TIME_LIMIT), compare=False)

    @property
    def fingerprint(self) -> str | None:
        """The short code of the question. An old result has one only beside its preferences."""
        return self._fingerprint or (self._question.fingerprint if self._question else None)

    @property
    def _asked(self) -> Question:
        if self._question is None:
            raise InputError("this needs the result's graph; use Result.load(path, graph)")
        return self._question
