"""Python's tallies: a mapping from value to count, or a pandas Series named count."""

from collections.abc import Hashable, Mapping
from typing import Any, TypeGuard

from rngbattery._basics.errors import InputError
from rngbattery._sources.base import ReadOptions, Source
from rngbattery._sources.remarks import Remarks
from rngbattery._sources.tally_source import TallySource, add_count


def is_tally(given: object, counts: object = None) -> TypeGuard[Mapping[Any, Any]]:
    """`value_counts` names its result "count", or "proportion" if it is asked for shares."""
    is_series = hasattr(given, "items") and getattr(given, "ndim", None) == 1
    is_named = is_series and str(getattr(given, "name", None)).lower() in ("count", "proportion")
    return isinstance(given, Mapping) or is_named or (is_series and counts is not None)


def open_tally(given: Mapping[Any, Any], name: str, options: ReadOptions) -> Source:
    tally: dict[Hashable, int] = {}
    try:
        for value, count in given.items():
            add_count(tally, value, count)
    except ValueError as complaint:
        raise InputError(f"{name} is read as a tally, and {complaint}") from None
    return TallySource(tally, name, "", options, Remarks())
