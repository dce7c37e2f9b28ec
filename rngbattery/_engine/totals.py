"""The summaries of a stream so far."""

from dataclasses import dataclass, field

from rngbattery._engine.battery import Battery, Summaries


@dataclass(frozen=True)
class Stretch:
    """The summaries of one block, or of one segment, which ends at the position `stop`."""

    stop: int
    summaries: Summaries
    source_seconds: float = 0.0
    source_state: object = None  # At `stop`, where a checkpoint wants it.


@dataclass(frozen=True)
class Totals:
    """Immutable, so that Ctrl-C can never leave it half updated."""

    position: int = 0
    closed: Summaries = field(default_factory=dict)  # Of the finished segments.
    open: Summaries = field(default_factory=dict)  # Of the segment under way.
    source_seconds: float = 0.0

    def plus(self, stretch: Stretch, battery: Battery) -> "Totals":
        closed, segment = self.closed, battery.merge(self.open, stretch.summaries)
        if battery.schedule.closes_segment(stretch.stop):
            closed, segment = battery.merge(closed, segment), {}
        return Totals(stretch.stop, closed, segment, self.source_seconds + stretch.source_seconds)

    def merged(self, battery: Battery) -> Summaries:
        return battery.merge(self.closed, self.open)
