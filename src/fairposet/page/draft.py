"""The question as the page's tables hold it, which may be half filled, and asking it.

A draft is JSON. Its `things` and `people` are rows with an `id`, a `name` and cells of typed text.
A person has a `list` of tiers of ids, or a `graph`, or has not answered. A graph, such as the
common `order`, is stored as in a saved question, with ids for names; some may have gone since. A
rule has a `kind`, a `person`, `items` and a `count`, and holds text where no id was found for it.
"""

import csv
import io
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import count
from typing import Any

import numpy as np

from fairposet.common.errors import InputError
from fairposet.common.figures import Amounts, Figure, as_figure
from fairposet.common.notices import listing, option, quoted
from fairposet.native.arrays import IntGrid
from fairposet.page import limits
from fairposet.page.controls import PlacedError, blaming
from fairposet.page.finding import Finder
from fairposet.page.graphs import unpacked
from fairposet.question.asking import Asked, ask
from fairposet.question.orders.editing import New, graph_of_arrays, with_items, with_lone_items
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.parts import Origin, Parts, Preferences, SourceFile, just_things
from fairposet.question.people import Entitlement, as_entitlement, proportions
from fairposet.question.record import DEFAULT_TIME_LIMIT
from fairposet.question.rules.rule import Rule
from fairposet.question.rules.table import KINDS, arguments_of
from fairposet.reading.tables.per_item import read_amounts
from fairposet.report.ballot import numbering
from fairposet.solver.parameters import Parameters, checked_parameters

Draft = dict[str, Any]
Row = dict[str, Any]

_NAMED = 8
_NEEDED = {
    "person": "a person",
    "item": "a thing",
    "items": "two or more things",
    "count": "a number",
}


def blank_draft() -> Draft:
    empty: Draft = {"things": [], "people": [], "rules": [], "terms": {}, "order": None}
    return empty | {"judged": "order", "next": 1}


def add_row(draft: Draft, table: str, **cells: object) -> Row:
    draft[table].append(row := {"id": draft["next"], **cells})
    draft["next"] += 1
    return row


def names_of(rows: Iterable[Row]) -> dict[int, str]:
    return {row["id"]: row["name"] for row in rows}


def answer_of(person: Row) -> object:
    """Their graph or their list, or None if they have not answered."""
    return person.get("graph") or person.get("list")


def ballot_numbers(draft: Draft, sent: Mapping[str, int]) -> dict[int, int]:
    """Each thing's number by its id. Those on a ballot that was `sent` keep theirs."""
    names = names_of(draft["things"])
    usual, fresh = numbering(names.values()), count(max(sent.values(), default=0) + 1)
    in_order = sorted(names, key=lambda one: usual[names[one]]) if usual else []
    return {one: sent.get(str(one)) or next(fresh) for one in in_order}


def typed_amount(amount: Figure, currency: str = "") -> str:
    """As a cell takes it back. Three decimals could pass for thousands, so a fourth is added."""
    whole, point, decimals = f"{abs(Decimal(amount)):f}".partition(".")
    if currency in ("${}", "£{}"):
        whole = f"{int(whole):,}"
    decimals += "0" * (len(decimals) == 3 or (len(decimals) == 1 and bool(currency)))
    return "-" * (amount < 0) + (currency or "{}").replace("{}", whole + point + decimals)


def amounts_in(draft: Draft, table: str, field: str) -> Amounts:
    """A column of typed amounts by name, read as the same column of a file would be."""
    rows = [row for row in draft[table] if row.get(field)]
    if not rows:
        return Amounts()
    noun, keys = "weight" if field == "weight" else "value", [f"row {row['id']}" for row in rows]
    text = io.StringIO()
    cells = zip(keys, (" ".join(row[field].split()) for row in rows), strict=True)
    csv.writer(text, lineterminator="\n").writerows([("item", noun), *cells])
    file = SourceFile("cells.csv", text.getvalue().encode(errors="replace"))
    try:
        amounts = read_amounts(file, just_things(keys), noun, separator=",")
        unread = [row for key, row in zip(keys, rows, strict=True) if key not in amounts]
    except InputError as error:
        unread = rows[max(0, (error.notice.line or 2) - 2) :] or rows
    if unread:
        row = unread[0]
        raise PlacedError(
            f"{table}-{row['id']}-{field}",
            f"The {field} of {quoted(row['name'])} is {quoted(row[field])}. Type a number, in the "
            "same currency and style as the others, or leave it empty.",
        )
    named = ((row["name"], amounts[key]) for key, row in zip(keys, rows, strict=True))
    return Amounts.of(named, amounts.currency)


