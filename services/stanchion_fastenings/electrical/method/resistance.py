"""The least resistance of each spraying and their mean, EN 13146-5, with the faults of the records.

Resistances are in kΩ. The thresholds for faults are Stanchion's own.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from stanchion import evidence
from stanchion.calculation import Progress
from stanchion.evidence import Channel, Finding
from stanchion.results import Array, Check
from stanchion.schema import Loaded
from stanchion.tables import Columns
from stanchion.tables.field import Measured
from stanchion.working import SOLVED, Working
from stanchion_fastenings.common.method import assessment, records
from stanchion_fastenings.common.method.assessment import Limit, OtherReading
from stanchion_fastenings.common.request.columns import CURRENT, RESISTANCE, TIME, VOLTAGE
from stanchion_fastenings.electrical.method import supply
from stanchion_fastenings.electrical.method.supply import Mask, Supply
from stanchion_fastenings.electrical.request import USUAL_CORRECTION, USUAL_TESTS, USUAL_WATER

RECOVERY = 0.02
"""A record must end this share above its minimum, to show that the resistance has stopped falling."""

SPRAYING_S = 120.0
AGREEMENT = 0.05
CLAUSE = "EN 13146-5"

_MOST_KOHM = 500.0
_LEAST_KOHM = 1e-6
_MARKER_KOHM = 1e9
_DRY = 20
_FEWEST_LOGGED = 20
_NOISES = 4
_LONGEST_PAUSE_S = 60.0
_PAUSE_STEPS = 5
_MOST_SPREAD = 3
_ODD = 1.25


@dataclass(frozen=True)
class Spraying:
    """The record of one spraying. `by_row` has the resistance of each row, which is NaN if the row is skipped.

    `by_supply` is the least voltage divided by current. `in_short` is the least resistance under a short, which counts.
    `in_sag` is the least one in other rows with a current but too little voltage, which does not count. `offset` holds
    the suspected zero errors of the meters, which would explain the `zero_share` of the result.
    """

    by_row: Array
    findings: list[Finding] = field(default_factory=list)
    by_supply: float | None = None
    in_short: float | None = None
    in_sag: float | None = None
    offset: list[Finding] = field(default_factory=list)
    zero_share: float = 0.0

    @cached_property
    def resistances(self) -> Array:
        """The resistances of the rows that are not skipped."""
        found: Array = self.by_row[~np.isnan(self.by_row)]
        return found

    @property
    def is_negative(self) -> bool:
        """Whether a resistance is negative, so that the record gives no result."""
        return bool((self.resistances < 0).any())

    @cached_property
    def least(self) -> float | None:
        """The spraying's result, before any correction for the water."""
        return None if self.is_negative else _least(self.resistances)

    @property
    def recovers(self) -> bool:
        """Whether the record ends clearly above its minimum."""
        return self.least is not None and bool(self.resistances[-1] > (1 + RECOVERY) * self.least)


def read(record: Measured, name: str, required_kOhm: float, progress: Progress) -> Spraying:
    """Reads a spraying. A resistance column is used, unless the map names only the voltage or the current."""
    columns = record.table.whole(progress)
    mapped = record.get("map", {})
    is_passed_over = RESISTANCE.name not in mapped and (VOLTAGE.name in mapped or CURRENT.name in mapped)
    if VOLTAGE.name not in columns:
        found = _as_stated(columns, name)
    elif RESISTANCE.name in columns and not is_passed_over:
        found = _beside_supply(_as_stated(columns, name), supply.read(columns, name), name, required_kOhm)
    else:
        found = _from_supply(supply.read(columns, name), required_kOhm)
    if found.least is None:
        return found
    channel = Channel(RESISTANCE.name, found.by_row, name)
    time, markers = _time(columns, name)
    findings = found.findings + markers + _too_short(found, time)
    findings += evidence.wrong_unit(channel, "The least resistance", found.least, "kΩ", high=_MOST_KOHM)
    if not any(finding.fault in ("dead", "lead_off") for finding in findings) and found.in_short is None:
        findings += _gaps(found, channel, time)
    return replace(found, findings=findings)


