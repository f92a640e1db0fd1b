"""The result file. Each version only adds keys to the one before, so one reader opens them all."""

from collections import Counter
from collections.abc import Hashable, Mapping
from itertools import chain
from typing import Any, get_args

from fairposet.checking.certificates.kinds import certificate_from_json, certificate_to_json
from fairposet.common import fields
from fairposet.common.errors import InputError
from fairposet.common.fields import choice, field, figure, names, texts
from fairposet.common.notices import quoted
from fairposet.question.entitlement import as_entitlement
from fairposet.question.problem import OBJECTIVES
from fairposet.question.record import (
    FORMAT_VERSION,
    TIES,
    UNWANTED,
    Answer,
    Guarantees,
    Move,
    Payment,
    Proof,
    Record,
    Status,
)
from fairposet.question.rules.table import (
    clash_from_json,
    clash_to_json,
    rules_from_json,
    rules_to_json,
)
from fairposet.stored import exact_json


class RepeatedPersonError(InputError):
    """A stored result lists one person twice, which no record can hold."""


def to_dict(record: Record) -> dict[str, Any]:
    _require_distinct_texts([*record.allocation.values(), record.unallocated])
    data: dict[str, Any] = {"format_version": record.format_version}
    if record.format_version > 2:
        data["fingerprint"] = record.fingerprint
    data |= {key: text for key in ("title", "note") if (text := getattr(record, key))}
    data |= {
        "status": record.status,
        "objective": record.objective,
        "value": record.value,
        "lower_bound": record.lower_bound,
        "proof": record.proof,
        "certificate": record.certificate and certificate_to_json(record.certificate),
        "method": record.method,
        "item_count": record.item_count,
        "agents": [_agent_to_json(record, person) for person in record.allocation],
        "unallocated": texts(record.unallocated),
    }
    if record.left_out:
        data["left_out"] = record.left_out
    if record.conflict is not None:
        data["conflict"] = clash_to_json(record.conflict)
    if record.answer is not None:
        data |= {"at_most": record.at_most, "answer": record.answer}
    if record.format_version > 1:
        data |= _aims_to_json(record)
    return data | {
        "minimal": record.minimal,
        "rules": rules_to_json(record.rules),
        "input": None if record.input is None else dict(record.input),
        "seed": record.seed,
        "drawn": record.drawn,
        "statistics": dict(record.statistics),
    }


def to_json(record: Record) -> str:
    """One line for each field and each agent."""
    pieces = ["{"]
    for key, value in to_dict(record).items():
        pieces.append(f'\n  "{key}": ')
        if key == "agents":
            for place, agent in enumerate(value):
                pieces += [",\n    " if place else "[\n    ", exact_json.encode(agent)]
            pieces.append("\n  ]" if value else "[]")
        else:
            pieces.append(exact_json.encode(value))
        pieces.append(",")
    # Joined once, since each copy of a large result adds to the peak of memory.
    return "".join([*pieces[:-1], "\n}\n"])


def _agent_to_json(record: Record, person: Hashable) -> dict[str, Any]:
    agent: dict[str, Any] = {
        "name": str(person),
        "items": texts(record.allocation[person]),
        "dissatisfaction": record.dissatisfaction.get(person),
    }
    if person in record.totals:
        agent["total"] = record.totals[person]
    if person in record.bundles:
        agent["bundles"] = list(map(texts, record.bundles[person]))
    return agent


def _aims_to_json(record: Record) -> dict[str, Any]:
    claimed = vars(record.guarantees).items()
    data: dict[str, Any] = {"guarantees": {key: held for key, held in claimed if held is not None}}
    if record.values:
        data["payments"] = [
            {"from": str(payment["from"]), "to": str(payment["to"]), "amount": payment["amount"]}
            for payment in record.payments
        ]
        data["values"] = {str(item): amount for item, amount in record.values.items()}
        data["currency"] = record.currency
    if record.within is not None:
        data["within"] = record.within
    for key in ("places", "entitlement", "advance"):
        if stated := getattr(record, key):
            data[key] = {str(name): amount for name, amount in stated.items()}
    for key in ("ties", "unwanted", "show_lists"):
        if getattr(record, key) != getattr(Record, key):
            data[key] = getattr(record, key)
    if record.moved is not None:
        data["moved"] = [
            {key: None if name is None else str(name) for key, name in move.items()}
            for move in record.moved
        ]
    if record.kept is not None:
        data["kept"] = {str(person): texts(items) for person, items in record.kept.items()}
    return data | ({"adjusted": True} if record.adjusted else {})


def _require_distinct_texts(bundles: list[list[Hashable]]) -> None:
    if set(map(type, chain.from_iterable(bundles))) <= {str}:
        return
    items = set(chain.from_iterable(bundles))
    for text, count in Counter(map(str, items)).most_common(1):
        if count > 1:
            raise InputError(
                f"two different items are both written {quoted(text)}, so the result cannot be "
                "saved; rename one of them"
            )


def parse_json(content: str | bytes, place: str = "the result") -> Any:
    expected = "a JSON result ({}); use a file that fairposet wrote"
    return exact_json.decode(content, place, expected)


