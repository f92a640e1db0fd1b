"""The kinds of certificate, and their form in a result file."""

from collections.abc import Mapping
from typing import Any

from fairposet import fields
from fairposet.model.certificate import Certificate


def certificate_to_json(certificate: Certificate) -> dict[str, Any]:
    data = {"set_aside": fields.texts(certificate.set_aside), "bound": certificate.bound}
    ranks = [fields.texts(items) for items in certificate.ranks]
    return data | ({"ranks": ranks} if ranks else {})


def certificate_from_json(data: Mapping[str, Any]) -> Certificate:
    bound = fields.required_figure(data, "bound")
    listed = fields.field(data, "ranks", list, [])
    ranks = tuple(tuple(fields.names(items, "ranks")) for items in listed)
    return Certificate(tuple(fields.names(data.get("set_aside"), "set_aside")), bound, ranks)