def _least(values: Array) -> float | None:
    known = values[~np.isnan(values)]
    return float(known.min()) if len(known) else None


def is_clearly_below(value: float | None, least: float | None) -> bool:
    """Whether a resistance is over 5 % below the least one."""
    return value is not None and least is not None and value < (1 - AGREEMENT) * least


def _conductance(resistance: Array) -> Array:
    """A dry fastening's resistance dwarfs the minimum, so the shape of a record is judged by the inverse."""
    return 1 / np.maximum(resistance, _LEAST_KOHM)


def _as_stated(columns: Columns, name: str) -> Spraying:
    stated = Channel(RESISTANCE.name, columns[RESISTANCE.name], name)
    stated, findings = evidence.without_markers(stated, largest=_MARKER_KOHM, lowest=-evidence.MARKER)
    # One false row below zero must not cost the record its result, which may be a failure.
    stated, negative_spikes = evidence.without_spikes(stated, natural=stated.values >= 0)
    findings += negative_spikes
    if stated.values.min() < 0:
        return Spraying(stated.values, findings)
    raw = _conductance(stated.values)
    conductance, spikes = evidence.without_spikes(stated.with_values(raw))
    if spikes:
        natural = supply.is_flicker(raw, conductance.values)
        conductance, spikes = evidence.without_spikes(stated.with_values(raw), natural=natural)
    observation = "The readings lie far from their neighbours, so they were left out."
    findings += [replace(spike, observation=observation) for spike in spikes]
    stated = stated.with_values(np.where(conductance.values == raw, stated.values, 1 / conductance.values))
    findings += evidence.dead(conductance) or evidence.clipped(stated, sides=(-1,))
    return Spraying(stated.values, findings)


def _from_supply(measured: Supply, required_kOhm: float) -> Spraying:
    by_row = measured.resistances(measured.is_on | measured.is_short)
    return _with_meter_faults(_with_sags(Spraying(by_row), measured), measured, required_kOhm)


def _with_meter_faults(found: Spraying, measured: Supply, required_kOhm: float) -> Spraying:
    offset, zero_share = measured.zero_errors()
    findings = measured.findings(required_kOhm) + found.findings
    return replace(found, findings=findings, offset=offset, zero_share=zero_share)


def _beside_supply(stated: Spraying, measured: Supply, name: str, required_kOhm: float) -> Spraying:
    """The voltage and the current show a short that the resistance column may miss, and they must not contradict it."""
    shorts = measured.resistances(measured.is_short)
    by_supply = measured.resistances(measured.is_on | measured.is_short)
    findings = stated.findings + measured.outliers
    found = _with_sags(Spraying(np.fmin(stated.by_row, shorts), findings, _least(by_supply)), measured)
    if is_clearly_below(found.least, found.by_supply):
        return found
    if not is_clearly_below(found.by_supply, found.least):
        # A column that agrees with the two meters may have been computed from them, and then has their faults.
        return _with_meter_faults(found, measured, required_kOhm) if found.by_supply is not None else found
    row = int(np.nanargmin(by_supply))
    mismatch = Channel(RESISTANCE.name, found.by_row, name).finding(
        "mismatch",
        "Resistance that the voltage and current contradict",
        [(row, row)],
        f"The least resistance is {found.least:.3g} kΩ, but the voltage over the current is {found.by_supply:.3g} kΩ.",
        "Give or map only the columns that measure between the rails.",
    )
    return replace(found, findings=[*found.findings, mismatch])


def _with_sags(found: Spraying, measured: Supply) -> Spraying:
    in_sag = _least(measured.resistances(measured.is_sag))
    findings = list(found.findings)
    if is_clearly_below(in_sag, found.least):
        observation = f"The voltage is under half of its largest while a current flows, and they give {in_sag:.3g} kΩ."
        remedy = "Look for a short circuit or a loose lead of the voltmeter, and repeat the spraying."
        rows = evidence.spans_of(measured.is_sag)
        findings.append(measured.voltage.finding("supply_sag", "Supply that sags", rows, observation, remedy))
    return replace(found, findings=findings, in_short=_least(measured.resistances(measured.is_short)), in_sag=in_sag)


