import importlib
import sys

import pytest

from rngbattery import BatteryWarning, PluginError, Registry, UsageError
from rngbattery.plugin import function_generator

HEADER = "from rngbattery.plugin import *\n"


def offering(name):
    generator = f"function_generator({name!r}, lambda x: x + 1, bits=8)"
    return f"{HEADER}@hookimpl\ndef rngbattery_generators():\n    yield {generator}\n"


@pytest.fixture
def install(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)

    def install(package, code):
        (tmp_path / f"{package}.py").write_text(code)
        info = tmp_path / f"{package}-1.0.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[rngbattery]\n{package} = {package}\n")
        importlib.invalidate_caches()

    return install


@pytest.mark.parametrize(
    ("package", "code", "complaint"),
    [
        ("a_crashes", "import not_installed_anywhere", "failed to load: ModuleNotFoundError"),
        ("a_exits", "raise SystemExit(1)", "failed to load"),
        ("a_misspells", offering("x").replace("_generators", "_generator"), "unknown hook"),
        ("a_raises", offering("x") + "    1 / 0\n", "failed to list its generators"),
        ("a_strays", offering("x") + "    yield 5\n", "lists 5 among its generators"),
        ("a_repeats", offering("randu"), "repeats the name 'randu'"),
    ],
)
def test_a_broken_plugin_is_named_and_the_rest_work(install, package, code, complaint):
    install(package, code)
    install(f"z{package}", offering("healthy"))
    with pytest.warns(BatteryWarning, match=f"{package}.*{complaint}"):
        generators = Registry().all("generators")
    assert "healthy" in generators
    assert generators["randu"].__module__.startswith("rngbattery_builtin")


def test_registries_share_nothing():
    private = Registry()
    private.add(function_generator("mine", lambda x: x + 1, bits=8))
    assert private.generator("mine", 3).read(2).tolist() == [4, 5]
    assert "mine" not in Registry().all("generators")
    assert not Registry(installed=False).all("tests")


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(UsageError, match="Did you mean mt19937"):
        Registry().generator("mt1993", 1)


def test_a_plugin_file_that_cannot_load_is_an_error(tmp_path):
    (tmp_path / "bad.py").write_text("def (")
    for name in "bad.py", "absent.py":
        with pytest.raises(PluginError, match=name):
            Registry([tmp_path / name])


def test_adding_a_component_again_replaces_it():
    registry = Registry()
    for step in 1, 2:
        registry.add(function_generator("mine", lambda x, step=step: x + step, bits=8))
        assert registry.generator("mine", 0).read(1).tolist() == [step]
    assert not registry.problems


def test_registering_an_edited_file_again_replaces_it(tmp_path):
    registry, path = Registry(), tmp_path / "mine.py"
    for name in "old", "new":
        path.write_text(offering(name))
        registry.register(path)
    assert {"old", "new"} & set(registry.all("generators")) == {"new"}


def test_a_plugin_file_imports_the_modules_beside_it(tmp_path):
    (tmp_path / "beside_my_plugin.py").write_text("NAME = 'beside'")
    code = "from beside_my_plugin import NAME\n" + offering("x").replace("'x'", "NAME")
    (tmp_path / "mine.py").write_text(code)
    assert "beside" in Registry([tmp_path / "mine.py"]).all("generators")
    assert str(tmp_path) not in sys.path


@pytest.mark.parametrize("option", ["trylast", "tryfirst"])
def test_no_hook_option_displaces_a_built_in(option, tmp_path):
    code = offering("randu").replace("@hookimpl", f"@hookimpl({option}=True)")
    (tmp_path / "mine.py").write_text(code)
    with pytest.warns(BatteryWarning, match="mine.py repeats the name 'randu'"):
        randu = Registry([tmp_path / "mine.py"]).get("generators", "randu")
    assert randu.__module__.startswith("rngbattery_builtin")
