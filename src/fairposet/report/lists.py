"""What people got from their own lists: how many got which choice, and why not the first."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping

import numpy as np

from fairposet.common.words import (
    item_name,
    joined,
    ordinal,
    person_list,
    person_name,
    stopped,
    with_rest,
)
from fairposet.question.record import Record
from fairposet.report.subject import Place, Subject, is_own

_NAMED = 3
# Up to this many people, a tally says no more than the names do.
_FEW_PEOPLE = 8
_COUNTED_PLACES = 6


def choice_list(places: Mapping[Hashable, Place], most: int) -> str:
    """Such as '1st, 4th and joint 6th choices'."""
    named = list(Counter(places.values()).items())[:most]
    texts = [f"{place} ({count:,} items)" if count > 1 else str(place) for place, count in named]
    left_out = len(places) - sum(count for _, count in named)
    rest = f", and {left_out:,} more" if left_out else ""
    return f"{joined(texts)} choice{'s' if len(places) > 1 else ''}{rest}"


def tally(subject: Subject) -> list[tuple[str, int]]:
    """How many people have each place as their best. Empty for few, or unless all gave a list."""
    record, choices = subject.record, subject.choices
    if record.value is None or not _FEW_PEOPLE < len(choices) == len(record.allocation):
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
    places = {str(item): count for item, count in record.places.items() if count > 1}
    sizes = list(map(len, record.allocation.values()))
    if not (places or (len(sizes) > _FEW_PEOPLE and max(sizes) < 2 and is_own(record))):
        return []
    holders = defaultdict[str, list[Hashable]](list)
    for person, items in record.allocation.items():
        for item in items:
            holders[str(item)].append(person)
    lines = []
    for item in sorted(holders, key=str.casefold)[: most * _NAMED]:
        names, room = holders[item], places.get(item, 1)
        taken = f" ({len(names):,} of {room:,} places)" if room > 1 else ""
        lines.append(f"{item_name(item)}{taken}: {person_list(names, most)}")
    return with_rest(lines, len(holders))


def why_not_first(subject: Subject, agent: int, person: Hashable) -> str:
    """Who has a lost first choice, and what an exchange would have meant for them."""
    choices = subject.choices
    if person not in choices or not (wishes := subject.wishes(person)):
        return ""
    if any(place.rank == 1 for place in choices[person].values()):
        return ""
    problem, first = subject.problem, next(iter(wishes))
    names, rules = problem.names, problem.constraints
    holders, places = subject.holders(first), problem.stock.places_of(names.find(first))
    lead = f"{'A' if wishes[first].is_joint else 'The'} first choice, {item_name(first)},"
    went = f"{lead} went to {subject.names(*holders) if holders else 'nobody'}"
    if np.isin(rules.forbid[rules.forbid[:, 0] == agent, 1], places).sum() == len(places):
        return f"{went}, as a rule keeps it from {person_name(person)}."
    free = [problem.people[one] for one in holders if one not in rules.promised_to[places]]
    if holders and not free:
        return f"{went}, as promised."
    if not (rivals := [rival for rival in free if rival in choices]):
        return stopped(went)
    if not (bundle := subject.best_first(person)):
        who = "one of whom" if holders[1:] else "who"
        return f"{went}, {who} would otherwise have gone without it."
    offer = names[names.find(bundle[0])]
    # The one who would lose least.
    rival = min(rivals, key=lambda one: subject.wishes(one).get(offer, Place(len(names) + 1, True)))
    place, exchange = subject.wishes(rival).get(offer), f"in an exchange for {item_name(offer)}"
    fate = f"their {place} choice" if place else "something not on their list"
    if holders[1:]:
        return f"{went}; {exchange}, {person_name(rival)} would have had {fate}."
    return f"{went}, who {exchange} would have had {fate}."
