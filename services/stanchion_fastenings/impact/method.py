"""The pulses of the strain gauges, the attenuation and its class, EN 13146-3, with the faults of the records.

Strains are in µm/m. The thresholds for faults are Stanchion's own.
"""

import statistics
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stanchion import evidence
from stanchion.calculation import Context
from stanchion.evidence import Channel, Finding
from stanchion.formulas import evaluate
from stanchion.results import Array
from stanchion.schema import Loaded
from stanchion.tables import Columns
from stanchion.working import SOLVED, Working
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.method.assessment import Limit
from stanchion_fastenings.common.method.records import with_positive_peak
from stanchion_fastenings.impact.request import CLASSES, GAUGES, PADS, USUAL_IMPACTS

CLAUSE = "EN 13146-3"
CLEAR = 10
"""A clear impact has a peak of at least this many times the noise before it."""

_PLAUSIBLE_PEAKS = (10.0, 5000.0)
_MOST_SHIFT = 0.1
_MOST_PARTING = 0.15
_FEWEST_LOGGED = 10
_STRAINED = 0.2
_FEWEST_STRAINED = 5
_LEAST_HIDDEN_SPIKE = 0.03
_LEAST_IN_STEP = 0.5
_ATTENUATION = "100*(1 - e_test/e_reference)"
_MOST_SCATTER = 0.15
_MOST_DISAGREEMENT = 30.0
_PLAUSIBLE_ATTENUATIONS = (-25.0, 80.0)
_NOISES_IN_PEAK = 2
_NEGLIGIBLE = 0.2
"""In percentage points of the attenuation."""


