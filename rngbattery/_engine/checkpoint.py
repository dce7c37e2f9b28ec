"""Saving a run's progress at the ends of segments, and taking it up again."""

import dataclasses
import os
import time
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rngbattery._basics.atomic import write_atomically
from rngbattery._basics.errors import BatteryWarning, InputError, PluginError, UsageError
from rngbattery._engine.battery import Summaries
from rngbattery._engine.packing import pack, unpack
from rngbattery._model.report.report import Look
from rngbattery._model.report.result import Result

FORMAT = "rngbattery checkpoint"
FORMAT_VERSION = 1

_MIN_INTERVAL = 1.0  # Seconds between saves.
_WORK_PER_SAVE = 25  # A slow disk may take no more than one part in this many of the run.
_ZIP_MAGIC = b"PK\x03\x04"


@dataclass(frozen=True)
class Progress:
    configuration: dict[str, Any]  # Whatever the results depend on, as JSON data.
    test_versions: dict[str, int]
    position: int
    summaries: Summaries
    source_state: object
    looks: list[Look]
    failures: list[Result]
    seconds: float
    source_seconds: float


class Checkpoint:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self.stored = self._load() if os.path.lexists(self.path) else None
        self._pending: Progress | None = None
        self._due = 0.0
        folder = self.path.resolve().parent
        if not (folder.is_dir() and os.access(folder, os.W_OK)):
            raise UsageError(f"cannot write the checkpoint {self.path}: no writable folder")

    def _load(self) -> Progress:
        try:
            if not self.path.is_file() or not self._is_zip():
                raise ValueError("not a zip file")
            data = unpack(self.path.read_bytes())
            if data.pop("format") != FORMAT:
                raise ValueError("another format")
            if (version := data.pop("version")) == FORMAT_VERSION:
                data["looks"] = [Look(**look) for look in data["looks"]]
                data["failures"] = [Result(**result) for result in data["failures"]]
                return Progress(**data)
        except Exception as error:  # Damage surfaces as many kinds of error.
            raise self.refusal(f"is damaged, or is not a checkpoint ({error})") from error
        raise self.refusal(f"has format version {version}, which needs a newer rngbattery")

    def _is_zip(self) -> bool:
        with self.path.open("rb") as file:
            return file.read(len(_ZIP_MAGIC)) == _ZIP_MAGIC

    def refusal(self, reason: str) -> InputError:
        return InputError(
            f"the checkpoint {self.path} {reason}. It is left as it is; "
            "give another path to start afresh"
        )

    def require_same(self, configuration: dict[str, Any], test_versions: dict[str, int]) -> None:
        assert self.stored is not None
        for key, stored in self.stored.configuration.items():
            if (now := configuration.get(key)) != stored:
                raise self.refusal(f"is from another run: its {key} is {stored}, not {now}")
        for key, version in self.stored.test_versions.items():
            if test_versions.get(key, version) < version:
                raise self.refusal(f"needs version {version} of the test {key}, which is newer")

    def offer(self, progress: Progress) -> None:
        """Save now if a save is due; else at the next `flush`."""
        self._pending = progress
        if time.monotonic() >= self._due:
            self.flush()

    def flush(self) -> None:
        if (progress := self._pending) is None:
            return
        began, self._pending = time.monotonic(), None
        data = {"format": FORMAT, "version": FORMAT_VERSION, **vars(progress)}
        data["looks"] = [dataclasses.asdict(look) for look in progress.looks]
        data["failures"] = [dataclasses.asdict(result) for result in progress.failures]
        try:
            write_atomically(self.path, pack(data))
        except TypeError as error:
            culprit = next((k for k, v in progress.summaries.items() if not _packs(v)), None)
            what = f"the summary of {culprit}" if culprit else "the generator's state"
            raise PluginError(f"{what} cannot go in a checkpoint: {error}") from error
        except OSError as error:
            message = f"cannot write the checkpoint {self.path}: {error.strerror}"
            warnings.warn(message, BatteryWarning, stacklevel=2)  # The run itself can go on.
        ended = time.monotonic()
        self._due = ended + max(_MIN_INTERVAL, _WORK_PER_SAVE * (ended - began))


def _packs(value: object) -> bool:
    try:
        pack(value)
    except TypeError:
        return False
    return True
