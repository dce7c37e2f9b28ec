"""Reports and comparisons as files."""

from __future__ import annotations

import contextlib
import itertools
import numbers
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from rngbattery._basics.atomic import check_writable, create_atomically, write_atomically
from rngbattery._basics.errors import PluginError, UsageError, describe_exception
from rngbattery._model.catalogue import Catalogue
from rngbattery._model.components.report_format import ReportFormat
from rngbattery._model.report.comparison import Comparison
from rngbattery._model.report.entropy import EntropyReport
from rngbattery._model.report.report import Report
from rngbattery._plugins.registry import Registry

DEFAULT_DIRECTORY = Path("reports")
_DEFAULT_SUFFIXES = (".json", ".html")

_Path = str | os.PathLike[str]
Document = Report | Comparison | EntropyReport


def check_report_path(path: _Path, registry: Catalogue, *, kind: type[Document] = Report) -> None:
    """Refuse, before a run, a path that cannot be written or whose suffix names no format."""
    if not isinstance(path, str | os.PathLike):
        raise UsageError(f"a report needs the path of a file, not {path!r}")
    with _writing(path):
        if os.fspath(path).endswith(("/", os.sep)):
            raise ValueError("it names a directory")
        check_writable(Path(path))
    _format_for(path, registry, kind)


def check_default_directory() -> None:
    """Refuse, before a run, a ./reports/ that cannot be written."""
    exists = os.path.lexists(DEFAULT_DIRECTORY)
    with _writing(f"{DEFAULT_DIRECTORY}/", " Use --report PATH or --no-report."):
        # It is not made yet: a run that is refused later should leave nothing behind.
        check_writable(DEFAULT_DIRECTORY / ".probe" if exists else DEFAULT_DIRECTORY)


def refuse_overwriting(paths: Iterable[_Path], kept: Iterable[object]) -> None:
    """No report may replace the data that it is about, or another file that the command uses."""
    taken = {identity for item in kept for identity in _identities(item)}
    for path in paths:
        if taken.intersection(_identities(path)):
            raise UsageError(f"the report {path} would replace a file that this command uses")


def _identities(item: object) -> Iterator[object]:
    """What tells the files behind a source, however they are spelled, linked or opened."""
    if isinstance(item, list | tuple):  # Parallel streams, unless it is a list of numbers.
        if item and not isinstance(item[0], numbers.Number):
            yield from (identity for part in item for identity in _identities(part))
        return
    with contextlib.suppress(OSError, ValueError, AttributeError, TypeError):
        if isinstance(item, str) and item == "-":
            item = sys.stdin
        if isinstance(item, str | os.PathLike):
            yield os.path.realpath(item)
            status = Path(item).stat()
        else:
            status = os.fstat(item.fileno())  # type: ignore[attr-defined]
        if status.st_ino:
            yield status.st_dev, status.st_ino


def save_report(report: Document, path: _Path, registry: Catalogue | None) -> None:
    registry = registry or Registry()
    check_report_path(path, registry, kind=type(report))
    content = _render(report, path, registry)
    with _writing(path):
        write_atomically(Path(path), content)


def save_with_default_names(report: Document, registry: Catalogue) -> list[Path]:
    """Write JSON and HTML under ./reports/, never over an earlier report."""
    subject = "compare" if isinstance(report, Comparison) else _slug(str(report.source["spec"]))
    first = f"{subject}-{time.strftime('%Y%m%d-%H%M%S')}"
    stems = itertools.chain([first], (f"{first}-{number}" for number in itertools.count(2)))
    with _writing(f"{DEFAULT_DIRECTORY}/"):
        DEFAULT_DIRECTORY.mkdir(exist_ok=True)
        while True:
            stem = next(stems)
            paths = [DEFAULT_DIRECTORY / f"{stem}{suffix}" for suffix in _DEFAULT_SUFFIXES]
            if any(map(os.path.lexists, paths)):
                continue
            with contextlib.suppress(FileExistsError):  # Another run has just taken the name.
                for path in paths:
                    create_atomically(path, _render(report, path, registry))
                return paths


def _slug(spec: str) -> str:
    """A short part of a file name that is safe on every system and in every shell."""
    name = "stdin" if spec == "-" else re.split(r"[/\\]", spec)[-1]
    return "-".join(re.findall(r"[A-Za-z0-9_]+", name))[:40].rstrip("-") or "run"


def _renderer(form: ReportFormat, kind: type[Document]) -> Callable[[Any], str] | None:
    if issubclass(kind, EntropyReport):
        return form.render_entropy
    return form.render_comparison if issubclass(kind, Comparison) else form.render


def _format_for(path: _Path, registry: Catalogue, kind: type[Document]) -> ReportFormat:
    formats = [f for f in registry.all("report_formats").values() if _renderer(f, kind)]
    name = Path(path).name.lower()
    fitting = [form for form in formats if name.endswith(form.suffix.lower())]
    if not fitting:
        known = ", ".join(dict.fromkeys(form.suffix for form in formats))
        reason = f"its name must end in one of {known}" if known else "no format is registered"
        raise UsageError(f"cannot write the report {os.fspath(path)}: {reason}")
    return max(fitting, key=lambda form: len(form.suffix))


def _render(report: Document, path: _Path, registry: Catalogue) -> bytes:
    kind = type(report)
    form = _format_for(path, registry, kind)
    render = _renderer(form, kind)
    assert render is not None
    try:
        text = render(report)
        if not isinstance(text, str):
            raise TypeError(f"it gave {type(text).__name__}, not text")
    except Exception as error:
        reason = describe_exception(error)
        raise PluginError(f"the report format {form.name} failed: {reason}") from error
    return text.encode("utf-8", "backslashreplace")


@contextlib.contextmanager
def _writing(path: _Path, advice: str = "") -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise UsageError(f"cannot write to {os.fspath(path)}: {reason}.{advice}") from error