def _time(columns: Columns, name: str) -> tuple[Channel | None, list[Finding]]:
    if TIME.name not in columns or np.isnan(columns[TIME.name]).all():
        return None, []
    return records.screened_time(columns, name)


def _too_short(found: Spraying, time: Channel | None) -> list[Finding]:
    """Only the time from the first to the last row that gives a resistance counts."""
    if time is None:
        return []
    rows = np.flatnonzero(~np.isnan(found.by_row) & ~np.isnan(time.values))
    if not len(rows):
        return []
    return evidence.too_short(replace(time, values=time.values[rows], first_row=int(rows[0])), SPRAYING_S)


def _gaps(found: Spraying, channel: Channel, time: Channel | None) -> list[Finding]:
    """Finds a minimum next to a time that was not measured, in which the resistance may have been lower still.

    That is the time before or after the record, a pause of its clock, or rows with no supply or next to no current.
    """
    conductance = _conductance(found.by_row)
    highest = np.nanmax(conductance)
    near = highest / (1 + RECOVERY)
    is_read = ~np.isnan(conductance)
    if len(conductance) >= _FEWEST_LOGGED:
        near -= _NOISES * evidence.noise(conductance[is_read])
        is_read &= conductance > highest / _DRY
    is_joined = is_read[:-1] & is_read[1:]
    if time is not None:
        is_joined &= ~_is_pause(time.values)
    is_edge = is_read & ~(np.r_[False, is_joined] & np.r_[is_joined, False])
    if not found.recovers:
        # The check `minimum_reached` reports the end of such a record.
        is_edge[np.flatnonzero(is_read)[-1]] = False
    is_suspect = is_edge & (conductance >= near)
    if not is_suspect.any():
        return []
    observation = "The resistance is near its minimum where the readings start or stop, so it may have been lower."
    remedy = "Measure without a break, from before the spraying until the resistance has risen again."
    return [channel.finding("cut_off", "Record that is cut off", evidence.spans_of(is_suspect), observation, remedy)]


def _is_pause(time: Array) -> Mask:
    """For each step from one row to the next, whether it is much longer than the others."""
    steps = np.diff(time)
    known = steps[~np.isnan(steps)]
    usual = float(np.median(known)) if len(known) else 0.0
    return np.asarray(steps > max(_LONGEST_PAUSE_S, _PAUSE_STEPS * usual))


def limit(required: float) -> Limit:
    """The least resistance of EN 13481-2 5.9, in kΩ."""
    return Limit("electrical_resistance", "Electrical resistance", "EN 13481-2:2022 5.9", required, "kΩ")


def _conductivities(data: Loaded) -> list[float]:
    each: list[float] = np.broadcast_to(data["conductivity_mS_m"], len(data["records"])).tolist()
    return each


def mean_resistance(
    sprayings: Sequence[Spraying], data: Loaded, correction: float | None, working: Working
) -> tuple[list[float | None], float | None]:
    """Each spraying's result and their mean in kΩ, EN 13146-5. The edition of 2002 has a `correction` in m/mS."""
    working.section("Electrical resistance")
    is_corrected = correction is not None
    formula = "R_min*c*gamma" if is_corrected else "R_min"
    working.given("c", "Correction for the conductivity", correction, "m/mS", is_corrected)
    each: list[float | None] = []
    for number, (spraying, gamma) in enumerate(zip(sprayings, _conductivities(data), strict=True), 1):
        if spraying.least is None:
            each.append(None)
            continue
        working.step("R_min", f"Record {number}: least resistance", SOLVED, spraying.least, "kΩ", CLAUSE)
        working.given("gamma", "Conductivity of the water", gamma, "mS/m", is_corrected)
        each.append(working.compute(f"R_{number}", f"Record {number}: result", formula, "kΩ", CLAUSE))
    if None in each:
        return each, None
    symbols = [f"R_{number}" for number in range(1, len(each) + 1)]
    return each, assessment.mean("R", "Electrical resistance", symbols, "kΩ", CLAUSE, working)


