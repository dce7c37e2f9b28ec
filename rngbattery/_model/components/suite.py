"""Suites: a choice of tests and a length."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rngbattery._model.components.function_test import PValueFunction
from rngbattery._model.components.test import Test
from rngbattery._model.report.result import Result
from rngbattery._model.report.table import Table

_OneTest = str | type[Test[Any]] | Test[Any] | PValueFunction
TestEntry = _OneTest | tuple[_OneTest, Mapping[str, object]]


@dataclass(frozen=True)
class Suite:
    """Each of `tests` is a name, a tag, a spec such as `gap:bits=4`, a Test, a pair of a name and
    its parameters, or a function from an array of uniforms to a p-value.

    With no `tests`, the suite holds every registered test that is not `opt_in`, and those that
    `extra` names. Each of `parameters`, and of those in the suite's own spec
    (`nist:length=100000`), goes to every test of the suite that takes it.
    """

    name: str
    tests: Sequence[TestEntry] = ()
    length: int | str = "1GiB"
    whole_files: bool = True  # A file is read to its end, whatever `length` says.
    skip: Sequence[str] = ()
    extra: Sequence[str] = ()
    description: str = ""
    table: Callable[[Sequence[Result]], Table | None] | None = None  # Its own, for the report.
    parameters: Mapping[str, object] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        for member in "tests", "skip", "extra":  # ("gap") without its comma is one name.
            if isinstance(names := getattr(self, member), str):
                object.__setattr__(self, member, (names,) if names else ())
