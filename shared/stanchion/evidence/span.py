"""Records that do not cover the whole test: cut off, or too short."""

import numpy as np

from stanchion.evidence.doubts import Channel, Doubt

_WHOLE_RECORD = "Export the whole record, or repeat the test."


def cut_off(channel: Channel, *, near: float = 0.1, side: int = 1) -> list[Doubt]:
    """Finds a record that ends within the share `near` of its range of its largest (side 1) or least (-1) reading."""
    values = side * channel.values
    size = np.ptp(values)
    if size == 0 or values.max() - values[-1] > near * size:
        return []
    last = len(values) - 1
    finding = "The record ends at or near its extreme reading, so the test may have gone on after it."
    return [channel.doubt("cut_off", "Record that is cut off", [(last, last)], finding, _WHOLE_RECORD)]


def too_short(time: Channel, least_s: float) -> list[Doubt]:
    """Finds a record that lasts less than the procedure does. Its last row stands for one more step of time."""
    values = time.values
    lasts = float(np.ptp(values)) * len(values) / max(len(values) - 1, 1)
    if lasts >= least_s * (1 - 1e-9):
        return []
    finding = f"The record lasts {lasts:.4g} s, but the procedure takes {least_s:g} s."
    return [time.doubt("too_short", "Record that is too short", None, finding, _WHOLE_RECORD)]
