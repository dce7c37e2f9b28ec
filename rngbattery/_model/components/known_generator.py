"""Generators that a report can name, once a search has found a rule in the data."""

from collections.abc import Callable
from dataclasses import dataclass

from rngbattery._model.block import Block


@dataclass(frozen=True)
class KnownGenerator:
    """`signature` gets the first values of a source, and says whether this generator's rule holds
    in them. It never decides a verdict.
    """

    name: str
    title: str  # The end of "This is consistent with ...".
    signature: Callable[[Block], bool]
    for_simulations: str  # What to use instead on that platform.
    for_secrets: str
