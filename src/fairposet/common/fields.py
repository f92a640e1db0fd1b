"""Stored JSON, read and written by the annotations of what it stands for.

A form is such an annotation. A `Hashable` is a name, which is stored as text, and a sequence is a
list. A class is an object with a key for each field, but for those that have their default.
"""

import dataclasses
from collections.abc import Container, Hashable, Iterable, Mapping
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Any, ClassVar, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from fairposet.common.errors import InputError
from fairposet.common.figures import Figure
from fairposet.common.notices import quoted

_MOST_DIGITS = 100
_REQUIRED: Any = dataclasses.MISSING
# A value of this type is in the form already, so a long list needs no look at each.
_PLAIN: dict[Any, type] = {Hashable: str, str: str, int: int, Figure: int}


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


def field(data: Any, key: str, form: Any, default: Any = _REQUIRED) -> Any:
    """The value under an object's key. With a default, the key may be missing or null."""
    if not isinstance(data, Mapping):
        raise damaged(key)
    value = data.get(key)
    return default if value is None and default is not _REQUIRED else read(value, form, key)


def version(data: Any, newest: int, place: str, files: str = "") -> int:
    stated: int = field(data, "format_version", int)
    if not 1 <= stated <= newest:
        raise InputError(
            f"{place} has format version {stated}, and this release reads {files}versions 1 to "
            f"{newest}; upgrade fairposet"
        )
    return stated


def amounts(data: Any, key: str, form: Any = Figure) -> dict[Hashable, Any]:
    """An object of numbers by name, none of which is below zero."""
    found: dict[Hashable, Any] = field(data, key, Mapping[str, form], {})
    if min(found.values(), default=0) < 0:
        raise damaged(key)
    return found


def read(value: Any, form: Any, key: str) -> Any:
    """What a JSON value stands for. If it does not have the form, the error names `key`."""
    if form is Any or type(value) is _PLAIN.get(form):
        return value
    if form == Figure and isinstance(value, float | Decimal):
        exact = Decimal(str(value))
        if not exact.is_finite() or abs(exact.adjusted()) > _MOST_DIGITS:
            raise damaged(key)
        return exact
    origin, parts = get_origin(form), get_args(form)
    if origin in (Union, UnionType):
        return read(value, _alternative(parts, value), key)
    if origin in (list, tuple) and isinstance(value, list):
        if origin is tuple and ... not in parts and len(value) != len(parts):
            raise damaged(key)
        is_plain = set(map(type, value)) <= {_PLAIN.get(parts[0])}
        return origin(value if is_plain else [read(one, parts[0], key) for one in value])
    if origin is Mapping and isinstance(value, Mapping):
        return {name: read(one, parts[1], f"{key}.{name}") for name, one in value.items()}
    if (keys := _layout(form)) and isinstance(value, Mapping):
        require_known(() if is_typeddict(form) else value, keys, "key")
        return form(**read_fields(value, form))
    if value in parts if origin is Literal else _is_a(value, form):
        return value
    raise damaged(key)


def read_fields(data: Mapping[str, Any], form: Any, skip: Container[str] = ()) -> dict[str, Any]:
    """The arguments of a class that an object states."""
    return {
        key: read(data.get(key), part, key)
        for key, (part, default) in _layout(form).items()
        if key not in skip and (default is _REQUIRED or data.get(key) is not None)
    }


def _is_a(value: Any, form: Any) -> bool:
    if get_origin(form) or _layout(form) or (isinstance(value, bool) and form is not bool):
        return False
    return isinstance(value, str if form is Hashable else form)


def _alternative(forms: tuple[Any, ...], value: Any) -> Any:
    """The form in a union that a value is meant to have. A class is known by its first key."""
    if value is None and NoneType in forms:
        return Any
    if Decimal in forms:
        return Figure if isinstance(value, float | Decimal) else int
    keys = value if isinstance(value, Mapping) else ()
    stated = [form for form in forms if form is not NoneType]
    return next((form for form in stated if next(iter(_layout(form)), "") in keys), stated[-1])


def written(value: Any, form: Any) -> Any:
    """The JSON value that `read` turns back into this one, with its names as text."""
    origin, parts = get_origin(form), get_args(form)
    if form is Hashable:
        return str(value)
    if value is None:
        return None
    if origin in (Union, UnionType):
        return written(value, parts[0])
    if origin in (list, tuple):
        return _each_written(value, parts[0])
    if origin is Mapping:
        return dict(zip(map(str, value), _each_written(value.values(), parts[1]), strict=True))
    if not (keys := _layout(form)):
        return value
    if isinstance(value, dict):
        return {key: written(value[key], part) for key, (part, _) in keys.items()}
    return changed_fields(value, *_layout(value.__class__))


def written_fields(instance: Any, *keys: str) -> dict[str, Any]:
    layout = _layout(instance.__class__)
    return {key: written(getattr(instance, key), layout[key][0]) for key in keys}


def changed_fields(instance: Any, *keys: str) -> dict[str, Any]:
    """`written_fields`, less those that have their default."""
    layout = _layout(instance.__class__)
    return written_fields(instance, *(k for k in keys if getattr(instance, k) != layout[k][1]))


def _each_written(values: Iterable[Any], form: Any) -> list[Any]:
    if form in _PLAIN:
        return texts(values) if form is Hashable else list(values)
    return [written(value, form) for value in values]


def texts(items: Iterable[Hashable]) -> list[str]:
    return list(map(str, items))


@cache
def _layout(form: Any) -> dict[str, tuple[Any, Any]]:
    """The form and the default of each public field of a class. Any other form has none."""
    hints = get_type_hints(form) if isinstance(form, type) else {}
    defaults = {
        one.name: one.default_factory() if callable(one.default_factory) else one.default
        for one in (dataclasses.fields(form) if dataclasses.is_dataclass(form) else ())
    }
    return {
        key: (hint, defaults.get(key, _REQUIRED))
        for key, hint in hints.items()
        if get_origin(hint) is not ClassVar and not key.startswith("_")
    }
