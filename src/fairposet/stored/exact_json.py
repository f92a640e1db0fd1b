"""JSON with exact digits, which the json module would round to floats."""

import json
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.notices import quoted


def encode(value: Any) -> str:
    """The value on one line and in ASCII, so that any terminal or pipe keeps it."""
    if isinstance(value, Decimal):
        return format(value, "f")
    try:
        return json.dumps(value)
    except TypeError:
        if isinstance(value, Mapping):
            entries = (f"{json.dumps(key)}: {encode(value[key])}" for key in value)
            return "{" + ", ".join(entries) + "}"
        if not isinstance(value, list | tuple):
            raise
        return "[" + ", ".join(map(encode, value)) + "]"


def decode(content: str | bytes, place: str, expected: str) -> Any:
    """`expected` finishes the error, and says how to get a sound file."""
    try:
        return json.loads(content, parse_float=Decimal, object_pairs_hook=_without_repeated_keys)
    except (ValueError, ArithmeticError, RecursionError) as error:
        raise InputError(f"{place} is not {expected.format(error)}") from None


def _without_repeated_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"the key {quoted(key)} is repeated")
    return fields
