"""The options of an assessment, checked, and the command that repeats them."""

from dataclasses import dataclass
from typing import Literal, get_args

from rngbattery._basics.errors import UsageError
from rngbattery._basics.specs import integer_parameter
from rngbattery._basics.units import parse_length
from rngbattery._engine.options import RunOptions

BitOrder = Literal["msb", "lsb"]

WIDEST = 8  # The bits in a sample.
ENOUGH = 1_000_000  # The samples that the standard asks for.
MOST_BY_DEFAULT = 10 * 2**20  # What fits in a gibibyte.
_MOST = 125_000_000  # Estimators may count the bit string in 30 bits.


@dataclass
class EntropyOptions:
    """`shared` holds the flags that `run` takes too. Its `length` counts samples here."""

    shared: RunOptions
    shift: int = 0
    packed: BitOrder | None = None

    def __post_init__(self) -> None:
        self.shift = integer_parameter("shift", self.shift, 0, 63)
        if (self.shared.bits or 0) > WIDEST:
            raise UsageError(
                f"a sample has 1 to {WIDEST} bits, not {self.shared.bits}, so choose which to "
                "assess: --bits 4 takes the low 4 of each number, and --shift 2 --bits 4 the 4 "
                "above the lowest 2. For a file of binary words, give their --format too, such "
                "as u16."
            )
        if self.shift and self.shared.bits is None:
            raise UsageError("--shift needs --bits, the number of bits to take from there")
        if self.packed not in (None, *get_args(BitOrder)):
            raise UsageError(f"packed must be msb or lsb, not {self.packed!r}")
        if self.packed and (self.shift or self.shared.range):
            raise UsageError("--packed takes every bit, so --shift and --range do not apply")
        if self.length is not None and not 2 <= self.length <= _MOST:
            raise UsageError(f"the length must be from 2 to {_MOST:,} samples")

    @property
    def length(self) -> int | None:
        return None if self.shared.length is None else parse_length(self.shared.length)

    def command(self, source: object, seed: int | None) -> str | None:
        """The command line that gives the same results, if there is one."""
        if (line := self.shared.command(source, seed)) is None:
            return None
        line += f" --shift {self.shift}" if self.shift else ""
        line += f" --packed {self.packed}" if self.packed else ""
        return line.replace("rngbattery run", "rngbattery entropy", 1)
