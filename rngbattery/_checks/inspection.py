"""What `rngbattery inspect` reports, and the time limit on working it out.

Run as a module, this is the process that makes the thorough search: compiled factoring code
ignores signals, so only ending its process stops it.
"""

import contextlib
import faulthandler
import json
import math
import operator
import subprocess
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rngbattery._basics.errors import BatteryError, PluginError, describe_exception
from rngbattery._plugins.registry import Registry
from rngbattery._sources.generator_source import open_generator

_LARGEST_JSON_INTEGER = 10**4300 - 1  # Python's json refuses to read more digits.
_GRACE_SECONDS = 2


def inspect_generator(
    spec: str, seed: int, plugins: Sequence[str], seconds: float
) -> dict[str, Any]:
    """The facts as JSON data. What a quick look leaves unknown gets `seconds` more."""
    facts, settled = _facts(spec, seed, plugins, thorough=False)
    if settled:
        return facts
    try:
        search = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=json.dumps([spec, seed, list(plugins), seconds]).encode(),
            capture_output=True,
            timeout=seconds,
            check=True,
        )
        return json.loads(search.stdout)
    except subprocess.TimeoutExpired:
        note = f"Factoring reached its time limit of {seconds:g} s. Raise it with --time."
    except subprocess.CalledProcessError as error:
        reason = error.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        note = f"The thorough search broke off: {reason or f'status {error.returncode}'}"
    return facts | {"notes": [*facts["notes"], note]}


def spelled(number: int | None) -> str:
    """A period or a count in a few characters, and exactly where that is possible."""
    if number is None:
        return "unknown"
    if number < 10**6:
        return str(number)
    lowest = (number & -number).bit_length() - 1
    if number.bit_count() == 1:
        power = f"2^{lowest}"
    elif number.bit_count() == number.bit_length() - lowest:
        power = f"2^{number.bit_length()} - {f'2^{lowest}' if lowest > 3 else 2**lowest}"
    else:
        power = f"about 2^{math.log2(number):.1f}"
    return f"{number} ({power})" if number < 10**40 else power


def _facts(
    spec: str, seed: int, plugins: Sequence[str], thorough: bool
) -> tuple[dict[str, Any], bool]:
    """The facts, and whether a longer search has nothing to add."""
    source = open_generator(spec, seed, Registry(plugins))
    try:
        own = dict(source.generator.inspect(thorough))
        period = None if own.get("period") is None else operator.index(own["period"])
        facts: dict[str, Any] = {
            "spec": spec,
            "seed": source.info.seed,
            "description": source.generator.description,
            "resolution": str(source.info.resolution),
            "state_bits": None,
            "period": None,
            "period_text": spelled(period),
            "period_log2": None if period is None else math.log2(period),
            "full_period": None,
            "longest_period": None,
            "broken_conditions": None,
            "max_sample_size": None if period is None else math.isqrt(period - 1),
            "spectral": [],
            "notes": [],
        }
        settled = all(own.get(key, 0) is not None for key in ("period", "broken_conditions"))
        return _plain(facts | own), settled
    except BatteryError:
        raise
    except Exception as error:
        raise PluginError(
            f"inspecting generator {spec} raised {describe_exception(error)}"
        ) from error


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, int):
        return value if value <= _LARGEST_JSON_INTEGER else spelled(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return None if value is None else str(value)


def _search() -> None:
    spec, seed, plugins, seconds = json.load(sys.stdin)
    # In case the command itself is killed. This timer needs no GIL.
    faulthandler.dump_traceback_later(seconds + _GRACE_SECONDS, exit=True)
    with contextlib.redirect_stdout(sys.stderr):
        facts, _ = _facts(spec, seed, plugins, thorough=True)
    json.dump(facts, sys.stdout)


if __name__ == "__main__":
    _search()
