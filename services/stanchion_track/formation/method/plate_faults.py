"""The faults of a plate load test's record. The thresholds are Stanchion's own.

A test has only about six readings in a loading, which is too few to tell a false reading by its neighbours. So the
readings are also compared with their parabola, and with the behaviour that every soil has.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from stanchion import evidence
from stanchion.evidence import Channel, Finding
from stanchion.formulas import evaluate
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


def screened(columns: Columns) -> tuple[Columns, plate.Rows, list[Finding]]:
    """The columns without the rows that hold an overflow marker or a spike, the rows that are left, and the faults.

    Only a logger's record is searched for spikes. Where all channels jump together, the load has really changed.
    """
    found = []
    channels = []
    is_kept = np.ones(len(columns[SETTLEMENT]), bool)
    for name, values in columns.items():
        channel, markers = evidence.without_markers(Channel(name, values))
        is_kept &= channel.values == values
        channels.append(channel)
        found += markers
    if len(is_kept) >= _FEWEST_LOGGED:
        jumps = [evidence.without_spikes(channel)[0].values != channel.values for channel in channels]
        is_real = np.all(jumps, axis=0)
        for channel in channels:
            smooth, spikes = evidence.without_spikes(channel, natural=is_real)
            is_kept &= smooth.values == channel.values
            found += spikes
    return {name: values[is_kept] for name, values in columns.items()}, np.flatnonzero(is_kept), found


def faults(test: PlateTest, record: str) -> list[Finding]:
    """The faults that the evaluated readings show. `record` is `earth_plate` or `layer_plate`."""
    channel = Channel(SETTLEMENT, np.zeros(test.rows[-1] + 1), record)
    deepest = float(np.abs(test.settlement).max())
    found = [replace(outlier, record=record) for outlier in test.outliers]
    found += evidence.wrong_unit(channel, "E_v2", test.second.E_v, "MPa", high=_MOST_MODULUS)
    found += evidence.wrong_unit(channel, "The settlement", deepest, "mm", high=_MOST_SETTLEMENT_MM)
    for loading in (test.first, test.second):
        found += _stuck(test, loading, channel)
        found += _outliers(test, loading, channel)
    found += _starts_late(test, channel)
    share, drift = _reloading(test, record)
    return [*found, drift] if share < _LEAST_RELOADING else found


def without_drift(test: PlateTest, record: str) -> Iterator[tuple[float, Finding]]:
    """E_v2 in MPa without the even drift that would explain why the reloading falls short of the rebound."""
    share, drift = _reloading(test, record)
    if 0 < share < _USUAL_RELOADING:
        # A drift lengthens the rebound and shortens the reloading, each by its share of the readings.
        reloaded = len(test.second.rows) / (len(test.stress) - test.first.rows[-1])
        yield test.second.E_v * share / (share + reloaded * (1 - share)), drift


def _starts_late(test: PlateTest, channel: Channel) -> list[Finding]:
    """Loose ground settles most under the first loads, so E_v1 is too high without them."""
    first = test.first.rows[0]
    share = test.stress[first] / test.sigma_max
    if share <= _LATEST_START:
        return []
    observation = f"The first settlement is read only at {100 * share:.0f} % of the peak load, so E_v1 is not known."
    span = (0, test.rows[first])
    return [channel.finding("cut_off", "Record that is cut off", [span], observation, "Give every stage of the test.")]


def _stuck(test: PlateTest, loading: Loading, channel: Channel) -> list[Finding]:
    """A plate settles as its load rises. A gauge that shows otherwise is stuck, has slipped, or was misread."""
    stress = test.stress[loading.rows]
    settlement = test.settlement[loading.rows]
    later = np.searchsorted(stress, stress + _LOAD_STEP * test.sigma_max)
    earlier = np.flatnonzero(later < len(stress))
    earlier = earlier[settlement[later[earlier]] <= settlement[earlier]]
    if not len(earlier):
        return []
    rows = test.rows[loading.rows]
    observation = "The settlement does not grow while the load rises, so the gauge is stuck, clipped or misread."
    span = (rows[earlier[0]], rows[later[earlier[-1]]])
    return [channel.finding("stuck", "Stuck channel", [span], observation, _REMEDY)]


def _outliers(test: PlateTest, loading: Loading, channel: Channel) -> Iterator[Finding]:
    """Finds a reading that lies far off the parabola of the others, and that raises the modulus."""
    if not _FEWEST_FITTED <= len(loading.rows) <= plate.MOST_STAGES:
        return
    stress = test.stress[loading.rows]
    settlement = test.settlement[loading.rows]
    least = max(_LEAST_OUTLIER_MM, _LEAST_OUTLIER * float(np.ptp(settlement)))
    fits = [_fit_without(stress, settlement, index) for index in range(len(stress))]
    index = min(range(len(fits)), key=lambda other: fits[other][1])
    factors, scatter = fits[index]
    distance = abs(settlement - plate.fitted_settlement(factors, stress))[index]
    E_v_without = evaluate(plate.MODULUS, D=test.D, sigma_max=test.sigma_max, **factors)
    gain = loading.E_v / E_v_without
    if distance > max(least, _SCATTERS * scatter) and gain > _MOST_GAIN:
        row = test.rows[loading.rows[index]]
        observation = (
            f"The reading lies {distance:.2g} mm off the parabola of the others, and raises the modulus by "
            f"{100 * (gain - 1):.0f} %."
        )
        yield channel.finding(
            "spike", "Spike", [(row, row)], observation, "Correct or delete the row, or repeat the test."
        )


def _fit_without(stress: Array, settlement: Array, index: int) -> tuple[dict[str, float], float]:
    """The factors of the parabola through the other readings, and their standard deviation from it."""
    others = np.arange(len(stress)) != index
    factors = plate.parabola(stress[others], settlement[others])
    residuals = settlement[others] - plate.fitted_settlement(factors, stress[others])
    return factors, float(residuals @ residuals / (len(residuals) - 3)) ** 0.5


def _reloading(test: PlateTest, record: str) -> tuple[float, Finding]:
    """The reloading's settlement over the rebound, and the fault if that is low. Sound ground has a share near 1."""
    peak = test.first.rows[-1]
    trough = test.second.rows[0]
    rebound = test.settlement[peak] - test.settlement[trough]
    reloading = 0.75 * test.D * (test.sigma_max - test.stress[trough]) / test.second.E_v
    observation = (
        f"The plate rose by {rebound:.3g} mm as it was unloaded, but by E_v2 the same load presses it down by only "
        f"{reloading:.3g} mm. The gauge may have drifted or slipped."
    )
    drift = Finding("drift", "Drift", record, SETTLEMENT, [(test.rows[peak], test.rows[-1])], observation, _REMEDY)
    return (reloading / rebound if rebound > 0 else 1.0), drift
