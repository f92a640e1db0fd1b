"""What a record says about itself, in sentences that need no graph."""

from collections.abc import Hashable
from decimal import MAX_PREC, Context

from fairposet.common.figures import Figure
from fairposet.common.words import number, people, shown_lines
from fairposet.question.record import Record
from fairposet.report.proofs.words import why_bound_holds


def measure(record: Record) -> str:
    """The name of the figure that was minimised."""
    return "total dissatisfaction" if record.objective == "sum" else "largest dissatisfaction"


def definition(record: Record) -> str:
    neither = (
        "neither it, nor one tied with it, nor" if record.ties == "either" else "neither it nor"
    )
    misses = f"items a person misses: they get {neither} a better one."
    if record.rules.weights:
        return f"Dissatisfaction is in points, not money. It adds up the weights of the {misses}"
    return f"Dissatisfaction is the number of {misses}"


def missed(record: Record, figure: Figure) -> str:
    """A dissatisfaction with its unit, so that nobody takes it for money."""
    unit = "point" if record.rules.weights else "item"
    return f"{number(figure)} {unit}{'' if figure == 1 else 's'}"


def standing(record: Record, person: Hashable) -> str:
    """Such as 'misses 2 items'."""
    figure = record.dissatisfaction[person]
    at_most = "at most " if figure and person in record.bundles else ""
    per_share = " per share" if at_most else ""
    return f"misses {at_most}{missed(record, figure) if figure else 'nothing'}{per_share}"


def share_count(record: Record, person: Hashable) -> int:
    return len(record.bundles.get(person, ())) or 1


def rivals(record: Record) -> str:
    """What the result is compared with."""
    has_rules = record.rules.conditions() or record.unwanted == "leave"
    return "division within the rules" if has_rules else "division"


def difference(larger: Figure, smaller: Figure) -> Figure:
    """Exact, whatever precision the caller's decimal context has."""
    return Context(prec=MAX_PREC).subtract(larger, smaller)


def headline(record: Record) -> str:
    """The title that was given, or else what kind of result this is."""
    if title := " ".join(shown_lines(record.title)):
        return title
    if record.status == "infeasible":
        return "The rules cannot all be met"
    return "No division was found" if record.value is None else "The division"


def origin(record: Record) -> str:
    """What a reader must know before the division itself, if anything."""
    if record.adjusted:
        return "This division was agreed by hand."
    if record.guarantees.lottery:
        return (
            "This is a lottery: all the ways to hand out one item each are equally good, so only "
            f"the lot (seed {record.seed}) decided who gets what."
        )
    return ""


def verdict(record: Record) -> str:
    """One line on why no division is better, or how large the gap is."""
    if record.status == "infeasible":
        return "No division meets all the rules. Drop or loosen one of those that clash."
    if record.value is None:
        return "No division that meets the rules was found in time. One may exist: allow more time."
    value = missed(record, record.value) if record.rules.weights else number(record.value)
    reached = f"{measure(record)} is {value}"
    if record.status == "optimal":
        return f"Optimal: the {reached}{_reason(record)}"
    bound = record.lower_bound or 0
    if bound == record.value:
        return (
            f"Partly proved: the {reached} and cannot be lower, but it may be possible to help "
            "the people who are better off."
        )
    return (
        f"Not proved best: the {reached}, and no {rivals(record)} can go below "
        f"{number(bound)}, a gap of {number(difference(record.value, bound))}."
    )


def _reason(record: Record) -> str:
    if not record.value:
        return ", the least there can be."
    if record.objective == "leximin" and len(record.allocation) > 1:
        return (
            f", and it is proved that no {rivals(record)} does better for the worst-off or any "
            "next in turn."
        )
    return f". {why_bound_holds(record)}"


def answer(record: Record) -> str:
    """The reply to --at-most, or nothing if it was not asked."""
    if record.answer is None or record.at_most is None:
        return ""
    reply = {"yes": "Yes.", "no": "No.", "unknown": "Unknown: it was not settled in time."}
    return f"Can the {measure(record)} be at most {number(record.at_most)}? {reply[record.answer]}"


def draw(record: Record) -> str:
    """How bundles came to their owners."""
    if record.adjusted:
        return "People chose this division themselves, so no draw stands behind it."
    if len(record.allocation) == 1:
        return "There is only one person, so nothing was drawn by lot."
    if record.drawn:
        return (
            "The bundles were made without regard to names and drawn by lot among the "
            f"{people(len(record.allocation))}, with seed {record.seed}, so being listed first "
            "was no advantage. The same seed repeats the draw."
        )
    return (
        "Rules, own preferences, entitlements or an earlier division tie some bundles to their "
        f"owners. People were put in order by lot beforehand, with seed {record.seed}, so being "
        "listed first was no advantage."
    )
