"""`rngbattery inspect`."""

import json
from typing import Any

import click

from rngbattery._basics.printable import printable
from rngbattery._cli.console import plugin_option

_LONGEST_SEARCH = 7 * 86400  # Well below what the system's timers can hold.
_ANSWERS = {True: "yes", False: "no", None: "unknown"}
_COLUMNS = {
    "dimension": "dimension",
    "nu_squared": "nu^2",
    "gap": "gap",
    "merit": "merit",
    "planes": "planes",
    "plane_bound": "bound on planes",
}


@click.command("inspect", short_help="Show a generator's period and spectral test.")
@click.argument("spec")
@click.option("--seed", type=int, default=1, show_default=True, help="The seed to inspect.")
@click.option(
    "--time",
    "limit",
    default="10s",
    show_default=True,
    metavar="TIME",
    help="How long factoring may take, after which the period is unknown.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@plugin_option
def command(spec: str, seed: int, limit: str, as_json: bool, plugins: tuple[str, ...]) -> None:
    """Show what the parameters of the generator SPEC prove, such as lcg:a=6,m=11."""
    from rngbattery._basics.units import parse_duration
    from rngbattery._checks.inspection import inspect_generator

    facts = inspect_generator(spec, seed, plugins, min(parse_duration(limit), _LONGEST_SEARCH))
    if as_json:
        click.echo(json.dumps(facts, indent=2))
        return
    for label, text in _lines(facts):
        click.echo(f"{label:<16}{printable(text)}")
    if facts["spectral"]:
        click.echo("\n" + _spectral_table(facts["spectral"]))


def _lines(facts: dict[str, Any]) -> list[tuple[str, str]]:
    lines = [("Generator", ": ".join(filter(None, (facts["spec"], facts["description"]))))]
    if facts["seed"] is not None:
        lines.append(("Seed", str(facts["seed"])))
    lines += [
        ("Output", facts["resolution"]),
        ("State", "unknown" if facts["state_bits"] is None else f"{facts['state_bits']} bits"),
        ("Period", facts["period_text"]),
        ("Full period", _ANSWERS[facts["full_period"]]),
    ]
    if "primitive" in facts:
        lines.append(("Primitive", _ANSWERS[facts["primitive"]]))
    lines += [("Broken", condition) for condition in facts["broken_conditions"] or ()]
    longest = facts["longest_period"]
    if longest is not None and not (facts["full_period"] and longest == facts["period"]):
        lines.append(("Longest period", f"{_number(longest)}, with the best parameters and seed"))
    if facts["max_sample_size"] is not None:
        size = _number(facts["max_sample_size"])
        lines.append(("Sample size", f"N up to {size}, by the rule: period above N^2"))
    return lines + [("Note", note) for note in facts["notes"]]


def _spectral_table(rows: list[dict[str, Any]]) -> str:
    from tabulate import tabulate

    keys = [key for key in _COLUMNS if all(key in row for row in rows)]
    cells = [[_cell(row[key]) for key in keys] for row in rows]
    headers = [_COLUMNS[key] for key in keys]
    return tabulate(cells, headers, disable_numparse=True, stralign="right")


def _number(value: int | str) -> str:
    from rngbattery._checks.inspection import spelled

    return value if isinstance(value, str) else spelled(value)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.4g}"
    return _number(value) if isinstance(value, int) and value >= 10**40 else printable(str(value))
