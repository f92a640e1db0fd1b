"""The result file. Each version only adds keys to the one before, so one reader opens them all."""

from collections import Counter
from collections.abc import Hashable, Mapping
from functools import partial
from itertools import chain
from typing import Any

from fairposet.checking.certificates.kinds import certificate_from_json, certificate_to_json
from fairposet.common import fields
from fairposet.common.errors import InputError
from fairposet.common.fields import changed_fields, field, texts, written_fields
from fairposet.common.figures import Figure
from fairposet.common.notices import quoted
from fairposet.question.people import as_entitlement
from fairposet.question.record import FORMAT_VERSION, Record
from fairposet.question.rules.table import clash_from_json, rules_from_json, rules_to_json
from fairposet.stored import exact_json


class RepeatedPersonError(InputError):
    """A stored result lists one person twice, which no record can hold."""


def to_dict(record: Record) -> dict[str, Any]:
    _require_distinct_texts([*record.allocation.values(), record.unallocated])
    always, if_stated = partial(written_fields, record), partial(changed_fields, record)
    data = always("format_version")
    if record.format_version > 2:
        data["fingerprint"] = record.fingerprint
    data |= if_stated("title", "note")
    data |= always("status", "objective", "value", "lower_bound", "proof")
    data["certificate"] = record.certificate and certificate_to_json(record.certificate)
    data |= always("method", "item_count")
    data["agents"] = [_agent_to_json(record, person) for person in record.allocation]
    data |= always("unallocated") | if_stated("left_out")
    if record.conflict is not None:
        data["conflict"] = [rule.to_entry() for rule in record.conflict.conditions()]
    if record.answer is not None:
        data |= always("at_most", "answer")
    if record.format_version > 1:
        data |= always("guarantees", *("payments", "values", "currency") if record.values else ())
        data |= if_stated("within", "places", "entitlement", "advance", "ties", "unwanted")
        data |= if_stated("show_lists", "moved", "kept", "adjusted")
    data |= always("minimal") | {"rules": rules_to_json(record.rules)}
    return data | always("input", "seed", "drawn", "statistics")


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


def json_around(record: Record, data: Mapping[str, Any]) -> str:
    """An object with one line for each key of `data`, and then the record under `result`."""
    lines = "".join(f'  "{key}": {exact_json.encode(value)},\n' for key, value in data.items())
    result = to_json(record).rstrip().replace("\n", "\n  ")
    return f'{{\n{lines}  "result": {result}\n}}\n'


def from_dict(data: Any) -> Record:
    version = fields.version(data, FORMAT_VERSION, "the result")
    certificate = field(data, "certificate", Mapping, None)
    conflict = field(data, "conflict", list, None)
    read = _agents_from_json(field(data, "agents", list))
    read |= {
        "_fingerprint": field(data, "fingerprint", str) if version > 2 else None,
        "certificate": None if certificate is None else certificate_from_json(certificate),
        "rules": rules_from_json(field(data, "rules", Mapping, {})),
        "conflict": None if conflict is None else clash_from_json(conflict),
        "places": fields.amounts(data, "places", int),
        "advance": fields.amounts(data, "advance"),
        "entitlement": {
            who: as_entitlement(stated, f"the result's entitlement of {quoted(who)}")
            for who, stated in field(data, "entitlement", Mapping, {}).items()
        },
        "statistics": _statistics_from_json(field(data, "statistics", Mapping, {})),
    }
    # Every other field is stored under its name, as its annotation says.
    return Record(**read, **fields.read_fields(data, Record, skip=read))


def _agents_from_json(agents: list[Any]) -> dict[str, Any]:
    read: dict[str, Any] = {"allocation": {}, "dissatisfaction": {}, "totals": {}, "bundles": {}}
    for agent in agents:
        name = field(agent, "name", str)
        if name in read["allocation"]:
            raise RepeatedPersonError(f"the result lists {quoted(name)} twice")
        read["allocation"][name] = field(agent, "items", list[Hashable])
        for key, figures in (("dissatisfaction", "dissatisfaction"), ("total", "totals")):
            if (stated := field(agent, key, Figure, None)) is not None:
                read[figures][name] = stated
        if (bundles := field(agent, "bundles", list[list[Hashable]], None)) is not None:
            read["bundles"][name] = bundles
    return read


def _statistics_from_json(data: Mapping[str, Any]) -> dict[str, Any]:
    def phase(stated: Any) -> dict[str, Any]:
        name, seconds = field(stated, "name", str), float(field(stated, "seconds", Figure, 0))
        counts = {key: field(stated, key, Figure, None) for key in ("work", "value", "bound")}
        return {"name": name, "seconds": seconds} | counts

    read = {key: float(field(data, key, Figure, 0)) for key in data if key != "phases"}
    phases = {"phases": list(map(phase, field(data, "phases", list)))} if "phases" in data else {}
    return {**read, **phases}