@dataclass(frozen=True)
class Pulse:
    """`strain` counts from the preload and has its peak positive. The `outliers` were taken out of it."""

    strain: Channel
    outliers: list[Finding]

    @cached_property
    def row(self) -> int:
        """The row of the peak."""
        return int(self.strain.values.argmax())

    @property
    def peak(self) -> float:
        """The largest change of the strain from the preload."""
        return abs(float(self.strain.values[self.row]))

    @property
    def is_clear(self) -> bool:
        """Whether the peak stands out from the scatter and the trend of the rows that show the preload."""
        values = self.strain.values
        # One row cannot show whether the sleeper was still at rest.
        first = values[:2] if _FEWEST_LOGGED <= len(values) < 40 else _preload(values)
        half = (len(first) + 1) // 2
        trend = abs(first[-half:].mean() - first[:half].mean())
        return bool(self.peak >= CLEAR * max(first.std(), trend))

    @property
    def end_level(self) -> float:
        """The mean strain in the last quarter of the rows, as a share of the peak."""
        values = self.strain.values
        return float(values[3 * len(values) // 4 :].mean()) / self.peak

    @cached_property
    def dead(self) -> list[Finding]:
        """The finding about a gauge that is constant or shows only noise, if it is such a one."""
        return evidence.dead(self.strain, least=1e-9)

    @cached_property
    def shift(self) -> float:
        """How far the strain stays from the preload in the later half of the rows after the peak.

        It is 0 if the strain reaches or crosses the preload there, as it does while the sleeper still rings.
        """
        values = self.strain.values
        tail = values[(self.row + len(values)) // 2 :]
        return float(np.clip(0, tail.min(), tail.max()))

    def finding_of_drift(self) -> Finding:
        """The finding about a strain that does not return to its preload."""
        count = len(self.strain.values)
        return self.strain.finding(
            "drift",
            "Drift",
            [((self.row + count) // 2, count - 1)],
            f"After the impact, the strain stays {abs(self.shift):.3g} µm/m away from its first readings.",
            "The record must start and end at the preload. Check the trigger and the gauge's zero.",
        )


Impacts = Mapping[str, Sequence[dict[str, Pulse]]]
"""For the pads `reference` and `test`, the impacts that count. Each has a pulse for each gauge."""


def _pulses(columns: Columns, record: str) -> dict[str, Pulse]:
    """The pulse of each gauge. `record` names the impact in the findings, such as `test_2`."""
    pulses = {}
    for gauge, column in GAUGES.items():
        strain, outliers = evidence.screened(Channel(column.name, columns[column.name], record))
        from_preload = strain.values - np.median(_preload(strain.values))
        pulses[gauge] = Pulse(strain.with_values(with_positive_peak(from_preload)), outliers)
    top = pulses["top"]
    bottom = pulses["bottom"]
    return {"top": _without_hidden_spike(top, bottom), "bottom": _without_hidden_spike(bottom, top)}


def _of_impact(pulses: dict[str, Pulse]) -> list[Finding]:
    """What is wrong with the record of one impact, which has these pulses."""
    top = pulses["top"]
    bottom = pulses["bottom"]
    return [*_of_gauge(top, bottom), *_of_gauge(bottom, top), *_same_gauge(top, bottom)]


def _preload(strain: Array) -> Array:
    """The first twentieth of the rows shows it."""
    return strain[: max(1, len(strain) // 20)]


def _without_hidden_spike(pulse: Pulse, other: Pulse) -> Pulse:
    """A steep pulse of few rows hides a spike on its peak. It shows once the other gauge's pulse is taken off."""
    own = pulse.strain.values
    theirs = other.strain.values
    is_strained = theirs > _STRAINED * other.peak
    if np.count_nonzero(is_strained) < _FEWEST_STRAINED or pulse.dead or other.dead:
        return pulse
    expected = np.median(own[is_strained] / theirs[is_strained]) * theirs
    near = slice(max(pulse.row - 2, 0), pulse.row + 3)
    if _roughness(own[near]) <= _roughness(expected[near]):
        return pulse
    rest = own - expected
    natural = (rest < 0) | (np.abs(np.arange(len(own)) - pulse.row) > 1)
    least = _LEAST_HIDDEN_SPIKE * pulse.peak
    smooth, spikes = evidence.without_spikes(pulse.strain.with_values(rest), least=least, natural=natural)
    if not spikes:
        return pulse
    return Pulse(pulse.strain.with_values(own - (rest - smooth.values)), pulse.outliers + spikes)


def _roughness(strain: Array) -> float:
    return float(np.abs(np.diff(strain, 2)).sum())


def _of_gauge(pulse: Pulse, other: Pulse) -> list[Finding]:
    strain = pulse.strain
    if pulse.dead or not pulse.peak:
        return pulse.outliers + pulse.dead
    low, high = _PLAUSIBLE_PEAKS
    found = pulse.outliers + evidence.wrong_unit(strain, "The peak", pulse.peak, "µm/m", low=low, high=high)
    # Both gauges may clip at once, so the other one cannot be relied on to go on moving.
    found += evidence.clipped(strain, sides=(1,))
    is_other_live = other.peak > 0 and not other.dead
    if is_other_live:
        found += evidence.clipped(strain, [other.strain.values], sides=(1,))
        found += _out_of_step(pulse, other)
    if cut := evidence.cut_off(strain):
        return found + cut
    if abs(pulse.shift) > _MOST_SHIFT * pulse.peak:
        return [*found, pulse.finding_of_drift()]
    return found + _parting(pulse, other) if is_other_live else found


def _parting(pulse: Pulse, other: Pulse) -> list[Finding]:
    """While the sleeper rings, a drift shows only against the other gauge, which rings with it."""
    distance = abs(pulse.end_level - other.end_level)
    if distance <= _MOST_PARTING or abs(pulse.end_level) < abs(other.end_level):
        return []
    count = len(pulse.strain.values)
    observation = f"The gauge ends {100 * distance:.0f} % of its peak away from the other gauge."
    return [pulse.strain.finding("drift", "Drift", [(3 * count // 4, count - 1)], observation)]


def _out_of_step(pulse: Pulse, other: Pulse) -> list[Finding]:
    """Both gauges are on one section of the sleeper, so they strain together."""
    strain = abs(pulse.strain.values[other.row])
    if strain >= _LEAST_IN_STEP * pulse.peak:
        return []
    observation = f"The gauge shows only {100 * strain / pulse.peak:.0f} % of its peak at the peak of the other gauge."
    return [pulse.strain.finding("out_of_step", "Gauges out of step", [(other.row, other.row)], observation)]


def _same_gauge(top: Pulse, bottom: Pulse) -> list[Finding]:
    """Two gauges never have the same noise."""
    steps = np.diff(_preload(top.strain.values))
    has_noise = (steps > 0).any() and (steps < 0).any()
    if not (has_noise and np.array_equal(top.strain.values, bottom.strain.values)):
        return []
    observation = f"The readings are the same as those of {top.strain.name}."
    remedy = "Give each gauge's own column."
    return [bottom.strain.finding("used_twice", "Readings that are used twice", None, observation, remedy)]


def limit(claimed: str) -> Limit:
    """The least attenuation of a class in %, EN 13481-2 5.8. The class `high` must exceed its limit."""
    title = f"Attenuation of impact, {claimed}"
    return Limit("impact_attenuation", title, "EN 13481-2:2022 5.8", CLASSES[claimed], "%", is_strict=claimed == "high")


def class_of(a: float | None) -> str | None:
    """The class of an attenuation in %: low, medium or high."""
    if a is None:
        return None
    if round(a, 9) > CLASSES["high"]:
        return "high"
    return "medium" if round(a, 9) >= CLASSES["medium"] else "low"


def read(data: Loaded, context: Context) -> dict[str, list[dict[str, Pulse]]]:
    """The pulses of all impacts, for each pad."""
    records = [(pad, number, record) for pad in PADS for number, record in enumerate(data[pad], 1)]
    made: dict[str, list[dict[str, Pulse]]] = {pad: [] for pad in PADS}
    for index, (pad, number, record) in enumerate(records):
        columns = record.table.whole(context.part(index, len(records)))
        made[pad].append(_pulses(columns, f"{pad}_{number}"))
    return made


def attenuations(used: Impacts, working: Working) -> tuple[float | None, float | None, float | None]:
    """The attenuations in % at the top gauge, at the bottom gauge, and as their mean, EN 13146-3.

    They are positive if the pad under test gives less strain than the reference pad. A dead gauge gives None.
    """
    working.section("Attenuation of impact")
    top = _at_gauge("top", used, working)
    bottom = _at_gauge("bottom", used, working)
    if top is None or bottom is None:
        return top, bottom, None
    return top, bottom, assessment.mean("a", "Attenuation", ["a_top", "a_bottom"], "%", CLAUSE, working)


def _at_gauge(gauge: str, used: Impacts, working: Working) -> float | None:
    for pad, impacts in used.items():
        peaks = {f"e_{number}": impact[gauge].peak for number, impact in enumerate(impacts, 1)}
        for symbol, peak in peaks.items():
            working.step(symbol, f"Peak strain, {gauge}, {pad} pad", SOLVED, peak, "µm/m", CLAUSE)
        assessment.mean(f"e_{pad}", f"Mean peak, {gauge}, {pad} pad", list(peaks), "µm/m", CLAUSE, working)
    if any(impact[gauge].dead for impacts in used.values() for impact in impacts) or not working["e_reference"]:
        return None
    return working.compute(f"a_{gauge}", f"Attenuation at the {gauge}", _ATTENUATION, "%", CLAUSE)


def meets_claim(a: float | None, data: Loaded) -> bool:
    """Whether an attenuation in % reaches a claimed class, by the request's decision rule."""
    return "claimed" in data and limit(data["claimed"]).is_met(a, data)


def is_proven_as_usual(made: Impacts, data: Loaded) -> bool:
    """Whether the usual number of impacts was made, is sound, and reaches the claimed class."""
    usual = {pad: impacts[-USUAL_IMPACTS:] for pad, impacts in made.items()}
    top, bottom, a = attenuations(usual, Working(recording=False))
    if min(map(len, usual.values())) < USUAL_IMPACTS or not meets_claim(a, data):
        return False
    if data["n_impacts"] > USUAL_IMPACTS:
        # These impacts are among those that count, so their findings are reported already.
        return True
    repeated = {finding.record for finding in used_twice(data, USUAL_IMPACTS)}
    return not findings(usual, top, bottom, a) and repeated.isdisjoint(last_records(data, USUAL_IMPACTS))


def class_findings(used: Impacts, a: float, claimed: str | None) -> list[evidence.Finding]:
    """Finds drift or noise that decides the class. That is the claimed class, or a lower one that `a` in % reaches."""
    ranks = [None, "low", *CLASSES]
    needed = ranks.index(class_of(a))
    if claimed:
        needed = min(needed, ranks.index(claimed))
    return _deciding_findings(used, lambda other: ranks.index(class_of(other)) >= needed)


def used_twice(data: Loaded, n: int) -> list[evidence.Finding]:
    """Finds repeated records. The last `n` impacts on each pad come first, so they are compared among themselves."""
    tables = {f"{pad}_{number}": record.table for pad in PADS for number, record in enumerate(data[pad], 1)}
    return evidence.used_twice({name: tables[name] for name in last_records(data, n)} | tables)


def last_records(data: Loaded, n: int) -> list[str]:
    """The names of the records of the last `n` impacts on each pad."""
    return [f"{pad}_{number}" for pad in PADS for number in range(1, len(data[pad]) + 1)[-n:]]


def findings(impacts: Impacts, top: float | None, bottom: float | None, a: float | None) -> list[Finding]:
    """The faults of the records. `top` and `bottom` are the gauges' attenuations in %, and `a` is their mean."""
    found = [finding for own in impacts.values() for impact in own for finding in _of_impact(impact)]
    found += [_finding_of_weakness(pulse) for pulse in weak_pulses(impacts) if not pulse.dead]
    found += _scatter(impacts)
    if message := disagreement(top, bottom):
        advice = "Check both gauges and their calibration."
        found.append(Finding("gauges_disagree", "Gauges that disagree", "test", "", [], message, advice))
    return found if a is None else found + _implausible(a)


def _deciding_findings(impacts: Impacts, reaches_class: Callable[[float], bool]) -> list[Finding]:
    """A drift or noise that is small, but without which the attenuation would not reach its class."""
    as_read = _with_peaks(impacts, lambda pulse: pulse.peak)

    def is_lost(peak_of: Callable[[Pulse], float]) -> bool:
        other = _with_peaks(impacts, peak_of)
        return other < as_read - _NEGLIGIBLE and not reaches_class(other)

    found = []
    if is_lost(lambda pulse: pulse.peak - pulse.shift):
        drifting = [pulse for pulse in _each(impacts) if 100 * abs(pulse.shift) > _NEGLIGIBLE / 2 * pulse.peak]
        found += [pulse.finding_of_drift() for pulse in drifting]
    if is_lost(lambda pulse: pulse.peak - _noise_in_peak(pulse)):
        noisiest = max((pulse for impact in impacts["reference"] for pulse in impact.values()), key=_noise_in_peak)
        observation = f"Noise may add {_noise_in_peak(noisiest):.2g} µm/m to the peak, which can change the class."
        remedy = "Remove the cause of the noise, and repeat the impacts."
        found.append(noisiest.strain.finding("noise", "Noisy gauge", None, observation, remedy))
    return found


def _each(impacts: Impacts) -> Iterator[Pulse]:
    return (impact[gauge] for gauge in GAUGES for own in impacts.values() for impact in own)


def _with_peaks(impacts: Impacts, peak_of: Callable[[Pulse], float]) -> float:
    """The attenuation in %, with other peaks than those that were read."""
    at_gauges = []
    for gauge in GAUGES:
        means = {pad: statistics.fmean(peak_of(impact[gauge]) for impact in own) for pad, own in impacts.items()}
        at_gauges.append(evaluate(_ATTENUATION, e_test=means["test"], e_reference=max(means["reference"], 1e-9)))
    return statistics.fmean(at_gauges)


def _noise_in_peak(pulse: Pulse) -> float:
    """The largest of several noisy readings lies above the true peak."""
    return _NOISES_IN_PEAK * evidence.noise(pulse.strain.values)


def weak_pulses(impacts: Impacts) -> list[Pulse]:
    """The pulses that do not stand out from their noise, or that are under a tenth of their gauge's largest."""
    every = list(_each(impacts))
    largest: dict[str, float] = {}
    for pulse in every:
        largest[pulse.strain.name] = max(largest.get(pulse.strain.name, 0), pulse.peak)
    return [pulse for pulse in every if not pulse.is_clear or pulse.peak < largest[pulse.strain.name] / CLEAR]


def _finding_of_weakness(pulse: Pulse) -> Finding:
    return pulse.strain.finding(
        "weak_signal",
        "No clear impact",
        None,
        f"The peak of {pulse.peak:.3g} µm/m is under {CLEAR} times the scatter or trend of the first readings, or "
        f"under 1/{CLEAR} of the gauge's largest peak.",
        "Check the gauge, and that the record starts before the impact.",
    )


def _scatter(impacts: Impacts) -> Iterator[Finding]:
    """The same mass falls from the same height each time, so the peaks on one pad are alike."""
    for own in impacts.values():
        for gauge in GAUGES:
            live = [impact[gauge] for impact in own if not impact[gauge].dead]
            usual = statistics.median(pulse.peak for pulse in live) if live else 0.0
            for pulse in live:
                if abs(pulse.peak - usual) > _MOST_SCATTER * usual:
                    yield pulse.strain.finding(
                        "scatter",
                        "Impact unlike the others",
                        [(pulse.row, pulse.row)],
                        f"The peak is {pulse.peak:.3g} µm/m, but the median on this pad is {usual:.3g} µm/m.",
                        "Check that the record belongs to this pad, and repeat the impacts from one height.",
                    )


def disagreement(top: float | None, bottom: float | None) -> str | None:
    """Says so if the attenuations of the two gauges, in %, are far apart."""
    if top is None or bottom is None or abs(top - bottom) <= _MOST_DISAGREEMENT:
        return None
    return (
        f"The attenuation is {top:.3g} % by {GAUGES['top'].name} but {bottom:.3g} % by {GAUGES['bottom'].name}, and "
        "the class rests on their mean."
    )


def _implausible(attenuation: float) -> list[Finding]:
    low, high = _PLAUSIBLE_ATTENUATIONS
    if attenuation < low:
        observation = f"The attenuation is {attenuation:.3g} %, so the reference pad gives far less strain."
        remedy = "Check that reference and test are not swapped."
        return [Finding("swapped_pads", "Pads that may be swapped", "test", "", [], observation, remedy)]
    if attenuation > high:
        observation = f"The attenuation is {attenuation:.3g} %, but a pad gives at most {high:g} %."
        remedy = "Check that the records of both pads have the same unit and calibration."
        return [Finding("wrong_unit", "Implausible size", "test", "", [], observation, remedy)]
    return []
