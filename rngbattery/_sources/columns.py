"""Choosing the column of a table."""

import re
import unicodedata
from collections.abc import Sequence

from rngbattery._basics.errors import InputError, UsageError, suggestion

_SHOWN = 12


def choose_column(
    table: str, names: Sequence[str], numeric: Sequence[int], wanted: str | int | None
) -> int | None:
    """The index of the column, counted from 0, or None for all of them row by row."""
    if wanted is None:
        if len(numeric) == 1:
            return numeric[0]
        if not numeric:
            raise InputError(f"{table} has no column of numbers")
        raise InputError(
            f"{table} has several numeric columns: {_listed(names, numeric)}. Choose one with "
            "--column NAME or --column INDEX, or read them row by row with --column all."
        )
    text = str(wanted).strip()
    if isinstance(wanted, str):
        for spelling in (str.strip, _folded):
            found = [index for index, name in enumerate(names) if spelling(name) == spelling(text)]
            if len(found) > 1 and text:
                raise UsageError(
                    f"{table} has several columns of that name: {_listed(names, found)}. "
                    "Give --column an index."
                )
            if len(found) == 1:
                return found[0]
    if text.lower() == "all":
        return None
    if re.fullmatch(r"-?[0-9]{1,9}", text) and -len(names) <= int(text) < len(names):
        return int(text) % len(names)
    raise UsageError(
        f"{table} has no column {text!r}. Its columns, counted from 0, are "
        f"{_listed(names, range(len(names)))}.{suggestion(text, filter(None, names))}"
    )


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _listed(names: Sequence[str], indices: Sequence[int]) -> str:
    shown = [f"{i} ({names[i][:40]!r})" if names[i] else str(i) for i in indices[:_SHOWN]]
    return ", ".join(shown) + (", ..." if len(indices) > _SHOWN else "")
