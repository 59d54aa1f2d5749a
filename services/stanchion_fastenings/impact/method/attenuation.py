"""The attenuation and its class, EN 13146-3, and the faults that show when the impacts are compared.

The thresholds for faults are Stanchion's own.
"""

import statistics
from collections.abc import Callable, Iterator, Mapping, Sequence

from stanchion import evidence
from stanchion.calculation import Context
from stanchion.evidence import Finding
from stanchion.schema import Loaded
from stanchion.working import SOLVED, Working
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.method.assessment import Limit
from stanchion_fastenings.impact.method import pulses
from stanchion_fastenings.impact.method.pulses import CLEAR, Pulse
from stanchion_fastenings.impact.request import CLASSES, GAUGES, PADS, USUAL_IMPACTS

CLAUSE = "EN 13146-3"
Impacts = Mapping[str, Sequence[dict[str, Pulse]]]
"""For the pads `reference` and `test`, the impacts that count. Each has a pulse for each gauge."""

_MOST_SCATTER = 0.15
_MOST_DISAGREEMENT = 30.0
_PLAUSIBLE_ATTENUATIONS = (-25.0, 80.0)
_NOISES_IN_PEAK = 2
_NEGLIGIBLE = 0.2
"""In percentage points of the attenuation."""


def limit(claimed: str) -> Limit:
    """The least attenuation of the class. The class `high` must exceed its limit."""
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
    records = [(pad, number, record) for pad in PADS for number, record in enumerate(data[pad], 1)]
    made: dict[str, list[dict[str, Pulse]]] = {pad: [] for pad in PADS}
    for index, (pad, number, record) in enumerate(records):
        columns = record.table.whole(context.part(index, len(records)))
        made[pad].append(pulses.read(columns, f"{pad}_{number}"))
    return made


def at_gauge(gauge: str, used: Impacts, working: Working) -> float | None:
    """None if the gauge is dead in an impact: a gauge that shows nothing is not a pad that absorbs everything."""
    means = {}
    for pad, impacts in used.items():
        title = f"Peak strain, {gauge}, {pad} pad"
        terms = {
            f"e_{k}": working.step(f"e_{k}", title, SOLVED, impact[gauge].peak, "µm/m", CLAUSE)
            for k, impact in enumerate(impacts, 1)
        }
        title = f"Mean peak, {gauge}, {pad} pad"
        means[pad] = assessment.mean(f"e_{gauge}_{pad}", title, terms, "µm/m", CLAUSE, working) or 0.0
    if any(impact[gauge].dead for impacts in used.values() for impact in impacts) or not means["reference"]:
        return None
    a = 100 * (1 - means["test"] / means["reference"])
    formula = f"100*(1 - e_{gauge}_test/e_{gauge}_reference)"
    return working.step(f"a_{gauge}", f"Attenuation at the {gauge}", formula, a, "%", CLAUSE)


def meets_claim(used: Impacts, data: Loaded) -> bool:
    """Whether these impacts reach a claimed class, by the request's decision rule."""
    unrecorded = Working(False)
    top = at_gauge("top", used, unrecorded)
    bottom = at_gauge("bottom", used, unrecorded)
    if "claimed" not in data or top is None or bottom is None:
        return False
    return limit(data["claimed"]).is_met((top + bottom) / 2, data)


def is_proof(usual: Impacts, data: Loaded) -> bool:
    """Whether the usual number of impacts was made, is sound, and reaches the claimed class."""
    if min(map(len, usual.values())) < USUAL_IMPACTS or not meets_claim(usual, data):
        return False
    if data["n_impacts"] > USUAL_IMPACTS:
        # These impacts are among those that count, so their findings are reported already.
        return True
    top = at_gauge("top", usual, Working(False))
    bottom = at_gauge("bottom", usual, Working(False))
    repeats = {own.record for own in used_twice(data, USUAL_IMPACTS)}.intersection(last_records(data, USUAL_IMPACTS))
    return not (findings(usual, top, bottom) or repeats)


def class_findings(used: Impacts, a: float, claimed: str | None) -> list[evidence.Finding]:
    """The class that matters is the claimed one if the attenuation reaches it, and else the one that it has."""
    ranks = [None, "low", *CLASSES]
    needed = ranks.index(class_of(a))
    if claimed:
        needed = min(needed, ranks.index(claimed))
    return _deciding_findings(used, lambda other: ranks.index(class_of(other)) >= needed)


def used_twice(data: Loaded, n: int) -> list[evidence.Finding]:
    """The last `n` impacts on each pad come first, so they are compared only with each other."""
    tables = {f"{pad}_{number}": record.table for pad in PADS for number, record in enumerate(data[pad], 1)}
    return evidence.used_twice({name: tables[name] for name in last_records(data, n)} | tables)


def last_records(data: Loaded, n: int) -> list[str]:
    return [f"{pad}_{number}" for pad in PADS for number in range(1, len(data[pad]) + 1)[-n:]]


def findings(impacts: Impacts, top: float | None, bottom: float | None) -> list[Finding]:
    """The faults of the records. `top` and `bottom` are the gauges' attenuations in %."""
    found = [finding for own in impacts.values() for impact in own for finding in pulses.findings(impact)]
    found += [_finding_of_weakness(pulse) for pulse in weak_pulses(impacts) if not pulse.dead]
    found += _scatter(impacts)
    if message := disagreement(top, bottom):
        advice = "Check both gauges and their calibration."
        found.append(Finding("gauges_disagree", "Gauges that disagree", "test", "", [], message, advice))
    if top is not None and bottom is not None:
        found += _implausible((top + bottom) / 2)
    return found


def _deciding_findings(impacts: Impacts, reaches_class: Callable[[float], bool]) -> list[Finding]:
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


def weak_pulses(impacts: Impacts) -> list[Pulse]:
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
