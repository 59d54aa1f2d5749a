"""The resistances in the record of one spraying, and the readings that cast doubt on them.

Resistances are in kΩ. The thresholds are Stanchion's own.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from stanchion import evidence
from stanchion.calculation import Progress
from stanchion.evidence import Channel, Finding
from stanchion.results import Array
from stanchion.tables import Columns, Form, vocabulary
from stanchion.tables.field import Measured
from stanchion_fastenings import records, supply, traces
from stanchion_fastenings.columns import CURRENT, RESISTANCE, TIME, VOLTAGE
from stanchion_fastenings.fields import PLAIN_TIME

FORMS = (
    Form((VOLTAGE, CURRENT), (replace(RESISTANCE, words=vocabulary.RESISTANCE), PLAIN_TIME)),
    Form((RESISTANCE,), (PLAIN_TIME,)),
)
"""Beside a voltage and a current, a column in ohms may be a shunt: it must be named as a resistance, or be mapped."""

RECOVERY = 0.02
"""A record must end this share above its minimum, to show that the resistance has stopped falling."""

SPRAYING_S = 120.0

_AGREEMENT = 0.05
_MOST_KOHM = 500.0
_LEAST_KOHM = 1e-6
_MARKER_KOHM = 1e9
_DRY = 20
_FEWEST_LOGGED = 20
_NOISES = 4
_LONGEST_PAUSE_S = 60.0
_PAUSE_STEPS = 5


@dataclass(frozen=True)
class Spraying:
    """`by_row` has a resistance for each row of the record, which is NaN in one that is skipped.

    `by_supply` is the least voltage over current. `in_short` is the least under a short, which counts. `in_sag` is the
    least in the other rows that have a current but too little voltage, which do not count. `offset` is a
    suspected zero error of the meters, which would account for the `zero_share` of each resistance.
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
        """Those of the rows that are not skipped."""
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

    def trace(self, number: int) -> traces.Trace:
        """What the figure keeps of the record."""
        places = [] if self.least is None else [int(np.nanargmin(self.by_row))]
        whole = traces.Stretch(number, 0, len(self.by_row), bool(places), places)
        return traces.of({RESISTANCE.name: self.by_row}, [whole])


def read(record: Measured, name: str, required_kOhm: float, progress: Progress) -> Spraying:
    """A resistance column counts before the voltage and current, unless the map picks out only those.

    `name` names the spraying in the findings.
    """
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


def warnings(sprayings: list[Spraying]) -> dict[str, str]:
    """The warnings `supply_sag` and `resistance_mismatch`."""
    sags = []
    mismatches = []
    for number, found in enumerate(sprayings, 1):
        if (least := found.least) is None:
            continue
        if found.in_short is not None and found.in_short <= least:
            sags.append(f"{found.in_short:.3g} kΩ in record {number}, which counts")
        if _is_below(found.in_sag, least):
            sags.append(f"{found.in_sag:.3g} kΩ in record {number}, where the current is too small to count")
        if found.by_supply is not None and abs(found.by_supply - least) > _AGREEMENT * least:
            mismatches.append(f"{least:.3g} against {found.by_supply:.3g} kΩ in record {number}")
    messages = {}
    if sags:
        messages["supply_sag"] = (
            f"Current flows in rows with under half the largest voltage. They show {'; '.join(sags)}. "
            "A short circuit may have pulled the supply down: look for it, and repeat the spraying."
        )
    if mismatches:
        messages["resistance_mismatch"] = (
            f"The least {RESISTANCE.name}, which is used, differs from the least voltage over current: "
            f"{', '.join(mismatches)}. Give or map only the columns that measure between the rails."
        )
    return messages


def _least(values: Array) -> float | None:
    known = values[~np.isnan(values)]
    return float(known.min()) if len(known) else None


def _is_below(value: float | None, least: float | None) -> bool:
    return value is not None and least is not None and value < (1 - _AGREEMENT) * least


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


def _from_supply(measured: supply.Supply, required_kOhm: float) -> Spraying:
    by_row = measured.resistances(measured.is_on | measured.is_short)
    return _with_meter_faults(_with_sags(Spraying(by_row), measured), measured, required_kOhm)


def _with_meter_faults(found: Spraying, measured: supply.Supply, required_kOhm: float) -> Spraying:
    offset, zero_share = measured.zero_errors()
    return replace(
        found, findings=measured.findings(required_kOhm) + found.findings, offset=offset, zero_share=zero_share
    )


def _beside_supply(stated: Spraying, measured: supply.Supply, name: str, required_kOhm: float) -> Spraying:
    """The voltage and the current show a short that the resistance column may miss, and they must not contradict it."""
    shorts = measured.resistances(measured.is_short)
    by_supply = measured.resistances(measured.is_on | measured.is_short)
    findings = stated.findings + measured.outliers
    found = _with_sags(Spraying(np.fmin(stated.by_row, shorts), findings, _least(by_supply)), measured)
    if _is_below(found.least, found.by_supply):
        return found
    if not _is_below(found.by_supply, found.least):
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


def _with_sags(found: Spraying, measured: supply.Supply) -> Spraying:
    in_sag = _least(measured.resistances(measured.is_sag))
    findings = list(found.findings)
    if _is_below(in_sag, found.least):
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
    is_doubtful = is_edge & (conductance >= near)
    if not is_doubtful.any():
        return []
    observation = (
        "The resistance is at or near its minimum where the readings start or stop, so it may have been lower."
    )
    remedy = "Measure without a break, from before the spraying until the resistance has risen again."
    return [channel.finding("cut_off", "Record that is cut off", evidence.spans_of(is_doubtful), observation, remedy)]


def _is_pause(time: Array) -> supply.Mask:
    """For each step from one row to the next, whether it is much longer than the others."""
    steps = np.diff(time)
    known = steps[~np.isnan(steps)]
    usual = float(np.median(known)) if len(known) else 0.0
    return np.asarray(steps > max(_LONGEST_PAUSE_S, _PAUSE_STEPS * usual))