def _whole_number(text: str, at: str, what: str) -> int:
    if not (text.isdecimal() and len(text) < 19):
        raise PlacedError(at, f"{what} is {quoted(text)}; type a whole number, 0 or more")
    return int(text)


def _figure(terms: Mapping[str, str], name: str) -> Figure | None:
    with blaming(f"term-{name}"):
        typed = terms.get(name, "").removesuffix("%")
        return as_figure(typed, option(name)) if typed else None


def _distinct_names(draft: Draft, table: str, noun: str) -> dict[int, str]:
    seen = set()
    for row in draft[table]:
        at, name = f"{table}-{row['id']}-name", row["name"]
        if not name:
            raise PlacedError(at, f"Give this {noun} a name, or remove the row.")
        if name in seen:
            raise PlacedError(at, f"{quoted(name)} is there twice. Rename one, or remove it.")
        seen.add(name)
    if not seen:
        raise PlacedError(f"{table}-box", f"Add at least one {noun}: type here, or drop a file.")
    return names_of(draft[table])


def _ranks(lists: Sequence[list[list[int]]], names: Mapping[int, str]) -> IntGrid:
    row_of = {one: row for row, one in enumerate(names)}
    ranks = np.zeros((len(names), len(lists)), np.int32)
    for column, tiers in enumerate(lists):
        for place, tier in enumerate(tiers):
            ranks[[row_of[one] for one in tier if one in row_of], column] = len(names) - place
    return ranks


def common_order(draft: Draft, values: Mapping[Hashable, Figure]) -> PreferenceGraph | None:
    """The one order that judges everyone, unless each is judged by their own."""
    names, judged = names_of(draft["things"]), draft["judged"]
    labels = list(names.values())
    if judged == "own":
        return None
    if judged == "agreed":
        lists = [person["list"] for person in draft["people"] if person.get("list")]
        if not lists:
            raise PlacedError("term-own", "Nobody has a list yet. Add some, or choose another way.")
        return graph_of_arrays(labels, _ranks(lists, names), is_poll=True)
    if judged == "value" and values:
        rank = {value: place for place, value in enumerate(sorted(set(values.values())), 1)}
        ranks = np.array([[rank[values[one]] if one in values else 0] for one in labels], np.int32)
        return graph_of_arrays(labels, with_lone_items(ranks, ranks[:, 0] == 0))
    stated = unpacked(draft["order"], names) if judged == "order" and draft["order"] else None
    if not stated:
        return PreferenceGraph(items=labels)
    known = set(stated.items)
    added: dict[Hashable, Hashable] = {one: New.UNLISTED for one in labels if one not in known}
    return with_items(stated, added) if added else stated


def _own_graphs(draft: Draft, names: Mapping[int, str]) -> dict[Hashable, PreferenceGraph]:
    labels, own = list(names.values()), dict[Hashable, PreferenceGraph]()
    for person in draft["people"]:
        if person.get("graph"):
            own[person["name"]] = unpacked(person["graph"], names)
        elif person.get("list") is not None:
            own[person["name"]] = graph_of_arrays(labels, _ranks([person["list"]], names), True)
    silent = [person for person in draft["people"] if person["name"] not in own]
    if silent and draft["judged"] == "own":
        raise PlacedError(
            f"people-{silent[0]['id']}-list",
            f"There is no list from {listing((person['name'] for person in silent), _NAMED)}. Add "
            "it, go on without their wishes, or remove them.",
        )
    return own


