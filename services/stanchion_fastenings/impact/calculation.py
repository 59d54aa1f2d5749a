"""`fastenings/impact-attenuation`: how much less a sleeper strains than on the reference pad, EN 13146-3."""

from stanchion.calculation import Context
from stanchion.results import Result
from stanchion.schema import Loaded
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.method.assessment import Outcome, Recalled
from stanchion_fastenings.common.report import notes
from stanchion_fastenings.impact import report
from stanchion_fastenings.impact.method import attenuation
from stanchion_fastenings.impact.method.attenuation import CLAUSE
from stanchion_fastenings.impact.request import USUAL_IMPACTS


def solve(data: Loaded, context: Context) -> Result:
    """Reduces the impacts, and judges the attenuation if a class is claimed."""
    found = reduce(data, context)
    limits = []
    if "claimed" in data:
        a = found.values["a_percent"]
        context.working.section("Assessment")
        U = assessment.expanded(a, data)
        limits.append(attenuation.limit(data["claimed"]).judge(a, U, assessment.guard_factor(data), context.working))
    return found.result(*limits, accepted=data.get("accepted"))


def reduce(data: Loaded, context: Context) -> Outcome:
    """The attenuation from the last `n_impacts` on each pad, with the findings about those records."""
    recalled = Recalled(data)
    n = recalled["n_impacts"]
    made = attenuation.read(data, context)
    used = {pad: impacts[-n:] for pad, impacts in made.items()}

    context.working.section("Attenuation of impact")
    top = attenuation.at_gauge("top", used, context.working)
    bottom = attenuation.at_gauge("bottom", used, context.working)
    a = assessment.mean("a", "Attenuation", {"a_top": top, "a_bottom": bottom}, "%", CLAUSE, context.working)

    enough = assessment.enough("impacts", "Impacts on each pad", CLAUSE, min(map(len, made.values())), n)
    repeats = attenuation.used_twice(data, n)
    findings = attenuation.findings(used, top, bottom) + [
        own for own in repeats if own.record in attenuation.last_records(data, n)
    ]
    if a is None:
        enough = assessment.condition(
            "impacts", enough.title, CLAUSE, "A gauge shows no impact. Check it, and test again."
        )
    else:
        findings += attenuation.class_findings(used, a, data.get("claimed"))
    warnings = report.warnings(used, top, bottom) | notes.duplicate_warning(repeats)
    lowered = assessment.lowered(data, at_least={"n_impacts": USUAL_IMPACTS})
    eased = []
    if n != USUAL_IMPACTS and attenuation.meets_claim(used, data):
        usual = {pad: impacts[-USUAL_IMPACTS:] for pad, impacts in made.items()}
        if not attenuation.is_proof(usual, data):
            reason = f"n_impacts is {n}, and the usual {USUAL_IMPACTS} impacts do not prove the class."
            lowered = {"requirement_lowered": f"{reason} Use the usual value."}
            eased = assessment.lowered_checks(lowered)
    return Outcome(
        {"a_top_percent": top, "a_bottom_percent": bottom, "a_percent": a, "class": attenuation.class_of(a)},
        [enough, *eased, *assessment.checks_of(findings)],
        {"impacts": report.table(made, n)},
        warnings | lowered,
        assumed=recalled.used,
        traces=report.traces_of(made, n),
    )
