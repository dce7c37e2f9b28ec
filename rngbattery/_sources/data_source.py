"""Numbers of any origin as a source: uniform values, or draws that should follow a law."""

import contextlib
import dataclasses
import math
from collections.abc import Iterator

import numpy as np

from rngbattery._basics.errors import InputError, UsageError
from rngbattery._basics.units import counted
from rngbattery._model.components.law import Law
from rngbattery._model.resolution import Resolution
from rngbattery._model.source_info import SourceInfo
from rngbattery._sources.base import ReadOptions, Source
from rngbattery._sources.numbers import Numbers, is_continuous, takes_text
from rngbattery._sources.ranges import rounding
from rngbattery._sources.ranges.float_inference import FLOAT_PREFIX, infer_float_scale
from rngbattery._sources.ranges.float_scale import FloatScale
from rngbattery._sources.ranges.guard import Observed
from rngbattery._sources.ranges.integer_scale import (
    IntegerScale,
    infer_integer_scale,
    scale_of_bits,
)
from rngbattery._sources.ranges.scale import Misfit, Scale


class DataSource(Source):
    def __init__(
        self, numbers: Numbers, spec: str, options: ReadOptions, seed: int | None = None
    ) -> None:
        self.numbers = numbers
        self._scale: Scale | None = None
        self._shape: tuple[int, ...] = ()  # Of one draw.
        self.finite, self.size = numbers.finite, numbers.size
        self.repeatable, self.in_bytes = numbers.repeatable, numbers.is_raw and options.law is None
        self.columns = numbers.row_width or 1
        self.can_jump = numbers.repeatable and numbers.can_jump
        if not len(numbers.peek(1)):
            raise InputError(
                " ".join([f"{numbers.name} holds no numbers.", *numbers.remarks.all("notes")])
            )
        if options.raw:
            self.info = SourceInfo(spec, None, "sample", seed, dtype=numbers.dtype)
            self.reading = numbers.form
        elif options.law is None:
            with self._explaining_misfits(None):
                self._scale = _choose_scale(numbers, options)
            labels = numbers.labels or self._scale.labels
            labels = labels if len(labels) == self._scale.resolution.size else ()
            resolution, as_written = self._scale.resolution, not isinstance(self._scale, FloatScale)
            self.info = SourceInfo(
                spec, resolution, seed=seed, labels=labels, as_written=as_written
            )
            self.reading = f"{numbers.form}; {self._scale.description}"
        else:
            self._describe_draws(spec, options.law, seed)

    def read(self, count: int) -> np.ndarray:
        start = self.numbers.position
        if self._scale is None:
            return self._draws(count)
        numbers = self.numbers.read(count)
        with self._explaining_misfits(numbers, start):
            return self._scale.values(numbers, start)

    def skip(self, count: int) -> None:
        if not self.can_jump or self.size is None:
            super().skip(count)
        elif self.numbers.position + count > self.size:
            raise InputError(f"{self.info.spec} ends before the position to continue from")
        else:
            self.numbers.jump(count)

    def get_state(self) -> dict[str, int] | None:
        if self._scale is None or self._scale.guard is None:
            return None
        return dataclasses.asdict(self._scale.guard.observed)

    def set_state(self, state: dict[str, int]) -> None:
        self.skip(state["position"] - self.numbers.position)
        if self._scale and self._scale.guard:
            self._scale.guard.observed = Observed(**state)

    def notes(self) -> list[str]:
        scale_notes = self._scale.notes() if self._scale else []
        return [*self.numbers.remarks.all("notes"), *scale_notes]

    def excuses(self) -> list[str]:
        return [
            *self.numbers.remarks.all("excuses"),
            *(self._scale.excuses() if self._scale else ()),
        ]

    def misreadings(self) -> list[str]:
        return [
            *self.numbers.remarks.all("misreadings"),
            *(self._scale.misreadings() if self._scale else ()),
        ]

    def close(self) -> None:
        self.numbers.close()

    def _describe_draws(self, spec: str, law: object, seed: int | None) -> None:
        numbers, digits, decimals = self.numbers, None, None
        dtype = np.dtype(object) if takes_text(law) else numbers.dtype
        self.reading = f"{numbers.form}; draws from a law"
        if isinstance(law, Law) and law.shape:
            self._cut_into_draws(law)
        if numbers.printed and dtype.kind == "f" and is_continuous(law):
            dtype, digits, decimals = _printed_form(numbers.peek(FLOAT_PREFIX))
            if dtype != numbers.dtype:
                numbers.remarks.note(
                    "The draws are 32-bit floats, printed in full, and judged as such."
                )
        if digits is not None or decimals is not None:
            kept = counted(digits or decimals or 0, "significant digit" if digits else "decimal")
            self.reading += f", rounded to {kept}"
            numbers.remarks.note(
                f"The draws have {kept} at most: anything finer is taken as lost in printing."
            )
        self.info = SourceInfo(spec, None, "sample", seed, law, dtype, digits, decimals)

    def _cut_into_draws(self, law: Law) -> None:
        """A matrix may take several rows, and single values may share one."""
        numbers, width = self.numbers, math.prod(law.shape)
        held = len(numbers.peek(width))
        found = held if held < width else numbers.row_width or width
        if held < width or found not in (1, width, law.shape[-1]):
            raise InputError(
                f"the rows of {numbers.name} have {counted(found, 'value')}, and one "
                f"{law.noun} has {width:,}. Correct --dist, or choose them with --column."
            )
        self._shape, self.size, self.can_jump = law.shape, self.size and self.size // width, False
        self.reading += f", {width:,} values to a {law.noun}"

    def _draws(self, count: int) -> np.ndarray:
        width = math.prod(self._shape)
        numbers = self.numbers.read(count * width)
        if left_over := len(numbers) % width:
            raise InputError(
                f"{self.numbers.name} ends with {counted(left_over, 'value')}, "
                f"where a whole draw has {width:,}"
            )
        if self.info.dtype == object and numbers.dtype != object:
            numbers = numbers.astype(str)
        return numbers.astype(self.info.dtype, copy=False).reshape(-1, *self._shape)

    @contextlib.contextmanager
    def _explaining_misfits(self, numbers: np.ndarray | None, start: int = 0) -> Iterator[None]:
        try:
            yield
        except Misfit as misfit:
            if numbers is None:
                numbers = self.numbers.peek(misfit.index + 1)
            place = self.numbers.locate(start + misfit.index)
            shown = str(numbers[misfit.index]).replace("nan", "NaN")
            raise InputError(f"{self.numbers.name}, {place}: {shown} {misfit.reason}.") from None


