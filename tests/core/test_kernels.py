"""The guards against numba's two traps, the cache, and the first run."""

import importlib.util
import os
import platform
import subprocess
import sys

import numba
import numpy as np
import pytest

import kernel_uses
import rngbattery
from rngbattery._kernels import interpreting, lean, listing, store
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
        env=os.environ | {"RNGBATTERY_CACHE": str(folder / "cache")} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def test_an_edit_to_a_callee_or_a_constant_in_another_file_is_not_missed(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import other\nfrom other import A, TABLE, inner, kernel\n"
        "@kernel\ndef values():\n    return A, other.B, TABLE[0], inner()\n"
    )
    script = """
import importlib, pathlib, sys
for values in (1, 1, 1, 1), (2, 1, 1, 1), (2, 2, 1, 1), (2, 2, 2, 1), (2, 2, 2, 2), (2, 2, 2, 2):
    constants = "import numpy; A, B, TABLE = %d, %d, numpy.array([%d])" % values[:3]
    pathlib.Path("other.py").write_text(constants + "; from callee import *")
    callee = "from rngbattery.plugin import kernel; inner = kernel(lambda: %d)" % values[3]
    pathlib.Path("callee.py").write_text(callee)
    importlib.invalidate_caches()
    import mine
    assert mine.values() == values
    print(sum(mine.values.stats.cache_hits.values()), end="")
    del sys.modules["mine"], sys.modules["other"], sys.modules["callee"]
"""
    assert start(tmp_path, script).communicate()[0] == "000001"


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


def test_a_new_kernel_can_call_a_cached_one_that_makes_an_array(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import numpy\nfrom rngbattery.plugin import kernel\n"
        "@kernel\ndef inner(n):\n    return numpy.empty(n)\n"
        "@kernel\ndef outer(n):\n    return inner(n).size + 1\n"
    )
    first = "import mine; print(mine.inner(3).size, len(mine.inner.stats.cache_hits))"
    outputs = [start(tmp_path, first).communicate()[0]]
    outputs += [start(tmp_path, f"{first}; print(mine.outer(4))").communicate()[0]]
    assert outputs == ["3 0\n", "3 1\n5\n"]


def test_a_quick_start_leaves_the_users_code_its_packages(tmp_path):
    for name in "yaml", "coverage":
        (tmp_path / f"{name}.py").write_text(f"print({name!r})")
    script = "from rngbattery._basics.quick_start import *; start_quickly(); print('started')"
    output = start(tmp_path, f"{script}; import yaml, coverage").communicate()[0]
    assert output.split() == ["started", "yaml", "coverage"]


@pytest.mark.parametrize("change", ["", "del quick_start._UnparsedDoc.__getitem__"])
def test_a_quick_start_leaves_scipy_whole_even_if_it_has_changed(tmp_path, change):
    script = f"""
from rngbattery._basics import quick_start
{change}
quick_start.start_quickly()
from scipy import special, stats
print(special.ndtr(0), "Gaussian" in special.ndtr.__doc__, stats.norm.cdf(0), special.softmax([0]))
"""
    assert start(tmp_path, script).communicate()[0].split() == ["0.5", "True", "0.5", "[1.]"]


@pytest.mark.parametrize("breaks", ["", "_lean_library", "_WRAPPER_PREFIX"])
def test_a_lean_compiler_that_breaks_early_or_late_gives_way_to_numbas(monkeypatch, breaks):
    def total(numbers):
        return numbers[0] + numbers[1]

    if breaks:
        monkeypatch.setattr(lean, breaks, None)
    compiled = numba.njit(**lean.lean_options(total))(total)
    assert compiled(np.array([3, 4])) == 7
    is_lean = not breaks and numba.version_info.short >= (0, 62)
    assert ("optnone" in compiled.inspect_llvm(compiled.signatures[0])) == is_lean


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="it sets options of glibc")
def test_memory_is_made_ready_only_for_a_long_stream(tmp_path):
    script = """
import resource, threading
from rngbattery._basics.quick_start import reuse_memory
for is_long in False, True:
    before = resource.getpagesize() * int(open("/proc/self/statm").read().split()[1])
    reuse_memory(is_long)
    for thread in threading.enumerate()[1:]:
        thread.join()
    print(resource.getpagesize() * int(open("/proc/self/statm").read().split()[1]) - before >> 26)
"""
    assert start(tmp_path, script).communicate()[0].split() == ["0", "1"]


ANSWER = "from rngbattery.plugin import kernel\n@kernel\ndef answer():\n    return 42\n"
HITS = "import mine; print(mine.answer(), len(mine.answer.stats.cache_hits))"


def answer_in(folder):
    """A new kernel, as a new process would have it."""
    folder.mkdir()
    (folder / "mine.py").write_text(ANSWER)
    spec = importlib.util.spec_from_file_location("mine", folder / "mine.py")
    sys.modules["mine"] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    assert module.answer() == 42
    return "cached" if sys.modules.pop("mine").answer.stats.cache_hits else "compiled"


@pytest.fixture
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("RNGBATTERY_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_the_cache_outlives_a_move_and_needs_neither_a_lock_nor_the_right_to_write(
    tmp_path, own_cache, monkeypatch
):
    monkeypatch.setitem(sys.modules, "fcntl", None)
    assert answer_in(tmp_path / "first") == "compiled"
    monkeypatch.setattr(store, "is_writable", lambda: False)
    assert answer_in(tmp_path / "second") == "cached"


