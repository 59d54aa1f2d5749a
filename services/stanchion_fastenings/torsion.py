"""Torsional resistance, EN 13146-2: the moment that turns the rail by one degree."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from stanchion import evidence
from stanchion.calculation import Context, Correction, Progress
from stanchion.evidence import Channel, Finding
from stanchion.results import Array, Result
from stanchion.schema import Data, Loaded, Report, rule
from stanchion.tables import Columns, Form, Table
from stanchion.working import SOLVED
from stanchion_fastenings import assessment, duplicates, fields, record_findings, records, traces, turning
from stanchion_fastenings.assessment import Outcome
from stanchion_fastenings.columns import ANGLE, DISPLACEMENT, FORCE, MOMENT

CLAUSE = "EN 13146-2"

CORRECTIONS = (
    Correction(
        version="0.3.0",
        inputs="Torsion records with a dead or clipped channel, a spike, an overflow marker or a wrong unit, and a "
        "record that is given twice.",
        fault="The readings were trusted, so the moment could be far off.",
        direction="either",
    ),
)

_FORMS = [Form((action, response)) for action in (MOMENT, FORCE) for response in (ANGLE, DISPLACEMENT)]
_SCREENING = records.Screening(zero_first=True)
_LEAST_SPIKE_DEG = 0.01
_MOMENT_KNM = (0.01, 50.0)
_MOST_ANGLE_DEG = 30.0
_MOST_AT_START = 0.2
_RESTING_ROWS = 3
_MOST_SPREAD = 5


class TorsionRequest(fields.TestRequest):
    """The request of `fastenings/torsional-resistance`."""

    records = fields.records("One record for each direction.", *_FORMS)
    lever_arm_m = fields.positive("Arm of the force; required for a record with no moment.", 100, None)
    gauge_arm_mm = fields.positive("Arm of the displacement; required for a record with no angle.", 100_000, None)
    force_offset_kN = fields.force_offset()
    rail_seats = fields.rail_seats()

    @rule("records", "lever_arm_m", "gauge_arm_mm")
    def arms(self, data: Data, fault: Report) -> None:
        """An arm is needed for each record that lacks the moment or the angle."""
        for name, column in (("lever_arm_m", MOMENT), ("gauge_arm_mm", ANGLE)):
            if name not in data and any(column.name not in record.table.names for record in data["records"]):
                fault(name, f"Required, since a record has no column {column.name}.")


@dataclass(frozen=True)
class _Turn:
    """One record. The moment in kNm and the angle in degrees are positive, and the angle reaches 1° at the `place`."""

    moment: Array
    angle: Array
    place: float | None
    findings: list[Finding]
    machine_travel: list[Finding]

    @property
    def M(self) -> float | None:
        return None if self.place is None else turning.at(self.moment, self.place)


def solve(data: Loaded, context: Context) -> Result:
    """The torsional resistance as a result of its own."""
    return reduce(data, context).result(accepted=data.get("accepted"))


def reduce(data: Loaded, context: Context) -> Outcome:
    """The mean of the moments at which the records first reach 1°."""
    working = context.working
    turns = {
        index + 1: _read(record.table, f"record_{index + 1}", data, context.part(index, len(data["records"])))
        for index, record in enumerate(data["records"])
    }
    working.section("Torsional resistance")
    for number, turn in turns.items():
        working.step(f"M_{number}", f"Record {number}: moment at 1°", SOLVED, turn.M, "kNm", CLAUSE, turn.M is not None)
    moments = {f"M_{number}": turn.M for number, turn in turns.items()}
    short = [str(number) for number, turn in turns.items() if turn.M is None]
    unmet = f"Record {', '.join(short)} does not reach 1°. Check the arm, or turn the rail further." if short else None
    findings = [finding for turn in turns.values() for finding in turn.findings] + duplicates.findings(data["records"])
    findings += _spread(turns)
    warnings = duplicates.warning(findings)
    warnings |= record_findings.machine_warning([finding for turn in turns.values() for finding in turn.machine_travel])
    one_way = ["Only one direction was tested."] if len(turns) == 1 else []
    return Outcome(
        {"M_kNm": assessment.mean("M", "Torsional resistance", moments, "kNm", CLAUSE, working)},
        [assessment.condition("rotation", "Every record reaches 1°", CLAUSE, unmet), *assessment.checks_of(findings)],
        {"records": {"M_kNm": list(moments.values())}},
        warnings,
        assumptions=one_way + records.assumptions(data),
        traces={f"record_{number}": _trace(number, turn) for number, turn in turns.items()},
    )


def _read(table: Table, name: str, data: Data, progress: Progress) -> _Turn:
    columns = table.whole(progress)
    moment, findings = _moment(columns, name, data)
    gauges, angle, more = _angle(table, columns, name, data)
    place = turning.first_reach(angle, 1 - 1e-12, 0, len(angle) - 1)
    findings += more + _findings(moment, gauges, angle, place)
    remedy = "Measure the rotation on the rail."
    machine_travel = [evidence.machine_travel(gauge, remedy) for gauge in gauges if gauge.name in table.machine_travel]
    return _Turn(moment.values, angle, place, record_findings.without_echoes(findings), machine_travel)


def _moment(columns: Columns, record: str, data: Data) -> tuple[Channel, list[Finding]]:
    """The moment on one rail seat, under the name of the column that it comes from."""
    has_moment = MOMENT.name in columns
    name = MOMENT.name if has_moment else FORCE.name
    offset = 0.0 if has_moment else data["force_offset_kN"]
    channel, findings = records.screened_action(Channel(name, columns[name], record), offset, _SCREENING)
    arm = 1.0 if has_moment else data["lever_arm_m"]
    return channel.with_values(channel.values * arm / data["rail_seats"]), findings


def _angle(table: Table, columns: Columns, record: str, data: Data) -> tuple[list[Channel], Array, list[Finding]]:
    """The gauges and the angle that they give. Each counts from its first row."""
    if ANGLE.name in columns:
        gauge = Channel(ANGLE.name, columns[ANGLE.name], record)
        gauge, findings = records.screened_movement(gauge, _LEAST_SPIKE_DEG, _SCREENING)
        gauges = [gauge]
    else:
        gauges, findings = records.screened_transducers(table, columns, record, _SCREENING)
    gauges = [gauge.with_values(records.with_positive_peak(gauge.values - gauge.values[0])) for gauge in gauges]
    mean = np.mean([gauge.values for gauge in gauges], axis=0)
    return gauges, mean if ANGLE.name in columns else np.degrees(np.arctan(mean / data["gauge_arm_mm"])), findings


def _findings(moment: Channel, gauges: list[Channel], angle: Array, place: float | None) -> list[Finding]:
    """Friction may hold the rail while the moment grows, and hold the moment while the rail turns."""
    findings = evidence.dead(moment, angle, stuck=None)
    clipped = evidence.clipped(moment, [angle], one_way=None, sides=(1,))
    findings += clipped or record_findings.frozen(moment, angle, above=_MOST_AT_START * moment.values.max())
    for gauge in gauges:
        findings += evidence.dead(gauge, moment.values, stuck=None)
        findings += evidence.clipped(gauge, [moment.values], sides=(1,))
    rotation = replace(gauges[0], name=ANGLE.name if gauges[0].name == ANGLE.name else DISPLACEMENT.name)
    findings += evidence.wrong_unit(rotation, "The rotation", float(angle.max()), "degrees", high=_MOST_ANGLE_DEG)
    if place is None:
        return findings
    M = turning.at(moment.values, place)
    low, high = _MOMENT_KNM
    findings += evidence.wrong_unit(moment, "The moment at 1°", M, "kNm", low=low, high=high)
    findings += evidence.little_travel(gauges, [(0, math.ceil(place))])
    start = moment.values[:_RESTING_ROWS]
    rests = place > _RESTING_ROWS and np.ptp(start) < 0.02 * abs(M)
    if rests or np.median(start) < 0:
        remedy = "Start the record with no load, or give force_offset_kN if the load cell's zero is off."
        findings += evidence.offset(moment, [(0, _RESTING_ROWS - 1)], _MOST_AT_START * abs(M), remedy)
    return findings


def _spread(turns: Mapping[int, _Turn]) -> Iterator[Finding]:
    """The two directions load the same clips, so one cannot give a small share of the other's moment."""
    highest = max((turn.M for turn in turns.values() if turn.M is not None), default=0.0)
    for number, turn in turns.items():
        if turn.M is not None and max(turn.M, _MOST_SPREAD * turn.M) < highest:
            observation = f"The record gives {turn.M:.3g} kNm, while another gives {highest:.3g} kNm."
            title = "Records that differ widely"
            yield Finding("spread", title, f"record_{number}", "", [], observation, record_findings.REPEAT)


def _trace(number: int, turn: _Turn) -> traces.Trace:
    read = [] if turn.place is None else [traces.Stretch(number, 0, math.ceil(turn.place), True, [turn.place])]
    return traces.of({MOMENT.name: turn.moment, ANGLE.name: turn.angle}, read)
