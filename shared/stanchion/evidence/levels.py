"""Channels whose level or scale is in doubt: an offset, a wrong unit, the machine's own travel."""

import math
from collections.abc import Sequence

import numpy as np

from stanchion.evidence.doubts import Channel, Doubt, Span


def offset(channel: Channel, rests: Sequence[Span], allowed: float, remedy: str) -> list[Doubt]:
    """Finds a reading that should be 0 in the `rests`, but whose size is over `allowed` in the channel's unit."""
    levels = [float(np.median(channel.values[first : last + 1])) for first, last in rests]
    largest = max(levels, key=abs, default=0.0)
    if abs(largest) <= allowed:
        return []
    rows = [rest for rest, level in zip(rests, levels, strict=True) if abs(level) > allowed]
    finding = f"The reading at rest is {largest:.3g}, not 0, which is enough to change the result."
    return [channel.doubt("offset", "Zero offset", rows, finding, remedy)]


def wrong_unit(
    channel: Channel, what: str, value: float | None, unit: str, *, low: float = -math.inf, high: float = math.inf
) -> list[Doubt]:
    """Finds a `value` from this channel that is far outside what such a test gives. `what` is like "The travel"."""
    if value is None or low <= value <= high:
        return []
    bound = f"at least {low:g}" if value < low else f"at most {high:g}"
    finding = f"{what} is {value:.4g} {unit}, but such a test gives {bound} {unit}."
    remedy = "Check the column's unit and the sensor's calibration."
    return [channel.doubt("wrong_unit", "Implausible size", None, finding, remedy)]


def machine_travel(channel: Channel, remedy: str) -> Doubt:
    """The doubt about a displacement that the caller knows to be the travel of the crosshead or the actuator."""
    finding = "The displacement is the machine's own travel, which includes the deformation of its frame."
    return channel.doubt("machine_travel", "The machine's own travel", None, finding, remedy)
