"""A tally: how often each value came, with nothing known of their order."""

from collections.abc import Hashable, Mapping
from typing import Any, cast

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._basics.units import counted
from rngbattery._model.resolution import Resolution
from rngbattery._model.source_info import SourceInfo
from rngbattery._sources.base import ReadOptions, Source
from rngbattery._sources.ranges.scale import by_design
from rngbattery._sources.remarks import Remarks

_NO_ORDER = "Order was not tested: a tally has only the counts."
_LARGEST_TOTAL = 2**62


class TallySource(Source):
    """It has no values to read. The tests find the counts in `info.tally`."""

    finite = True

    def __init__(
        self,
        tally: Mapping[Hashable, int],
        spec: str,
        form: str,
        options: ReadOptions,
        remarks: Remarks,
    ) -> None:
        self._remarks, self._excuses = remarks, [_NO_ORDER]
        if not 0 < sum(tally.values()) <= _LARGEST_TOTAL:
            raise InputError(f"the counts of {spec} must add up to between 1 and 2^62")
        resolution, labels = None, cast(tuple[str, ...], ())
        self.reading = f"{form}a tally of {counted(len(tally), 'value')}"
        if options.law is None and (resolution := self._range_of(tally, spec, options)):
            tally = {cast(int, value) - resolution.low: count for value, count in tally.items()}
            self.reading += f"; {resolution}"
        elif options.law is None:
            labels = (*map(str, tally), *["any other"] * (len(tally) == 1))
            resolution, tally = Resolution(len(labels)), dict(enumerate(tally.values()))
            self._excuses.append(
                "The values listed were taken to be all, and equally likely; if not, give --dist "
                "finite:values=[...],weights=[...]."
            )
        self.info = SourceInfo(
            spec, resolution, "tally", law=options.law, captured=True, labels=labels, tally=tally
        )

    def _range_of(
        self, tally: Mapping[Any, int], spec: str, options: ReadOptions
    ) -> Resolution | None:
        """None for labels. An integer that is not listed between others has the count 0."""
        are_integers = all(type(value) is int for value in tally)
        if options.range or options.bits:
            low, high = options.range or (0, 2 ** (options.bits or 0) - 1)
            if outside := [v for v in tally if type(v) is not int or not low <= v <= high]:
                raise InputError(f"{spec} counts {outside[0]!r}, which is not from {low} to {high}")
            return Resolution.of_range(low, high)
        if not are_integers or not 0 < (span := max(tally) - min(tally)) < 2**64:
            return None
        # Codes such as 200 and 404 are labels. Where some values came once, others came not at all.
        if span >= 2 * len(tally) and sum(count <= 2 for count in tally.values()) < len(tally) / 10:
            return None
        absence = f"No value is below {min(tally)} or above {max(tally)}"
        self._excuses.append(by_design(absence, "if others should come up, give --range LO:HI"))
        return Resolution.of_range(min(tally), max(tally))

    def read(self, count: int) -> np.ndarray:
        return np.empty(0, np.uint8)

    def notes(self) -> list[str]:
        return [*self._remarks.all("notes"), *self._excuses]

    def excuses(self) -> list[str]:
        return self._excuses


def add_count(tally: dict[Hashable, int], value: Any, count: Any) -> None:
    """Raises ValueError, with the end of a sentence, for what is no count."""
    value = value.item() if isinstance(value, np.generic) else value
    value = int(value) if isinstance(value, float) and value.is_integer() else value
    try:
        whole = int(count)
    except (TypeError, ValueError, OverflowError):
        whole = -1
    if whole < 0 or whole != count:
        raise ValueError(
            f"the count of {value!r} must be a whole number from 0 up, not {str(count)[:40]}"
        )
    tally[value] = tally.get(value, 0) + whole
