"""The guards against numba's two traps, and the cache."""

import os
import subprocess
import sys

import numpy as np
import pytest

from rngbattery.plugin import kernel


def adds(word, count):
    return word + count


def merges(word, count):
    return word if count else count


@pytest.mark.parametrize("function", [adds, merges])
def test_uint64_mixed_with_a_signed_integer_does_not_compile(function):
    with pytest.raises(Exception, match="uint64 meets a signed integer"):
        kernel(function)(np.uint64(2**63), 1)


def start(folder, script, **environment):
    return subprocess.Popen(
        [sys.executable, "-B", "-c", script],
        cwd=folder,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def test_an_edit_to_a_callee_in_another_file_is_not_missed(tmp_path):
    header = "from rngbattery.plugin import kernel\n"
    caller = f"{header}from callee import inner\n@kernel\ndef outer():\n    return inner()\n"
    (tmp_path / "caller.py").write_text(caller)
    for answer in 1, 2:
        (tmp_path / "callee.py").write_text(f"{header}@kernel\ndef inner():\n    return {answer}\n")
        output, _ = start(tmp_path, "import caller; print(caller.outer())").communicate()
        assert output == f"{answer}\n"


def test_an_edit_to_an_imported_constant_is_not_missed(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import settings\nfrom settings import A, TABLE\nfrom rngbattery.plugin import kernel\n"
        "@kernel\ndef values():\n    return A, settings.B, TABLE[0]\n"
    )
    script = """
import importlib, pathlib, sys
for values in (1, 1, 1), (2, 1, 1), (2, 2, 1), (2, 2, 2), (2, 2, 2):
    code = "import numpy; A, B, TABLE = %d, %d, numpy.array([%d])" % values
    pathlib.Path("settings.py").write_text(code)
    importlib.invalidate_caches()
    import mine
    assert mine.values() == values
    print(sum(mine.values.stats.cache_hits.values()), end="")
    del sys.modules["mine"], sys.modules["settings"]
"""
    assert start(tmp_path, script).communicate()[0] == "00001"


def test_one_file_loads_as_a_plugin_and_as_a_module(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from rngbattery.plugin import *\n"
        "@kernel\ndef answer():\n    return 42\n"
        "print(answer())\n"
        "@hookimpl\ndef rngbattery_tests():\n    return []\n"
    )
    for script in "import rngbattery; rngbattery.Registry(['mine.py'])", "import mine":
        assert start(tmp_path, script).communicate()[0] == "42\n"


def test_a_cached_kernel_finds_symbols_that_only_the_compiler_defines(tmp_path):
    code = "from rngbattery.plugin import kernel\n@kernel\ndef same(s):\n    return hash(s)\n"
    (tmp_path / "mine.py").write_text(code)
    script = "import mine; print(mine.same('a') == hash('a'), len(mine.same.stats.cache_hits))"
    assert [start(tmp_path, script).communicate()[0] for _ in range(2)] == ["True 0\n", "True 1\n"]


def test_two_first_runs_at_once_and_one_with_nowhere_to_write(tmp_path):
    arguments = "run pcg64 --test poker --length 64KiB --no-report --seed 1"
    script = f"from rngbattery._cli.main import main; main({arguments.split()})"
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    (tmp_path / "file").touch()
    nowhere = {
        "NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache"),
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
    }
    first = [start(tmp_path, script, **place) for place in (cache, cache, nowhere)]
    outputs = [process.communicate()[0] for process in first]
    assert [process.returncode for process in first] == [0, 0, 0], outputs
    assert "Compiling kernels" in outputs[2]
    warm, _ = start(tmp_path, script, **cache).communicate()
    assert "PASS" in warm
    assert "Compiling" not in warm
