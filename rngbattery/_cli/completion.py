"""Shell completion of the names that plugins supply. Each is a `shell_complete` callback."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem


def complete_source(_: click.Context, __: click.Parameter, start: str) -> list[CompletionItem]:
    return _names_or_files(_installed("generators"), start)


def complete_suite(_: click.Context, __: click.Parameter, start: str) -> list[CompletionItem]:
    return _names_or_files(_installed("suites"), start)


def complete_test(_: click.Context, __: click.Parameter, start: str) -> list[str]:
    labels = {label for test in _installed("tests").values() for label in (test.name, *test.tags)}
    return sorted(label for label in labels if label.startswith(start))


def _installed(kind: str) -> Mapping[str, Any]:
    """Files named by --plugin are not loaded: pressing Tab must not run them."""
    from rngbattery._plugins.registry import Registry

    with warnings.catch_warnings(action="ignore"):
        return Registry().all(kind)


def _names_or_files(names: Iterable[str], start: str) -> list[CompletionItem]:
    """Click's scripts cannot mix the two, so a matching name wins. `./` asks for files."""
    from click.shell_completion import CompletionItem

    matching = [CompletionItem(name) for name in names if name.startswith(start)]
    return matching or [CompletionItem(start, type="file")]