def water_check(data: Loaded, span: Sequence[float]) -> Check:
    """The check that every conductivity of the water is within a span, in mS/m."""
    low, high = span
    farthest = max(_conductivities(data), key=lambda gamma: max(low - gamma, gamma - high))
    return assessment.within(
        "conductivity", "Conductivity of the water", CLAUSE, farthest, span, "mS/m", "out_of_scope"
    )


def lowered(data: Loaded, **least: float) -> dict[str, str]:
    """The warning about eased fields. `least` holds the usual values of further fields, which are minima."""
    return assessment.lowered(
        data,
        at_least={**least, "n_tests": USUAL_TESTS},
        at_most={"correction_m_mS": USUAL_CORRECTION},
        spans={"conductivity_range_mS_m": USUAL_WATER[data["edition"]]},
    )


def uses_eased_water(data: Loaded) -> bool:
    """Whether the water is outside the edition's own range, or is credited with more than its correction."""
    is_outside = water_check(data, USUAL_WATER[data["edition"]]).verdict != "pass"
    is_allowed = water_check(data, data["conductivity_range_mS_m"]).verdict == "pass"
    return (is_outside and is_allowed) or data.get("correction_m_mS", 0) > USUAL_CORRECTION


def minimum_check(sprayings: list[Spraying]) -> Check:
    """The check that each record passes its minimum. An engineer may accept it if every record gives a result."""
    negative = []
    falling = []
    for number, found in enumerate(sprayings, 1):
        if found.is_negative:
            negative.append(str(number))
        elif not found.recovers:
            falling.append(str(number))
    faults = {
        "holds a negative resistance, which is impossible. Check the instrument and the column.": negative,
        f"does not end over {100 * RECOVERY:g} % above its minimum. Measure until it rises again.": falling,
    }
    unmet = " ".join(f"Record {', '.join(numbers)} {fault}" for fault, numbers in faults.items() if numbers)
    check = assessment.condition("minimum_reached", "Each record passes its minimum", CLAUSE, unmet or None)
    return check if any(found.least is None for found in sprayings) else evidence.acceptable(check)


def other_readings(sprayings: Sequence[Spraying], each: Array) -> Iterator[OtherReading]:
    """The mean without the meters' suspected zero errors, and the median if one spraying is far above it."""
    zeroed = float(np.mean(each * [1 - found.zero_share for found in sprayings]))
    yield from (OtherReading(zeroed, finding) for found in sprayings for finding in found.offset)
    median = float(np.median(each))
    if _ODD * median < each.max() < _MOST_SPREAD * each.min():
        observation = f"The spraying gives {each.max():.3g} kΩ, but the median is {median:.3g} kΩ and does not pass."
        yield OtherReading(median, _finding_of_spread(int(each.argmax()) + 1, observation))


def spread_findings(each: Sequence[float | None], required: float) -> Iterator[Finding]:
    """Finds the sprayings below the limit of which another is several times as high."""
    highest = max((own for own in each if own is not None), default=0.0)
    for number, own in enumerate(each, 1):
        if own is not None and assessment.is_below(own, required) and highest >= _MOST_SPREAD * own and highest > 0:
            observation = f"The spraying gives {own:.3g} kΩ, below the limit, while another gives {highest:.3g} kΩ."
            yield _finding_of_spread(number, observation)


def _finding_of_spread(number: int, observation: str) -> Finding:
    remedy = "These are not repeats of one measurement. Find the cause, and repeat the sprayings."
    return Finding("spread", "Sprayings that differ widely", f"record_{number}", "", [], observation, remedy)
