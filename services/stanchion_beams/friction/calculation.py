"""`beams/tendon-friction`: μ and k from the forces measured at both ends of tendons."""

from pathlib import Path

from stanchion.calculation import Calculation, Context
from stanchion.engineering.standards import EC2
from stanchion.results import Result
from stanchion_beams.friction import method, report
from stanchion_beams.friction.method import Interval
from stanchion_beams.friction.request import FrictionRequest, Survey, survey_from


def solve(survey: Survey, context: Context) -> Result:
    """μ and k with their intervals, or μ alone if the request fixes k."""
    working = context.working
    rows = method.weighted_rows(survey)
    fit = method.fit_both(survey, rows, working)
    is_separable = fit is not None and method.is_precise(fit.mu, fit.mu_half, survey)

    checks = []
    mu = Interval()
    k = Interval(survey.k)
    tendons_differ = False
    if survey.k is not None:
        working.section("μ for the given k")
        working.given("k", "Unintentional angle", survey.k, "rad/m")
        method.students_t("t", "N", 1, survey, working)
        mu = method.mu_for_known_k(rows, survey.k, working)
        tendons_differ = mu.value is not None and method.tendons_differ(survey, rows, 1, working)
    else:
        checks.append(method.separation_check(survey, fit))
        if is_separable:
            mu, k = method.mu_and_k(working)
            tendons_differ = method.tendons_differ(survey, rows, 2, working)
            checks += method.scatter_checks(survey, rows, tendons_differ, working)

    is_at_bound = bool(k.high is not None and fit and fit.is_bounded)
    return Result(
        checks,
        report.values(mu, k, fit, is_separable),
        report.tables(survey, rows, working),
        report.warnings(survey, mu, is_at_bound=is_at_bound, tendons_differ=tendons_differ),
        report.assumptions(survey),
        report.NOT_CHECKED,
        extra={"curves": report.curves(survey, rows, k.value, working)},
    )


TENDON_FRICTION = Calculation(
    name="beams/tendon-friction",
    title="Tendon friction from site readings",
    standard=f"{EC2} 5.10.5.2; Bojović et al. 2017",
    description="Gives the coefficient of friction and the unintentional angle, with their intervals, from the forces "
    "measured at both ends of tendons. It says when the readings cannot separate the two.",
    schema=FrictionRequest(),
    build=survey_from,
    solve=solve,
    example_file=Path(__file__).parents[1] / "examples" / "tendon_friction.json",
    values=report.VALUES,
    tables=report.TABLES,
    result_keys={"curves": report.CURVES},
    main_values=lambda result: {name: value for name, value in result["values"].items() if name != "fit"},
    figures=report.plots,
    listings=report.listings,
    corrections=report.CORRECTIONS,
)
