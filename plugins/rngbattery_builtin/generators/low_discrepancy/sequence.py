"""What the low-discrepancy sequences share."""

from rngbattery import UsageError
from rngbattery.plugin import Generator, Resolution

BITS = 53


class PointSequence(Generator):
    """Gives the coordinates of successive points. The seed matters only with `scramble`."""

    kind = "low-discrepancy"
    resolution = Resolution.of_bits(BITS)

    def __init__(self, seed: int, scramble: bool) -> None:
        super().__init__(seed)
        if scramble not in (True, False):
            raise UsageError(f"scramble must be true or false, not {scramble!r}")
        self.scramble = bool(scramble)
