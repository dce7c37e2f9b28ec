"""UUIDs, of which version 4 has 122 random bits."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from rngbattery._model.resolution import Resolution
from rngbattery._sources.cells.spans import Cells
from rngbattery._sources.remarks import Remarks
from rngbattery._sources.spelling.base import Spelling

_UUID = re.compile(r"(?i)(?:urn:uuid:|\{)?([0-9a-f]{8}(-?)(?:[0-9a-f]{4}\2){3}[0-9a-f]{12})\}?")
_ENOUGH_WITHOUT_HYPHENS = 4  # For the version and variant to be no accident of random hex.


def version_of(cells: Sequence[str]) -> str | None:
    """The version digit that these UUIDs share: "" if it varies, and None if they are no UUIDs."""
    found = [match for cell in cells if (match := _UUID.fullmatch(cell))]
    if not found or len(found) < 0.9 * len(cells):
        return None
    digits = [match[1].replace("-", "") for match in found]
    version, count = Counter(uuid[12] for uuid in digits).most_common(1)[0]
    shared = count >= 0.9 * len(digits) and version in "12345678"
    if found[0][2]:
        return version if shared else ""
    marked = shared and all(uuid[16] in "89abAB" for uuid in digits)
    return version if marked and len(set(digits)) >= _ENOUGH_WITHOUT_HYPHENS else None


class Uuids(Spelling):
    """Two values to a UUID, so that each bit keeps its place and a stuck one shows."""

    def __init__(self, versioned: bool) -> None:
        self._versioned = versioned
        self.resolution = Resolution.of_bits(61 if versioned else 64)
        self.description = (
            "version 4 UUIDs, as the two halves of their 122 random bits"
            if versioned
            else "UUIDs with no version, as the two halves of their 128 bits"
        )

    def fits(self, cell: str) -> bool:
        return _UUID.fullmatch(cell) is not None

    def values(self, cells: Cells, remarks: Remarks) -> np.ndarray:
        found = [_UUID.fullmatch(word.decode("latin-1")) for word in cells.words()]
        cells.refuse_any(np.array([match is None for match in found]), "is not a UUID")
        data = bytes.fromhex("".join(match[1] for match in found if match).replace("-", ""))
        halves = np.frombuffer(data, ">u8").astype(np.uint64)
        if self._versioned:
            high, low = halves[::2], halves[1::2]
            cells.refuse_any(high >> 12 & 15 != 4, "is not of version 4, as the first UUIDs are")
            high[:] = (high >> 16 << 12 | high & 0xFFF) << 1 | low >> 61 & 1
            low &= 2**61 - 1
        return halves
