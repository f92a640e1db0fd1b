"""The result file: JSON with exact digits, in format version 1."""

import json
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from itertools import chain
from typing import Any, get_args

from fairposet.errors import InputError, quoted
from fairposet.figures import Figure
from fairposet.model.record import OBJECTIVES, Answer, Proof, Record, Rules, Status
from fairposet.proofs.kinds import certificate_from_json, certificate_to_json

FORMAT_VERSION = 1
_FIGURE = (int, Decimal, float)
_MOST_DIGITS = 100
_REQUIRED: Any = object()


def to_dict(record: Record) -> dict[str, Any]:
    _require_distinct_texts([*record.allocation.values(), record.unallocated])
    data: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "status": record.status,
        "objective": record.objective,
        "value": record.value,
        "lower_bound": record.lower_bound,
        "proof": record.proof,
        "certificate": record.certificate and certificate_to_json(record.certificate),
        "method": record.method,
        "item_count": record.item_count,
        "agents": [
            {
                "name": str(agent),
                "items": _texts(items),
                "dissatisfaction": record.dissatisfaction.get(agent),
            }
            for agent, items in record.allocation.items()
        ],
        "unallocated": _texts(record.unallocated),
    }
    if record.conflict is not None:
        data["conflict"] = _rule_list(record.conflict)
    if record.answer is not None:
        data |= {"at_most": record.at_most, "answer": record.answer}
    return data | {
        "minimal": record.minimal,
        "rules": _rules_dict(record.rules),
        "input": None if record.input is None else dict(record.input),
        "seed": record.seed,
        "drawn": record.drawn,
        "statistics": dict(record.statistics),
    }


def to_json(record: Record) -> str:
    """One line for each field and each agent. ASCII, so that any terminal or pipe keeps it."""
    lines = []
    for key, value in to_dict(record).items():
        if key == "agents":
            agents = ",\n".join(f"    {_encode(agent)}" for agent in value)
            lines.append(f'  "agents": [\n{agents}\n  ]')
        else:
            lines.append(f'  "{key}": {_encode(value)}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _encode(value: Any) -> str:
    # The json module would round a Decimal to a float.
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, dict):
        fields = (f"{json.dumps(key)}: {_encode(inner)}" for key, inner in value.items())
        return "{" + ", ".join(fields) + "}"
    return json.dumps(value)


def _texts(items: Iterable[Hashable]) -> list[str]:
    return list(map(str, items))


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


def _rules_dict(rules: Rules) -> dict[str, Any]:
    return {
        "give": [_texts(pair) for pair in rules.give],
        "forbid": [_texts(pair) for pair in rules.forbid],
        "max_items": rules.max_items,
        "min_items": rules.min_items,
        "weights": {str(item): weight for item, weight in rules.weights.items()},
    }


def _rule_list(rules: Rules) -> list[dict[str, Any]]:
    pairs = [("give", rules.give), ("forbid", rules.forbid)]
    counts = [("max_items", rules.max_items), ("min_items", rules.min_items)]
    return [
        *(
            {"rule": kind, "agent": str(agent), "item": str(item)}
            for kind, listed in pairs
            for agent, item in listed
        ),
        *({"rule": kind, "count": count} for kind, count in counts if count is not None),
    ]


def parse_json(content: str | bytes, place: str = "the result") -> Any:
    try:
        return json.loads(content, parse_float=Decimal, object_pairs_hook=_without_repeated_keys)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(
            f"{place} is not a JSON result ({error}); write one with solve --output result.json"
        ) from None


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"the key {quoted(key)} is repeated")
    return fields


class RepeatedAgentError(InputError):
    """A stored result lists one agent twice, which no record can hold."""


