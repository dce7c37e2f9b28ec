"""From a suite, --test and --skip to the tests of one run."""

import inspect
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rngbattery._basics.errors import UsageError, suggestion
from rngbattery._basics.specs import construct, parse_spec
from rngbattery._engine.suite_file import read_suite_file
from rngbattery._model.catalogue import Catalogue
from rngbattery._model.components.function_test import function_test
from rngbattery._model.components.suite import Suite, TestEntry
from rngbattery._model.components.test import Test


@dataclass(frozen=True)
class Choice:
    """A test to run: a class with its parameters, or a ready instance."""

    key: str  # Unique in the run: the name, with the parameters if it is chosen twice.
    test: type[Test] | Test
    parameters: Mapping[str, object]
    by_name: bool  # Asked for itself, not through a tag or by default.


class PortableChoice:
    """A choice on its way to a worker. A registered test travels as its name."""

    def __init__(self, choice: Choice, registry: Catalogue) -> None:
        registered = registry.all("tests").get(choice.test.name) is choice.test
        self._test: str | type[Test] | Test = choice.test.name if registered else choice.test
        self._rest = choice.key, dict(choice.parameters), choice.by_name

    def resolve(self, registry: Catalogue) -> Choice:
        test = registry.get("tests", self._test) if isinstance(self._test, str) else self._test
        key, parameters, by_name = self._rest
        return Choice(key, test, parameters, by_name)


def resolve_suite(
    suite: str | os.PathLike[str] | Suite, registry: Catalogue
) -> tuple[Suite, dict[str, object]]:
    """The suite, and the parameters in its spec."""
    if isinstance(suite, Suite):
        return suite, {}
    if not isinstance(suite, str | os.PathLike):
        raise UsageError(f"the suite must be a name, a .toml file or a Suite, not {suite!r}")
    if isinstance(suite, os.PathLike) or suite.lower().endswith(".toml"):
        return read_suite_file(Path(suite)), {}
    name, parameters = parse_spec(suite)
    return registry.get("suites", name), parameters


def choose_tests(
    registry: Catalogue,
    suite: Suite,
    shared: Mapping[str, object],
    only: Sequence[TestEntry] = (),
    skip: Sequence[str] = (),
) -> list[Choice]:
    """`only` replaces the suite's choice. `shared` parameters go to each test that takes them."""
    registered = registry.all("tests")
    entries = [*only] or [*suite.tests, *suite.extra]
    found = [pick for entry in entries for pick in _expand(entry, registered)]
    if not only and not suite.tests:
        found = [(test, {}, False) for test in registered.values() if not test.opt_in] + found

    tests = [test for test, _, _ in found]
    for label in (skip := [*skip, *(() if only else suite.skip)]):
        _matching(label, [*registered.values(), *tests])
    for key in shared:
        if not any(key in _parameter_names(test) for test in tests):
            raise UsageError(f"no test of the suite {suite.name} has a parameter {key!r}")

    shared = {**suite.parameters, **shared}
    choices: dict[str, Choice] = {}
    for test, own, by_name in found:
        if {test.name, *test.tags} & set(skip):
            continue
        parameters = {k: v for k, v in shared.items() if k in _parameter_names(test)} | dict(own)
        key = test.name
        while key in choices and (choices[key].test, choices[key].parameters) != (test, parameters):
            spelled = ",".join(f"{k}={v}" for k, v in parameters.items())
            key = f"{key}:{spelled}" if spelled and key == test.name else f"{key}'"
        choices[key] = Choice(key, test, parameters, by_name)
    return list(choices.values())


def _expand(
    entry: Any, registered: Mapping[str, type[Test]]
) -> Iterator[tuple[type[Test] | Test, Mapping[str, object], bool]]:
    if isinstance(entry, str):
        entry = parse_spec(entry)
    if isinstance(entry, tuple | list) and len(entry) == 2 and isinstance(entry[1], Mapping):
        entry, parameters = entry
    else:
        parameters = {}
    if isinstance(entry, str):
        for test in _matching(entry, list(registered.values())):
            yield test, parameters, test.name == entry
    elif isinstance(entry, Test) or (inspect.isclass(entry) and issubclass(entry, Test)):
        if not isinstance(getattr(entry, "name", None), str):
            raise UsageError(f"the test {entry!r} has no name")
        yield entry, parameters, True
    elif callable(entry):
        yield construct(function_test, "a test function", parameters, entry), {}, True
    else:
        raise UsageError(f"{entry!r} is not a test, a test's name or a function")


def _matching(label: str, tests: Sequence[type[Test] | Test]) -> list[type[Test] | Test]:
    matches = [test for test in tests if label == test.name or label in test.tags]
    if not matches:
        known = {name for test in tests for name in (test.name, *test.tags)}
        hint = suggestion(str(label), known) or " See `rngbattery list tests`."
        raise UsageError(f"there is no test or tag {label!r}.{hint}")
    return matches


def _parameter_names(test: type[Test] | Test) -> list[str]:
    return list(inspect.signature(test).parameters) if inspect.isclass(test) else []
