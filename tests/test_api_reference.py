"""docs/api.md lists each public name once, and each function with its true parameters."""

import importlib
import inspect
import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[1] / "docs" / "api.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"^## `(.*?)`\n(.*?)(?=^## |\Z)", PAGE, re.MULTILINE | re.DOTALL))
PUBLIC = [
    "rngbattery",
    "rngbattery.laws",
    "rngbattery.plugin",
    "rngbattery.pvalues",
    "rngbattery.testing",
    "rngbattery_builtin.transforms",
]


def spelled(name, member):
    if not inspect.isfunction(member) or hasattr(member, "_defn"):  # Or an intrinsic of kernels.
        return name
    signature = inspect.signature(member)
    bare = [
        parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()
    ]
    return f"{name}{inspect.Signature(bare)}".replace("<class 'int'>", "int")


@pytest.mark.parametrize("name", PUBLIC)
def test_the_reference_is_in_step_with_the_module(name):
    module = importlib.import_module(name)
    listed = re.findall(r"^\| `(.*?)` \|", SECTIONS[name], re.MULTILINE)
    assert sorted(listed) == sorted(spelled(n, getattr(module, n)) for n in module.__all__)


def test_the_reference_has_no_other_module():
    assert sorted(SECTIONS) == PUBLIC
