"""How a report prints and saves itself without knowing the layer that does it.

The package's `__init__` supplies that layer here.
"""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from rngbattery._model.catalogue import Catalogue
    from rngbattery._model.report.outline import Outline


class Presenter(Protocol):
    """`report` is a Report, a Comparison or an EntropyReport."""

    def text(self, report: Any) -> str: ...

    def outline(self, report: Any) -> "Outline": ...

    def save(
        self, report: Any, path: str | os.PathLike[str], registry: "Catalogue | None"
    ) -> None: ...


load: Callable[[], Presenter]
