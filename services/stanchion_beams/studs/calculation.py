"""`beams/studs`: the shear resistance of headed studs."""

from pathlib import Path

from stanchion.calculation import Calculation, Context
from stanchion.engineering.standards import EC4
from stanchion.results import Result
from stanchion_beams.studs.method import resistance, scope
from stanchion_beams.studs.report import figures, notes
from stanchion_beams.studs.request import Studs, StudsRequest, studs_from


def solve(studs: Studs, context: Context) -> Result:
    """The resistance of one stud and of the group. A group that is out of scope has no resistance."""
    working = context.working
    outside_sheeting = scope.of_the_sheeting(studs)
    checks = scope.of_the_studs(studs) + outside_sheeting
    resistance.record_inputs(studs, working)
    values = resistance.in_solid_slab(studs, working)
    if studs.sheeting:
        values |= resistance.in_sheeting(studs, studs.sheeting, not outside_sheeting, working)
    values["alpha_G"] = resistance.group_factor(studs, working)
    values["P_Rd_G_kN"] = None if checks else resistance.of_group(studs, working)
    if studs.V_Ed is not None and not checks:
        shear = resistance.shear_check(studs, studs.V_Ed, working)
        checks = [shear, *scope.of_the_group_model(studs, working)] if shear.verdict == "pass" else [shear]
    values["ductile"] = studs.is_as_tall_as(4)
    return Result(checks, values, {}, notes.warnings(studs), notes.assumptions(studs), notes.not_checked(studs))


STUDS = Calculation(
    name="beams/studs",
    title="Headed shear studs",
    standard=f"{EC4} 6.6.3 and 6.6.4",
    description="Gives the shear resistance of a headed stud or a group of them, in a solid slab or in profiled "
    "sheeting.",
    schema=StudsRequest(),
    build=studs_from,
    solve=solve,
    example_file=Path(__file__).parents[1] / "examples" / "studs.json",
    values=notes.VALUES,
    figures=lambda request, _result: {"studs": figures.sketch(request)},
    listings=figures.listings,
    sketch=figures.sketch,
    corrections=notes.CORRECTIONS,
)
