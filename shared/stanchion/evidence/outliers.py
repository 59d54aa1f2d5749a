"""Readings that are no measurement: overflow markers and spikes. Both are taken out before a record is reduced."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from stanchion.evidence.findings import Channel, Finding, runs_of, spans_of
from stanchion.evidence.scatter import noise, resolution
from stanchion.results import Array

Mask = NDArray[np.bool_]

MARKER = 999_999.0
ABSOLUTE_ZERO_C = -273.15

_NOISES = 10
_RESOLUTIONS = 2.5
_BENDS = 4
_CUSP = 1.6
_AROUND = 5
_FEWEST_ROWS = 8
_PASSES = 3


def screened(channel: Channel, *, largest: float = MARKER) -> tuple[Channel, list[Finding]]:
    """The channel without its overflow markers and its spikes, and the findings about both. It must have no blanks."""
    channel, markers = without_markers(channel, largest=largest)
    channel, spikes = without_spikes(channel)
    return channel, markers + spikes


def without_markers(
    channel: Channel, *, largest: float = MARKER, lowest: float = -math.inf, sizes: Sequence[float] = ()
) -> tuple[Channel, list[Finding]]:
    """The channel with a straight line in place of its overflow markers, and the finding that names their rows.

    A marker is a reading whose size is at least `largest`, or one below `lowest`. A temperature in °C is also a
    marker below absolute zero. `sizes` are further exact sizes, for a marker that a change of unit has made smaller.
    Blank rows stay blank, and a channel of nothing but markers becomes 0.
    """
    values = channel.values
    if channel.name.endswith("_C"):
        lowest = max(lowest, ABSOLUTE_ZERO_C)
    bound = min([largest, *(0.999 * size for size in sizes)])
    if not len(values) or (max(lowest, -bound) < values.min() and values.max() < bound):
        return channel, []
    is_marker = (np.abs(values) >= largest) | (values < lowest)
    for size in sizes:
        is_marker |= np.isclose(np.abs(values), size, rtol=2e-6, atol=0)
    if not is_marker.any():
        return channel, []
    finding = channel.finding(
        "overflow",
        "Overflow marker",
        spans_of(is_marker),
        f"The value {values[is_marker.argmax()]:.7g} is a marker of overflow or of an open lead, not a reading.",
        "Check the sensor and the amplifier's range, and repeat the test.",
    )
    return channel.with_values(_bridged(values, is_marker)), [finding]


def without_spikes(
    channel: Channel, *, least: float = 0.0, share: float = 0.02, natural: Mask | None = None
) -> tuple[Channel, list[Finding]]:
    """The channel without its spikes, and the finding that names their rows.

    A spike is one or two rows that lie far off the lines through the rows before and the rows after, on the same side
    of both. A corner or a step lies on one of those lines, so it is no spike. A spike must also be higher than
    `least`, in the channel's unit, and than a `share` of the channel's range. Rows that are marked `natural` are
    left alone. The channel must have no blanks.
    """
    values = channel.values
    if len(values) < _FEWEST_ROWS:
        return channel, []
    is_spike = np.zeros(len(values), bool)
    # A very high spike hides the lower ones, so the search is repeated without it.
    for _ in range(_PASSES):
        found = _spikes(values, max(least, share * float(np.ptp(values))))
        if natural is not None:
            found &= ~natural
        if not found.any():
            break
        is_spike |= found
        values = _repaired(values, found)
    if values is channel.values:
        return channel, []
    return channel.with_values(values), [_spike_finding(channel, values, is_spike)]


def without_first_spike(channel: Channel, *, least: float) -> tuple[Channel, list[Finding]]:
    """The channel without a spike in its first one or two rows, for a test that takes its zero from the first row.

    The jump after those rows must be over `least`, in the channel's unit, and over four times the steps that follow.
    """
    values = channel.values
    if len(values) < _FEWEST_ROWS:
        return channel, []
    floor = max(least, _NOISES * noise(values), _RESOLUTIONS * resolution(values))
    for width in (2, 1):
        steps = np.diff(values[width : width + _AROUND + 1])
        jump = min(abs(values[0] - values[width]), abs(values[width - 1] - values[width]))
        if jump > max(floor, _BENDS * width * np.abs(steps).max()):
            repaired = values.copy()
            repaired[:width] = values[width]
            return channel.with_values(repaired), [_spike_finding(channel, repaired, np.arange(len(values)) < width)]
    return channel, []


def _spike_finding(channel: Channel, repaired: Array, is_spike: Mask) -> Finding:
    height = np.abs(channel.values[is_spike] - repaired[is_spike]).max()
    return channel.finding(
        "spike",
        "Spike",
        spans_of(is_spike),
        f"The readings lie up to {height:.3g} away from their neighbours, so they were left out.",
        "Check the cable and the sensor. Accept this finding if the rest of the record is sound.",
    )


def _spikes(values: Array, least: float) -> Mask:
    is_spike = np.zeros(len(values), bool)
    floor = max(least, 1e-9 * float(np.abs(values).max()), _NOISES * noise(values), _RESOLUTIONS * resolution(values))
    # bends[k] is how far row k + 2 lies off the line through the two rows before it.
    bends = np.diff(values, 2)
    starts = 2 + np.flatnonzero(np.abs(bends) > floor)
    for width in (1, 2):
        rows = starts[starts + width + 1 < len(values)]
        rows = rows[~(is_spike[rows - 2] | is_spike[rows - 1] | is_spike[rows] | is_spike[rows + width - 1])]
        rows = rows[~(is_spike[rows + width] | is_spike[rows + width + 1])]
        heights = _heights(values, rows, width)
        rows = rows[heights > floor]
        heights = heights[heights > floor]
        is_distinct = heights > _BENDS * _roughness(bends, rows, width)
        rows = _highest(rows[is_distinct], heights[is_distinct])
        is_spike[rows] = True
        is_spike[rows + width - 1] = True
    _mark_ends(values, is_spike, floor)
    return is_spike


def _heights(values: Array, rows: NDArray[np.intp], width: int) -> Array:
    """How far the rows lie off the lines from both sides. It is 0 unless the two lines roughly agree.

    A short dwell at a peak lies off both lines too, but not off the chord between its neighbours.
    """
    before = values[rows - 1]
    after = values[rows + width]
    slope_before = before - values[rows - 2]
    slope_after = values[rows + width + 1] - after
    heights = np.full(len(rows), np.inf)
    for step in range(width):
        off_before = values[rows + step] - (before + (step + 1) * slope_before)
        off_after = values[rows + step] - (after - (width - step) * slope_after)
        lesser = np.minimum(np.abs(off_before), np.abs(off_after))
        off_chord = values[rows + step] - (before + (after - before) * (step + 1) / (width + 1))
        agrees = (np.abs(off_before - off_after) < lesser) & (np.sign(off_before) * off_chord > lesser / 2)
        heights = np.minimum(heights, np.where(agrees, lesser, 0.0))
    # A pad that stiffens moves fastest next to its valley, so its curve has a cusp there.
    towards = np.sign(values[rows] - before)
    is_turn = (towards * slope_before > 0) & (towards * slope_after < 0)
    is_cusp = is_turn & (heights < _CUSP * np.maximum(np.abs(slope_before), np.abs(slope_after)))
    return np.where(is_cusp, 0.0, heights)


def _roughness(bends: Array, rows: NDArray[np.intp], width: int) -> Array:
    """The third largest bend among the ten nearest that the spike does not touch, so one corner does not hide it."""
    offsets = np.r_[np.arange(-2 - _AROUND, -2), np.arange(width, width + _AROUND)]
    places = rows[:, None] + offsets
    exists = (places >= 0) & (places < len(bends))
    around = np.where(exists, np.abs(bends[np.clip(places, 0, len(bends) - 1)]), 0.0)
    return np.asarray(np.sort(around, axis=1)[:, -3])


def _highest(rows: NDArray[np.intp], heights: Array) -> NDArray[np.intp]:
    """Of two candidates that are within two rows of each other, only the higher is a spike."""
    are_close = np.diff(rows) <= 2
    keeps = np.ones(len(rows), bool)
    keeps[:-1] &= ~(are_close & (heights[:-1] < heights[1:]))
    keeps[1:] &= ~(are_close & (heights[1:] <= heights[:-1]))
    return rows[keeps]


def _mark_ends(values: Array, is_spike: Mask, floor: float) -> None:
    """The two rows at each end have neighbours on one side only. They must lie far outside all the other readings.

    A reading between them and 0 is left alone, since a record may start or end with its load off.
    """
    low = values[2:-2].min()
    high = values[2:-2].max()
    for row in (0, 1, -2, -1):
        is_outside = max(values[row] - high, low - values[row]) > max(2 * (high - low), floor)
        is_unloaded = min(low, 0) - 0.1 * abs(high) <= values[row] <= max(high, 0) + 0.1 * abs(low)
        if is_outside and not is_unloaded:
            is_spike[row] = True


def _repaired(values: Array, is_spike: Mask) -> Array:
    """A copy with each spike midway between the lines from both sides, which keeps a corner that lay under it."""
    repaired = _bridged(values, is_spike)
    first, last = runs_of(is_spike).T
    is_inner = (first >= 2) & (last + 2 < len(values))
    first = first[is_inner]
    last = last[is_inner]
    slope_before = repaired[first - 1] - repaired[first - 2]
    slope_after = repaired[last + 2] - repaired[last + 1]
    is_corner = np.abs(slope_before - slope_after) > _NOISES * noise(values)
    for rows in (first, last):
        from_before = repaired[first - 1] + (rows - first + 1) * slope_before
        from_after = repaired[last + 1] - (last + 1 - rows) * slope_after
        repaired[rows[is_corner]] = (from_before + from_after)[is_corner] / 2
    return repaired


def _bridged(values: Array, is_bad: Mask) -> Array:
    """A copy with the bad rows on a straight line between the good ones beside them."""
    good = np.flatnonzero(~is_bad & ~np.isnan(values))
    bridged = values.copy()
    bridged[is_bad] = np.interp(np.flatnonzero(is_bad), good, values[good]) if len(good) else 0.0
    return bridged