def test_a_damaged_entry_is_compiled_again(tmp_path, own_cache):
    answer_in(tmp_path / "first")
    (entry,) = own_cache.iterdir()
    entry.write_bytes(entry.read_bytes()[:-500] + bytes(500))
    assert [answer_in(tmp_path / name) for name in "ab"] == ["compiled", "cached"]


def test_the_folder_is_our_own_or_else_numbas_or_else_the_users(monkeypatch, tmp_path):
    names = "RNGBATTERY_CACHE", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME"
    for name in names:
        monkeypatch.setenv(name, str(tmp_path / name))
    for name in names[: 2 + (sys.platform == "linux")]:
        assert store.folder().is_relative_to(tmp_path / name)
        monkeypatch.delenv(name)


def test_entries_that_go_unused_are_removed_and_nothing_else(own_cache):
    own_cache.mkdir()
    for name in "unused.kernel", "used.kernel", "notes.txt":
        (own_cache / name).write_bytes(b"old")
        os.utime(own_cache / name, (0, 0))
    assert store.read("used") == b"old"
    store.write("new", b"")
    assert {path.stem for path in own_cache.iterdir()} == {"used", "notes", "new"}


@pytest.mark.parametrize(
    ("change", "runs"),
    [
        ("import numba.core.runtime as r; del r.rtsys", ["42 0", "42 1"]),
        ("import numba.core.serialize as s; del s.dumps", ["42 0", "42 0", "42 1"]),
    ],
)
def test_a_numba_with_other_private_parts_costs_speed_and_not_the_run(tmp_path, change, runs):
    (tmp_path / "mine.py").write_text(ANSWER)
    script = f"import numba; numba.njit(lambda: 0)(); {change}; {HITS}"
    assert [start(tmp_path, script).communicate()[0].strip() for _ in runs] == runs
    assert list(tmp_path.rglob("*.nbi"))


def test_the_command_says_truly_whether_kernels_are_kept(tmp_path):
    arguments = "run pcg64 --test poker --length 64KiB --no-report --seed 1"
    script = f"from rngbattery._cli.main import main; main({arguments.split()})"
    (tmp_path / "file").touch()
    places = {}, {"RNGBATTERY_CACHE": str(tmp_path / "file" / "cache")}
    first = [start(tmp_path, script, **place) for place in places]
    outputs = [process.communicate()[0] for process in first]
    assert [process.returncode for process in first] == [0, 0], outputs
    assert "Later runs reuse them" in outputs[0]
    assert "Later runs" not in outputs[1]
    assert "cannot be written" in outputs[1]
    warm, _ = start(tmp_path, script).communicate()
    assert "PASS" in warm
    assert "Compiling" not in warm


def test_helpers_share_the_work_of_warm_and_never_run_the_users_script(tmp_path):
    (tmp_path / "unguarded.py").write_text(
        "from rngbattery._cli.main import main\n"
        "from rngbattery._kernels import ahead, listing\n"
        "open('log', 'a').write('once')\n"
        "plan = [e for e in listing.listed([__import__('rngbattery_builtin').__name__])"
        " if e.name == '_gather']\n"
        "listing.listed, ahead._FEWEST_FOR_A_HELPER = lambda _: plan, 1\n"
        "ahead.Crew.compile_next = lambda _: False\n"
        "try:\n    main(['warm', '--workers', '2'])\n"
        "finally:\n    print(len(plan), len(plan[0].kernel.signatures))\n"
    )
    output = start(tmp_path, "import unguarded").communicate()[0]
    listed, compiled_here = map(int, output.split()[-2:])
    assert (tmp_path / "log").read_text() == "once"
    assert compiled_here == 0
    assert [path.suffix for path in (tmp_path / "cache").iterdir()] == [".kernel"] * listed


def test_a_small_run_compiles_nothing(tmp_path):
    (tmp_path / "dice.txt").write_text(
        "\n".join(map(str, np.random.default_rng(1).integers(1, 7, 600)))
    )
    script = "import rngbattery; print(rngbattery.run('dice.txt').p_value)"
    output = start(tmp_path, script, RNGBATTERY_STRICT_KERNELS="").communicate()[0]
    assert float(output) == rngbattery.run(tmp_path / "dice.txt").p_value
    assert not list(tmp_path.rglob("*.kernel"))


def test_python_gives_the_results_of_the_machine_code_and_the_lists_are_up_to_date():
    with kernel_uses.recorded() as calls:
        calls.allowance = 15_000
        rngbattery.run("pcg64dxsm", seed=1, length="1MiB", workers=1)
        kernel_uses.small_runs(calls, seeds=[4])
    listed = listing.listed(["rngbattery_builtin"])
    in_python = {entry[1:] for entry in listed if "python" in entry.uses}
    assert len(in_python & calls.alike) > 0.9 * len(in_python)
    assert not in_python & calls.unlike
    assert set(calls.seen) <= {entry[1:] for entry in listed}
    assert all(listing.spelled(entry.signature) == entry.types and entry.kernel for entry in listed)


def test_a_kernel_that_takes_too_long_in_python_is_undone():
    def fills(values):
        for i in range(values.size):
            values[i] += 250

    values = np.arange(10, dtype=np.uint8)
    with pytest.raises(interpreting.GaveUp):
        interpreting.interpret(fills, (values,), 15)
    assert values.tolist() == list(range(10))
    interpreting.interpret(fills, (values,), 20)
    assert values.tolist() == [250, 251, 252, 253, 254, 255, 0, 1, 2, 3]