def _choose_scale(numbers: Numbers, options: ReadOptions) -> Scale:
    if numbers.dtype.kind == "f" and not _mostly_whole(numbers.peek(FLOAT_PREFIX)):
        if options.range is not None:
            raise UsageError(
                f"--range is for integers, and {numbers.name} holds fractions. "
                "For floats in another interval, give --dist uniform:loc=LO,scale=WIDTH."
            )
        _refuse_wider(numbers, options, np.finfo(numbers.dtype).nmant + 1)
        return infer_float_scale(numbers, options.bits)
    _refuse_wider(numbers, options, _integer_bits(numbers))
    if options.range is not None:
        return IntegerScale(Resolution.of_range(*options.range), "as given")
    if options.bits is not None:
        return scale_of_bits(numbers, options.bits)
    if numbers.resolution is not None:
        return IntegerScale(numbers.resolution)
    return infer_integer_scale(numbers)


def _integer_bits(numbers: Numbers) -> int:
    if numbers.resolution is not None:
        return numbers.resolution.bits
    if numbers.dtype.kind == "f":
        return np.finfo(numbers.dtype).nmant + 2  # With the sign.
    return numbers.most_bits or 8 * numbers.dtype.itemsize


def _refuse_wider(numbers: Numbers, options: ReadOptions, most_bits: int) -> None:
    """No source could fill more bits than its numbers hold, so the flag is at fault."""
    if options.range is not None:
        flag, size = (
            "--range {}:{}".format(*options.range),
            Resolution.of_range(*options.range).size,
        )
    elif options.bits is not None:
        flag, size = f"--bits {options.bits}", Resolution.of_bits(options.bits).size
    else:
        return
    if size > 2**most_bits:
        raise UsageError(
            f"{flag} is wider than the numbers in {numbers.name} ({numbers.form}), which hold "
            f"{counted(most_bits, 'bit')} each. Leave it out, or correct it or the format."
        )


def _mostly_whole(floats: np.ndarray) -> bool:
    """Whether these are integers in a float type. A stray fraction is then the one to blame."""
    whole = floats == np.floor(floats)
    return bool(whole.all() or np.mean(whole & (abs(floats) > 1)) > 0.5)


def _printed_form(first: np.ndarray) -> tuple[np.dtype, int | None, int | None]:
    """The type that printed floats had, and the digits or decimals to which they were rounded."""
    digits, decimals = _printed_precision(first)
    with np.errstate(over="ignore"):
        singles = np.array_equal(first.astype(np.float32), first, equal_nan=True)
    is_single = singles and digits is None and decimals is None
    return np.dtype(np.float32) if is_single else first.dtype, digits, decimals


def _printed_precision(floats: np.ndarray) -> tuple[int | None, int | None]:
    """Significant digits or decimal places: the one that says more about these numbers."""
    floats = floats[np.isfinite(floats) & (floats != 0)]
    if not len(floats):
        return None, None
    digits, decimals = rounding.significant_digits(floats), rounding.fixed_decimals(floats)
    if digits is None or decimals is None:
        return digits, decimals
    places = digits - 1 - rounding.decades(floats)
    return (digits, None) if places.mean() < decimals else (None, decimals)
