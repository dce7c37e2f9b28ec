"""Lengths, durations and counts, as people write them."""

import math
import re

from rngbattery._basics.errors import UsageError
from rngbattery._basics.specs import parse_value

KIB, MIB, GIB = 2**10, 2**20, 2**30

_PREFIXES = "kmgtp"
_SECONDS = {"": 1, "ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_AMOUNT = re.compile(r"\s*(\d+\.?\d*(?:e\d{1,2})?|\.\d+)\s*([a-z]*)\s*")


def parse_length(length: int | float | str) -> int:
    """Bytes from 4096, 2**20, 256MiB or 1GB. A bare K, M, G or T is binary."""
    amount = parse_value(length) if isinstance(length, str) else length
    if isinstance(amount, str) and (match := _AMOUNT.fullmatch(amount.lower())):
        number, unit = match.groups()
        if unit == "b":
            amount = float(number)
        elif unit and unit[0] in _PREFIXES and unit[1:] in ("", "i", "b", "ib"):
            base = 1000 if unit[1:] == "b" else 1024
            amount = float(number) * base ** (_PREFIXES.index(unit[0]) + 1)
    if isinstance(amount, str | tuple | bool) or not 1 <= amount <= 2**55:
        raise UsageError(f"the length {length!r} must be from 1 byte to 32PiB, such as 256MiB")
    return int(amount)


def parse_duration(duration: int | float | str) -> float:
    """Seconds from 90, 30s, 10m, 8h or 2d."""
    match = _AMOUNT.fullmatch(str(duration).lower())
    if match and match[2] in _SECONDS and 0 < float(match[1]) < math.inf:
        return float(match[1]) * _SECONDS[match[2]]
    raise UsageError(f"the time {duration!r} must be a positive duration such as 30s, 10m or 8h")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def format_bytes(count: float) -> str:
    for unit in ("bytes", "KiB", "MiB", "GiB", "TiB"):
        if count < 1024:
            return "1 byte" if (count, unit) == (1, "bytes") else f"{count:.4g} {unit}"
        count /= 1024
    return f"{count:.4g} PiB"
