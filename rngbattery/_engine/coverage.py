"""How much of a stream each test has read."""

from rngbattery._engine.battery import Battery
from rngbattery._engine.schedule import LARGEST_BLOCK, LARGEST_SEGMENT, Schedule
from rngbattery._model.components.share import Share


def lengths_read(battery: Battery, position: int) -> dict[str, int]:
    """By test, the bytes that it was given of the first `position` values."""
    shares = {key: test.share for key, test in battery.tests.items()}
    taken = {share: _taken(battery.schedule, share, position) for share in set(shares.values())}
    return {key: battery.schedule.to_bytes(taken[share]) for key, share in shares.items()}


def _taken(schedule: Schedule, share: Share | None, position: int) -> int:
    if share is None:
        return position
    # An early block may be too small for the piece that is due, and the last may be cut short.
    # Between them a share adds up, which spares a long run a step for each block.
    early = min(position, schedule.to_values(LARGEST_SEGMENT))
    last = max(early, position - position % schedule.to_values(LARGEST_BLOCK))
    between = schedule.to_values(share.bytes_of(schedule.to_bytes(early), schedule.to_bytes(last)))
    blocks = [*schedule.blocks(0, early), *schedule.blocks(last, position)]
    return between + sum(min(schedule.taken(share, start), stop - start) for start, stop in blocks)
