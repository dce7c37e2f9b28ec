"""What a failure comes down to."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["uneven", "order", "copy", "change", "start", "columns", "structure", "other"]


@dataclass(frozen=True)
class Diagnosis:
    """The simplest explanation that accounts for the failures. The summary leads with it."""

    kind: Kind
    message: str
