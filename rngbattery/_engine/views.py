"""Which tests apply under a law that is a plugin, and the tests of samples on its views."""

import copy
import dataclasses
import weakref
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from rngbattery._basics.errors import BatteryError, PluginError, describe_exception
from rngbattery._model.block import Block
from rngbattery._model.components.law import Law, View, examine
from rngbattery._model.components.test import NotApplicable, NotEnoughData, Outcome, Test
from rngbattery._model.scipy_laws import parse_law
from rngbattery._model.source_info import SourceInfo


class _Viewed(NamedTuple):
    view: View
    source: SourceInfo  # As a test of samples sees the view.
    blocks: "weakref.WeakKeyDictionary[Block, Block]"


# All tests of a run share each view's source and blocks, and so whatever they keep for those.
_VIEWED: "weakref.WeakKeyDictionary[SourceInfo, list[_Viewed]]" = weakref.WeakKeyDictionary()


def applies(test: type[Test] | Test, source: SourceInfo) -> bool:
    if not isinstance(source.law, Law) or source.kind == "tally":
        return source.kind in test.kinds or (source.streams > 1 and "streams" in test.kinds)
    if "law" in test.kinds:
        return bool(getattr(test, "applies_to", lambda _: True)(source.law))
    return "sample" in test.kinds and bool(_views_for(test, source))


def fitted(test: Test, source: SourceInfo) -> Test:
    """The test itself or, where it judges plain numbers and the draws are not, it on each view."""
    has_views = isinstance(source.law, Law) and source.kind == "sample"
    return _OnViews(test) if has_views and "law" not in test.kinds else test


def _views_for(test: type[Test] | Test, source: SourceInfo) -> list[_Viewed]:
    if source not in _VIEWED:
        try:
            views = list(source.law.views(source))
        except BatteryError:
            raise
        except Exception as error:
            reason = describe_exception(error)
            raise PluginError(f"the law {source.law} raised {reason} in views()") from error
        _VIEWED[source] = [
            _Viewed(view, _source_of(view, source), weakref.WeakKeyDictionary()) for view in views
        ]
    labels = {test.name, *test.tags}
    return [
        viewed
        for viewed in _VIEWED[source]
        if (viewed.view.only is None or labels & {*viewed.view.only})
        and not labels & {*viewed.view.skip}
    ]


def _source_of(view: View, source: SourceInfo) -> SourceInfo:
    law = parse_law(view.law)
    if view.values is None:
        return dataclasses.replace(source, law=law)
    dtype = np.dtype(view.dtype)
    return SourceInfo(
        source.spec, None, "sample", source.seed, law, dtype, registry=source.registry
    )


class _OnViews(Test[list[object]]):
    def __init__(self, test: Test) -> None:
        self._model = test

    def prepare(self, source: SourceInfo) -> None:
        super().prepare(source)
        self._parts: list[tuple[_Viewed, Test]] = []
        refusal = NotApplicable()
        for viewed in _views_for(self._model, source):
            test = copy.copy(self._model)
            test.source = viewed.source
            try:
                test.prepare(viewed.source)
            except NotApplicable as reason:
                refusal = reason
            else:
                self._parts.append((viewed, test))
        if not self._parts:
            raise refusal
        facts = "name", "tags", "endangers", "advice", "flaw", "version", "last_look_only", "share"
        for fact in facts:
            setattr(self, fact, getattr(self._parts[0][1], fact))

    def summarize(self, block: Block) -> list[object]:
        blocks = [self._view(viewed, block) for viewed, _ in self._parts]
        return [
            test.summarize(values) if len(values) else None
            for (_, test), values in zip(self._parts, blocks, strict=True)
        ]

    def _view(self, viewed: _Viewed, block: Block) -> Block:
        if block not in viewed.blocks:
            view, values = viewed.view, examine(block, self.source.law, self.source).rows
            if view.values is not None and len(values):
                values = np.asarray(view.values(values)).astype(view.dtype, copy=False)
            viewed.blocks[block] = Block(values.ravel(), None, block.start * view.per_draw)
        return viewed.blocks[block]

    def merge(self, earlier: list[object], later: list[object]) -> list[object]:
        return [
            b if a is None else a if b is None else test.merge(a, b)
            for (_, test), a, b in zip(self._parts, earlier, later, strict=True)
        ]

    def evaluate(self, summary: list[object] | None) -> list[Outcome]:
        summaries = summary or [None] * len(self._parts)
        return [
            _relabelled(outcome, viewed.view)
            for (viewed, test), part in zip(self._parts, summaries, strict=True)
            for outcome in _outcomes(test, part)
        ]


def _outcomes(test: Test, summary: object) -> Iterator[Outcome]:
    try:
        answer = test.evaluate(summary)
        yield from answer if isinstance(answer, Iterable) else [answer]
    except NotEnoughData as need:
        yield Outcome(needs=need.values)
    except NotApplicable as refusal:
        yield Outcome(skipped=str(refusal) or "skipped")


def _relabelled(outcome: Outcome, view: View) -> Outcome:
    opening = f"{view.subject}: " if view.subject else ""
    plot = outcome.plot and dataclasses.replace(outcome.plot, title=opening + outcome.plot.title)
    if view.per_draw > 1:  # What looks like a chain or a cycle may lie within each draw.
        outcome = dataclasses.replace(outcome, cause=0, advice="")
    return dataclasses.replace(
        outcome,
        label=", ".join(filter(None, [view.name, outcome.label])),
        message=outcome.message and opening + outcome.message,
        needs=outcome.needs and -(-outcome.needs // view.per_draw),
        plot=plot,
        table=outcome.table if view.values is None else None,
        sensitivity=_prefixed(opening, outcome.sensitivity),
    )


def _prefixed(opening: str, sentence: str | Callable[[float], str]) -> str | Callable[[float], str]:
    if callable(sentence):
        return lambda log10_threshold: str(_prefixed(opening, sentence(log10_threshold)))
    if not (opening and sentence):
        return sentence
    return opening[0].upper() + opening[1:] + sentence[0].lower() + sentence[1:]
