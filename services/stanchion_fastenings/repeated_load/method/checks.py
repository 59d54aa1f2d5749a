"""The conditions of the repeated load, EN 13146-4, and the faults of its log. The thresholds are Stanchion's own."""

from collections.abc import Container, Sequence
from dataclasses import replace

from stanchion import evidence
from stanchion.evidence import Finding
from stanchion.results import Check
from stanchion.schema import Data, Loaded
from stanchion.working import Working
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.method.assessment import Outcome, Recalled
from stanchion_fastenings.common.request import categories
from stanchion_fastenings.common.request.categories import CATEGORIES
from stanchion_fastenings.common.request.columns import CYCLE, EXTREME_FORCES, FORCE, TEMPERATURE, TIME
from stanchion_fastenings.repeated_load import request
from stanchion_fastenings.repeated_load.method import counting, cycles, sensors
from stanchion_fastenings.repeated_load.method.counting import Clock, Count, Load
from stanchion_fastenings.repeated_load.method.log import Log
from stanchion_fastenings.repeated_load.request import CLAUSE

CONDITIONS = {
    "P_max_kN": "largest force",
    "alpha_deg": "angle",
    "X_mm": "position",
    "frequency_Hz": "frequency",
    "temperature_C": "pad temperature",
}

_ANGLE_TOLERANCE_DEG = 0.5
_LEAST_ANGLE_DEG = 10
_LARGEST_ANGLE_DEG = 60
_AXLE_SHARE = 0.25
_DEAD_SHARE = 0.02
_WRONG_UNIT_FACTOR = 4
_FREQUENCY_REMEDY = "Check the clock and its unit, or repeat the test at an allowed frequency."


def load_of(data: Loaded, recalled: Recalled, working: Working) -> Load:
    """The forces that a cycle must reach on one rail seat, and their tolerance, in kN."""
    working.section("Repeated load")
    P_max = working.given("P_max", "Largest force", recalled["P_max_kN"], "kN")
    P_min = working.given("P_min", "Least force", recalled["P_min_kN"], "kN")
    working.given("t", "Tolerance as a share of the largest force", data["load_tolerance"])
    return Load(P_max, P_min, working.compute("dP", "Tolerance above and below both forces", "t*P_max", "kN", CLAUSE))


def least_cycles(required: int) -> float:
    """The cycles that must be at load: 99.9 % of those required."""
    return round((1 - counting.SPARE_SHARE) * required, 6)


def endured(at_load: float, required: int, intact: bool | None, why_short: str = "") -> list[Check]:
    """The checks on the count of cycles and on the inspection afterwards. `why_short` explains too low a count."""
    unmet = {
        True: None,
        False: "A component was found damaged.",
        None: "No inspection is reported. Give components_intact.",
    }
    title = "Cycles at load, 99.9 % of those required"
    return [
        assessment.enough(
            "cycles", title, CLAUSE, at_load, least_cycles(required), why_short or assessment.COMPLETE_THE_TEST
        ),
        assessment.condition(
            "inspection", "Components intact", CLAUSE, unmet[intact], "incomplete" if intact is None else "fail"
        ),
    ]


def shortfall(log: Log, required: int) -> str:
    """Says why a log may have too few cycles at load, and what to do."""
    count = log.count
    load = log.load
    sentences = []
    if count.last < least_cycles(required):
        sentences.append(f"The log ends at cycle {count.last:,.0f}. Give the log of the whole test.")
    if count.off_load.spans:
        peaks, valleys = (f"{low:.4g} to {high:.4g} kN" for low, high in count.off_forces)
        sentences.append(
            f"A cycle counts if it runs from {load.P_min:g} to {load.P_max:g} kN, each within {load.tolerance:.3g} kN. "
            f"The cycles that miss this begin in row {count.off_load.spans[0][0] + 1:,}. "
            f"Their peaks are {peaks}, and their valleys are {valleys}. "
            "Check P_max_kN, k_LF_kN_mm, rail_seats and force_offset_kN."
        )
        if not cycles.is_trend(log.table):
            sentences.append("If the rows of a waveform miss its extremes, give the machine's peak-valley log.")
    return " ".join(sentences)


def of_category(data: Data, peak: float | None, valley: float | None) -> list[Check]:
    """A check for each way in which the applied load is not a test of the request's category.

    `peak` and `valley` are the applied forces in kN, where they are known. An engineer cannot accept these checks.
    """
    if "category" not in data:
        return []
    unmet = {
        ("load", "Load of the category"): _load_unmet(data, peak, valley),
        ("angle", "Angle of the category"): _angle_unmet(data),
    }
    return [assessment.condition(id, title, CLAUSE, reason) for (id, title), reason in unmet.items() if reason]


def not_checked(data: Data, shown: Container[str]) -> list[str]:
    """Names the conditions of the test that are neither logged nor stated. `shown` has the keys of the others."""
    absent = ", ".join(words for key, words in CONDITIONS.items() if key not in shown)
    found = [f"These conditions of the repeated load are neither logged nor stated: {absent}."] if absent else []
    return found if "category" in data else [*found, "The load is not compared with a category, since none is given."]


