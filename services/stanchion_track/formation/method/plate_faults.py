"""The faults of a plate load test's record. The thresholds are Stanchion's own.

A test has only about six readings in a loading, which is too few to tell a false reading by its neighbours. So the
readings are also held against their parabola, and against what every soil does.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stanchion import evidence
from stanchion.evidence import Channel, Doubt
from stanchion.results import Array
from stanchion.tables import Columns
from stanchion_track.formation.method import plate
from stanchion_track.formation.method.plate import Loading, PlateTest

SETTLEMENT = "settlement_mm"

_FEWEST_LOGGED = 100
_LOAD_STEP = 0.1
_LATEST_START = 0.35
_MOST_MODULUS = 600.0
_MOST_SETTLEMENT_MM = 100.0
_LEAST_RELOADING = 0.7
_USUAL_RELOADING = 0.85
_FEWEST_FITTED = 5
_LEAST_OUTLIER_MM = 0.05
_LEAST_OUTLIER = 0.08
_SCATTERS = 3
_MOST_GAIN = 1.1
_REMEDY = "Check the gauge and its support, and repeat the test."


def screened(columns: Columns) -> tuple[Columns, plate.Rows, list[Doubt]]:
    """The columns without the rows that hold an overflow marker or a spike, the rows that are left, and the doubts.

    Only a logger's record is searched for spikes. Where all channels jump together, the load has really changed.
    """
    doubts = []
    channels = []
    is_kept = np.ones(len(columns[SETTLEMENT]), bool)
    for name, values in columns.items():
        channel, markers = evidence.without_markers(Channel(name, values))
        is_kept &= channel.values == values
        channels.append(channel)
        doubts += markers
    if len(is_kept) >= _FEWEST_LOGGED:
        jumps = [evidence.without_spikes(channel)[0].values != channel.values for channel in channels]
        is_real = np.all(jumps, axis=0)
        for channel in channels:
            smooth, spikes = evidence.without_spikes(channel, natural=is_real)
            is_kept &= smooth.values == channel.values
            doubts += spikes
    return {name: values[is_kept] for name, values in columns.items()}, np.flatnonzero(is_kept), doubts


def doubts(test: PlateTest, record: str) -> list[Doubt]:
    """The faults that the readings show once they are reduced. `record` is `earth_plate` or `layer_plate`."""
    whole = Channel(SETTLEMENT, np.zeros(test.rows[-1] + 1), record)
    deepest = float(np.abs(test.settlement).max())
    found = [replace(doubt, record=record) for doubt in test.outliers]
    found += evidence.wrong_unit(whole, "E_v2", test.second.E_v, "MPa", high=_MOST_MODULUS)
    found += evidence.wrong_unit(whole, "The settlement", deepest, "mm", high=_MOST_SETTLEMENT_MM)
    for loading in (test.first, test.second):
        found += _stuck(test, loading, whole)
        found += _outliers(test, loading, whole)
    share, doubt = _reloading(test, record)
    return found + _starts_late(test, whole) + ([doubt] if share < _LEAST_RELOADING else [])


def without_drift(test: PlateTest, record: str) -> Iterator[tuple[float, Doubt]]:
    """E_v2 in MPa without the even drift that would explain why the reloading falls short of the rebound."""
    share, doubt = _reloading(test, record)
    if 0 < share < _USUAL_RELOADING:
        # A drift lengthens the rebound and shortens the reloading, each by its share of the readings.
        reloaded = len(test.second.rows) / (len(test.stress) - test.first.rows[-1])
        yield test.second.E_v * share / (share + reloaded * (1 - share)), doubt


def _starts_late(test: PlateTest, channel: Channel) -> list[Doubt]:
    """Loose ground settles most under the first loads, so E_v1 is too high without them."""
    first = test.first.rows[0]
    share = test.stress[first] / test.sigma_max
    if share <= _LATEST_START:
        return []
    finding = f"The first settlement is read only at {100 * share:.0f} % of the peak load, so E_v1 is not known."
    span = (0, test.rows[first])
    return [channel.doubt("cut_off", "Record that is cut off", [span], finding, "Give every stage of the test.")]


def _stuck(test: PlateTest, loading: Loading, channel: Channel) -> list[Doubt]:
    """A plate settles as its load rises. A gauge that shows otherwise is stuck, has slipped, or was misread."""
    stress = test.stress[loading.rows]
    settlement = test.settlement[loading.rows]
    later = np.searchsorted(stress, stress + _LOAD_STEP * test.sigma_max)
    earlier = np.flatnonzero(later < len(stress))
    earlier = earlier[settlement[later[earlier]] <= settlement[earlier]]
    if not len(earlier):
        return []
    rows = test.rows[loading.rows]
    finding = "The settlement does not grow while the load rises, so the gauge is stuck, clipped or misread."
    span = (rows[earlier[0]], rows[later[earlier[-1]]])
    return [channel.doubt("stuck", "Stuck channel", [span], finding, _REMEDY)]


def _outliers(test: PlateTest, loading: Loading, channel: Channel) -> Iterator[Doubt]:
    """Finds a reading that lies far off the parabola of the others, and that raises the modulus."""
    if not _FEWEST_FITTED <= len(loading.rows) <= plate.MOST_STAGES:
        return
    stress = test.stress[loading.rows]
    settlement = test.settlement[loading.rows]
    least = max(_LEAST_OUTLIER_MM, _LEAST_OUTLIER * float(np.ptp(settlement)))
    fits = [_fit_without(stress, settlement, index) for index in range(len(stress))]
    index = min(range(len(fits)), key=lambda other: fits[other][1])
    a, scatter = fits[index]
    distance = abs(settlement[index] - np.polynomial.polynomial.polyval(stress[index], a))
    gain = (a[1] + a[2] * test.sigma_max) / (loading.a[1] + loading.a[2] * test.sigma_max)
    if distance > max(least, _SCATTERS * scatter) and gain > _MOST_GAIN:
        row = test.rows[loading.rows[index]]
        finding = (
            f"The reading lies {distance:.2g} mm off the parabola of the others, and raises the modulus by "
            f"{100 * (gain - 1):.0f} %."
        )
        yield channel.doubt("spike", "Spike", [(row, row)], finding, "Correct or delete the row, or repeat the test.")


def _fit_without(stress: Array, settlement: Array, index: int) -> tuple[Array, float]:
    """The factors of the parabola through the other readings, and their standard deviation from it."""
    powers = np.vander(np.delete(stress, index), 3, increasing=True)
    others = np.delete(settlement, index)
    a = np.asarray(np.linalg.lstsq(powers, others)[0], float)
    return a, float(np.linalg.norm(others - powers @ a)) / (len(others) - 3) ** 0.5


def _reloading(test: PlateTest, record: str) -> tuple[float, Doubt]:
    """The reloading's settlement over the rebound, and the doubt if it is low. Ground gives back what it recovered."""
    peak = test.first.rows[-1]
    trough = test.second.rows[0]
    rebound = test.settlement[peak] - test.settlement[trough]
    reloading = 0.75 * test.D * (test.sigma_max - test.stress[trough]) / test.second.E_v
    finding = (
        f"The plate rose by {rebound:.3g} mm as it was unloaded, but by E_v2 the same load presses it down by only "
        f"{reloading:.3g} mm. The gauge may have drifted or slipped."
    )
    doubt = Doubt("drift", "Drift", record, SETTLEMENT, [(test.rows[peak], test.rows[-1])], finding, _REMEDY)
    return (reloading / rebound if rebound > 0 else 1.0), doubt
