"""Suites: a choice of tests and a length."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Suite:
    """Each of `tests` is a name, a tag, a spec such as `gap:bits=4`, a Test, a pair of a name and
    its parameters, or a function from an array of uniforms to a p-value.

    With no `tests`, the suite holds every registered test that is not `opt_in`, and those that
    `extra` names. Parameters in the suite's own spec (`nist:length=100000`) go to every test of
    the suite that takes them.
    """

    name: str
    tests: Sequence[Any] = ()
    length: int | str = "1GiB"
    whole_files: bool = True  # A file is read to its end, whatever `length` says.
    skip: Sequence[str] = ()
    extra: Sequence[str] = ()
    description: str = ""
