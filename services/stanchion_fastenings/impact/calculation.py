"""`fastenings/impact-attenuation`: how much less a sleeper strains than on the reference pad, EN 13146-3."""

from stanchion.calculation import Context
from stanchion.results import Result
from stanchion.schema import Loaded
from stanchion_fastenings.common.calculation import declare
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.method.assessment import Outcome, Recalled
from stanchion_fastenings.common.report import notes
from stanchion_fastenings.impact import method, report
from stanchion_fastenings.impact.method import CLAUSE
from stanchion_fastenings.impact.request import USUAL_IMPACTS, ImpactRequest


def solve(data: Loaded, context: Context) -> Result:
    """Reduces the impacts, and judges the attenuation if a class is claimed."""
    outcome = reduce(data, context)
    checks = []
    if "claimed" in data:
        checks.append(method.limit(data["claimed"]).assess(outcome.values["a_percent"], data, context.working))
    return outcome.result(data, *checks)


def reduce(data: Loaded, context: Context) -> Outcome:
    """The attenuation from the last `n_impacts` on each pad, with the findings about those records."""
    recalled = Recalled(data)
    n = recalled["n_impacts"]
    made = method.read(data, context)
    used = {pad: impacts[-n:] for pad, impacts in made.items()}
    top, bottom, a = method.attenuations(used, context.working)

    count = assessment.enough("impacts", "Impacts on each pad", CLAUSE, min(map(len, made.values())), n)
    repeats = method.used_twice(data, n)
    findings = method.findings(used, top, bottom, a)
    findings += [finding for finding in repeats if finding.record in method.last_records(data, n)]
    if a is None:
        reason = "A gauge shows no impact. Check the gauge, and repeat the test."
        count = assessment.condition("impacts", count.title, CLAUSE, reason)
    else:
        findings += method.class_findings(used, a, data.get("claimed"))
    conditions = [count]
    lowered = assessment.lowered(data, at_least={"n_impacts": USUAL_IMPACTS})
    if n != USUAL_IMPACTS and method.meets_claim(a, data) and not method.is_proven_as_usual(made, data):
        reason = f"n_impacts is {n}, and the usual {USUAL_IMPACTS} impacts do not prove the class."
        lowered = {"requirement_lowered": f"{reason} Use the usual value."}
        conditions += assessment.lowered_checks(lowered)
    return Outcome(
        values={"a_top_percent": top, "a_bottom_percent": bottom, "a_percent": a, "class": method.class_of(a)},
        conditions=conditions + assessment.checks_of(findings),
        tables={"impacts": report.table(made, n)},
        warnings=report.warnings(used, top, bottom) | notes.duplicate_warning(repeats) | lowered,
        assumed=recalled.used,
        traces=report.traces_of(made, n),
    )


IMPACT = declare(
    name="impact-attenuation",
    title="Attenuation of impact loads",
    standard=CLAUSE,
    description="Compares the sleeper's peak strains with those on a reference pad, and gives the class.",
    schema=ImpactRequest,
    solve=solve,
    values=report.VALUES,
    tables=report.TABLES,
    plots=report.plots,
    corrections=report.CORRECTIONS,
)
