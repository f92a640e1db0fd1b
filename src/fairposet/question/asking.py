"""Joining parts into a question, and saying what does not fit. Every front end asks here."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice
from numbers import Integral
from typing import Any, NamedTuple

from fairposet.common.errors import InputError, is_collection, nearest_hint
from fairposet.common.figures import Amounts, Figure, as_figure, exact_amounts, whole_number
from fairposet.common.notices import Notice, listing, option, quoted
from fairposet.question.matching import Keys, Matcher, likely_slip, loose_keys
from fairposet.question.orders.editing import has_ties
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.orders.names import Names
from fairposet.question.parts import Origin, Parts, Preferences
from fairposet.question.people import Agents, as_entitlement, name_agents
from fairposet.question.problem import OBJECTIVES
from fairposet.question.question import Question
from fairposet.question.record import RECORDED_TERMS, TIES, UNWANTED, Record
from fairposet.question.rules.table import make_rules

_NAMED = 5
Bundles = Mapping[Hashable, list[Hashable]]


class Asked(NamedTuple):
    question: Question
    origin: Origin


def ask(
    parts: Parts,
    agents: Agents = None,
    *,
    objective: str = "max",
    values: Any = None,
    weights: Any = None,
    places: Any = None,
    ties: str | None = None,
    entitlement: Any = None,
    advance: Any = None,
    unwanted: str = "share",
    within: object = None,
    keep: object = None,
    minimal: object = False,
    at_most: object = None,
    seed: object = 0,
    title: object = "",
    note: object = "",
    show_lists: object = False,
    **rules: Any,
) -> Asked:
    """The question that `solve`'s arguments put, with each name in its one spelling.

    Without `agents`, those who ranked take part, each by their own preferences.
    """
    if objective not in OBJECTIVES:
        raise InputError(f"there is no objective {quoted(objective)}; use max, sum or leximin")
    if agents is None and parts.preferences.own:
        parts = parts.by_own()
    preferences, origin = parts.preferences, parts.origin
    people = _people_of(preferences, agents)
    lists, names = _lists_of(preferences, people), preferences.names
    if values is None:
        values, left_out = parts.values, origin.left_out
    else:
        left_out = getattr(values, "left_out", ())
    said = [notice for part in (values, weights, keep) for notice in getattr(part, "notices", ())]
    roster = Matcher(people, "person")
    places = _by_name(parts.places if places is None else places, "places", names, whole_number)
    if parts.forbidden:
        ranker = roster.paired(parts.forbidden)
        barred = [(ranker[who], item) for who in ranker for item in parts.forbidden[who]]
        rules["forbid"] = [*make_rules(forbid=rules.get("forbid")).forbid, *barred]
    question = Question(
        places=places,
        ties=_one_of(parts.ties if ties is None else ties, "ties", TIES),
        entitlement=_by_name(entitlement, "entitlement", roster, as_entitlement),
        advance=_by_name(advance, "advance", roster, as_figure),
        unwanted=_one_of(unwanted, "unwanted", UNWANTED),
        preferences=preferences,
        values=dict(values := values_by_item(values, names)),
        currency=values.currency,
        people=people,
        lists=lists,
        objective=objective,
        rules=make_rules(_as_known(exact_amounts(weights, "weight"), "weights", names), **rules),
        within=None if within is None else as_figure(within, option("within")),
        kept=None if keep is None else respelled(as_division(keep, bool(places)), people, names),
        minimal=bool(minimal),
        at_most=None if at_most is None else as_figure(at_most, option("at_most")),
        seed=whole_number(seed, option("seed")),
        title=str(title or ""),
        note=str(note or ""),
        show_lists=bool(show_lists),
    )
    _require_fitting_terms(question)
    # The first use of the problem refuses rules about unknown names.
    if question.problem and not isinstance(agents, Integral):
        said += _unpaired(question)
    said += _better_options(question, is_stated=ties is not None or "ties" in (origin.input or {}))
    left_out = tuple(name for name in left_out if not names.candidates(name))
    return Asked(question, replace(origin, notices=(*origin.notices, *said), left_out=left_out))


def _one_of(word: str, name: str, words: tuple[str, ...]) -> Any:
    if word not in words:
        raise InputError(f"{option(name)} is {quoted(word)}; use {' or '.join(words)}")
    return word


def _by_name(stated: Any, name: str, known: Matcher, checked: Callable[[object, str], Any]) -> Any:
    """An argument that maps items or people to amounts, with each in its one spelling."""
    if stated is None:
        return {}
    if not hasattr(stated, "items"):
        raise InputError(f"{option(name)} must map names to numbers, as a dict does")
    exact = {key: checked(one, f"{option(name)} for {quoted(key)}") for key, one in stated.items()}
    return _as_known(exact, name, known)


def _as_known(amounts: dict[Hashable, Figure], name: str, known: Matcher) -> dict[Hashable, Figure]:
    if not amounts:
        return amounts
    place = option(name)
    found = {known[known.require(key, place)]: amount for key, amount in amounts.items()}
    if len(found) < len(amounts):
        [(key, _)] = Counter(known.match(key, place) for key in amounts).most_common(1)
        raise InputError(f"{place}: {quoted(key)} is there in two spellings; keep one")
    return found


def _require_fitting_terms(question: Question) -> None:
    if question.rules.shares and question.entitlement:
        raise InputError(
            f"{option('entitlement')} cannot stand beside {option('shares')}; keep one"
        )
    if question.advance and not question.values:
        raise InputError(
            f"{option('advance')} counts in the totals, and the items have no values; give "
            f"{option('values')}, or leave it out"
        )
    if question.unwanted == "leave" and not question.lists:
        raise InputError(
            f"{option('unwanted', 'leave')} is about things that nobody listed, and none of these "
            "people gave a list; leave it out"
        )


def _better_options(question: Question, is_stated: bool) -> Iterator[Notice]:
    """`is_stated` says that what a tie means was not left to the default."""
    problem = question.problem
    if question.ties == "both" and not is_stated:
        for who in islice((who for who, own in question.lists.items() if has_ties(own)), 1):
            yield Notice(
                f"the list of {quoted(who)} has a tie, and whoever gets one of two tied things "
                f"still misses the other; if either will do, use {option('ties', 'either')}",
                "ties",
                [who],
            )
    if problem.has_shares:
        is_crowded = problem.agent_count > len(question.preferences.things)
        if is_crowded or math.gcd(*problem.constraints.shares.tolist()) > 1:
            yield Notice(
                f"each of the {problem.agent_count:,} shares gets a bundle of its own"
                f"{', and they outnumber the things' * is_crowded}; if only the proportions "
                f"matter, use {option('entitlement')} in place of {option('shares')}",
                "shares",
            )
    if max(question.places.values(), default=1) > 1 and question.rules.max_items is None:
        yield Notice(
            "every place is handed out, so a person may get several things; for one each, use "
            f"{option('max_items', '1')}",
            "places",
        )


def question_of(record: Record, preferences: Preferences) -> Question:
    """The question that a record says it answers. Its `problem` tells whether the two fit."""
    if preferences.own and (record.input or {}).get("own"):
        preferences = preferences.by_own()
    people, kept = tuple(record.allocation), record.kept
    roster = Matcher(people, "person")
    # Earlier versions paired fewer spellings, and the first used no list beside a common order.
    keys = loose_keys if record.format_version > 2 else _by_case_and_spacing
    has_lists = record.format_version > 1 or preferences.common is None
    terms = {name: getattr(record, name) for name in RECORDED_TERMS}
    terms["entitlement"] = _by_name(record.entitlement, "entitlement", roster, as_entitlement)
    terms["advance"] = _by_name(record.advance, "advance", roster, as_figure)
    terms["lists"] = _lists_of(preferences, people, keys) if has_lists else {}
    terms["kept"] = kept and respelled(kept, people, preferences.names, keys)
    return Question(preferences=preferences, people=people, rules=record.rules, **terms)


def _lists_of(
    preferences: Preferences, people: Sequence[Hashable], keys: Keys = loose_keys
) -> dict[Hashable, PreferenceGraph]:
    pairs = Matcher(people).paired(preferences.own, keys) if preferences.own else {}
    return {person: preferences.own[ranker] for ranker, person in pairs.items()}


def respelled(
    division: Bundles, people: Sequence[Hashable], names: Names, keys: Keys = loose_keys
) -> Bundles:
    """An earlier division in today's spellings. Those who have gone keep theirs."""
    person = Matcher(people).paired(division, keys)
    item = names.paired(chain.from_iterable(division.values()), keys)
    return {
        person.get(who, who): [item.get(one, one) for one in had] for who, had in division.items()
    }


