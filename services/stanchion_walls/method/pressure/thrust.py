"""All that the fill does to a plane, before the factor γ_G: earth pressure, water in a crack, loads and earthquake."""

from typing import NamedTuple

from stanchion.arithmetic import TINY, Condition, Value, anywhere
from stanchion.engineering.standards import EC8_5
from stanchion.working import INTEGRATED, SOLVED, Piecewise, Working
from stanchion_walls.method import fill_loads, geometry
from stanchion_walls.method.actions import Action, action, integrated_action
from stanchion_walls.method.fill_loads import VariableLoads
from stanchion_walls.method.geometry import Outline, Position, added
from stanchion_walls.method.pressure.coefficients import EarthPressure
from stanchion_walls.method.pressure.diagram import CRACK, Diagram, vertical_part
from stanchion_walls.method.pressure.plane import CLAUSE, Plane
from stanchion_walls.method.solvers import elastic, wedge_pressure
from stanchion_walls.method.solvers.wedge_pressure import TrialWedges, WedgeThrust
from stanchion_walls.request.inputs import Site

SEISMIC = f"{EC8_5} 7.3.2.3"

WEDGE_THRUST = "W_wedge*sin(alpha_wedge - {phi})*cos({lean})/cos(alpha_wedge - {phi} - ({lean}))"


class Thrust(NamedTuple):
    """The actions of the fill on a plane, with their `lines`. M_dst is about the bottom of the plane.

    The `static` actions always act, and those of `seismic` act in the direction with that number. `diagram` has no
    strip or line loads. These add the action `loads`, by the elastic `sources` or by the trial `wedges`. Under a heavy
    slope the wedges add to the thrust even without loads. `crack` is the depth of the tension crack with all of that.
    """

    lines: Working[Value]
    diagram: Diagram
    crack: Value
    too_steep: Condition
    earth: Action
    loads: Action | None
    static: list[Action]
    seismic: dict[int, list[Action]]
    sources: list[elastic.Source]
    wedges: WedgeThrust | None

    def total(self, component: str, *actions: Action | None) -> float:
        """The sum of one component of some actions of one wall. An action that lacks the component adds nothing."""
        names = [item.name for item in actions if item and component in item.components]
        return sum((float(self.lines[f"{component}_{name}"]) for name in names), 0.0)


def thrust(
    wall: Outline[Value], plane: Plane, pressure: EarthPressure, loading: VariableLoads, tag: str, lines: Working[Value]
) -> Thrust:
    """Computes the thrust on the wall's plane or on the stem's, in `lines`. `tag` ends the names of its actions."""
    site = pressure.site
    surcharge = loading.surcharge(site)
    if surcharge != "q_G":
        title = "Surcharge" if loading.suffix else "Surcharge, scaled so that γ_G applies to all of it"
        lines.compute("q", title, surcharge, "kPa", CLAUSE)
        surcharge = "q"
    diagram = Diagram(plane, pressure, surcharge, lines)
    earth = diagram.thrust(f"earth{tag}")
    crack = diagram.crack
    too_steep = diagram.too_steep

    has_loads = fill_loads.any_present(site, loading.factor)
    has_heavy_slope = geometry.has_heavy_slope(site)
    loads = solver = wedges = None
    sources = []
    if site.is_active and (has_loads or has_heavy_slope):
        solver = TrialWedges(wall, diagram, loading)
        wedges = solver.added_thrust()
        loads = _wedge_action(f"loads{tag}", plane, solver, wedges, has_heavy_slope, lines)
        too_steep = too_steep | wedges.too_steep
        if anywhere(crack > 0):
            crack = lines.step("z_c", "Depth of the crack that the loads leave open", SOLVED, wedges.crack, "m", CRACK)
    elif has_loads:
        sources = elastic.sources(wall, site, plane.loads_from, plane.bottom.value, loading, lines)
        top = geometry.ground(wall, site, wall.x_crest + plane.loads_from.value)
        H, M_dst = elastic.thrust(sources, top, plane.bottom.value)
        loads = integrated_action(f"loads{tag}", "Strip and line loads", elastic.METHOD, lines, H=H, M_dst=M_dst)

    static = [earth]
    if site.tension == "water_filled_crack" and anywhere(crack > 0):
        static.append(crack_water(f"crack{tag}", plane, site, lines))
    if loads:
        static.append(loads)

    seismic = {}
    if pressure.quakes:
        inertia = [inertia_of_loads(f"dloads{tag}", plane, site, loading, lines)] if has_loads else []
        for quake in pressure.quakes:
            by_wedges = solver.seismic_increment(quake) if solver and has_heavy_slope else None
            increment = seismic_increment(quake.number, tag, diagram, by_wedges)
            seismic[quake.number] = [increment, *inertia]
    return Thrust(lines, diagram, crack, too_steep, earth, loads, static, seismic, sources, wedges)


