"""The moment that turns the rail by one degree, EN 13146-2. The thresholds for faults are Stanchion's own."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from stanchion import evidence
from stanchion.calculation import Progress
from stanchion.evidence import Channel, Finding
from stanchion.results import Array, Check
from stanchion.schema import Data
from stanchion.tables import Columns, Table
from stanchion.working import SOLVED, Working
from stanchion_fastenings.common.method import assessment, records, turning
from stanchion_fastenings.common.method.records import Screening
from stanchion_fastenings.common.request.columns import ANGLE, DISPLACEMENT, FORCE, MOMENT

CLAUSE = "EN 13146-2"

_SCREENING = Screening(zero_first=True)
_LEAST_SPIKE_DEG = 0.01
_MOMENT_KNM = (0.01, 50.0)
_MOST_ANGLE_DEG = 30.0
_MOST_AT_START = 0.2
_RESTING_ROWS = 3
_MOST_SPREAD = 5


@dataclass(frozen=True)
class Turn:
    """One record. The moment in kNm and the angle in degrees are positive, and the angle reaches 1° at the `place`."""

    moment: Array
    angle: Array
    place: float | None
    findings: list[Finding]
    machine_travel: list[Finding]

    @property
    def M(self) -> float | None:
        """The moment at 1° in kNm."""
        return None if self.place is None else turning.at(self.moment, self.place)


def read(table: Table, name: str, data: Data, progress: Progress) -> Turn:
    """Reads the record of one direction. `name` names it in the findings."""
    columns = table.whole(progress)
    moment, findings = _moment(columns, name, data)
    gauges, angle, more = _angle(table, columns, name, data)
    place = turning.first_reach(angle, 1 - 1e-12, 0, len(angle) - 1)
    findings += more + _findings(moment, gauges, angle, place)
    remedy = "Measure the rotation on the rail."
    machine_travel = [evidence.machine_travel(gauge, remedy) for gauge in gauges if gauge.name in table.machine_travel]
    return Turn(moment.values, angle, place, records.without_consequences(findings), machine_travel)


def mean_moment(turns: Mapping[int, Turn], working: Working) -> float | None:
    """The torsional resistance M in kNm, EN 13146-2. It is None unless every record reaches 1°."""
    working.section("Torsional resistance")
    for number, turn in turns.items():
        working.step(f"M_{number}", f"Record {number}: moment at 1°", SOLVED, turn.M, "kNm", CLAUSE, turn.M is not None)
    if any(turn.M is None for turn in turns.values()):
        return None
    return assessment.mean("M", "Torsional resistance", [f"M_{number}" for number in turns], "kNm", CLAUSE, working)


def rotation_check(turns: Mapping[int, Turn]) -> Check:
    """The check that every record reaches 1°."""
    short = ", ".join(str(number) for number, turn in turns.items() if turn.M is None)
    unmet = f"Record {short} does not reach 1°. Check the arm, or turn the rail further." if short else None
    return assessment.condition("rotation", "Every record reaches 1°", CLAUSE, unmet)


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
    findings += clipped or records.frozen(moment, angle, above=_MOST_AT_START * moment.values.max())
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


def spread_findings(turns: Mapping[int, Turn]) -> Iterator[Finding]:
    """Finds a record with a small share of another's moment. The two directions load the same clips."""
    highest = max((turn.M for turn in turns.values() if turn.M is not None), default=0.0)
    for number, turn in turns.items():
        if turn.M is not None and max(turn.M, _MOST_SPREAD * turn.M) < highest:
            observation = f"The record gives {turn.M:.3g} kNm, while another gives {highest:.3g} kNm."
            title = "Records that differ widely"
            yield Finding("spread", title, f"record_{number}", "", [], observation)