def _by_case_and_spacing(names: list[str]) -> list[str]:
    return [" ".join(name.casefold().split()) for name in names]


def _people_of(preferences: Preferences, agents: Agents) -> tuple[Hashable, ...]:
    if preferences.common is not None or not (agents is None or isinstance(agents, Integral)):
        return name_agents(agents)
    if agents not in (None, len(preferences.own)):
        raise InputError(
            f"the preferences are those of {len(preferences.own):,} people, not {agents}; leave "
            f"out {option('agents')}, or name those who take part"
        )
    return name_agents(preferences.own)


def _unpaired(question: Question) -> Iterator[Notice]:
    """Lists with no person, and people with no list beside others who have one."""
    own = question.preferences.own
    paired = Matcher(question.people).paired(own)
    listless = [person for person in question.people if person not in question.lists]
    if strangers := [ranker for ranker in own if ranker not in paired]:
        use = "is not used" if question.is_own else "only helps to settle the agreed order"
        hint = nearest_hint(strangers[0], listless) if likely_slip(strangers[:1], listless) else ""
        message = (
            f"{listing(strangers, _NAMED)} ranked but {'take' if strangers[1:] else 'takes'} no "
            f"part, so what they said {use}{hint}; {option('agents')} says who takes part"
        )
        yield Notice(message, "no person", strangers)
    if question.lists and listless:
        message = (
            f"there is no list from {listing(listless, _NAMED)}, so only the order that the "
            "others agree on speaks for them"
        )
        yield Notice(message, "no list", listless)


def values_by_item(values: Any, names: Names) -> Amounts:
    """Exact values under the items' own names. None, or a data frame's NaN, means not appraised."""
    currency = getattr(values, "currency", "")
    if hasattr(values, "items") and not isinstance(values, Amounts):
        blanks = ("nan", "<NA>", "None")
        values = {item: amount for item, amount in values.items() if str(amount) not in blanks}
    return Amounts.of(_as_known(exact_amounts(values, "value"), "values", names), currency)


def as_division(keep: object, has_places: bool = False) -> dict[Hashable, list[Hashable]]:
    allocation = keep.allocation if isinstance(keep, Record) else keep
    if not isinstance(allocation, Mapping) or not all(map(is_collection, allocation.values())):
        raise InputError("keep must be a result, or map people to items: {'Ann': ['piano']}")
    kept = {person: list(items) for person, items in allocation.items()}
    for item, times in Counter(map(str, chain.from_iterable(kept.values()))).most_common(1):
        if times > 1 and not has_places:
            place = option("keep")
            raise InputError(f"{place}: {quoted(item)} is given twice; an item has one owner")
    return kept