def of_track(data: Data) -> list[Check]:
    """The check that is `out_of_scope` if the request's kind of track does not have its category."""
    track = categories.track_of(data)
    if "category" not in data or data["category"] in track.categories:
        return []
    reason = f"{track.standard} has no category {data['category']}."
    return [assessment.condition("scope", "Scope of the standard", track.standard, reason, "out_of_scope")]


def _load_unmet(data: Data, peak: float | None, valley: float | None) -> str | None:
    if peak is None:
        return None
    name = data["category"]
    loads = request.usual_loads(data)
    if loads is None:
        least = _AXLE_SHARE * CATEGORIES[name].axle_load
        if round(peak, 6) >= least:
            return None
        return (
            f"The peak of {peak:.4g} kN is under {least:g} kN, a quarter of the axle load of category {name}. "
            "Repeat the test at the load that the standard gives."
        )
    P_max = loads.repeated_load(data.get("k_LF_kN_mm", 0)) or loads.P_max[0] or 0
    tolerance = request.USUAL_TOLERANCE * max(P_max, data["P_max_kN"]) + 1e-6
    least = (1 - request.USUAL_TOLERANCE) * P_max - 1e-6
    if peak >= least and (valley is None or valley <= request.USUAL_P_MIN_KN + tolerance):
        return None
    applied = f"up to {peak:.4g} kN" if valley is None else f"from {valley:.4g} to {peak:.4g} kN"
    return (
        f"The load ran {applied}, but category {name} requires {request.USUAL_P_MIN_KN} to {P_max:g} kN. "
        "Repeat the test at that load."
    )


def _angle_unmet(data: Data) -> str | None:
    angle = data.get("alpha_deg")
    loads = request.usual_loads(data)
    if angle is None:
        return None
    if loads is None or loads.alpha is None:
        if angle > _LARGEST_ANGLE_DEG:
            return f"A load at {angle:g}° is mostly horizontal. Give alpha_deg as the angle from the vertical."
        is_inclined = angle >= _LEAST_ANGLE_DEG
        return None if is_inclined else f"A load at {angle:g}° is nearly vertical. The test needs an inclined load."
    if round(abs(angle - loads.alpha), 9) <= _ANGLE_TOLERANCE_DEG:
        return None
    return (
        f"The load acted at {angle:g}°, but category {data['category']} is tested at {loads.alpha:g}°. "
        "That is another test. Repeat it at the category's angle."
    )


def lowered(data: Data) -> dict[str, str]:
    """The warning about eased fields. A category with no load for a stiff assembly takes that for a soft one."""
    loads = request.usual_loads(data)
    P_max = (loads.repeated_load(data.get("k_LF_kN_mm")) or loads.P_max[0]) if loads else None
    return assessment.lowered(
        data,
        at_least={"P_max_kN": P_max, "required_cycles": request.USUAL_CYCLES},
        at_most={
            "P_min_kN": request.USUAL_P_MIN_KN,
            "X_mm": loads.X if loads else None,
            "load_tolerance": request.USUAL_TOLERANCE,
            "max_temperature_C": request.USUAL_TEMPERATURE_C,
        },
        spans={"frequency_range_Hz": request.USUAL_FREQUENCIES_HZ},
    )


def as_stated(test: Loaded, implausible: list[Check]) -> Outcome:
    """The outcome of a repeated load that an approval gives as values, with the findings about its count."""
    recalled = Recalled(test)
    at_load = test.get("cycles_at_load")
    conditions = implausible + endured(at_load or 0, recalled["required_cycles"], test.get("components_intact"))
    conditions += of_category(test, test.get("P_max_kN"), None)
    conditions += assessment.implausible("P_max_kN", test.get("P_max_kN"), 0, CATEGORIES[test["category"]].axle_load)
    if "frequency_Hz" in test:
        conditions.append(median_frequency(test["frequency_Hz"], request.USUAL_FREQUENCIES_HZ))
    if "temperature_C" in test:
        conditions.append(temperature(test["temperature_C"], request.USUAL_TEMPERATURE_C))
        conditions += assessment.implausible("temperature_C", test["temperature_C"], sensors.COLDEST_C, 1000)
    values = {"cycles_at_load": at_load} | {key: test[key] for key in CONDITIONS if key in test}
    outcome = Outcome(values=values, conditions=conditions, warnings=lowered(test), assumed=recalled.used)
    return replace(outcome, not_checked=not_checked(test, values))


def median_frequency(median: float | None, span_Hz: Sequence[float]) -> Check:
    """The frequency of the test must be within the span."""
    check = assessment.within(
        "frequency", "Frequency", CLAUSE, median, span_Hz, "Hz", "incomplete", counting.FREQUENCY_SLACK
    )
    return evidence.acceptable(replace(check, reason=check.reason and f"{check.reason} {_FREQUENCY_REMEDY}"))


