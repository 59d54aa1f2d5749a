"""`fastenings/torsional-resistance`: the moment that turns the rail by one degree, EN 13146-2."""

from stanchion.calculation import Context
from stanchion.schema import Loaded
from stanchion_fastenings.common.calculation import declare, without_limit
from stanchion_fastenings.common.method import assessment, records
from stanchion_fastenings.common.method.assessment import Outcome
from stanchion_fastenings.common.report import notes
from stanchion_fastenings.torsion import method, report
from stanchion_fastenings.torsion.request import TorsionRequest


def reduce(data: Loaded, context: Context) -> Outcome:
    """The mean of the moments at which the records first reach 1°."""
    turns = {
        index + 1: method.read(record.table, f"record_{index + 1}", data, context.part(index, len(data["records"])))
        for index, record in enumerate(data["records"])
    }
    M = method.mean_moment(turns, context.working)

    findings = [finding for turn in turns.values() for finding in turn.findings]
    findings += records.duplicate_findings(data["records"])
    findings += method.spread_findings(turns)
    machine_travel = [finding for turn in turns.values() for finding in turn.machine_travel]
    one_way = ["Only one direction was tested."] if len(turns) == 1 else []
    return Outcome(
        values={"M_kNm": M},
        conditions=[method.rotation_check(turns), *assessment.checks_of(findings)],
        tables={"records": {"M_kNm": [turn.M for turn in turns.values()]}},
        warnings=notes.duplicate_warning(findings) | notes.machine_warning(machine_travel),
        assumptions=one_way + notes.rig_assumptions(data),
        traces={f"record_{number}": report.trace(number, turn) for number, turn in turns.items()},
    )


TORSION = declare(
    name="torsional-resistance",
    title="Torsional resistance",
    standard=method.CLAUSE,
    description="Finds the moment that turns the rail by one degree.",
    schema=TorsionRequest,
    solve=without_limit(reduce),
    values={"M_kNm": "Torsional resistance: the mean moment at 1°."},
    tables={"records": {"M_kNm": "Moment at 1°."}},
    plots=report.plots,
    corrections=(*report.CORRECTIONS, *notes.COLUMN_CORRECTIONS),
)
