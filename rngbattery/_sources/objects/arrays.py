"""Arrays, sequences and data frames in memory."""

import dataclasses
from typing import Any

import numpy as np

from rngbattery._basics.errors import InputError, describe_exception
from rngbattery._model.components.reader import Sheet
from rngbattery._model.resolution import Resolution
from rngbattery._sources.base import ReadOptions
from rngbattery._sources.container.byte_input import ByteInput
from rngbattery._sources.numbers import Numbers, describe_type, working_type
from rngbattery._sources.objects.tensors import to_numpy
from rngbattery._sources.remarks import Remarks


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
    labels = getattr(getattr(given, "dtype", None), "names", None)
    if labels := list(labels or getattr(given, "columns", ())):
        return _frame_numbers({str(key): np.asarray(given[key]) for key in labels}, name, options)
    array = as_array(given, name)
    if array.ndim < 2 and not options.columns:
        return ArrayNumbers(array, name)
    from rngbattery._sources.cells.typed import chosen_from

    # A program that passes a plain array means all of it.
    if array.ndim == 2 and not options.columns:
        options = dataclasses.replace(options, column="all")
    return chosen_from(ArrayNumbers(array, name), array.shape, options)


def _frame_numbers(frame: dict[str, np.ndarray], name: str, options: ReadOptions) -> Numbers:
    """For a data frame or a structured array, whose columns differ in type."""
    from rngbattery._sources.cells.columns import choose_columns
    from rngbattery._sources.cells.roles import SAMPLE_ROWS, Column
    from rngbattery._sources.sheets import sheet_numbers

    remarks, arrays = Remarks(), list(frame.values())
    columns = [
        Column(key, array[:SAMPLE_ROWS].astype(str).tolist()) for key, array in frame.items()
    ]
    indices, label = choose_columns(name, columns, options, remarks)
    table = np.column_stack([arrays[index] for index in indices])
    numbers: Numbers
    if all(arrays[index].dtype.kind in "buif" for index in indices):
        numbers = ArrayNumbers(table, name)
        numbers.row_width = len(indices)
    else:
        sheet = Sheet("", [table.astype(object)], [""] * len(indices))
        options = dataclasses.replace(options, column="all")
        numbers = sheet_numbers([sheet], ByteInput(None, name, finite=True), options, "array")
    numbers.form += f", {label}" * bool(label)
    if numbers.remarks:
        remarks.notes |= numbers.remarks.notes
        remarks.excuses += numbers.remarks.excuses
    numbers.remarks = remarks
    return numbers


class ArrayNumbers(Numbers):
    finite = True

    def __init__(self, array: np.ndarray, name: str) -> None:
        self.name, self.dtype, self.size = name, working_type(array.dtype, name), array.size
        self.form = f"array of {describe_type(array.dtype)}"
        self.resolution = Resolution(2) if array.dtype.kind == "b" else None
        # `flat` copies only the slice that is asked for.
        self._flat = array.reshape(-1) if array.ndim < 2 or array.flags.c_contiguous else array.flat

    def peek(self, count: int) -> np.ndarray:
        return self._flat[self.position : self.position + count].astype(self.dtype, copy=False)

    def read(self, count: int) -> np.ndarray:
        numbers = self.peek(count)
        self.position += len(numbers)
        return numbers

    def locate(self, index: int) -> str:
        return f"index {index}"
