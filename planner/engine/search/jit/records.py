"""Lists of rows as NumPy arrays of records, which is how compiled kernels take them."""

import typing
from functools import cache
from itertools import compress, count
from operator import is_not
from typing import Any, TypeVar

import numpy as np
from msgspec.structs import astuple

from planner.engine.search.arrays import Row

T = TypeVar("T", bound=tuple[Any, ...])


@cache
def hints_of(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind)


@cache
def dtype_of(kind: type) -> np.dtype[Any]:
    """For a number or a row."""
    if kind in (int, float):
        return np.dtype(np.int64 if kind is int else np.float64)
    return np.dtype([(name, dtype_of(hint)) for name, hint in hints_of(kind).items()], align=True)


def as_array(rows: list[Any], kind: type) -> Any:
    return np.array(list(map(astuple, rows)) if issubclass(kind, Row) else rows, dtype_of(kind))


def as_record(row: Row) -> Any:
    """A kernel can change it. Its fields are then read by subscript."""
    return as_array([row], type(row))[0]


def copied(whole: T) -> T:
    """A named tuple of arrays and records that shares nothing with this one."""
    return type(whole)(*(each.copy() if isinstance(each, np.ndarray) else np.array([each])[0] for each in whole))


def as_arrays(whole: T) -> T:
    """The same named tuple, with arrays for its lists and records for its rows."""
    fields = []
    for value, hint in zip(whole, hints_of(type(whole)).values(), strict=True):
        if isinstance(value, list):
            value = as_array(value, typing.get_args(hint)[0])
        elif isinstance(value, Row):
            value = as_record(value)
        elif isinstance(value, tuple):
            value = as_arrays(value)
        fields.append(value)
    return type(whole)(*fields)


def as_arrays_like(whole: T, other: T, arrays: T) -> T:
    """`as_arrays` for a copy of `other`, which has those `arrays`, in which lists have a few new or further rows."""
    fields = []
    for rows, old, array, hint in zip(whole, other, arrays, hints_of(type(whole)).values(), strict=True):
        if rows is not old:
            kind = typing.get_args(hint)[0]
            changed = list(compress(count(), map(is_not, rows, old)))
            array = np.concatenate([array, as_array(rows[len(old) :], kind)], dtype=array.dtype)
            array[changed] = as_array([rows[at] for at in changed], kind)
        fields.append(array)
    return type(whole)(*fields)
