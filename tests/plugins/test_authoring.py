"""The slips that plugin authors and their users make."""

import numpy as np
import pytest
from scipy import stats

import rngbattery
from rngbattery import Registry, Suite, UsageError
from rngbattery.plugin import Outcome, Test, Transform, function_test
from rngbattery.testing import check_transform


class Lagged(Test):
    name = "lagged"
    tags = "acme"

    def __init__(self, lag=1, cells=2, scale=1):
        self.lag, self.width, self.scale = lag, 1 / cells, scale

    def summarize(self, block):
        return int(np.sum(block.uniforms[self.lag :] < self.width))

    def evaluate(self, summary):
        return Outcome(statistic=summary / self.scale, p_value=0.5)


def run(test, *classes):
    registry = Registry()
    registry.add(*classes)
    return rngbattery.run("pcg64", test=test, length="64KiB", seed=1, registry=registry)


def test_one_name_without_its_comma_is_one_name():
    assert run("acme", Lagged).results[0].tags == ["acme"]
    assert function_test(lambda _: 0.5, tags="acme").tags == ("acme",)
    assert Suite("mine", "gap", skip="runs").skip == ("runs",)


@pytest.mark.parametrize("parameter", ["cells=0", "cells=x", "lag=x", "scale=0", "lags=1"])
def test_a_bad_parameter_is_bad_usage_wherever_it_raises(parameter):
    with pytest.raises(UsageError, match="lagged"):
        run(f"lagged:{parameter}", Lagged)


def test_a_bug_is_not_blamed_on_a_parameter():
    class Broken(Lagged):
        def summarize(self, block):
            raise KeyError("oops")

    assert run("lagged:lag=2", Broken).results[0].status == "error"


def exponential(sample, **members):
    members = {"name": "mine", "law": lambda _: stats.expon(), **members}
    return type("Mine", (Transform,), {"sample": staticmethod(sample), **members})


def sound(uniforms, size):
    return -np.log(uniforms(size))


@pytest.mark.parametrize("transform", [exponential(sound), exponential(sound)(), "gamma"])
def test_check_transform_passes_a_class_an_object_and_a_spec(transform):
    assert check_transform(transform, n=20_000) is None


@pytest.mark.parametrize(
    ("transform", "complaint"),
    [
        (exponential(lambda u, n: 1.1 * sound(u, n)), "does not follow its law"),
        (exponential(lambda u, n: sound(u, n // 2 * 2)), "shape"),
        (exponential(lambda u, n: np.random.default_rng().exponential(size=n)), "same uniforms"),
        (exponential(lambda u, n: u(n) * np.nan), "NaN"),
        (exponential(lambda u, n: 1 / 0), "raised ZeroDivisionError"),
        (exponential(sound, quantiles=lambda _, levels: (levels, levels)), "its quantiles say"),
    ],
)
def test_check_transform_names_the_fault(transform, complaint):
    with pytest.raises(AssertionError, match=complaint):
        check_transform(transform, n=20_000)


@pytest.mark.parametrize(("length", "failed_at"), [("128KiB", 2**17), ("1MiB", 2**18)])
def test_a_put_off_evaluation_waits_for_its_first_look_or_the_end(length, failed_at):
    class Late(Test):
        name = "late"
        first_look = 2**18

        def evaluate(self, summary):
            return Outcome(failed=True)

    report = rngbattery.run("pcg64", test=Late, length=length, seed=1)
    assert report.failures[0].failed_at == failed_at
