"""Turns the dataclasses of `ras_desktop.day` into JSON values and back.

Both directions follow the type annotations, so stored data never chooses which class is built.
"""

import dataclasses
import datetime
import functools
import math
import typing
from collections.abc import Mapping, Sequence
from enum import Enum
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

from ras_desktop.errors import UserError

T = TypeVar("T")
Matrix = NDArray[np.float64]

# A datetime is also a date, so it comes first.
_MOMENTS: tuple[Any, ...] = (datetime.datetime, datetime.date, datetime.time)
_NOT_FINITE = ("nan", "inf", "-inf")


class DecodeError(ValueError):
    """The data is not of the type asked for. The message never quotes the data."""


def encode(value: Any, matrices: list[Matrix] | None = None) -> Any:
    """A dataclass as JSON values. Its matrices are appended to `matrices` and written as their index."""
    return _encode(type(value), value, matrices)


def decode(kind: type[T], data: Any, matrices: Sequence[Matrix] = ()) -> T:
    """The inverse of `encode`. A field that is missing takes its default. Raises only `DecodeError`."""
    try:
        return _decode(kind, data, matrices)
    except (UserError, ValueError, TypeError, OverflowError) as error:
        raise DecodeError(f"not a valid {kind.__name__}") from error


@functools.cache
def _fields(kind: type) -> dict[str, Any]:
    hints = typing.get_type_hints(kind)
    return {field.name: hints[field.name] for field in dataclasses.fields(kind)}


@functools.cache
def _parts(kind: Any) -> tuple[Any, tuple[Any, ...]]:
    """The container that an annotation names, if any, and the annotations of what is in it."""
    if kind == Matrix:
        return np.ndarray, ()
    origin = get_origin(kind)
    return UnionType if origin is typing.Union else origin, get_args(kind)


def _item_kinds(arguments: tuple[Any, ...], count: int) -> tuple[Any, ...]:
    return arguments[:1] * count if arguments[-1] is Ellipsis else arguments


def _encode(kind: Any, value: Any, matrices: list[Matrix] | None) -> Any:
    origin, arguments = _parts(kind)
    if value is None or kind is str:
        return value
    if kind is float:
        return float(value) if math.isfinite(value) else str(float(value))
    if kind in (int, bool):
        return kind(value)
    if kind in _MOMENTS:
        return kind.isoformat(value)
    if origin is UnionType:
        choices = [choice for choice in arguments if choice is not NoneType]
        return _encode(choices[0], value, matrices) if len(choices) == 1 else _encode_cell(value)
    if origin is tuple:
        kinds = _item_kinds(arguments, len(value))
        return [_encode(k, item, matrices) for k, item in zip(kinds, value, strict=True)]
    if origin is Mapping:
        return {_encode(arguments[0], k, None): _encode(arguments[1], v, matrices) for k, v in value.items()}
    if origin is np.ndarray:
        if matrices is None:
            raise TypeError("this value holds a matrix: pass a list to collect it in")
        matrices.append(value)
        return len(matrices) - 1
    if issubclass(kind, Enum):
        return kind(value).value
    return {name: _encode(k, getattr(value, name), matrices) for name, k in _fields(kind).items()}


def _encode_cell(value: Any) -> Any:
    """A cell can be of any type. Those that JSON lacks are written as `{type: text}`."""
    for kind in _MOMENTS:
        if isinstance(value, kind):
            return {kind.__name__: value.isoformat()}
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": str(float(value))}
    return value


def _expect(data: Any, *kinds: type) -> Any:
    if type(data) not in kinds:
        raise TypeError(f"{kinds[0].__name__} expected")
    return data


def _decode(kind: Any, data: Any, matrices: Sequence[Matrix]) -> Any:
    origin, arguments = _parts(kind)
    if kind in (str, int, bool):
        return _expect(data, kind)
    if kind is float:
        return float(data if data in _NOT_FINITE else _expect(data, float, int))
    if kind in _MOMENTS:
        return kind.fromisoformat(data)
    if origin is UnionType:
        if data is None and NoneType in arguments:
            return None
        choices = [choice for choice in arguments if choice is not NoneType]
        return _decode(choices[0], data, matrices) if len(choices) == 1 else _decode_cell(data)
    if origin is tuple:
        kinds = _item_kinds(arguments, len(_expect(data, list)))
        return tuple(_decode(k, item, matrices) for k, item in zip(kinds, data, strict=True))
    if origin is Mapping:
        items = _expect(data, dict).items()
        return {_decode(arguments[0], k, ()): _decode(arguments[1], v, matrices) for k, v in items}
    if origin is np.ndarray:
        if not 0 <= _expect(data, int) < len(matrices):
            raise ValueError("no such matrix")
        return matrices[data]
    if issubclass(kind, Enum):
        return kind(_expect(data, str))
    fields = _fields(kind)
    if not _expect(data, dict).keys() <= fields.keys():
        raise ValueError("unknown field")
    return kind(**{name: _decode(fields[name], item, matrices) for name, item in data.items()})


def _decode_cell(data: Any) -> Any:
    if not isinstance(data, dict):
        return _expect(data, str, int, float, bool)
    ((name, text),) = data.items()
    (kind,) = (kind for kind in (*_MOMENTS, float) if kind.__name__ == name)
    return _decode(kind, text, ())
