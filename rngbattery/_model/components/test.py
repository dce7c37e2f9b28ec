"""Tests: summarize a block, merge two summaries, evaluate a summary."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar

from rngbattery._model.block import Block
from rngbattery._model.components.share import Share
from rngbattery._model.plots import Plot
from rngbattery._model.report.table import Table
from rngbattery._model.source_info import SourceInfo

Summary = TypeVar("Summary")


class NotApplicable(Exception):
    """Raised by `prepare` or `evaluate`: the test is skipped, with this message as the reason."""


class NotEnoughData(Exception):
    """Raised by `evaluate`: the test is skipped until the stream has about `values` values."""

    def __init__(self, values: int) -> None:
        super().__init__(values)
        self.values = values


@dataclass(frozen=True)
class Outcome:
    """One statistic of a test, reported as `name[label]`.

    Give one of `p_value`, `log10_p` (which does not underflow), `failed` (a judgement with no
    p-value, which a perfect source can never meet), `skipped` (the reason), `needs` (skipped
    until the stream has about this many values) and `error` (what is wrong with a plugin).
    """

    label: str = ""
    statistic: float | None = None
    p_value: float | None = None
    log10_p: float | None = None
    message: str = ""  # What was seen, in words.
    failed: bool | None = None
    skipped: str = ""
    needs: int | None = None
    too_good_log10_p: float | None = None  # The other tail: a fit too close to be chance.
    verdict_log10_p: float | None = None  # Judged in place of a p-value that a standard fixes.
    note: str = ""  # For the summary of the run, such as data that was left out.
    plot: Plot | None = None
    details: Mapping[str, object] = field(default_factory=dict)  # Stored in the report as JSON.
    error: str = ""
    cause: int = 0  # If it fails: it explains other failures, and the highest leads the summary.
    advice: str = ""  # If it fails: a sentence on what to do next. By default the test's.
    # If it passes: a sentence on how small a flaw it could have seen, or a function that words
    # one from the log10 of the p-value that would have failed.
    sensitivity: str | Callable[[float], str] = ""
    table: Table | None = None  # The data as it was seen, which every report shows.
    flaw: str = ""  # If it fails: the kind of diagnosis that it speaks for. By default the test's.
    essential: bool = False  # If it is skipped: the run is inconclusive, for that reason.


class Test(ABC, Generic[Summary]):
    """Built as `Class(**parameters)`, and prepared once for each run.

    After `prepare`, the three steps must be pure: they run on several threads or machines. A
    summary is made of numbers, text, None, NumPy arrays, and tuples, lists and dicts of them,
    and its size is bounded. Derive from `Test[tuple[int, int]]`, say, to have its type checked.
    """

    __test__ = False  # Not for pytest to collect.

    name: ClassVar[str]
    description: ClassVar[str] = ""
    tags: ClassVar[tuple[str, ...]] = ()
    kinds: ClassVar[tuple[str, ...]] = ("iid",)  # Or streams, low-discrepancy, sample, law, tally.
    opt_in: ClassVar[bool] = False  # Runs only when it, or one of its tags, is asked for.
    last_look_only: ClassVar[bool] = False  # Evaluated at the end, not at each doubling.
    first_look: ClassVar[int] = 0  # Bytes. Doublings before this skip a costly evaluation.
    structural: ClassVar[bool] = False  # A failure shows predictability, and stops no run.
    alpha_share: ClassVar[float] = 0.0  # Its fixed part of alpha, in a run of up to 2^18 values.
    version: ClassVar[int] = 1  # Raise it when the summary changes: checkpoints hold summaries.

    # `prepare` may fit these four to the source.
    endangers: str = ""  # The uses that a failure puts at risk.
    advice: str = ""  # What to do after a failure.
    flaw: str = ""  # A kind of diagnosis. With one, a cause leads only if the data bears it out.
    share: Share | None = None  # None takes every byte, Share(0) none.
    source: SourceInfo

    def __init_subclass__(cls, **keywords: object) -> None:
        super().__init_subclass__(**keywords)
        for member in "tags", "kinds":  # ("acme") without its comma is one name, not four.
            if isinstance(names := getattr(cls, member), str):
                setattr(cls, member, (names,) if names else ())

    def prepare(self, source: SourceInfo) -> None:
        """Fit the test to the source, or raise NotApplicable."""
        self.source = source

    def summarize(self, block: Block) -> Summary | None:
        """The summary of one block, which may be as short as one value. None adds nothing."""
        return None

    def conclude(self, block: Block, length: int) -> Summary | None:
        """One more summary, when a source ends after `length` values: for work that was put off.

        `block` holds the first values again, up to 4 MiB of them.
        """
        return None

    def merge(self, earlier: Summary, later: Summary) -> Summary:
        """The summary of two adjacent stretches. It must be associative, and change neither.

        By default numbers and arrays add, inside any tuples, lists and dicts.
        """
        return add_summaries(earlier, later)

    @abstractmethod
    def evaluate(self, summary: Summary | None) -> Outcome | Sequence[Outcome]:
        """The statistics so far. `summary` is None if no block has given one.

        P-values must be exact or conservative down to 1e-12. How many there are may depend on
        the amount of data, not on its content.
        """


def add_summaries(earlier: Any, later: Any) -> Any:
    if earlier is None or later is None:
        return later if earlier is None else earlier
    if isinstance(earlier, dict):
        return {key: add_summaries(earlier.get(key), later.get(key)) for key in earlier | later}
    if isinstance(earlier, tuple | list):
        return tuple(add_summaries(a, b) for a, b in zip(earlier, later, strict=True))
    return earlier + later
