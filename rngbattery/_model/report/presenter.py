"""How a report prints and saves itself without knowing the layer that does it.

The package's `__init__` supplies that layer here.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from rngbattery._model.catalogue import Catalogue
    from rngbattery._model.report.comparison import Comparison
    from rngbattery._model.report.entropy import EntropyReport
    from rngbattery._model.report.report import Report, Result
    from rngbattery._model.report.table import Table


class Presenter(Protocol):
    def text(self, report: Report | Comparison | EntropyReport) -> str: ...

    def tables(self, results: Sequence[Result]) -> dict[str, Table]: ...

    def save(
        self,
        report: Report | Comparison | EntropyReport,
        path: str | os.PathLike[str],
        registry: Catalogue | None,
    ) -> None: ...


load: Callable[[], Presenter]
