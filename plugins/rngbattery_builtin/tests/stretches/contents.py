"""What a stretch that has failed holds, in words. No p-value depends on this."""

import itertools

import numpy as np

from rngbattery.plugin import Resolution

_SAMPLE = 4096
_QUOTED = 24
_TEXT = frozenset(b"\t\n\r" + bytes(range(32, 127)))


def recognized(values: np.ndarray, resolution: Resolution, data: np.ndarray | None) -> str | None:
    """A constant, a counter or text. `data` is the same stretch as bytes, if it is bytes."""
    values = values[:_SAMPLE]
    if data is not None:
        data = data[:_SAMPLE]
        if (data == data[0]).all():
            return f"every byte is {data[0]:#04x}"
    if values.size < 4:
        return None
    if (values == values[0]).all():
        value = int(values[0]) + resolution.low
        if data is not None:
            return f"every value is {value:#x}"
        # A wide value may stand for a float, and would not be recognized.
        return f"every value is {value}" if abs(value) < 2**16 else "the same value repeats"
    if data is not None:
        return _text(data) or _counter_in_bytes(data)
    listed = values.tolist()
    steps = {(after - now) % resolution.size for now, after in itertools.pairwise(listed)}
    return (
        f"the data is a counter ({_steps(steps.pop(), resolution.size)})"
        if len(steps) == 1
        else None
    )


def _text(data: np.ndarray) -> str | None:
    for characters in data, data[data != 0]:  # The second is UTF-16.
        if 2 * characters.size >= data.size - 1 and _TEXT.issuperset(characters.tolist()):
            return f"the data is text ({characters[:_QUOTED].tobytes().decode()!r})"
    return None


def _counter_in_bytes(data: np.ndarray) -> str | None:
    for width in 1, 2, 4, 8:
        found = []
        for order, name in ("<", ""), (">", "big-endian "):
            for shift in range(width):
                count = (data.size - shift) // width
                steps = np.diff(np.frombuffer(data, f"{order}u{width}", count, shift))
                if steps.size > 2 and (steps == steps[0]).all():
                    found.append((int(steps[0]), name))
        if found:  # A wrong cut can count too, in larger steps.
            modulus = 256**width
            step, name = min(found, key=lambda pair: min(pair[0], modulus - pair[0]))
            return f"the data is a counter ({name}{8 * width}-bit words, {_steps(step, modulus)})"
    return None


def _steps(step: int, modulus: int) -> str:
    if modulus - step < min(step, 2**16):
        step -= modulus
    in_hex = abs(step) >= 2**16 and modulus.bit_count() == 1
    return f"step {step:#x}" if in_hex else f"step {step}"


def bit_names(mask: int) -> str:
    """Such as "bit 3" or "bits 0-2, 7"."""
    runs: list[list[int]] = []
    for bit in (bit for bit in range(mask.bit_length()) if mask >> bit & 1):
        if runs and runs[-1][-1] == bit - 1:
            runs[-1].append(bit)
        else:
            runs.append([bit])
    spans = ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    return f"bit {spans}" if mask.bit_count() == 1 else f"bits {spans}"
