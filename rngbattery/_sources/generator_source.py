"""A generator as a source."""

import contextlib
import secrets
from collections.abc import Callable, Iterator

import numpy as np

from rngbattery._basics.errors import BatteryError, PluginError, UsageError, describe_exception
from rngbattery._model.catalogue import Catalogue
from rngbattery._model.components.generator import Generator
from rngbattery._model.resolution import Resolution
from rngbattery._model.source_info import SourceInfo
from rngbattery._sources.base import Source

_SEED_ATTEMPTS = 40


def draw_seed() -> int:
    """Odd, since an even state halves the period of some multiplicative generators."""
    return secrets.randbits(48) | 1


@contextlib.contextmanager
def _blaming(spec: str) -> Iterator[None]:
    try:
        yield
    except BatteryError:
        raise
    except Exception as error:
        raise PluginError(f"generator {spec} raised {describe_exception(error)}") from error


def seeded(make: Callable[[int], Generator], seed: int | None) -> tuple[Generator, int]:
    """The generator and its seed, which is drawn if none is given."""
    for attempts_left in reversed(range(_SEED_ATTEMPTS if seed is None else 1)):
        chosen = draw_seed() if seed is None else seed
        try:
            return make(chosen), chosen
        except UsageError:  # A drawn seed may be a stuck state of a tiny generator.
            if not attempts_left:
                raise
    raise AssertionError("unreachable")


def open_generator(spec: str, seed: int | None, registry: Catalogue) -> "GeneratorSource":
    def make(seed: int) -> Generator:
        with _blaming(spec):
            return registry.generator(spec, seed)

    generator, seed = seeded(make, seed)
    return GeneratorSource(generator, spec, seed if generator.reproducible else None, make)


def supports(generator: Generator, method: str) -> bool:
    """Whether the optional `advance` or `get_state` works for these parameters."""
    try:
        generator.advance(0) if method == "advance" else generator.get_state()
    except NotImplementedError:
        return False
    return True


class GeneratorSource(Source):
    in_bytes = True

    def __init__(
        self,
        generator: Generator,
        spec: str,
        seed: int | None = None,
        make: Callable[[int], Generator] | None = None,
    ) -> None:
        if not isinstance(getattr(generator, "resolution", None), Resolution):
            raise PluginError(f"generator {spec} must set `resolution` to a Resolution")
        self.generator = generator
        self.info = SourceInfo(
            spec,
            generator.resolution,
            generator.kind,
            seed,
            dimension=generator.dimension,
            make_generator=make,
        )
        self.reading = f"generator of {generator.resolution}"
        self.repeatable = generator.reproducible and make is not None
        self.can_jump = self.repeatable and supports(generator, "advance")

    def read(self, count: int) -> np.ndarray:
        spec, resolution = self.info.spec, self.generator.resolution
        with _blaming(spec):
            outputs = np.asarray(self.generator.read(count))
        if outputs.shape != (count,) or outputs.dtype.kind not in "ui":
            raise PluginError(
                f"generator {spec} was asked for {count} integers, and gave an array of "
                f"{outputs.dtype} with shape {outputs.shape}"
            )
        low, high = resolution.low, resolution.low + resolution.size - 1
        limits = np.iinfo(outputs.dtype)
        if (limits.min < low > int(outputs.min(initial=limits.max))) or (
            limits.max > high < int(outputs.max(initial=limits.min))
        ):
            raise PluginError(f"generator {spec} gave a value outside its declared {resolution}")
        values = outputs.astype(resolution.dtype, copy=False)
        # Unsigned arithmetic wraps, which makes this right for a negative `low` too.
        return values - resolution.dtype.type(low % 256**values.itemsize) if low else values

    def skip(self, count: int) -> None:
        if self.can_jump:
            self.generator.advance(count)
        else:
            super().skip(count)

    def get_state(self) -> object:
        try:
            return self.generator.get_state()
        except NotImplementedError:
            return None

    def set_state(self, state: object) -> None:
        self.generator.set_state(state)