def from_dict(data: Any) -> Record:
    version = field(data, "format_version", int)
    if not 1 <= version <= FORMAT_VERSION:
        raise InputError(
            f"the result has format version {version}, and this release reads versions 1 to "
            f"{FORMAT_VERSION}; upgrade fairposet"
        )
    certificate = field(data, "certificate", Mapping, None)
    conflict = field(data, "conflict", list, None)
    return Record(
        **_agents_from_json(field(data, "agents", list)),
        **_aims_from_json(data),
        format_version=version,
        _fingerprint=field(data, "fingerprint", str) if version > 2 else None,
        left_out=texts(names(field(data, "left_out", list, []), "left_out")),
        title=field(data, "title", str, ""),
        note=field(data, "note", str, ""),
        status=choice(data, "status", get_args(Status)),
        objective=choice(data, "objective", OBJECTIVES),
        value=figure(data, "value"),
        lower_bound=figure(data, "lower_bound"),
        proof=choice(data, "proof", get_args(Proof), None),
        certificate=None if certificate is None else certificate_from_json(certificate),
        method=field(data, "method", str),
        item_count=field(data, "item_count", int),
        unallocated=names(field(data, "unallocated", list), "unallocated"),
        rules=rules_from_json(field(data, "rules", Mapping, {})),
        conflict=None if conflict is None else clash_from_json(conflict),
        at_most=figure(data, "at_most"),
        answer=choice(data, "answer", get_args(Answer), None),
        minimal=field(data, "minimal", bool, False),
        seed=field(data, "seed", int, 0),
        drawn=field(data, "drawn", bool, True),
        input=field(data, "input", Mapping, None),
        statistics=_statistics_from_json(field(data, "statistics", Mapping, {})),
    )


def _agents_from_json(agents: list[Any]) -> dict[str, Any]:
    read: dict[str, Any] = {"allocation": {}, "dissatisfaction": {}, "totals": {}, "bundles": {}}
    for agent in agents:
        name = field(agent, "name", str)
        if name in read["allocation"]:
            raise RepeatedPersonError(f"the result lists {quoted(name)} twice")
        read["allocation"][name] = names(field(agent, "items", list), "items")
        for key, figures in (("dissatisfaction", "dissatisfaction"), ("total", "totals")):
            if (stated := figure(agent, key)) is not None:
                read[figures][name] = stated
        if (bundles := field(agent, "bundles", list, None)) is not None:
            read["bundles"][name] = [names(bundle, "bundles") for bundle in bundles]
    return read


def _aims_from_json(data: Mapping[str, Any]) -> dict[str, Any]:
    moved, kept = field(data, "moved", list, None), field(data, "kept", Mapping, None)
    places = field(data, "places", Mapping, {})
    if min(fields.whole_numbers(list(places.values()), "places"), default=0) < 0:
        raise fields.damaged("places")
    return {
        "places": dict(places),
        "ties": choice(data, "ties", TIES, "both"),
        "entitlement": {
            who: as_entitlement(stated, f"the result's entitlement of {quoted(who)}")
            for who, stated in field(data, "entitlement", Mapping, {}).items()
        },
        "advance": fields.amounts(data, "advance"),
        "unwanted": choice(data, "unwanted", UNWANTED, "share"),
        "show_lists": field(data, "show_lists", bool, False),
        "guarantees": _guarantees_from_json(field(data, "guarantees", Mapping, {})),
        "values": fields.amounts(data, "values"),
        "currency": field(data, "currency", str, ""),
        "within": figure(data, "within"),
        "payments": list(map(_payment_from_json, field(data, "payments", list, []))),
        "moved": None if moved is None else list(map(_move_from_json, moved)),
        "kept": None if kept is None else {name: names(kept[name], "kept") for name in kept},
        "adjusted": field(data, "adjusted", bool, False),
    }


def _guarantees_from_json(data: Mapping[str, Any]) -> Guarantees:
    fields.require_known(data, vars(Guarantees()), "guarantee")
    claims: dict[str, Any] = {
        key: figure(data, key) if key.endswith("_gap") else field(data, key, bool, None)
        for key in data
    }
    return Guarantees(**claims)


def _payment_from_json(data: Any) -> Payment:
    amount = fields.required_figure(data, "amount")
    return {"from": field(data, "from", str), "to": field(data, "to", str), "amount": amount}


def _move_from_json(data: Any) -> Move:
    giver, receiver = (field(data, key, str, None) for key in ("from", "to"))
    return {"item": field(data, "item", str), "from": giver, "to": receiver}


def _statistics_from_json(data: Mapping[str, Any]) -> dict[str, Any]:
    read: dict[str, Any] = {key: float(figure(data, key) or 0) for key in data if key != "phases"}
    if "phases" in data:
        read["phases"] = [
            {
                "name": field(phase, "name", str),
                "seconds": float(figure(phase, "seconds") or 0),
                **{key: figure(phase, key) for key in ("work", "value", "bound")},
            }
            for phase in field(data, "phases", list)
        ]
    return read
