"""What the impacts of one test show when they are compared with each other. The thresholds are Stanchion's own."""

import statistics
from collections.abc import Callable, Iterator, Mapping, Sequence

from stanchion import evidence
from stanchion.evidence import Finding
from stanchion_fastenings import pulses
from stanchion_fastenings.pulses import CLEAR, GAUGES, Pulse

Impacts = Mapping[str, Sequence[dict[str, Pulse]]]
"""For the pads `reference` and `test`, the impacts that count. Each has a pulse for each gauge."""

_MOST_SCATTER = 0.15
_MOST_DISAGREEMENT = 30.0
_PLAUSIBLE_ATTENUATIONS = (-25.0, 80.0)
_NOISES_IN_PEAK = 2
_NEGLIGIBLE = 0.2
"""In percentage points of the attenuation."""


def findings(impacts: Impacts, top: float | None, bottom: float | None) -> list[Finding]:
    """The faults of the records. `top` and `bottom` are the gauges' attenuations in %."""
    found = [finding for own in impacts.values() for impact in own for finding in pulses.findings(impact)]
    found += [_finding_of_weakness(pulse) for pulse in _weak(impacts) if not pulse.dead]
    found += _scatter(impacts)
    if message := _disagreement(top, bottom):
        advice = "Check both gauges and their calibration."
        found.append(Finding("gauges_disagree", "Gauges that disagree", "test", "", [], message, advice))
    if top is not None and bottom is not None:
        found += _implausible((top + bottom) / 2)
    return found


def of_class(impacts: Impacts, reaches_class: Callable[[float], bool]) -> list[Finding]:
    """A drift or noise that is small, but without which the attenuation would not reach its class."""
    as_read = _attenuation(impacts, lambda pulse: pulse.peak)

    def is_lost(peak_of: Callable[[Pulse], float]) -> bool:
        other = _attenuation(impacts, peak_of)
        return other < as_read - _NEGLIGIBLE and not reaches_class(other)

    found = []
    if is_lost(lambda pulse: pulse.peak - pulse.shift):
        drifting = [pulse for pulse in _each(impacts) if 100 * abs(pulse.shift) > _NEGLIGIBLE / 2 * pulse.peak]
        found += [pulse.finding_of_drift() for pulse in drifting]
    if is_lost(lambda pulse: pulse.peak - _noise_in_peak(pulse)):
        noisiest = max((pulse for impact in impacts["reference"] for pulse in impact.values()), key=_noise_in_peak)
        observation = (
            f"Noise may add {_noise_in_peak(noisiest):.2g} µm/m to the peak, which is enough to change the class."
        )
        remedy = "Remove the cause of the noise, and repeat the impacts."
        found.append(noisiest.strain.finding("noise", "Noisy gauge", None, observation, remedy))
    return found


def warnings(impacts: Impacts, top: float | None, bottom: float | None) -> dict[str, str]:
    """The warnings `weak_signal` and `gauges_disagree`. Each comes with a check that withholds a pass."""
    found = {}
    records: dict[str, list[str]] = {}
    for pulse in _weak(impacts):
        records.setdefault(pulse.strain.name, []).append(pulse.strain.record.replace("_", " "))
    if records:
        places = " and in ".join(f"{gauge} of {', '.join(names)}" for gauge, names in records.items())
        found["weak_signal"] = (
            f"No clear impact shows in {places}: the peak is under {CLEAR} times the noise before it, or under "
            f"1/{CLEAR} of the gauge's largest. A dead gauge reads as attenuation: check it, and repeat the impacts."
        )
    if message := _disagreement(top, bottom):
        found["gauges_disagree"] = f"{message} Check both gauges and their calibration."
    return found


def _each(impacts: Impacts) -> Iterator[Pulse]:
    return (impact[gauge] for gauge in GAUGES for own in impacts.values() for impact in own)


def _attenuation(impacts: Impacts, peak_of: Callable[[Pulse], float]) -> float:
    """The attenuation in %, with other peaks than those that were read."""
    ratios = []
    for gauge in GAUGES:
        means = {pad: statistics.fmean(peak_of(impact[gauge]) for impact in own) for pad, own in impacts.items()}
        ratios.append(means["test"] / max(means["reference"], 1e-9))
    return 100 * (1 - statistics.fmean(ratios))


def _noise_in_peak(pulse: Pulse) -> float:
    """The largest of several noisy readings lies above the true peak."""
    return _NOISES_IN_PEAK * evidence.noise(pulse.strain.values)


def _weak(impacts: Impacts) -> list[Pulse]:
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


def _disagreement(top: float | None, bottom: float | None) -> str | None:
    if top is None or bottom is None or abs(top - bottom) <= _MOST_DISAGREEMENT:
        return None
    return (
        f"The attenuation is {top:.3g} % by {GAUGES['top'].name} but {bottom:.3g} % by {GAUGES['bottom'].name}, and "
        "the class rests on their mean."
    )


def _implausible(attenuation: float) -> list[Finding]:
    low, high = _PLAUSIBLE_ATTENUATIONS
    if attenuation < low:
        observation = (
            f"The attenuation is {attenuation:.3g} %, so the sleeper strains far more than on the reference pad."
        )
        remedy = "Check that reference and test are not swapped."
        return [Finding("swapped_pads", "Pads that may be swapped", "test", "", [], observation, remedy)]
    if attenuation > high:
        observation = f"The attenuation is {attenuation:.3g} %, but a pad gives at most {high:g} %."
        remedy = "Check that the records of both pads have the same unit and calibration."
        return [Finding("wrong_unit", "Implausible size", "test", "", [], observation, remedy)]
    return []
