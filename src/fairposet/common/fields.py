"""Reading the fields of a stored JSON object, with one message for every kind of damage."""

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.figures import Figure
from fairposet.common.notices import quoted

_MOST_DIGITS = 100
_REQUIRED: Any = object()


def damaged(key: str) -> InputError:
    return InputError(
        f"the result's field {quoted(key)} is missing or has the wrong form; "
        "use a file that fairposet wrote"
    )


def require_known(names: Iterable[str], known: Iterable[str], what: str) -> None:
    """Ignoring a part that a later release wrote could confirm a claim that was never made."""
    if unknown := set(names).difference(known):
        raise InputError(
            f"the result has the {what} {quoted(min(map(str, unknown)))}, which this release does "
            "not know; upgrade fairposet"
        )


def field(data: Any, key: str, kind: Any, default: Any = _REQUIRED) -> Any:
    if not isinstance(data, Mapping):
        raise damaged(key)
    value = data.get(key)
    if value is None and default is not _REQUIRED:
        return default
    if not isinstance(value, kind) or (isinstance(value, bool) and kind is not bool):
        raise damaged(key)
    return value


def choice(data: Any, key: str, choices: tuple[str, ...], default: Any = _REQUIRED) -> Any:
    value = field(data, key, str, default)
    if value is not None and value not in choices:
        raise damaged(key)
    return value


def figure(data: Any, key: str) -> Figure | None:
    value = field(data, key, (int, Decimal, float), None)
    if value is None or isinstance(value, int):
        return value
    exact = Decimal(str(value))
    if not exact.is_finite() or abs(exact.adjusted()) > _MOST_DIGITS:
        raise damaged(key)
    return exact


def required_figure(data: Any, key: str) -> Figure:
    value = figure(data, key)
    if value is None:
        raise damaged(key)
    return value


def amounts(data: Any, key: str) -> dict[Hashable, Figure]:
    """An object of figures by name. Only values may be below zero."""
    listed = field(data, key, Mapping, {})
    figures = {name: required_figure(listed, name) for name in listed}
    if key != "values" and min(figures.values(), default=0) < 0:
        raise damaged(key)
    return figures


def names(items: Any, key: str, count: int | None = None) -> list[Hashable]:
    if not isinstance(items, list) or not set(map(type, items)) <= {str}:
        raise damaged(key)
    if count not in (None, len(items)):
        raise damaged(key)
    return items


def texts(items: Iterable[Hashable]) -> list[str]:
    return list(map(str, items))


def whole_numbers(numbers: Any, key: str) -> tuple[int, ...]:
    if not isinstance(numbers, list) or not set(map(type, numbers)) <= {int}:
        raise damaged(key)
    return tuple(numbers)
