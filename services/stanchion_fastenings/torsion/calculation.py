"""`fastenings/torsional-resistance`: the moment that turns the rail by one degree, EN 13146-2."""

from stanchion.calculation import Context
from stanchion.results import Result
from stanchion.schema import Loaded
from stanchion.working import SOLVED
from stanchion_fastenings.common.method import assessment, records
from stanchion_fastenings.common.method.assessment import Outcome
from stanchion_fastenings.common.report import notes
from stanchion_fastenings.torsion import method, report
from stanchion_fastenings.torsion.method import CLAUSE


def solve(data: Loaded, context: Context) -> Result:
    """The torsional resistance as a result of its own."""
    return reduce(data, context).result(accepted=data.get("accepted"))


def reduce(data: Loaded, context: Context) -> Outcome:
    """The mean of the moments at which the records first reach 1°."""
    working = context.working
    turns = {
        index + 1: method.read(record.table, f"record_{index + 1}", data, context.part(index, len(data["records"])))
        for index, record in enumerate(data["records"])
    }
    working.section("Torsional resistance")
    for number, turn in turns.items():
        working.step(f"M_{number}", f"Record {number}: moment at 1°", SOLVED, turn.M, "kNm", CLAUSE, turn.M is not None)
    moments = {f"M_{number}": turn.M for number, turn in turns.items()}
    short = [str(number) for number, turn in turns.items() if turn.M is None]
    unmet = f"Record {', '.join(short)} does not reach 1°. Check the arm, or turn the rail further." if short else None
    findings = [finding for turn in turns.values() for finding in turn.findings] + records.duplicate_findings(
        data["records"]
    )
    findings += method.spread_findings(turns)
    warnings = notes.duplicate_warning(findings)
    warnings |= notes.machine_warning([finding for turn in turns.values() for finding in turn.machine_travel])
    one_way = ["Only one direction was tested."] if len(turns) == 1 else []
    return Outcome(
        {"M_kNm": assessment.mean("M", "Torsional resistance", moments, "kNm", CLAUSE, working)},
        [assessment.condition("rotation", "Every record reaches 1°", CLAUSE, unmet), *assessment.checks_of(findings)],
        {"records": {"M_kNm": list(moments.values())}},
        warnings,
        assumptions=one_way + notes.rig_assumptions(data),
        traces={f"record_{number}": report.trace(number, turn) for number, turn in turns.items()},
    )
