"""`rngbattery list`."""

import inspect
import json
from typing import Any

import click

from rngbattery._basics.printable import printable
from rngbattery._cli.console import plugin_option

_KINDS = (
    "generators",
    "transforms",
    "estimators",
    "tests",
    "laws",
    "readers",
    "entropy_estimators",
    "known_generators",
    "suites",
    "report_formats",
)
_OTHER_NAMES = {"reports": "report_formats", "formats": "report_formats"}


@click.command("list", short_help="Show the generators, tests and other components.")
@click.argument("kind", required=False, shell_complete=lambda _, __, start: _starting(start))
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@plugin_option
def command(kind: str | None, as_json: bool, plugins: tuple[str, ...]) -> None:
    """List components. KIND is generators, transforms, estimators, tests, laws, readers,
    entropy_estimators, known_generators, suites or reports.

    Give a test's name as KIND for its statistic, its null law and its limits.
    """
    from tabulate import tabulate

    from rngbattery._plugins.registry import Registry

    registry = Registry(plugins)
    if kind in registry.all("tests") and _canonical(kind) not in _KINDS and not as_json:
        click.echo("\n".join(map(printable, _documented(registry.get("tests", kind)).splitlines())))
        return
    kinds = _KINDS if kind is None else [_canonical(kind)]
    listing = {
        kind: [
            _describe(component) | {"plugin": registry.origin(kind, name)}
            for name, component in registry.all(kind).items()
        ]
        for kind in kinds
    }
    if as_json:
        click.echo(json.dumps(listing, indent=2))
        return
    for kind, entries in listing.items():
        columns = [c for c in ("name", "parameters", "tags", "description") if _any(entries, c)]
        rows = [[printable(_cell(entry[column])) for column in columns] for entry in entries]
        headers = [kind.replace("_", " "), *columns[1:]]
        click.echo(tabulate(rows, headers, disable_numparse=True) + "\n")


def _documented(test: Any) -> str:
    """A test's file has its docstring, unless it holds several and the class has its own."""
    return inspect.cleandoc(test.__doc__ or inspect.getmodule(test).__doc__ or test.description)


def _starting(start: str) -> list[str]:
    return [kind for kind in _KINDS if kind.startswith(start)]


def _canonical(kind: str) -> str:
    plural = kind.replace("-", "_").removesuffix("s") + "s"
    return _OTHER_NAMES.get(plural, plural if plural in _KINDS else kind)


def _describe(component: Any) -> dict[str, Any]:
    signature = inspect.signature(component).parameters if inspect.isclass(component) else {}
    return {
        "name": component.name,
        "description": getattr(component, "title", None) or component.description,
        "parameters": [
            name
            for name, parameter in signature.items()
            if name != "seed"
            and parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        ],
        "tags": list(getattr(component, "tags", ())),
    }


def _any(entries: list[dict[str, Any]], column: str) -> bool:
    return column == "name" or any(entry[column] for entry in entries)


def _cell(value: str | list[str]) -> str:
    return value if isinstance(value, str) else ", ".join(value)
