"""Estimators: ways to turn uniforms into the value of an integral."""

from abc import ABC, abstractmethod
from typing import ClassVar

from rngbattery._model.integral.estimate import Estimate
from rngbattery._model.integral.integral import Integral


class Estimator(ABC):
    """Built as `Class(**options)`, with the extra keywords of `rngbattery.integrate`."""

    name: ClassVar[str]
    description: ClassVar[str] = ""

    @abstractmethod
    def estimate(self, integral: Integral, n: int) -> Estimate:
        """The integral from about `n` evaluations, in memory that does not grow with `n`.

        Doubts go in `Estimate.warnings`; the caller issues them.
        """
