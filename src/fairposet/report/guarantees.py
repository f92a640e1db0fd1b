"""What holds for a division, in a sentence each. Nothing is said that the record does not prove."""

from fractions import Fraction

from fairposet.checking.assessment import assess, scaled_gap, totals_of, wanted_gifts
from fairposet.common.words import counted, item_name, number, person_name, stopped
from fairposet.question.aims import DEFAULT_WITHIN
from fairposet.question.people import proportions
from fairposet.question.record import Record
from fairposet.question.scoring import obeys, outcome, score
from fairposet.report.ledger import in_currency
from fairposet.report.subject import Subject, is_own
from fairposet.report.verdict import missed, rivals, share_count


def guarantees(subject: Subject) -> list[str]:
    """The guarantees of the division, if there is one, in the order of the aims."""
    record = subject.record
    if record.value is None:
        return []
    if len(record.allocation) == 1:
        return [_objective(record)]
    held = record.guarantees
    allowed = " that the rules allow" if record.rules.conditions() else ""
    is_pure_draw = held.lottery and record.drawn and not (record.adjusted or record.bundles)
    sentences = [
        is_pure_draw and "The lot treats everyone alike: being listed first was no advantage.",
        _objective(record),
        _first_choices(subject),
        held.fewest_moves and record.moved and "No equally good division moves fewer items.",
        _totals(record),
        held.no_swap
        and f"No two people would both gain by any swap of one item for another{allowed}.",
        held.no_gift
        and "Nobody has a thing that they did not list while someone who did goes without.",
        held.envy_free_up_to_one and _envy(record),
        held.unbeaten and "Nobody's bundle is beaten item for item by another's.",
        _rank_scores(record),
    ]
    return [sentence for sentence in sentences if isinstance(sentence, str) and sentence]


def caveat(subject: Subject) -> str:
    """What a reader might take for granted although it does not hold."""
    return " ".join(filter(None, [_swap_left(subject), _gifts_left(subject)]))


def _gifts_left(subject: Subject) -> str:
    """Which things went to people who did not list them, and what stands against the first gift."""
    if subject.record.guarantees.no_gift is not False or subject.record._question is None:
        return ""
    problem, aims = subject.problem, subject.record._question.aims()
    if not (gifts := list(wanted_gifts(problem, aims, subject.holder))):
        return ""
    (item, person), given = gifts[0], subject.owner.copy()
    holder, given[item] = subject.names(subject.holder[item]), person
    before, after = (outcome("leximin", score(problem, one)) for one in (subject.owner, given))
    reasons = {
        "break a rule": not obeys(problem, given),
        f"leave {holder} missing more": after > before,
        "be one more move": aims.home is not None and aims.home[item] == subject.holder[item],
        "widen the gap between the totals": aims.worth is not None
        and scaled_gap(aims, totals_of(problem, aims, given))
        > scaled_gap(aims, totals_of(problem, aims, subject.owner)),
    }
    why = next((f"; handing it over would {one}" for one in reasons if reasons[one]), "")
    name, lister = item_name(problem.names[item]), subject.names(person)
    first = stopped(f"{holder} gets {name}, which {lister} listed and {holder} did not{why}")
    more, them = counted(len(gifts) - 1, "more item"), "them" if gifts[2:] else "it"
    return f"{first} {more} went to someone who did not list {them}." if gifts[1:] else first


def _swap_left(subject: Subject) -> str:
    if subject.record.guarantees.no_swap is not False:
        return ""
    lead, question = "By their own preferences,", subject.record._question
    swap = question and assess(subject.problem, question.aims(), subject.owner).wanted_swap
    if not swap:
        return f"{lead} two people would both gain by a swap."
    return stopped(
        f"{lead} {person_name(swap.person)} and {person_name(swap.other)} would both gain by a "
        f"swap of {item_name(swap.gives)} for {item_name(swap.gets)}"
    )


