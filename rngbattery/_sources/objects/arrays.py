"""Arrays, sequences and data frames in memory."""

import dataclasses
from typing import Any

import numpy as np

from rngbattery._basics.errors import InputError, describe_exception
from rngbattery._model.components.reader import Sheet
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.container.byte_input import ByteInput
from rngbattery._sources.numbers import Numbers
from rngbattery._sources.objects.tensors import to_numpy

_PIECE = 2**18


def as_array(given: object, name: str) -> np.ndarray:
    """`given` as an array, with Python's integers kept exact."""
    given = to_numpy(given)
    if np.ma.is_masked(given):
        raise InputError(f"{name} has masked values: pass its compressed() or filled() form")
    try:
        array = np.asarray(given)
        if array.dtype.kind == "O" or (array.dtype.kind == "f" and isinstance(given, list | tuple)):
            items = np.asarray(given, dtype=object)
            if all(isinstance(item, int | np.integer) for item in items.flat):
                return items.astype(np.int64 if items.size and items.min() < 0 else np.uint64)
            if all(isinstance(item, int | float | np.integer | np.floating) for item in items.flat):
                return array.astype(np.float64) if array.dtype.kind == "O" else array
    except OverflowError:
        raise InputError(f"{name} holds integers that do not fit in 64 bits") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not an array: {describe_exception(error)}") from error
    return array


def numbers_of(given: Any, name: str, options: ReadOptions) -> Numbers:
    from rngbattery._sources.sheet_numbers import sheet_numbers
    from rngbattery._sources.tables.column import WIDEST_TABLE
    from rngbattery._sources.tables.open_sheet import OpenSheet
    from rngbattery._sources.typed_numbers import TypedNumbers

    names = [str(key) for key in getattr(given, "columns", ())]
    array: np.ndarray
    if names:
        array = np.rec.fromarrays([np.asarray(given[key]) for key in given.columns])
    else:
        array = np.atleast_1d(as_array(given, name))
    # A program that passes a plain array means all of it.
    if (
        array.ndim == 2
        and not options.columns
        and options.counts is None
        and array.shape[1] <= WIDEST_TABLE
    ):
        options = dataclasses.replace(options, column=tuple(range(array.shape[1])))
    step = max(_PIECE * len(array) // max(array.size, 1), 1)
    pieces = (
        array[start : start + step] for start in range(0, len(array) * bool(array.size), step)
    )
    sheet = OpenSheet(Sheet("", pieces, names or array.dtype.names or [""]))
    numbers = sheet_numbers(sheet, ByteInput(None, name, finite=True), options, "array")
    if isinstance(numbers, TypedNumbers):
        numbers.set_rows(len(array))
    return numbers
