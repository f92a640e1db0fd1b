"""The table of the kinds of argument, and a certificate's form in a result file."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from fairposet.checking.certificates.kind import Kind
from fairposet.common import fields
from fairposet.question.record import Argument, Certificate

# Each kind's module and class. Most runs need only the first, so they are imported on demand.
KINDS = {
    "set-aside": ("set_aside", "SetAside"),
    "prices": ("prices", "Prices"),
    "branching": ("branching", "Branching"),
    "bids": ("bids", "Bids"),
    "crowds": ("fractional_cliques", "FractionalCliques"),
    "cliques": ("cliques", "Cliques"),
}
_SHARED_KEYS = ("kind", "bound", "earlier")


def kind_named(name: str) -> type[Kind]:
    fields.require_known([name], KINDS, "kind of certificate")
    module, attribute = KINDS[name]
    kind: type[Kind] = getattr(import_module(f"{__package__}.{module}"), attribute)
    return kind


def as_kind(argument: Argument) -> Kind:
    if not isinstance(argument, Kind):
        raise fields.damaged("arguments")
    return argument


def certificate_to_json(certificate: Certificate) -> dict[str, Any]:
    optional = {
        "ranks": [fields.texts(items) for items in certificate.ranks],
        "arguments": [_argument_to_json(as_kind(one)) for one in certificate.arguments],
    }
    data = {"set_aside": fields.texts(certificate.set_aside), "bound": certificate.bound}
    return data | {key: listed for key, listed in optional.items() if listed}


def certificate_from_json(data: Mapping[str, Any]) -> Certificate:
    fields.require_known(data, ("set_aside", "bound", "ranks", "arguments"), "certificate key")
    ranks = fields.field(data, "ranks", list, [])
    return Certificate(
        tuple(fields.names(data.get("set_aside"), "set_aside")),
        fields.required_figure(data, "bound"),
        tuple(tuple(fields.names(items, "ranks")) for items in ranks),
        tuple(map(_argument_from_json, fields.field(data, "arguments", list, []))),
    )


def _argument_to_json(argument: Kind) -> dict[str, Any]:
    earlier = {"earlier": list(argument.earlier)} if argument.earlier else {}
    return {"kind": argument.kind, "bound": argument.bound, **earlier, **argument.to_json()}


def _argument_from_json(data: Any) -> Kind:
    kind = kind_named(fields.field(data, "kind", str))
    earlier = fields.field(data, "earlier", list, [])
    return kind.from_json(
        {key: value for key, value in data.items() if key not in _SHARED_KEYS},
        bound=fields.required_figure(data, "bound"),
        earlier=tuple(fields.required_figure({"earlier": one}, "earlier") for one in earlier),
    )
