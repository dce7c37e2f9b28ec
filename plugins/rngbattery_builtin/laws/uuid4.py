"""UUIDs of version 4 (RFC 9562): 30 random hex digits, and 2 random bits beside the variant."""

import uuid

import numpy as np

from rngbattery.plugin import Screened, SourceInfo
from rngbattery_builtin.laws.discrete import Tally
from rngbattery_builtin.laws.strings import Strings

_DIGITS = 32
_VERSION, _VARIANT = 12, 16  # Places among the hex digits.


class Uuid4(Strings):
    """The screened form is the 30 free digits, and then the variant's digit."""

    name = "uuid4"
    description = "random UUIDs, as text, bytes, integers or uuid.UUID"
    example = "uuid4"
    noun = "UUID"

    def __init__(self) -> None:
        super().__init__("0123456789abcdef", _DIGITS - 2)
        self.places = np.delete(np.arange(_DIGITS), [_VERSION, _VARIANT])

    @property
    def width(self) -> int:
        return _DIGITS // 2

    def sample(self, rng: np.random.Generator, size: int) -> np.ndarray:
        data = rng.bytes(16 * size)
        made = (uuid.UUID(bytes=data[i : i + 16], version=4) for i in range(0, len(data), 16))
        return np.fromiter(map(str, made), object, size)

    def screen(self, draws: np.ndarray, source: SourceInfo) -> Screened:
        digits, fits = self._indexed(list(map(_hex_digits, draws.tolist())), _DIGITS)
        fits &= (digits >= 0).all(axis=1)
        faults = {
            "are not 32 hex digits": ~fits,
            "have a version other than 4": fits & (digits[:, _VERSION] != 4),
            "have a variant digit other than 8, 9, a or b": fits & (digits[:, _VARIANT] >> 2 != 2),
        }
        return Screened(digits[:, [*self.places, _VARIANT]], faults)

    def tallies(self) -> list[Tally]:
        def spell(index: int) -> str:
            return f"the variant digit {self.alphabet[8 + index]!r}"

        chances = np.full(4, 0.25)
        variant = Tally("variant", chances, lambda rows: rows[:, -1] - 8, spell, "digit", self.noun)
        return [*super().tallies(), variant]

    def largest_chance(self, source: SourceInfo) -> float:
        return 2.0**-122

    def __str__(self) -> str:
        return self.name


def _hex_digits(draw: object) -> str:
    if isinstance(draw, uuid.UUID):
        return draw.hex
    if isinstance(draw, int):
        return f"{draw:032x}"
    if isinstance(draw, bytes | bytearray):
        draw = draw.hex() if len(draw) == _DIGITS // 2 else draw.decode("latin-1")
    return str(draw).lower().removeprefix("urn:uuid:").strip("{}").replace("-", "")