def frequency(clock: Clock, span_Hz: Sequence[float]) -> Check:
    """The median must be within the span, and so must nearly all cycles. A pause does not count as slow running."""
    check = median_frequency(clock.frequency, span_Hz)
    if check.verdict == "pass" and (outside := clock.shares_outside(clock.steadily_slow)):
        check = assessment.condition("frequency", "Frequency", CLAUSE, " ".join([*outside, _FREQUENCY_REMEDY]))
    if check.reason and clock.slow > clock.fast:
        pauses = "Pauses between the rows also look like this. Confirm the frequency from the machine's own records."
        check = replace(check, reason=f"{check.reason} {pauses}")
    return evidence.acceptable(check)


def temperature(hottest: float | None, allowed: float) -> Check:
    """The pad must stay at or below the allowed temperature, in °C."""
    unmet = None
    if hottest is None:
        unmet = "The record gives no temperature. Log it throughout the test."
    elif hottest > allowed + 1e-9:
        unmet = f"The pad reached {hottest:g} °C, and {allowed:g} °C is allowed. Repeat the test with a cooled pad."
    check = assessment.condition("temperature", "Temperature", CLAUSE, unmet)
    return evidence.acceptable(replace(check, demand=hottest, capacity=allowed, unit="°C"))


def unlogged(count: Count, required: int) -> list[Finding]:
    """The finding about cycles that no logged cycle can stand for, if the count falls short without them."""
    if count.at_load >= least_cycles(required):
        return []
    observation = (
        f"The log has gaps, so {count.claimed - count.at_load:,.0f} of the counter's cycles are not counted. "
        f"A logged cycle stands for at most {count.bound:,} cycles. It stands for fewer if it is the first, or if "
        "its gap is far wider than the others, as when the counter jumps."
    )
    remedy = "Give a fuller log from the start of the test, or confirm the load from the machine's own records."
    return count.unlogged.findings("unlogged", "Cycles that are not logged", CYCLE.name, observation, remedy)


def findings(log: Log, required: int) -> list[Finding]:
    """The faults of a log, apart from its unlogged cycles."""
    found = sorted(log.row_findings, key=lambda finding: finding.id)
    found += [*_of_force(log), *_of_clock(log, required), *log.temperature.findings()]
    for movement in log.movements.values():
        found += movement.findings()
    return found + evidence.left_out(log.table)


def _of_clock(log: Log, required: int) -> list[Finding]:
    """Cycles that the clock cannot explain matter unless the count is reached without them."""
    unexplained = log.clock.unexplained
    spare = max(log.count.at_load - least_cycles(required), 0)
    if unexplained <= max(counting.SHORT_GAP, min(spare, counting.FAST_SHARE * required)):
        return []
    observation = (
        f"The clock has no time for {unexplained:,.0f} of the counter's cycles at the highest allowed frequency. "
        "The counter jumps, the clock stops or goes back, or the rig ran too fast."
    )
    remedy = "Check both columns and their units."
    return log.clock.places.findings("clock", "Clock that disagrees with the counter", TIME.name, observation, remedy)


def _of_force(log: Log) -> list[Finding]:
    count = log.count
    survey = log.survey
    P_max = log.load.P_max
    peaks, valleys = EXTREME_FORCES if cycles.is_trend(log.table) else (FORCE.name, FORCE.name)
    everywhere = [(0, survey.rows - 1)]
    if survey.high - survey.low < _DEAD_SHARE * P_max and not count.claimed:
        observation = f"The force varies by only {survey.high - survey.low:.3g} kN in a test up to {P_max:g} kN."
        remedy = "Check the load cell, its lead and the column's unit."
        return [Finding("dead", "Dead channel", "record", peaks, everywhere, observation, remedy)]
    reach = f"The force reaches {count.largest_force:.4g} kN in a test up to {P_max:g} kN."
    if count.largest_force > _WRONG_UNIT_FACTOR * P_max and not count.claimed:
        return [
            Finding("wrong_unit", "Implausible size", "record", peaks, everywhere, reach, "Check the column's unit.")
        ]
    remedy = "Check the load cell, the rig's control, P_max_kN and rail_seats."
    found = count.overloads.findings("overload", "Overload or spike", peaks, reach, remedy)
    observation = f"The force goes past zero to {count.least_force:.4g} kN, but the rig only pushes."
    found += count.reversals.findings("offset", "Zero offset", valleys, observation, "Check force_offset_kN.")
    return [*found, count.peaks.finding(peaks)] if count.peaks.is_frozen(count.valleys) else found


def of_columns(log: Log, recalled: Recalled) -> list[Check]:
    """The checks of the frequency and the temperature, where the log has their columns."""
    checks = []
    if TIME.name in log.table.names:
        checks.append(frequency(log.clock, recalled["frequency_range_Hz"]))
    if TEMPERATURE.name in log.table.names:
        checks.append(temperature(log.temperature.hottest, recalled["max_temperature_C"]))
    return checks
