"""The mean of independent draws."""

from rngbattery import Estimate
from rngbattery.plugin import Estimator, Integral, Moments


class Plain(Estimator):
    name = "plain"
    description = "the mean of independent draws"

    def estimate(self, integral: Integral, n: int) -> Estimate:
        moments = Moments()
        for size in integral.batches(n):
            moments.add(integral.sample(size))
        return moments.estimate()
