"""Specs such as `lcg:a=69069,m=2**32`. Parameters are parsed, never evaluated."""

import inspect
import math
import re
from collections.abc import Callable, Collection, Mapping
from typing import Any, SupportsIndex, TypeVar

from rngbattery._basics.errors import BatteryError, UsageError, suggestion

MAX_INTEGER_BITS = 4096
MAX_SPEC_LENGTH = 10_000

_DIGITS = r"(?:0[xX][0-9a-fA-F_]+|0[bB][01_]+|[0-9][0-9_]*)"
_INTEGER = re.compile(rf"[+-]?{_DIGITS}(?:(?:\*\*|[-+*^]){_DIGITS})*")
_FLOAT = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|inf)")
_QUOTED = re.compile("\"[^\"]*\"|'[^']*'")
# A quoted value, which may hold commas and brackets, or else one character.
_TOKEN = re.compile(rf"(?:^|(?<=[=,\[(]))\s*(?:{_QUOTED.pattern})(?=\s*(?:$|[,\])]))|.", re.DOTALL)
_CLOSERS = {"[": "]", "(": ")"}

T = TypeVar("T")


def parse_spec(spec: str, verbatim: Collection[str] = ()) -> tuple[str, dict[str, Any]]:
    """Split `name:key=value,...` into the name and its parameters.

    A value is an integer (with + - * and powers), a float, true or false, a list in brackets,
    or else text, which may be in quotes. The values of the keys in `verbatim` always stay text.
    """
    if len(spec) > MAX_SPEC_LENGTH:
        raise UsageError(f"a spec may have {MAX_SPEC_LENGTH:,} characters; this has {len(spec):,}")
    name, _, rest = spec.partition(":")
    parameters: dict[str, Any] = {}
    for item in _split(rest):
        key, equals, value = (part.strip() for part in item.partition("="))
        if not (equals and value and key.isidentifier()):
            raise UsageError(
                f"expected name=value in {spec!r}, found {item!r} (a list is written [1,2])"
            )
        if key in parameters:
            raise UsageError(f"{key} is given twice in {spec!r}")
        as_text = key in verbatim and not _QUOTED.fullmatch(value)
        parameters[key] = value if as_text else parse_value(value)
    return name.strip(), parameters


def parse_value(text: str, depth: int = 0) -> Any:
    text = text.strip()
    if _QUOTED.fullmatch(text):
        return text[1:-1]
    if text[:1] in _CLOSERS and text[-1] == _CLOSERS[text[0]]:
        if depth > 3:
            raise UsageError("lists in a spec are nested too deeply")
        return tuple(parse_value(item, depth + 1) for item in _split(text[1:-1]))
    compact = re.sub(r"\s*([-+*^])\s*", r"\1", text)
    if _INTEGER.fullmatch(compact):
        return _integer(compact)
    if _FLOAT.fullmatch(text):
        return float(text)
    return {"true": True, "false": False}.get(text.lower(), text)


def construct(
    factory: Callable[..., T], name: str, parameters: Mapping[str, object], *args: object
) -> T:
    """Call `factory(*args, **parameters)`, and word any complaint as a UsageError."""
    accepted = _parameters_of(factory)[len(args) :]
    named = [p for p in accepted if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
    names = [p.name for p in named]
    unknown = [key for key in parameters if key not in names]
    if unknown and not any(p.kind is p.VAR_KEYWORD for p in accepted):
        takes = f"It takes {', '.join(names)}." if names else "It takes none."
        hint = suggestion(unknown[0], names)
        raise UsageError(f"{name} has no parameter {unknown[0]!r}. {takes}{hint}")
    missing = [p.name for p in named if p.default is p.empty and p.name not in parameters]
    if missing:
        example = ",".join(f"{key}=..." for key in missing)
        raise UsageError(f"{name} needs {' and '.join(missing)}: write {name}:{example}")
    try:
        return factory(*args, **parameters)
    except BatteryError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise UsageError(f"{name}: {error}") from error


def _parameters_of(factory: Any) -> list[inspect.Parameter]:
    makers = factory.__new__, factory.__init__
    if isinstance(factory, type) and makers == (object.__new__, object.__init__):
        return []  # Most tests are such classes, and `inspect` is slow with them.
    return list(inspect.signature(factory).parameters.values())


def integer_parameter(name: str, value: object, low: int = 0, high: int | None = None) -> int:
    """`value` as an int from `low` to `high`, or a UsageError that names the parameter."""
    if isinstance(value, float) and value.is_integer() and abs(value) <= 2**53:
        value = int(value)
    if isinstance(value, SupportsIndex) and not isinstance(value, bool):
        number = int(value)
        if low <= number and (high is None or number <= high):
            return number
    bounds = f"of at least {low}" if high is None else f"from {low} to {high}"
    raise UsageError(f"{name} must be a whole number {bounds}, not {value!r}")


def _split(text: str) -> list[str]:
    """Split at the commas outside brackets and quotes."""
    items, depth, start = [], 0, 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in _CLOSERS) - (token[0] in _CLOSERS.values())
        if token[0] == "," and depth == 0:
            items.append(text[start : token.start()])
            start = token.end()
    if depth:
        raise UsageError(f"unbalanced brackets in {text!r}")
    return [*items, text[start:]] if text[start:].strip() else items


def _integer(text: str) -> int:
    too_large = UsageError(
        f"{text[:40]} is too large: a parameter may have {MAX_INTEGER_BITS} bits"
    )

    def power(factor: str) -> int:
        result = 1
        for digits in reversed(factor.split("^")):
            if len(digits) > MAX_INTEGER_BITS:
                raise too_large
            try:
                base = int(digits, 0 if digits[1:2].isalpha() else 10)
            except ValueError:
                raise UsageError(f"{digits!r} is not a number") from None
            if (base.bit_length() - 1) * result > MAX_INTEGER_BITS:
                raise too_large
            result = base**result
        return result

    total = 0
    for sign, term in re.findall(r"([+-]?)([^+-]+)", text.replace("**", "^")):
        factors = [power(factor) for factor in term.split("*")]
        if sum(factor.bit_length() - 1 for factor in factors) > MAX_INTEGER_BITS:
            raise too_large
        total += math.prod(factors) * (-1 if sign == "-" else 1)
    return total
