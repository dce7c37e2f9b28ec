"""Choosing among the explanations."""

import numpy as np

from rngbattery._diagnosis import change, columns, copies, counts, order
from rngbattery._diagnosis.data import Data
from rngbattery._diagnosis.evidence import ALMOST, Explanation

_FEWEST, _PIECES, _MOST_SHUFFLED = 16, 12, 2**15
_SLIGHT = 0.1  # Of the evidence for uneven counts. Less is no reason to look past them.


def explanation_of(data: Data) -> Explanation | None:
    """Any other flaw makes counts uneven too, so they come last. They never explain the others."""
    if data.count < _FEWEST:
        return None
    uneven, ordered = counts.explain(data), order.explain(data)
    if ordered and ordered.scores is None:
        return ordered
    changed = change.explain(data)
    if changed and ordered and _is_a_drift(data, ordered):
        ordered = None
    # In the order of their simplicity, each with how much of the best evidence it needs.
    rivals = [
        (columns.explain(data), ALMOST),
        (changed, 0.9),
        (ordered, 1.0),
    ]
    best = max((found.evidence for found, _ in rivals if found), default=0)
    chosen = next((one for one, part in rivals if one and one.evidence >= part * best), None)
    copied = copies.explain(data, ordered)
    # A stretch with few distinct values is full of copies.
    part = 1 if chosen and chosen.kind in ("change", "start") else _SLIGHT
    if copied and copied.evidence > max(part * best, _SLIGHT * uneven.evidence if uneven else 0):
        return copied
    if chosen is None or (uneven and chosen is ordered and best < _SLIGHT * uneven.evidence):
        chosen = uneven
    return chosen and change.localized(data, chosen)


def _is_a_drift(data: Data, ordered: Explanation) -> bool:
    """Whether the order survives a shuffle within each of a few long pieces."""
    head = data.part(slice(_MOST_SHUFFLED))
    pieces = np.arange(head.count) * _PIECES // head.count
    left = order.explain(head.part(order.shuffled_within(np.arange(head.count), pieces)))
    return left is not None and left.evidence > ALMOST * ordered.evidence * head.count / data.count
