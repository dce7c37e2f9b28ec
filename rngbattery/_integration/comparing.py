"""Several methods on one problem: a table, plain data, and a convergence plot."""

import contextlib
import io
import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypedDict

from rngbattery._basics.errors import BatteryWarning, UsageError
from rngbattery._basics.printable import printable
from rngbattery._integration.api import options_of
from rngbattery._integration.problems import Problem
from rngbattery._model.integral.estimate import Estimate, rounded
from rngbattery._plugins.registry import Registry

_SMALLEST_PLOTTED_N = 64


class Row(TypedDict):
    method: str
    value: float
    stderr: float
    interval: list[float]
    error: float | None
    variance: float
    variance_ratio: float | None
    effective_sample_size: float | None
    evaluations: int
    warnings: list[str]


@dataclass
class MethodComparison:
    """All methods share one seed. `options` go to each method that takes them."""

    problem: Problem
    n: int
    seed: int | None
    generator: str
    registry: Registry
    options: Mapping[str, object]
    estimates: dict[str, Estimate] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)  # With the reason.

    def run(self, methods: Sequence[str]) -> None:
        """The method "all" stands for every one that applies."""
        optional = list(self.registry.all("estimators")) if "all" in methods else []
        named = [method for method in methods if method != "all"]
        taken = {name for method in optional + named for name in options_of(method, self.registry)}
        for name in self.options.keys() - taken:
            flag = name.replace("_", "-")
            raise UsageError(f"none of the chosen methods takes --{flag}; see --method")
        for method in dict.fromkeys(optional + named):
            try:
                self.estimates[method] = self._estimate(method, self.n)
                self.seed = self.estimates[method].seed
            except UsageError as error:
                # The first method needs nothing special, so its error is the problem's.
                aimed_at = self.options.keys() & options_of(method, self.registry)
                if method in named or method == optional[0] or aimed_at:
                    raise
                self.left_out[method] = str(error)

    def rows(self, level: float) -> list[Row]:
        plain = self.estimates.get("plain")
        rows: list[Row] = []
        for method, estimate in self.estimates.items():
            exact, ratio = self._exact(method), estimate.variance_ratio
            if plain and estimate.variance and ratio is None and self._same_integral(method):
                ratio = plain.variance / estimate.variance
            rows.append(
                {
                    "method": method,
                    "value": estimate.value,
                    "stderr": estimate.stderr,
                    "interval": list(estimate.interval(level)),
                    "error": None if exact is None else estimate.value - exact,
                    "variance": estimate.variance,
                    "variance_ratio": ratio,
                    "effective_sample_size": estimate.effective_sample_size,
                    "evaluations": estimate.evaluations,
                    "warnings": list(estimate.warnings),
                }
            )
        return rows

    def table(self, level: float) -> str:
        from tabulate import tabulate

        def optional(number: float | None, form: str) -> str:
            return "" if number is None else format(number, form)

        cells = [
            {
                "method": printable(row["method"]) + (" (!)" if row["warnings"] else ""),
                "value": rounded(row["value"], row["stderr"]),
                "stderr": f"{row['stderr']:.1e}",
                f"{100 * level:g}% interval": " to ".join(
                    rounded(end, row["stderr"]) for end in row["interval"]
                ),
                "error": optional(row["error"], "+.1e"),
                "variance": f"{row['variance']:.3g}",
                "gain": optional(row["variance_ratio"], ".3g"),
                "ESS": optional(row["effective_sample_size"], ",.0f"),
                "evaluations": f"{row['evaluations']:,}",
            }
            for row in self.rows(level)
        ]
        headers = [name for name in cells[0] if any(row[name] for row in cells)]
        body = [[row[name] for name in headers] for row in cells]
        return tabulate(body, headers, disable_numparse=True)

    def plot(self, form: str) -> bytes:
        """Standard errors as lines and true errors as dots, against n on log-log axes."""
        from matplotlib.figure import Figure

        figure = Figure(figsize=(8, 5), layout="constrained")
        axes = figure.add_subplot(xscale="log", yscale="log")
        curves = {method: self._convergence(method) for method in self.estimates}
        for method, steps in curves.items():
            exact = self._exact(method)
            counts = [step.evaluations for step in steps]
            stderrs = [_drawable(step.stderr) for step in steps]
            (line,) = axes.plot(counts, stderrs, label=_literal(method), marker="|")
            if exact is not None:
                errors = [_drawable(abs(step.value - exact)) for step in steps]
                axes.plot(counts, errors, "o", color=line.get_color(), markersize=4, alpha=0.6)
        start = next(iter(curves.values()))[0]
        ends = [start.evaluations, self.n]
        for power, style, label in ((0.5, "--", "$n^{-1/2}$"), (1, ":", "$n^{-1}$")):
            heights = [_drawable(start.stderr) * (ends[0] / end) ** power for end in ends]
            axes.plot(ends, heights, style, color="0.4", linewidth=1, label=label, zorder=1)
        dots = "" if self.problem.exact is None else " (lines) and true error (dots)"
        axes.set(xlabel="evaluations, n", ylabel=f"standard error{dots}")
        axes.set_title(_literal(self.problem.description))
        axes.grid(alpha=0.3)
        figure.legend(loc="outside right upper")
        picture = io.BytesIO()
        with warnings.catch_warnings(action="ignore"):  # Of missing glyphs, or of errors all 0.
            figure.savefig(picture, format=form, dpi=120)
        return picture.getvalue()

    def _convergence(self, method: str) -> list[Estimate]:
        steps, n = [self.estimates[method]], self.n
        with contextlib.suppress(UsageError):  # Too few draws for this method.
            while (n := n // 3) >= _SMALLEST_PLOTTED_N:
                steps.append(self._estimate(method, n))
        return steps[::-1]

    def _estimate(self, method: str, n: int) -> Estimate:
        taken = options_of(method, self.registry)
        options = {name: value for name, value in self.options.items() if name in taken}
        with warnings.catch_warnings(action="ignore", category=BatteryWarning):
            return self.problem.estimate(
                n, method, self.seed, generator=self.generator, registry=self.registry, **options
            )

    def _same_integral(self, method: str) -> bool:
        return "log_density" not in options_of(method, self.registry)

    def _exact(self, method: str) -> float | None:
        return self.problem.exact if self._same_integral(method) else None


def _drawable(error: float) -> float:
    return error if 0 < error < math.inf else math.nan


def _literal(text: str) -> str:
    return printable(text).replace("$", r"\$")
