"""`rngbattery integrate`."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import math
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rngbattery._basics.errors import UsageError, suggestion
from rngbattery._basics.printable import printable
from rngbattery._cli.console import plugin_option, say, show

if TYPE_CHECKING:
    from rngbattery._integration.comparing import MethodComparison
    from rngbattery._integration.problems import Problem

_PLOT_FORMATS = ("png", "svg", "pdf")


@click.command("integrate", short_help="Estimate an integral, and compare methods.")
@click.argument("problem", required=False)
@click.option(
    "--method",
    "methods",
    multiple=True,
    default=["plain"],
    metavar="NAME|all",
    help="An estimator, such as qmc or qmc:sequence=halton. Repeatable. Default: plain.",
)
@click.option("-n", "--n", "--count", default="10**6", metavar="N", help="Evaluations a method.")
@click.option("--seed", type=int, help="The generator's seed. By default one is drawn.")
@click.option("--generator", default="pcg64dxsm", metavar="SPEC", show_default=True)
@click.option("--bounds", multiple=True, metavar="LO:HI", help="One for each coordinate; inf too.")
@click.option("--dist", multiple=True, metavar="SPEC", help="Or a law for each coordinate.")
@click.option("--exact", type=float, help="The true value, if it is known.")
@click.option(
    "--proposal",
    multiple=True,
    metavar="SPEC",
    help="A law to draw from, such as norm:loc=5: one for all coordinates, or one (or none) each.",
)
@click.option("--log-density", metavar="py:M:F", help="For the method self_normalized.")
@click.option("--control", multiple=True, metavar="py:M:F", help="For the method control.")
@click.option("--control-mean", multiple=True, type=float, help="Each control's exact integral.")
@click.option(
    "--level",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    default=0.95,
    show_default=True,
    help="Of the confidence interval.",
)
@click.option(
    "--plot", type=click.Path(readable=False), help="Write a convergence plot: .png, .svg or .pdf."
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@plugin_option
def command(problem: str | None, plot: str | None, as_json: bool, **flags: Any) -> None:
    """Estimate PROBLEM: a named one, or py:module:function with --bounds or --dist.

    The function takes an (n, d) array. Without PROBLEM the named problems are listed.
    """
    from rngbattery._basics.atomic import check_writable, write_atomically
    from rngbattery._basics.specs import integer_parameter, parse_value
    from rngbattery._integration.comparing import MethodComparison
    from rngbattery._plugins.registry import Registry

    if problem is None:
        sys.exit(0 if show(_listing(as_json)) else 2)
    if plot is not None:
        with _writing(plot):
            check_writable(Path(plot))
            if _format_of(plot) not in _PLOT_FORMATS:
                raise ValueError("its name must end in .png, .svg or .pdf")
    comparison = MethodComparison(
        _problem(problem, flags["bounds"], flags["dist"], flags["exact"]),
        integer_parameter("n", parse_value(flags["n"]), 2),
        flags["seed"],
        flags["generator"],
        Registry(flags["plugins"]),
        _method_options(flags),
    )
    # A bare list of names may be written with commas; a spec needs them for itself.
    comparison.run(
        [m for text in flags["methods"] for m in ([text] if ":" in text else text.split(","))]
    )
    shown = show((_as_json if as_json else _as_text)(comparison, flags["level"]))
    for method, reason in comparison.left_out.items():
        say(f"Left out {method}: {reason}")
    for method, estimate in comparison.estimates.items():
        for warning in estimate.warnings:
            say(f"Warning: {method}: {warning}")
    if plot is not None:
        picture = comparison.plot(_format_of(plot))
        with _writing(plot):
            write_atomically(Path(plot), picture)
        say(f"Wrote {plot}")
    if not shown:
        sys.exit(2)


def _problem(
    name: str, bounds: tuple[str, ...], laws: tuple[str, ...], exact: float | None
) -> Problem:
    from rngbattery._integration.problems import Problem, named_problems
    from rngbattery._sources.objects.importing import import_attribute

    if exact is not None and not math.isfinite(exact):
        raise UsageError(f"--exact must be a finite number, not {exact}")
    if name.startswith("py:"):
        if bool(bounds) == bool(laws):
            raise UsageError(
                f"{name} needs either --bounds LO:HI or --dist SPEC for each coordinate"
            )
        pairs = [_pair(pair) for text in bounds for pair in text.split(",")]
        return Problem(name, name, import_attribute(name), exact, pairs, list(laws) or None)
    known = named_problems()
    if name not in known:
        hint = suggestion(name, known) or " `rngbattery integrate` lists them."
        raise UsageError(f"there is no problem {name!r}.{hint}")
    if bounds or laws:
        raise UsageError(
            f"{name} has its own domain; --bounds and --dist are for py:module:function"
        )
    return known[name] if exact is None else dataclasses.replace(known[name], exact=exact)


def _pair(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(":"))
    except ValueError:
        raise UsageError(f"write bounds as LO:HI, such as 0:5 or 0:inf, not {text!r}") from None
    return low, high


def _method_options(flags: dict[str, Any]) -> dict[str, object]:
    from rngbattery._sources.objects.importing import import_attribute

    if len(flags["control"]) != len(flags["control_mean"]):
        raise UsageError("give one --control-mean for each --control")
    proposal = flags["proposal"]
    options = {
        "proposal": proposal[0] if len(proposal) == 1 else proposal,
        "log_density": flags["log_density"] and import_attribute(flags["log_density"]),
        "control": [import_attribute(spec) for spec in flags["control"]],
        "control_mean": flags["control_mean"],
    }
    return {name: value for name, value in options.items() if value}


def _listing(as_json: bool) -> str:
    from tabulate import tabulate

    from rngbattery._integration.problems import named_problems

    rows = [
        {"problem": problem.name, "description": problem.description, "exact": problem.exact}
        for problem in named_problems().values()
    ]
    return json.dumps(rows, indent=2) if as_json else tabulate(rows, "keys", floatfmt=".12f")


def _as_text(comparison: MethodComparison, level: float) -> str:
    problem = comparison.problem
    exact = "" if problem.exact is None else f" = {problem.exact:.12g}"
    seed = "" if comparison.seed is None else f", seed {comparison.seed}"
    lines = [printable(f"{problem.description}{exact}"), comparison.table(level)]
    return "\n\n".join([*lines, printable(f"Generator {comparison.generator}{seed}.")])


def _as_json(comparison: MethodComparison, level: float) -> str:
    from rngbattery._model.report.report import plain_data

    document = {
        "problem": comparison.problem.name,
        "exact": comparison.problem.exact,
        "generator": comparison.generator,
        "seed": comparison.seed,
        "level": level,
        "estimates": comparison.rows(level),
        "left_out": comparison.left_out,
    }
    return json.dumps(plain_data(document), indent=2, allow_nan=False)


def _format_of(path: str) -> str:
    return Path(path).suffix.lower().removeprefix(".")


@contextlib.contextmanager
def _writing(path: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise UsageError(f"cannot write the plot {path}: {reason}") from error