def crack_water(name: str, plane: Plane, site: Site, lines: Working[Value]) -> Action:
    """What the water in a full crack of the depth z_c adds to the thrust of the ground water (9.6(5))."""
    H = "gamma_w*z_c^2/2"
    M_dst = f"gamma_w*z_c^2*({plane.height} - 2*z_c/3)/2"
    if anywhere(site.water_behind > plane.top.value - lines["z_c"]):
        formula = f"max(y_wb - ({plane.top.formula} - z_c), 0)"
        lines.compute("z_w", "Depth of the ground water in the crack", formula, "m", CRACK)
        H = "gamma_w*(z_c^2 - z_w^2)/2"
        M_dst += f" - gamma_w*z_w^2*({plane.height} - z_c + z_w/3)/2"
    return action(name, "Further water in the crack", CRACK, lines, H=H, M_dst=M_dst)


def seismic_increment(k: int, tag: str, diagram: Diagram, by_wedges: tuple[Value, Value] | None) -> Action:
    """The Mononobe-Okabe increment ΔE for the direction `k`, at half the height of the plane (EN 1998-5 7.3.2.3).

    `by_wedges` is ΔE_h and ΔE_v of the trial wedges under a heavy slope. They count where their ΔE_h is larger.
    """
    plane = diagram.plane
    lines = diagram.working
    name = f"dE{k}{tag}"
    title = f"Seismic increment for g = {lines[f'g_{k}']:g}"
    H = added([force.H for force in diagram.increments[k]])
    V = vertical_part(diagram.increments[k])
    if by_wedges:
        lines.compute("H_dE_K", f"{title}, by the coefficients", H, "kN/m", SEISMIC)
        H_wedges, V_wedges = by_wedges
        integrated_action("dE_wedges", f"{title}, by wedges", wedge_pressure.METHOD, lines, H=H_wedges, V=V_wedges)
        H = "max(H_dE_K, H_dE_wedges)"
        formula = Piecewise(H_wedges > TINY, "max(H_dE_wedges - H_dE_K, 0)*V_dE_wedges/H_dE_wedges", "0")
        lines.compute("V_dE_added", "Vertical force that the wedges add", formula, "kN/m", SEISMIC)
        V += " + V_dE_added"
    x = "(B - max(H_wall/2 - t, 0)*tan(eta))" if plane.is_real else "B"
    formulas = {"H": H, "M_dst": f"H_{name}*{plane.height}/2", "V": V, "M_stb": f"V_{name}*{x}"}
    return action(name, title, SEISMIC, lines, **{component: formulas[component] for component in plane.components})


def inertia_of_loads(name: str, plane: Plane, site: Site, variable: VariableLoads, lines: Working[Value]) -> Action:
    """The inertia of the strip and line loads within one height behind the plane. It acts at the top (own rule)."""
    start = plane.loads_from
    end = Position(f"{start.formula} + {plane.height}", start.value + (plane.top.value - plane.bottom.value))
    weights = []
    for load in site.fill_loads:
        part = fill_loads.part_between(load, variable.size(load), start, end)
        if anywhere(part.exists):
            weights.append(f"W_{load.tag}")
            lines.compute(weights[-1], f"Part of {load.name} on the wedge", part.force_or_zero, "kN/m", SEISMIC)
    H = f"k_h*({added(weights)})" if weights else "0"
    return action(name, "Inertia of the loads on the wedge", SEISMIC, lines, H=H, M_dst=f"H_{name}*{plane.height}")


def _wedge_action(
    name: str, plane: Plane, solver: TrialWedges, wedges: WedgeThrust, has_heavy_slope: bool, lines: Working[Value]
) -> Action:
    """States the worst wedge at the foot, which a checker can follow, and then what all of the wedges add."""
    method = wedge_pressure.METHOD
    if lines.recording:
        soil, phi, wedge = solver.worst_at_foot()
        lines.step("phi_wedge", "Design friction angle at the foot, with the loads", SOLVED, phi, "°", method)
        lines.step("alpha_wedge", "Worst wedge at the foot: angle of its slip line", SOLVED, wedge.alpha, "°", method)
        lines.step("W_wedge", "Its effective weight, with the surcharge and loads", INTEGRATED, wedge.W, "kN/m", method)
        # On a slope at its limit the wedge is endless, and the formula is a product of infinity and 0.
        is_finite = min(wedge.alpha - phi, phi - float(lines["beta"])) > 0.06
        formula = WEDGE_THRUST.format(phi="phi_wedge", lean=soil.lean) if is_finite else SOLVED
        lines.step("P_wedge", "Its horizontal thrust", formula, wedge.P, "kN/m", method)
    values = {component: getattr(wedges, component) for component in plane.components}
    title = "Added by the trial wedges" if has_heavy_slope else "Added by strip and line loads"
    return integrated_action(name, title, method, lines, **values)
