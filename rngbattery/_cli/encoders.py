"""A generator's outputs as the bytes of a format, for `rngbattery generate`."""

import io
from collections.abc import Iterator

import numpy as np

from rngbattery._basics.errors import UsageError, suggestion
from rngbattery._sources.generator_source import GeneratorSource

_FIRST_CHUNK = 2**10  # Small, so that a slow generator's first lines come at once.
_LARGEST_CHUNK = 2**16
_SCALED_BITS = 32  # The most bits taken from a range that is no power of two.


class Encoder:
    """Writes `count` values, or with None an endless stream. Each output makes one value."""

    is_binary = True
    note = ""  # What the format loses, if anything.
    values_per_output = 1

    def __init__(self, name: str, source: GeneratorSource, count: int | None) -> None:
        self._name, self._source, self._count = name, source, count
        self._resolution = source.generator.resolution
        self._high = self._resolution.low + self._resolution.size - 1
        self._prepare()

    def _prepare(self) -> None:
        """Fit the format to the generator."""

    def _encode(self, values: np.ndarray, count: int) -> bytes:
        """`count` values of the format, from outputs that are counted from zero."""
        raise NotImplementedError

    def chunks(self) -> Iterator[bytes]:
        left, outputs = self._count, _FIRST_CHUNK
        while left != 0:
            size = outputs * self.values_per_output
            count = size if left is None else min(size, left)
            yield self._encode(self._source.read(-(-count // self.values_per_output)), count)
            left = None if left is None else left - count
            outputs = min(2 * outputs, _LARGEST_CHUNK)

    def _unsigned(self, values: np.ndarray) -> np.ndarray:
        """The outputs themselves, or counted from zero if 64 unsigned bits cannot hold them."""
        low = self._resolution.low
        return values + np.uint64(low) if low > 0 and self._high < 2**64 else values

    @property
    def _unsigned_bits(self) -> int:
        return int(self._unsigned(np.array([self._resolution.size - 1], np.uint64))[0]).bit_length()

    def _top_bits(self, values: np.ndarray, bits: int) -> np.ndarray:
        if self._resolution.is_power_of_two:
            return values >> (self._resolution.bits - bits)
        scaled = values * float(2**bits) / float(self._resolution.size)
        return np.minimum(scaled, 2**bits - 1).astype(np.uint32)

    def _note_loss(self, bits: int) -> None:
        self.note = f"{self._name} keeps only the top {bits} bits of these {self._resolution}"
        if not self._resolution.is_power_of_two:
            self.note = (
                f"{self._name} scales these {self._resolution} down to {bits} bits, "
                "which are then not exactly uniform"
            )


def _dtype(name: str) -> np.dtype:
    """From a name such as u32 or f64be."""
    order = ">" if name.endswith("be") else "<"
    return np.dtype(f"{order}{name[0]}{int(name[1:].rstrip('ble')) // 8}")


class _Integers(Encoder):
    """An output that is several words wide is split, lowest word first."""

    def _prepare(self) -> None:
        self._dtype = _dtype(self._name)
        width, bits = 8 * self._dtype.itemsize, self._resolution.bits
        self._fits = self._unsigned_bits <= width
        is_stream = self._resolution.is_power_of_two and self._source.info.kind == "iid"
        if not self._fits and is_stream and bits % width == 0:
            self.values_per_output = bits // width
        elif not self._fits and self._resolution.size > 2**width:
            self._note_loss(width)

    def _encode(self, values: np.ndarray, count: int) -> bytes:
        if self._fits:
            values = self._unsigned(values)
        elif self.note:
            values = self._top_bits(values, 8 * self._dtype.itemsize)
        elif self.values_per_output > 1:
            little = values.astype(values.dtype.newbyteorder("<"), order="C", copy=False)
            words = little.view(self._dtype.newbyteorder("<")).reshape(len(values), -1)
            values = words[:, : self.values_per_output].ravel()[:count]
        return values.astype(self._dtype, copy=False).tobytes()


class _Floats(Encoder):
    """x / m in [0, 1), cut off where the mantissa ends."""

    def _encode(self, values: np.ndarray, count: int) -> bytes:
        dtype = _dtype(self._name)
        mantissa = np.finfo(dtype).nmant + 1
        if self._resolution.is_power_of_two:
            bits = min(self._resolution.bits, mantissa)
            return (self._top_bits(values, bits) * 2.0**-bits).astype(dtype).tobytes()
        shift = int(self._resolution.low == 1)  # A multiplicative generator leaves out 0.
        points = (values + float(shift)) / float(self._resolution.size + shift)
        if self._resolution.size > 2**mantissa:
            points = np.minimum(np.floor(points * 2.0**mantissa), 2**mantissa - 1) * 2.0**-mantissa
        return points.astype(dtype).tobytes()


class _Npy(Encoder):
    def _prepare(self) -> None:
        if self._count is None:
            raise UsageError("npy states its length first, so it needs --count")
        self._dtype = _dtype("u32" if self._unsigned_bits <= 32 else "u64")

    def chunks(self) -> Iterator[bytes]:
        header = io.BytesIO()
        description = {"descr": self._dtype.str, "fortran_order": False, "shape": (self._count,)}
        np.lib.format.write_array_header_1_0(header, description)
        yield header.getvalue()
        yield from super().chunks()

    def _encode(self, values: np.ndarray, count: int) -> bytes:
        return self._unsigned(values).astype(self._dtype, copy=False).tobytes()


class _Text(Encoder):
    is_binary = False

    def _encode(self, values: np.ndarray, count: int) -> bytes:
        low = self._resolution.low
        numbers = [value + low for value in values.tolist()] if low else values.tolist()
        return b"%d\n" * count % tuple(numbers)


class _Hex(Encoder):
    is_binary = False

    def _encode(self, values: np.ndarray, count: int) -> bytes:
        line = b"%%0%dx\n" % -(-self._unsigned_bits // 4)
        return line * count % tuple(self._unsigned(values).tolist())


class _Bits(Encoder):
    """A line of 0 and 1 for each output. Whole bytes come in the order of the raw stream."""

    is_binary = False

    def _prepare(self) -> None:
        self._bits = self._resolution.bits
        if not self._resolution.is_power_of_two:
            self._bits = min(self._bits, _SCALED_BITS)
            self._note_loss(self._bits)

    def _encode(self, values: np.ndarray, count: int) -> bytes:
        words, bits = self._top_bits(values, self._bits), self._bits
        as_bytes = words.astype(">u8" if bits % 8 else "<u8").view(np.uint8)
        digits = np.unpackbits(as_bytes).reshape(count, 64)
        lines = np.full((count, bits + 1), ord("\n"), np.uint8)
        lines[:, :bits] = (digits[:, -bits:] if bits % 8 else digits[:, :bits]) + ord("0")
        return lines.tobytes()


_ORDERS = ("", "le", "be")
_ENCODERS: dict[str, type[Encoder]] = {
    **{f"u{bits}{order}": _Integers for bits in (8, 16, 32, 64) for order in _ORDERS},
    **{f"f{bits}{order}": _Floats for bits in (32, 64) for order in _ORDERS},
    "bits": _Bits,
    "hex": _Hex,
    "text": _Text,
    "npy": _Npy,
}


def encoder_for(name: str | None, source: GeneratorSource, count: int | None) -> Encoder:
    if name is None:
        resolution = source.generator.resolution
        name = "u32" if max(resolution.low, 0) + resolution.size <= 2**32 else "u64"
    if name.lower() not in _ENCODERS:
        raise UsageError(
            f"there is no format {name!r}. The formats are u8, u16, u32, u64, f32, f64 (add 'be' "
            f"for big-endian), bits, hex, text and npy.{suggestion(name, _ENCODERS)}"
        )
    return _ENCODERS[name.lower()](name.lower(), source, count)
