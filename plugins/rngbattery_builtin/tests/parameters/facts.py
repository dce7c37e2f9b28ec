"""What a source's own parameters prove."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

from rngbattery.plugin import Generator, NotApplicable, SourceInfo


def facts_of(source: SourceInfo) -> Mapping[str, Any]:
    """The generator's `inspect()`, which the tests of one run share."""
    if source.make_generator is None or source.seed is None:
        raise NotApplicable("it needs a generator with known parameters")
    return _inspect(source.make_generator, source.seed)


@functools.lru_cache(maxsize=1)
def _inspect(make_generator: Callable[[int], Generator], seed: int) -> Mapping[str, Any]:
    return make_generator(seed).inspect()
