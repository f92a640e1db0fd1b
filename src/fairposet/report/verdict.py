"""What a record says about itself, in sentences that need no graph."""

from collections.abc import Hashable
from decimal import MAX_PREC, Context

from fairposet.figures import Figure
from fairposet.model.record import Record
from fairposet.rules.table import Rules
from fairposet.text.words import item_list, number, people

_NAMED_SET_ASIDE = 3


def measure(record: Record) -> str:
    """The name of the figure that was minimised."""
    return "total dissatisfaction" if record.objective == "sum" else "largest dissatisfaction"


def definition(record: Record) -> str:
    what = "the weight of the items" if record.rules.weights else "the number of items"
    return f"Dissatisfaction is {what} a person misses: they get neither it nor a better one."


def rivals(record: Record) -> str:
    """What the result is compared with."""
    return "division within the rules" if record.rules.as_flags() else "division"


def difference(larger: Figure, smaller: Figure) -> Figure:
    """Exact, whatever precision the caller's decimal context has."""
    return Context(prec=MAX_PREC).subtract(larger, smaller)


def worst_off(record: Record, most: int) -> list[Hashable]:
    """The `most` people with the largest dissatisfaction, in the order they were given."""
    figures = record.dissatisfaction
    chosen = set(sorted(record.allocation, key=lambda agent: -figures.get(agent, 0))[:most])
    return [agent for agent in record.allocation if agent in chosen]


def headline(record: Record) -> str:
    return {
        "optimal": f"No {rivals(record)} is fairer than this one",
        "feasible": "The fairest division found so far",
        "infeasible": "The rules cannot all be met",
        "unknown": "No division was found in time",
    }[record.status]


def verdict(record: Record) -> str:
    """One line on why no division is better, or how large the gap is."""
    if record.status == "infeasible":
        return "No division meets all the rules. Drop or loosen one of those that clash."
    if record.value is None:
        return "No division that meets the rules was found in time. One may exist: allow more time."
    reached = f"{measure(record)} is {number(record.value)}"
    if record.status == "optimal":
        return f"Optimal: the {reached}{_reason(record)}."
    bound = record.lower_bound or 0
    if bound == record.value:
        return (
            f"Partly proved: the {reached} and cannot be lower, but it may be possible to help "
            "the people who are better off."
        )
    return (
        f"Not proved fairest: the {reached}, and no {rivals(record)} can go below "
        f"{number(bound)}, a gap of {number(difference(record.value, bound))}."
    )


def _reason(record: Record) -> str:
    if not record.value:
        return ", the least there can be"
    division = f"no {rivals(record)}"
    if record.objective == "leximin" and len(record.allocation) > 1:
        return (
            f", and it is proved that {division} does better for the worst-off or any next in turn"
        )
    if record.proof == "theorem":
        return f", and a theorem ({record.method}) proves that {division} does better"
    if record.proof == "search" or record.certificate is None:
        return f", and a search proved that {division} does better"
    aside = record.certificate.set_aside
    if not aside:
        return (
            f". Proof: the best items are too few for {people(len(record.allocation))} to do better"
        )
    without = len(record.allocation) - len(aside)
    who = "they" if without == 1 else "one of them"
    names = item_list(aside, _NAMED_SET_ASIDE)
    return f". Proof: {people(without)} must go without {names}, and {who} must miss that much"


def answer(record: Record) -> str:
    """The reply to --at-most, or nothing if it was not asked."""
    if record.answer is None or record.at_most is None:
        return ""
    reply = {"yes": "Yes.", "no": "No.", "unknown": "Unknown: it was not settled in time."}
    return f"Can the {measure(record)} be at most {number(record.at_most)}? {reply[record.answer]}"


def draw(record: Record) -> str:
    """How bundles came to their owners."""
    if len(record.allocation) == 1:
        return "There is only one person, so nothing was drawn by lot."
    if record.drawn:
        return (
            "The bundles were made without regard to names and drawn by lot among the "
            f"{people(len(record.allocation))}, with seed {record.seed}, so being listed first "
            "was no advantage. The same seed repeats the draw."
        )
    return (
        "Rules or personal preferences tie some bundles to their owners. Lots were drawn, with "
        f"seed {record.seed}, only among people who could trade places, if there were any."
    )


def rule_sentences(rules: Rules, most: int) -> list[str]:
    """The first `most` conditions in words, in the order of `Rules.as_flags`."""
    return [rule.sentence() for rule in rules.conditions()[:most]]
