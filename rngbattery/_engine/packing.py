"""Plain data and arrays as a zip of JSON and .npy files. Nothing in it is ever executed."""

import io
import json
import zipfile
from typing import Any

import numpy as np

from rngbattery._engine.battery import Crash

_MANIFEST = "manifest.json"


def pack(data: object) -> bytes:
    """Raises TypeError for anything that a summary may not hold."""
    arrays: list[np.ndarray] = []
    manifest = json.dumps(_encode(data, arrays))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(_MANIFEST, manifest)
        for index, array in enumerate(arrays):
            with archive.open(f"{index}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)
    return buffer.getvalue()


def unpack(content: bytes) -> Any:
    """The zip's checksums turn any damage into an exception."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return _decode(json.loads(archive.read(_MANIFEST)), archive)


def _encode(value: object, arrays: list[np.ndarray]) -> object:
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        arrays.append(np.asarray(value))
        return {"array" if isinstance(value, np.ndarray) else "scalar": len(arrays) - 1}
    if isinstance(value, int) and value.bit_length() > 53:
        return {"integer": hex(value)}
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, list):
        return [_encode(item, arrays) for item in value]
    if isinstance(value, tuple) and not hasattr(value, "_fields"):
        return {"tuple": _encode(list(value), arrays)}
    if isinstance(value, dict):
        return {"dict": [_encode(list(pair), arrays) for pair in value.items()]}
    if isinstance(value, Crash):
        return {"crash": value.message}
    raise TypeError(f"{type(value).__name__} is not plain data")


def _decode(value: Any, archive: zipfile.ZipFile) -> Any:
    if isinstance(value, list):
        return [_decode(item, archive) for item in value]
    if not isinstance(value, dict):
        return value
    ((kind, content),) = value.items()
    if kind in ("array", "scalar"):
        array = np.load(io.BytesIO(archive.read(f"{content}.npy")), allow_pickle=False)
        return array if kind == "array" else array[()]
    build: dict[str, Any] = {
        "integer": lambda digits: int(digits, 16),
        "tuple": tuple,
        "dict": dict,
        "crash": Crash,
    }
    return build[kind](_decode(content, archive))
