"""Dumps with offsets, as xxd, od and hexdump write them, turned back into their bytes.

The offsets tell how many bytes a line holds. That and the width of its groups tell their base.
"""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rngbattery._basics.errors import InputError
from rngbattery._sources.container.decoding import Text

_LINE = re.compile(rb" *(?:0x)?([0-9a-fA-F]{4,16})(?:(:?)(\s.*))?")
_GROUPS = re.compile(rb"(?: +-?[0-9a-fA-F][-+.0-9a-fA-F]*(?= |$))+")
_LINES_TO_JUDGE = 40
_LONGEST_LINE = 4096
_PIECE_BYTES = 2**20


class _Line(NamedTuple):
    offset: bytes
    by_xxd: bool  # A colon follows the offset, and the groups are in the order of the file.
    rest: bytes


@dataclass(frozen=True)
class Dump:
    heading: int  # Lines above the first offset.
    offset_base: int
    width: int  # Of the groups, in characters. The margin lies beyond.
    group_bytes: int
    base: int | None  # None for floats.
    little_endian: bool

    def __str__(self) -> str:
        return {2: "a binary", 8: "an octal", 16: "a hex"}.get(self.base or 10, "a") + " dump"

    def bytes_of(self, text: Text, clean: Callable[[bytes], bytes]) -> Iterator[bytes]:
        name, remarks = text.content.name, text.content.remarks
        if self.heading:
            remarks.note(f"The dump begins at line {self.heading + 1}.")
        held = b""  # The last line's bytes, until the next offset says how many of them count.
        start, repeats, number = 0, False, 0
        for lines in _lines(map(clean, text)):
            last = number + len(lines) if text.ends_in_mid_line else None
            done: list[bytes] = []
            for line in lines:
                number += 1
                if number <= self.heading or not (line := line.strip()) or line[:1] == b"#":
                    continue
                if line == b"*":
                    repeats = True
                    continue
                try:
                    offset, data = self._parse(line)
                except (ValueError, OverflowError):
                    if number == last:
                        remarks.note(f"Left out line {number}, which is cut short.")
                        continue
                    raise InputError(f"{name}, line {number}: it is no line of {self}.") from None
                if repeats and held:
                    yield b"".join(done)
                    yield from _repeated(held, offset - start)
                    done = []
                else:  # od pads its last group. An offset that falls back begins another dump.
                    done.append(held[: offset - start] if offset > start else held)
                held, start, repeats = data, offset, False
            yield b"".join(done)
        yield held

    def _parse(self, line: bytes) -> tuple[int, bytes]:
        offset, _, rest = line.expandtabs(1).partition(b" ")
        return int(offset.rstrip(b":"), self.offset_base), self.data_in(rest[: self.width])

    def data_in(self, groups: bytes) -> bytes:
        if self.base == 16 and not self.little_endian:
            return bytes.fromhex(groups.decode())
        if self.base == 16:
            return b"".join(bytes.fromhex(group.decode())[::-1] for group in groups.split())
        if self.base is None:
            return np.array(list(map(float, groups.split())), f"<f{self.group_bytes}").tobytes()
        if self.base == 2:
            digits = groups.replace(b" ", b"")
            return int(digits or b"0", 2).to_bytes(len(digits) // 8)
        numbers = [int(group, self.base) for group in groups.split()]
        return b"".join(n.to_bytes(self.group_bytes, "little", signed=n < 0) for n in numbers)


def find_dump(sample: bytes) -> Dump | None:
    lines = [
        line.rstrip().expandtabs(1) for line in sample[: 2**14].split(b"\n", _LINES_TO_JUDGE)[:-1]
    ]
    matches = {i: _LINE.fullmatch(line) for i, line in enumerate(lines)}
    found = {i: _Line(m[1], bool(m[2]), m[3]) for i, m in matches.items() if m and m[3]}
    heading = min(found, default=_LINES_TO_JUDGE)
    if heading > 10 or not found[heading].offset.startswith(b"0"):
        return None
    is_whole = b"*" in lines[heading:][:2] or not any(lines[heading + 2 :])
    if len(found) > 1 or (is_whole and re.fullmatch(rb"0{6,}", found[heading].offset)):
        return next(_readings(found, heading), None)
    return None


def _readings(found: dict[int, _Line], heading: int) -> Iterator[Dump]:
    """Each way to read the lines in which the groups make as many bytes as the offsets say."""
    _, by_xxd, first = found[heading]
    leading = _GROUPS.match(first)
    ends = [group.end() for group in re.finditer(rb"\S+", leading[0] if leading else b"")]
    bases = (16, 8, 10) if by_xxd or len(first.split()[0]) in (2, 4) else (8, 16, 10)
    full = [line.rest for line in found.values()][:-1] or [first]
    for count, base in itertools.product(range(len(ends), 0, -1), bases):
        end = ends[count - 1]
        step = _step_of(found, base) or _lone_step(first[:end], by_xxd)
        size, uneven = divmod(step, count)
        in_columns = all(
            len(rest[:end].split()) == count
            and rest[end - 1 : end].strip()
            and rest[end:][:2] in (b"", b"  ")
            for rest in full
        )
        # A table may have a padded counter too, but not of seven digits.
        plausible = (step >= 4 and (by_xxd or count > 1)) or len(found[heading].offset) >= 7
        if 0 < step <= _LONGEST_LINE and plausible and in_columns and not uneven:
            groups = [group for rest in full for group in rest[:end].split()]
            if (group_base := _base_of(groups, size, end // count)) != 0:
                little = size > 1 and (not by_xxd or _is_swapped(first[:end], first[end:]))
                yield Dump(heading, base, end - 1, size, group_base, little)


def _step_of(found: dict[int, _Line], base: int) -> int:
    """The bytes from line to line: 0 if no two lines adjoin, and -1 if there is no one answer."""
    try:
        places = {number: int(line.offset, base) for number, line in found.items()}
    except ValueError:
        return -1
    steps = {places[n + 1] - place for n, place in places.items() if n + 1 in places}
    return 0 if not steps else (steps.pop() or -1) if len(steps) == 1 else -1


def _lone_step(groups: bytes, by_xxd: bool) -> int:
    """The bytes in a line that no other follows: all of a small dump, or of a stuck source's."""
    digits = b"".join(groups.split())
    if by_xxd and re.fullmatch(rb"(?: [01]{8})+", groups):
        return len(digits) // 8
    return len(digits) // 2 if by_xxd else 16


def _base_of(groups: list[bytes], size: int, width: int) -> int | None:
    """The base of groups of `size` bytes in columns of `width`: None for floats, 0 for neither."""
    padded = {
        2: (8 * size, rb"[01]"),
        16: (2 * size, rb"[0-9a-fA-F]"),
        8: (-(-8 * size // 3), b"[0-7]"),
    }
    for base, (length, digit) in padded.items():
        if all(re.fullmatch(b"%s{%d}" % (digit, length), group) for group in groups):
            return base
    if size not in (1, 2, 4, 8) or width <= len(str(256**size)):
        return 0
    if all(re.fullmatch(rb"-?\d+", group) for group in groups):
        return 10 if all(-(256**size) // 2 <= int(group) < 256**size for group in groups) else 0
    return None if size >= 4 and width > 3 * size else 0


def _is_swapped(groups: bytes, margin: bytes) -> bool:
    """Whether the margin shows the letters in another order than the groups do, as in xxd -e."""
    try:
        words = [bytes.fromhex(group.decode()) for group in groups.split()]
    except ValueError:
        return False
    as_written, swapped = (
        re.sub(rb"[^ -~]", b".", b"".join(word[::order] for word in words)).strip()
        for order in (1, -1)
    )
    return swapped in margin and as_written not in margin


def _lines(chunks: Iterable[bytes]) -> Iterator[list[bytes]]:
    rest = b""
    for chunk in chunks:
        *lines, rest = (rest + chunk).split(b"\n")
        if len(rest) > _LONGEST_LINE:  # No dump has such a line, and parsing it will say so.
            lines, rest = [*lines, b"?"], b""
        yield lines


def _repeated(line: bytes, length: int) -> Iterator[bytes]:
    piece = line * (_PIECE_BYTES // len(line))
    for done in range(0, length, len(piece)):
        yield piece[: length - done]
