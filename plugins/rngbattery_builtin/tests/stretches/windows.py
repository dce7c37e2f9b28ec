"""Windows of a stream, sampled so that two copies of the same data give the same ones."""

import functools

import numpy as np
from llvmlite import ir

from rngbattery.plugin import kernel
from rngbattery_builtin.tests.flags import eight_bytes
from rngbattery_builtin.tests.simd import WORD, Load, at_index, in_python, reduced

SPACING = 256
_PACKETS = (16, 32, 64, 128, 256, 512)  # The sizes of adjacent copies that are looked for directly.
_KEY = 0x9D6BC500  # Any will do, but runs of 0x00 or 0xff should not be favoured.
_MIXER = np.uint64(0xD1342543DE82EF95)


def _least_key_in_python(data: np.ndarray, at: int) -> int:
    x = data[at : at + SPACING + 2].astype(np.int64)
    return int(((x[:-2] << 8 | x[1:-1] << 16 | x[2:] << 24) ^ _KEY | np.arange(SPACING)).min())


def _echoes_in_python(data: np.ndarray, at: int) -> bool:
    places = ((at + step, size) for size in _PACKETS for step in range(0, SPACING, max(size, 32)))
    return any(
        (data[i:][:32].view("u8") == data[i - size :][:32].view("u8")).any() for i, size in places
    )


@in_python(_least_key_in_python)
@at_index
def _least_key(builder: ir.IRBuilder, load: Load) -> ir.Value:
    """Among 256 offsets, the least key of three bytes, above the offset in the low byte."""
    simd = ir.VectorType(ir.IntType(32), 8)

    def least(keys: list[ir.Value]) -> ir.Value:
        return functools.reduce(
            lambda a, b: builder.select(builder.icmp_unsigned("<", a, b), a, b), keys
        )

    def each(number: int) -> ir.Value:
        return simd([number] * simd.count)

    parts = []
    for part in range(0, SPACING, 32):
        keys = []
        for shift in 0, 2:
            loaded = load(simd, part + shift)
            triples = builder.shl(loaded, each(8)), builder.and_(loaded, each(0xFFFFFF00))
            for offset, triple in enumerate(triples, shift):
                keys.append(builder.xor(triple, simd([*range(_KEY + offset, _KEY + 32, 4)])))
        parts.append(builder.or_(least(keys), each(part)))
    return reduced(builder, "umin", least(parts))


@in_python(_echoes_in_python)
@at_index
def _echoes(builder: ir.IRBuilder, load: Load) -> ir.Value:
    """Whether, of the words probed in 256 bytes, one equals the word a packet earlier."""
    simd = ir.VectorType(WORD, 4)
    equal = [
        builder.icmp_unsigned("==", load(simd, at), load(simd, at - size))
        for size in _PACKETS
        for at in range(0, SPACING, max(size, 32))
    ]
    return reduced(builder, "or", functools.reduce(builder.or_, equal))


@kernel
def _sample(data: np.ndarray, guide: np.ndarray, start: int, rows: np.ndarray) -> tuple[int, int]:
    span, first, second = rows.shape[1] - 2, 0, 0
    for row in range(len(rows)):
        chunk = row * SPACING
        key = _least_key(guide, chunk)
        offset = chunk + np.int64(key & np.uint64(0xFF))
        digest = np.uint64(0)
        for i in range(span):
            word = eight_bytes(data, offset + 8 * i)
            rows[row, 2 + i] = word
            digest = (digest ^ digest >> np.uint64(29) ^ word) * _MIXER
        if span == 2:  # The least keys are the likeliest to be chosen in both copies.
            digest = key >> np.uint64(8) << np.uint64(40) | digest >> np.uint64(24)
        rows[row, 0], rows[row, 1] = digest, start + offset
        if second or (chunk >= _PACKETS[-1] and _echoes(data, chunk) == np.uint64(0)):
            continue
        for size in _PACKETS:
            run = 0
            for at in range(max(chunk - 8 * span, size), chunk + SPACING + 8 * span):
                run = run + 1 if data[at] == data[at - size] else 0
                if run == 8 * span and not second:
                    first, second = at + 1 - run - size, at + 1 - run
    return first, second


def sample_windows(
    data: np.ndarray, start: int, span: int, alphabet: int
) -> tuple[np.ndarray, tuple[int, int] | None]:
    """Rows of (rank, offset, `span` words), and the offsets of two adjacent copies, if any.

    `data` are bytes below `alphabet`, of which the first has the offset `start`.
    """
    guide, joined = data, 1
    while alphabet**joined < 64:  # Three symbols of a small alphabet would tie too often.
        guide = guide[:-joined] * np.uint8(alphabet**joined) + guide[joined:]
        joined *= 2
    data, guide = data.view(), guide.view()
    data.flags.writeable = guide.flags.writeable = False  # One signature, so one compilation.
    rows = np.empty((max(data.size - 8 * span, 0) // SPACING, 2 + span), np.uint64)
    first, second = _sample(data, guide, start, rows)
    return rows, (start + first, start + second) if second else None


@kernel
def _first_repeat(rows: np.ndarray, slots: np.ndarray) -> tuple[int, int]:
    """`slots` is an empty hash table, for the numbers of the rows counted from 1."""
    last = np.uint64(slots.size - 1)
    for row in range(len(rows)):
        slot = rows[row, 0] * _MIXER >> np.uint64(32) & last
        while slots[slot]:
            other = int(slots[slot]) - 1
            equal = rows[other, 0] == rows[row, 0]
            for i in range(2, rows.shape[1]):
                equal = equal and rows[other, i] == rows[row, i]
            if equal:
                return other, row
            slot = slot + np.uint64(1) & last
        slots[slot] = row + 1
    return 0, 0


def equal_windows(rows: np.ndarray) -> tuple[int, int] | None:
    """The offsets of an earlier window and of the first that equals one."""
    first, second = _first_repeat(rows, np.zeros(4 << len(rows).bit_length(), np.int32))
    return (int(rows[first, 1]), int(rows[second, 1])) if second else None
