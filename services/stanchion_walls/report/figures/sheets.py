"""The figures and listings of the wall sheets."""

from stanchion.figures import Listing, Plot
from stanchion.schema import Data
from stanchion_walls.method.factors import NAMES
from stanchion_walls.reliability import MODES
from stanchion_walls.report.figures import charts, member_charts
from stanchion_walls.report.figures import forces as drawing_forces
from stanchion_walls.report.figures import section as drawing
from stanchion_walls.report.figures import slip_circle as drawing_slip


def of_check(request: Data, result: Data) -> dict[str, Plot]:
    scene = drawing.scene_of(request, request["wall"]["base_width_m"])
    return _present(
        section=drawing_forces.section(scene, result),
        utilisation=charts.utilisation(request, result),
        slip_circle=drawing_slip.slip_circle(scene, result),
        pressure=charts.pressures(request, result),
        **member_charts.diagrams(scene.wall, result),
    )


def of_size(request: Data, result: Data) -> dict[str, Plot]:
    return _present(section=_at_widths(request, result), widths=charts.widths(result))


def of_reliability(request: Data, result: Data) -> dict[str, Plot]:
    return _present(section=_at_widths(request, result), reliability=charts.indices(result))


def estimates(request: Data, result: Data) -> list[Listing]:
    rows = [
        (
            NAMES[name],
            wall["base_width_m"],
            mode.capitalize(),
            *(wall[mode][key] for key in ("p_f", "p_f_upper", "beta")),
        )
        for name, wall in result["values"].items()
        for mode in MODES
        if mode in wall
    ]
    headers = ("Wall", "B, m", "Mode", "p_f", "Its 95 % upper bound", "β")
    return [Listing("Probability of failure", headers, rows, f"Of {request['samples']:,} samples.")] if rows else []


def _present(**plots: Plot | None) -> dict[str, Plot]:
    return {name: plot for name, plot in plots.items() if plot}


def _at_widths(request: Data, result: Data) -> Plot:
    """The widest wall, with the outlines of the others."""
    named: dict[float, list[str]] = {}
    for name, wall in result["values"].items():
        if wall["base_width_m"]:
            named.setdefault(wall["base_width_m"], []).extend([NAMES[name]] * (name != "given"))
    scene = drawing.scene_of(request, max(named, default=None))
    canvas = drawing.section(scene, widths={B: ", ".join(names) for B, names in named.items()})
    if len(named) > 1:
        canvas.remarks.append("The ground and the loads are drawn for the widest wall.")
    if "random" in request:
        canvas.remarks.append("Soils and loads are the request's, not the random variables' means.")
    return canvas.plot("Section")