def from_dict(data: Any) -> Record:
    version = _field(data, "format_version", int)
    if version != FORMAT_VERSION:
        raise InputError(
            f"the result has format version {version}, and this release reads version "
            f"{FORMAT_VERSION}; upgrade fairposet"
        )
    allocation: dict[Hashable, list[Hashable]] = {}
    dissatisfaction: dict[Hashable, Figure] = {}
    for agent in _field(data, "agents", list):
        name = _field(agent, "name", str)
        if name in allocation:
            raise RepeatedAgentError(f"the result lists the agent {quoted(name)} twice")
        allocation[name] = _names(_field(agent, "items", list), "items")
        if (figure := _figure(agent, "dissatisfaction")) is not None:
            dissatisfaction[name] = figure
    certificate = _field(data, "certificate", Mapping, None)
    conflict = _field(data, "conflict", list, None)
    statistics = _field(data, "statistics", Mapping, {})
    return Record(
        status=_choice(data, "status", get_args(Status)),
        objective=_choice(data, "objective", OBJECTIVES),
        value=_figure(data, "value"),
        lower_bound=_figure(data, "lower_bound"),
        proof=_choice(data, "proof", get_args(Proof), None),
        certificate=None if certificate is None else certificate_from_json(certificate),
        method=_field(data, "method", str),
        item_count=_field(data, "item_count", int),
        allocation=allocation,
        dissatisfaction=dissatisfaction,
        unallocated=_names(_field(data, "unallocated", list), "unallocated"),
        rules=_read_rules(_field(data, "rules", Mapping, {})),
        conflict=None if conflict is None else _read_rule_list(conflict),
        at_most=_figure(data, "at_most"),
        answer=_choice(data, "answer", get_args(Answer), None),
        minimal=_field(data, "minimal", bool, False),
        seed=_field(data, "seed", int, 0),
        drawn=_field(data, "drawn", bool, True),
        input=_field(data, "input", Mapping, None),
        statistics={key: float(_figure(statistics, key) or 0) for key in statistics},
    )


def _damaged(key: str) -> InputError:
    return InputError(
        f"the result's field {quoted(key)} is missing or has the wrong form; "
        "use a file that solve --output wrote"
    )


def _field(data: Any, key: str, kind: Any, default: Any = _REQUIRED) -> Any:
    if not isinstance(data, Mapping):
        raise _damaged(key)
    value = data.get(key)
    if value is None and default is not _REQUIRED:
        return default
    if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
        raise _damaged(key)
    return value


def _choice(data: Any, key: str, choices: tuple[str, ...], default: Any = _REQUIRED) -> Any:
    value = _field(data, key, str, default)
    if value is not None and value not in choices:
        raise _damaged(key)
    return value


def _figure(data: Any, key: str) -> Figure | None:
    value = _field(data, key, _FIGURE, None)
    if value is None or isinstance(value, int):
        return value
    exact = Decimal(str(value))
    if not exact.is_finite() or abs(exact.adjusted()) > _MOST_DIGITS:
        raise _damaged(key)
    return exact


def _names(items: Any, key: str, count: int | None = None) -> list[Hashable]:
    if not isinstance(items, list) or not set(map(type, items)) <= {str}:
        raise _damaged(key)
    if count not in (None, len(items)):
        raise _damaged(key)
    return items


def _read_rules(data: Any) -> Rules:
    def pairs(key: str) -> tuple[tuple[Hashable, Hashable], ...]:
        listed = (_names(pair, key, 2) for pair in _field(data, key, list, []))
        return tuple((agent, item) for agent, item in listed)

    listed = _field(data, "weights", Mapping, {})
    weights: dict[Hashable, Figure] = {}
    for item in listed:
        weight = _figure(listed, item)
        if weight is None or weight < 0:
            raise _damaged("weights")
        weights[item] = weight
    most, least = (_field(data, key, int, None) for key in ("max_items", "min_items"))
    return Rules(pairs("give"), pairs("forbid"), most, least, weights)


def _read_rule_list(entries: list[Any]) -> Rules:
    data: dict[str, Any] = {"give": [], "forbid": []}
    for entry in entries:
        kind = _choice(entry, "rule", ("give", "forbid", "max_items", "min_items"))
        if kind in ("give", "forbid"):
            data[kind].append([_field(entry, "agent", str), _field(entry, "item", str)])
        else:
            data[kind] = _field(entry, "count", int)
    return _read_rules(data)