def points_to_own(record: Record) -> bool:
    """Whether a wanted swap remains that judging each person by their own ranking would remove."""
    return record.guarantees.no_swap is False and not (is_own(record) or record.adjusted)


def own_pointer(record: Record) -> str:
    pointer = "To divide by each person's own ranking in place of the agreed order, use --own."
    return pointer if points_to_own(record) else ""


def _objective(record: Record) -> str:
    value, bound = record.value or 0, record.lower_bound or 0
    if not value:
        return f"Nobody misses anything{' that has a weight' if record.rules.weights else ''}."
    if record.objective == "sum":
        fact, who = f"Between them, people miss {missed(record, value)}", "they"
    else:
        per_share = " per share" if record.bundles else ""
        fact, who = f"Nobody misses more than {missed(record, value)}{per_share}", "the worst-off"
    if value > bound:
        return f"{fact}. That is not proved to be the least possible."
    in_turn = record.objective == "leximin" and record.status == "optimal"
    if not in_turn and record.certificate and record.certificate.arguments:
        from fairposet.checking.certificates.assignment import has_best_profile

        in_turn = has_best_profile(record)
    then = ", nor then can the next in turn" if in_turn and len(record.allocation) > 1 else ""
    return f"{fact}, and {who} cannot miss fewer in any {rivals(record)}{then}."


def _first_choices(subject: Subject) -> str:
    if not all(map(subject.choices.get, subject.record.allocation)):
        return ""
    bests = {min(places.values()) for places in subject.choices.values()}
    if (last := max(bests)).rank == 1:
        return f"Everyone gets {'a' if last.is_joint else 'their'} first choice."
    # A tie further down may be all that its owner did not choose.
    is_vague = any(best.is_joint and best.rank > 1 for best in bests)
    return "" if is_vague else f"Everyone gets one of their top {last.rank:,} choices."


def _totals(record: Record) -> str:
    gap = record.guarantees.total_gap
    if gap is None or not record.totals:
        return ""
    totals = "Per share, the totals" if record.bundles else "The totals"
    if record.entitlement:
        totals = "Scaled to the smallest entitlement, the totals"
    if not gap:
        return f"{totals} are equal."
    fact = f"{totals} differ by at most {in_currency(record)(gap)}{_beside_the_tolerance(record)}."
    if not record.guarantees.total_gap_is_smallest:
        return f"{fact} That gap is not proved smallest."
    also = " that moves as few items" if record.moved is not None else ""
    return f"{fact} It is proved that no equally good division{also} has a smaller gap."


def _beside_the_tolerance(record: Record) -> str:
    """Only where people's own preferences count is a gap within a percentage as good as none."""
    held = record.guarantees
    if held.no_swap is None and held.envy_free_up_to_one is None:
        return ""
    within = DEFAULT_WITHIN if record.within is None else record.within
    persons, totals = list(record.totals), list(map(Fraction, record.totals.values()))
    dues = proportions(record.entitlement, persons) or [share_count(record, one) for one in persons]
    per_share = [total / due for total, due in zip(totals, dues, strict=True)]
    is_within = 100 * (max(per_share) - min(per_share)) * sum(dues) <= Fraction(within) * sum(
        totals
    )
    return f", which is {'within' if is_within else 'more than'} {number(within)}% of an even share"


def _envy(record: Record) -> str:
    if max(map(len, record.allocation.values())) < 2:
        return ""
    own = "each bundle of theirs" if record.bundles else "their bundle"
    return (
        f"Nobody envies anyone beyond one item: everyone likes {own} at least as much as "
        "another's with one item taken out."
    )


def _rank_scores(record: Record) -> str:
    gap = record.guarantees.rank_score_gap
    # A wide gap promises nothing where the lot or another aim has decided.
    is_decided = record.totals or record.entitlement or record.guarantees.lottery or record.adjusted
    if gap is None or (gap > 1 and is_decided):
        return ""
    spread = f"differ by at most {gap:,}" if gap else "are equal"
    return f"The bundles' rank scores {spread} (an item scores 1, plus 1 for each item below it)."
