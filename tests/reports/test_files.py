import os
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import rngbattery
from reports.made_up import command, hostile_report, mixed_report, report_of, success
from rngbattery import PluginError, Registry, UsageError
from rngbattery._output.files import save_with_default_names
from rngbattery.plugin import ReportFormat


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def refuse(*_, **__):
    raise OSError(28, "No space left on device")


@pytest.mark.parametrize("hard_links", [True, False])
def test_runs_in_the_same_second_keep_their_own_reports(hard_links, monkeypatch):
    monkeypatch.setattr(time, "strftime", lambda *_: "now")
    if not hard_links:
        monkeypatch.setattr(os, "link", refuse)
    registry = Registry()
    reports = [report_of(success("calm"), summary=f"run {n}.") for n in range(6)]
    with ThreadPoolExecutor(6) as pool:
        written = list(pool.map(lambda one: save_with_default_names(one, registry), reports))
    assert len(list(Path("reports").iterdir())) == 12
    for report, paths in zip(reports, written, strict=True):
        assert [path.suffix for path in paths] == [".json", ".html"]
        assert all(report.summary in path.read_text(encoding="utf-8") for path in paths)


def test_a_default_name_is_tame():
    path = save_with_default_names(hostile_report(), Registry())[0]
    assert path.parent == Path("reports")
    assert path.stem.replace("-", "").isalnum()


@pytest.mark.parametrize(
    ("path", "reason"),
    [
        ("absent/a.html", "does not exist"),
        ("folder.json", "a directory"),
        ("a.json/", "a directory"),
        ("file/a.json", "file/a.json"),
        ("a.pdf", ".json, .html, .md, .xml"),
        ("x" * 300 + ".json", "cannot write"),
        ("a\0.json", "cannot write"),
    ],
)
def test_a_bad_path_is_refused_before_anything_is_read(path, reason):
    Path("folder.json").mkdir()
    Path("file").touch()
    with pytest.raises(UsageError, match=reason):
        rngbattery.run(lambda size: pytest.fail("the source was read"), report=path)
    assert sorted(entry.name for entry in Path().iterdir()) == ["file", "folder.json"]


def test_a_blocked_default_folder_is_refused_with_a_way_out():
    Path("reports").touch()
    result = command("run", "pcg64")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "--no-report" in result.stderr


def test_a_failed_write_leaves_the_old_report(monkeypatch):
    Path("a.md").write_text("old")
    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.raises(UsageError, match="No space left"):
        mixed_report().save("a.md")
    assert {entry.name: entry.read_text() for entry in Path().iterdir()} == {"a.md": "old"}


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_replacing_a_report_keeps_its_link_and_its_mode():
    Path("real.md").touch(0o600)
    Path("link.md").symlink_to("real.md")
    mixed_report().save("link.md")
    assert Path("link.md").is_symlink()
    assert Path("real.md").stat().st_mode & 0o777 == 0o600
    assert Path("real.md").read_text().startswith("# FAIL")


def test_a_plugin_adds_a_format_and_is_named_when_it_breaks():
    registry = Registry()
    registry.add(ReportFormat("word", ".word.md", lambda report: report.verdict))
    registry.add(ReportFormat("faulty", ".bad", lambda report: 1 / 0))
    mixed_report().save("A.WORD.MD", registry=registry)
    assert Path("A.WORD.MD").read_text() == "fail"
    with pytest.raises(PluginError, match="faulty failed: ZeroDivisionError"):
        mixed_report().save("a.bad", registry=registry)
    assert not Path("a.bad").exists()
