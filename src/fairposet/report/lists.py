"""What people got from their own lists: how many got which choice, and why not the first."""

from collections import Counter, defaultdict
from collections.abc import Hashable

import numpy as np

from fairposet.common.words import item_name, joined, ordinal, person_name, stopped, with_rest
from fairposet.question.record import Record
from fairposet.report.subject import Choices, Place, Subject, best_first, is_own

_NAMED = 3
# Up to this many people, a tally says no more than the names do.
_FEW_PEOPLE = 8
_COUNTED_PLACES = 6
UNLISTED = "not on your list"


def tally(record: Record, choices: Choices) -> list[tuple[str, int]]:
    """How many people have each place as their best. Empty for few, or unless all gave a list."""
    if not _FEW_PEOPLE < len(choices) == len(record.allocation):
        return []
    bests = Counter(min(places.values()).rank for places in choices.values() if places)
    last = min(max(bests, default=0), _COUNTED_PLACES)
    empty = sum(not items for items in record.allocation.values())
    rest = {
        "A later choice": sum(count for rank, count in bests.items() if rank > last),
        "Not on their list": len(choices) - bests.total() - empty,
        "Nothing": empty,
    }
    counts = [(f"{ordinal(rank)} choice", bests[rank]) for rank in range(1, last + 1)]
    return counts + [(label, count) for label, count in rest.items() if count]


def by_thing(record: Record, most: int) -> list[str]:
    """Each thing with its people, where things have places or many people get one each."""
    is_one_each = (
        len(record.allocation) > _FEW_PEOPLE and max(map(len, record.allocation.values())) < 2
    )
    if not (max(record.places.values(), default=1) > 1 or (is_one_each and is_own(record))):
        return []
    holders, places = (
        defaultdict[str, list[str]](list),
        {str(k): n for k, n in record.places.items()},
    )
    for person, items in record.allocation.items():
        for item in items:
            holders[str(item)].append(person_name(person))
    lines = []
    for item in sorted(holders, key=str.casefold)[: most * _NAMED]:
        names, room = holders[item], places.get(item, 1)
        taken = f" ({len(names):,} of {room:,} places)" if room > 1 else ""
        lines.append(f"{item_name(item)}{taken}: {joined(names[:most], len(names))}")
    return with_rest(lines, len(holders))


def why_not_first(subject: Subject, agent: int) -> str:
    """Who has a lost first choice, and what an exchange would have meant for them."""
    problem, choices = subject.problem, subject.choices
    person, rules = problem.people[agent], problem.constraints
    if person not in choices or not (wishes := subject.wishes(person)):
        return ""
    first, best = next(iter(wishes)), next(iter(choices[person]), None)
    if best is not None and choices[person][best].rank == 1:
        return ""
    holders, places = subject.holders(first), problem.stock.places_of(problem.names.find(first))
    lead = f"{'A' if wishes[first].is_joint else 'The'} first choice, {item_name(first)},"
    went = f"{lead} went to {subject.holder_names(holders) if holders else 'nobody'}"
    if np.isin(rules.forbid[rules.forbid[:, 0] == agent, 1], places).sum() == len(places):
        return f"{went}, as a rule keeps it from {person_name(person)}."
    free = [problem.people[one] for one in holders if one not in rules.promised_to[places]]
    if not free:
        return f"{went}, as promised." if holders else f"{went}."
    if not (rivals := [rival for rival in free if rival in choices]):
        return stopped(went)
    offer = next(iter(best_first(subject.record, person, choices)), None)
    names = problem.names

    def instead(rival: Hashable) -> Place | None:
        return None if offer is None else subject.wishes(rival).get(names[names.find(offer)])

    # The one who would lose least.
    rival = min(rivals, key=lambda one: instead(one) or Place(len(names) + 1, False))
    who = person_name(rival)
    if offer is None:
        return (
            f"{went}, {'one of whom' if holders[1:] else 'who'} would otherwise have gone without "
            "it."
        )
    fate = f"their {place} choice" if (place := instead(rival)) else "something not on their list"
    if holders[1:]:
        return f"{went}; in an exchange for {item_name(offer)}, {who} would have had {fate}."
    return f"{went}, who in an exchange for {item_name(offer)} would have had {fate}."