def _rule(row: Row, place: str, people: Mapping[int, str], things: Mapping[int, str]) -> Rule:
    kind, at = KINDS[row["kind"]], f"rules-{row['id']}"
    held = {number: item for number, item in enumerate(row["items"]) if item}
    lacking = {
        "person": not row["person"] and "person",
        "item": not held and "item-0",
        "items": len(held) < 2 and f"item-{int(0 in held)}",
        "count": not row["count"] and "count",
    }
    for part in kind.parts:
        if cell := lacking.get(part):
            raise PlacedError(f"{at}-{cell}", f"{place} needs {_NEEDED[part]}, or can be removed.")

    def name(one: int | str, names: Mapping[int, str], noun: str, cell: str) -> Hashable:
        if isinstance(one, int):
            return names[one]
        with blaming(f"{at}-{cell}"):
            return Finder(list(names.values()), noun).one(one, place)

    return kind(
        (name(row["person"], people, "person", "person"),) if row["person"] else (),
        tuple(name(item, things, "thing", f"item-{number}") for number, item in held.items()),
        _whole_number(row["count"], f"{at}-count", place) if "count" in kind.parts else 0,
    )


def _rules(draft: Draft, people: Mapping[int, str], things: Mapping[int, str]) -> dict[str, Any]:
    rules: dict[object, Rule] = {}
    for number, row in enumerate(sorted(draft["rules"], key=lambda row: "agreed" in row), 1):
        rule = _rule(row, f"Rule {number}", people, things)
        # Of two numbers for the same thing, one would be dropped in silence.
        if (first := rules.setdefault((rule.key, rule.people, rule.items), rule)) != rule:
            message = f"Rule {number}: the number is given as {first.count} already; keep one."
            raise PlacedError(f"rules-{row['id']}-count", message)
    return arguments_of(rules.values())


def entitlements(draft: Draft) -> dict[Hashable, Entitlement]:
    stated: dict[Hashable, Entitlement] = {}
    at = "people-title"
    for person in (person for person in draft["people"] if person.get("entitlement")):
        with blaming(at := f"people-{person['id']}-entitlement"):
            whose = f"The share of {quoted(person['name'])}"
            stated[person["name"]] = as_entitlement(person["entitlement"], whose)
    with blaming(at):
        proportions(stated, list(names_of(draft["people"]).values()))
    return stated


def parameters_of(draft: Draft) -> Parameters:
    seconds = _figure(draft["terms"], "time_limit")
    if seconds is not None and not 0 < seconds <= limits.SOLVE_SECONDS:
        message = f"Allow more than 0 and up to {limits.SOLVE_SECONDS} seconds."
        raise PlacedError("term-time_limit", message)
    method = draft["terms"].get("method") or "auto"
    return checked_parameters(method, float(seconds or DEFAULT_TIME_LIMIT))


def asked_in(draft: Draft, gone: Sequence[str] = (), **more: Any) -> Asked:
    """The question that the tables put. `more` are further arguments of `ask`."""
    things = _distinct_names(draft, "things", "thing")
    people = _distinct_names(draft, "people", "person")
    if len(things) * min(len(people), len(things)) > limits.PAIRS:
        raise limits.too_large(f"up to {limits.PAIRS // len(things):,} people for so many things")
    terms, values = draft["terms"], amounts_in(draft, "things", "value")
    own, common = _own_graphs(draft, things), common_order(draft, values)
    preferences = Preferences(common, own, list(things.values()) if common is None else ())
    recorded = {**draft.get("reading", {}), "own": common is None, "remove": list(gone)}
    origin = Origin({name: value for name, value in recorded.items() if value not in (None, [])})
    places = {
        row["name"]: _whole_number(row["places"], f"things-{row['id']}-places", "“Places”")
        for row in draft["things"]
        if row.get("places")
    }
    return ask(
        Parts(preferences, values, origin),
        list(people.values()),
        places=places,
        weights=amounts_in(draft, "things", "weight"),
        entitlement=entitlements(draft),
        advance=amounts_in(draft, "people", "advance"),
        minimal=bool(terms.get("minimal")),
        seed=_whole_number(terms.get("seed") or "0", "term-seed", "The seed"),
        within=_figure(terms, "within"),
        at_most=_figure(terms, "at_most"),
        **{name: terms[name] for name in ("objective", "ties", "unwanted") if terms.get(name)},
        **_rules(draft, people, things),
        **more,
    )
