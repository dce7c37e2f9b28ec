"""The built wheel and the example plugin, installed in an environment of their own."""

import json
import os
import site
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def call(*words, cwd, status=0):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(words, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    home = tmp_path_factory.mktemp("installed")
    for project in (ROOT, ROOT / "plugins" / "example"):
        build = ("-m", "build", "--wheel", "--no-isolation", "--outdir", home, project)
        call(sys.executable, *build, cwd=home)
    venv.create(home / "env", symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": home / "env", "platbase": home / "env"})
    install = ("--python", home / "env", "install", "--no-deps", "--no-index", *home.glob("*.whl"))
    call(sys.executable, "-m", "pip", *install, cwd=home)
    # This lends it NumPy and the rest without a download. The .pth files in a folder that is
    # added this way are not read, so an editable checkout stays out of sight.
    Path(paths["purelib"], "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    return Path(paths["scripts"])


def test_the_installed_command_uses_the_example_and_writes_its_reports(scripts, tmp_path):
    for name in ("rngbattery", "rngbattery_builtin"):
        where = f"import {name}; print({name}.__path__[0])"
        package = Path(call(scripts / "python", "-c", where, cwd=tmp_path).strip())
        assert package.resolve().is_relative_to(scripts.parent.resolve())
        assert (package / "py.typed").exists()
        assert (package / "kernels.txt").exists()

    flags = ("--test", "example_parity", "--test", "derived", "--length", "256KiB", "--seed", "1")
    call(scripts / "rngbattery", "run", "example_shake", *flags, cwd=tmp_path)
    page, stored = sorted((tmp_path / "reports").iterdir())
    report = json.loads(stored.read_bytes())
    passed = {result["name"] for result in report["results"] if result["status"] == "pass"}
    assert {"example_parity", "derived_moments[example_rayleigh]"} <= passed
    assert report["source"]["spec"] == "example_shake"
    assert report["versions"]["rngbattery-example"] == "0.1.0"
    assert "example_rayleigh" in page.read_text(encoding="utf-8")
    assert "PASS" in call(scripts / "rngbattery", "report", stored, cwd=tmp_path)
