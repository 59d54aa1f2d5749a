"""The load cases of a wall, and the factored actions that make up each."""

from itertools import product
from typing import NamedTuple

from stanchion.working import SOLVED, Working
from stanchion_walls import actions, fill_loads, geometry, weights
from stanchion_walls.actions import Action, Mass, Term, mass, water_column
from stanchion_walls.arithmetic import Value, anywhere
from stanchion_walls.factors import EC7, EC8, Factors
from stanchion_walls.geometry import Outline, Plane
from stanchion_walls.inputs import Crest, CrestForces, Seismic, Site
from stanchion_walls.pressure import CLAUSE, EarthPressure, Thrust, quakes

ABSENT, BEHIND, ON_BODY = "no variable load", "variable load behind", "variable load behind and on the wall"

_CREST_STATES = {
    (False, False): "",
    (True, False): "variable crest V",
    (False, True): "variable crest H and M",
    (True, True): "variable crest V, H and M",
}


class Case(NamedTuple):
    """`fill` says where the variable loads on the fill act; `g` is the factor on gravity in an earthquake."""

    name: str
    heavy: bool
    fill: str
    crest_V: bool
    crest_H: bool
    g: float | None


class Wall:
    """A wall on its site, with the actions that no factor on strength changes. They go into `working` as it is made."""

    def __init__(self, outline: Outline, site: Site, seismic: Seismic | None, working: Working) -> None:
        self.outline, self.site = outline, site
        self.real_back = anywhere(geometry.has_real_back(outline, site))
        self.plane = geometry.plane(outline, site, self.real_back)
        self.body = body = weights.body(outline, site, self.real_back)
        self.has_variable = anywhere(site.q_Q > 0) or any(load.variable for load in site.fill_loads)
        self.has_variable_on_body = anywhere(body.variable.W > 0)
        is_shaken = seismic is not None
        formula = "gamma_wall*(B*t + (b_top + b_bottom)/2*(H_wall - t))"
        self.concrete = mass("concrete", "Concrete", body.concrete, is_shaken, working, V=formula)
        self.others = [mass("soil", "Soil and water over the base", body.soil, is_shaken, working)]
        if anywhere(body.permanent.W > 0):
            self.others.append(mass("qG", "Permanent loads over the base", body.permanent, is_shaken, working))
        self.variable = None
        if self.has_variable_on_body:
            self.variable = mass("qQ", "Variable loads over the base", body.variable, is_shaken, working)
        self.water = actions.water(outline, site, working) if site.water_behind > 0 else None
        self.crest = (
            [_crest_actions(outline, site.crest, kind, is_shaken, working) for kind in "GQ"] if site.crest else []
        )

    def cases(self, factors: Factors, seismic: Seismic | None) -> list[Case]:
        """Cases that would be the same are listed once."""
        weighings = {False: "light", True: "heavy"} if {factors.G, factors.G_wall} != {factors.G_fav} else {False: ""}
        fills = (ABSENT, BEHIND, ON_BODY)[: 1 + self.has_variable + self.has_variable_on_body]
        V, H, M = self.site.crest.variable if self.site.crest else (0, 0, 0)
        crests = [state for state in _CREST_STATES if (V or not state[0]) and (H or M or not state[1])]
        cases = []
        for heavy, fill, crest, g in product(weighings, fills, crests, quakes(seismic) if seismic else [None]):
            words = weighings[heavy], fill if self.has_variable else "", _CREST_STATES[crest], f"g = {g:g}" if g else ""
            cases.append(Case(", ".join(filter(None, words)) or "permanent loads", heavy, fill, *crest, g))
        return cases


class _CrestActions(NamedTuple):
    """`down` is a V that rests on the wall. The others are signed, each with whether it tips the wall outwards."""

    down: Mass | None
    up: Action | None
    pushes: list[tuple[Action, bool]]


def _crest_actions(wall: Outline, crest: Crest, kind: str, is_shaken: bool, working: Working) -> _CrestActions:
    forces: CrestForces = crest.permanent if kind == "G" else crest.variable
    title, x = f"{'Permanent' if kind == 'G' else 'Variable'} crest load", wall.x_front + crest.offset
    down, up, pushes = None, None, []
    if forces.V > 0:
        down = mass(f"crest{kind}", title, weights.at(forces.V, x, wall.H), is_shaken, working, V=f"{forces.V:.12g}")
    elif forces.V < 0:
        up = Action(f"crest{kind}", V=forces.V, M_dst=-forces.V * x).recorded(title, working, V=f"{forces.V:.12g}")
    if forces.H:
        formulas = {"H": f"{forces.H:.12g}", "M_dst": f"H_push{kind}*H_wall"}
        push = Action(f"push{kind}", H=forces.H, M_dst=forces.H * wall.H).recorded(
            title, working, actions.STATICS, **formulas
        )
        pushes.append((push, forces.H > 0))
    if forces.M:
        pushes.append(
            (Action(f"turn{kind}", M_dst=forces.M).recorded(title, working, M_dst=f"{forces.M:.12g}"), forces.M > 0)
        )
    return _CrestActions(down, up, pushes)


class Push(NamedTuple):
    """What the ground does to a plane, before γ_G: `static` always, and one of `seismic` by g."""

    earth: Thrust
    static: list[Action]
    seismic: dict[float, list[Action]]
    sources: list[fill_loads.Source]
    E_loads: Value

    def actions(self, g: float | None) -> list[Action]:
        return self.static if g is None else self.static + self.seismic[g]


def push(
    wall: Wall, pressure: EarthPressure, variable: float, seismic: Seismic | None, working: Working, q_formula: str = ""
) -> Push:
    """`variable` multiplies the variable loads on the fill: γ_Q/γ_G, or 0 without them."""
    site, plane = wall.site, pressure.plane
    q = working.step("q", "Surcharge", q_formula, site.q_G + variable * site.q_Q, "kPa", CLAUSE)
    earth = pressure.thrust(q, working)
    leans = anywhere(earth.E_v != 0)
    thrust = Action("earth", earth.E_v if leans else None, earth.E_h, earth.M_v if leans else None, earth.M_h)
    if working.recording:
        formulas = {
            "H": " + ".join(E for E, _ in earth.terms),
            "V": " + ".join(f"{E}*tan({lean})" for E, lean in earth.terms),
        }
        thrust.recorded("Earth pressure", working, CLAUSE, **formulas)
        working.step("z_c", "Depth of the tension crack", SOLVED, earth.crack, "m", EC7 + "9.6(5)", earth.crack > 0)
    static = [thrust]
    if site.tension == "water_filled_crack" and anywhere(earth.crack > 0):
        full, there = (
            water_column(level, plane.top, plane.top - earth.crack) for level in (plane.top, site.water_behind)
        )
        crack = Action("crack", H=full[0] - there[0], M_dst=full[1] - there[1])
        static.append(crack.recorded("Further water in the crack", working, EC7 + "9.6(5)"))
    # Loads between the crest and the foot of a battered back press on the stem too.
    x = wall.outline.x_crest if plane.bottom else plane.x_top
    sources, E_loads = [], 0.0
    if site.fill_loads:
        sources = fill_loads.sources(wall.outline, site, x, plane.bottom, variable)
        E_loads, moment = fill_loads.thrust(sources, geometry.ground(wall.outline, site, x), plane.bottom)
        static.append(
            Action("loads", H=E_loads, M_dst=moment).recorded("Strip and line loads", working, "Elastic half-space")
        )
    shaking = {} if seismic is None else _shaking(wall, plane, earth, x, variable, seismic, working)
    return Push(earth, static, shaking, sources, E_loads)


def _shaking(
    wall: Wall, plane: Plane, earth: Thrust, x: Value, variable: float, seismic: Seismic, working: Working
) -> dict[float, list[Action]]:
    middle, shared, clause = (plane.top + plane.bottom) / 2, [], EC8 + "7.3.2.3"
    if wall.site.fill_loads:
        H = seismic.k_h * fill_loads.shaken(wall.site, x - wall.outline.x_crest, plane.top - plane.bottom, variable)
        shared.append(
            Action("dloads", H=H, M_dst=H * plane.top).recorded("Inertia of the loads on the wedge", working, clause)
        )
    shaking = {}
    for index, (g, (H, V)) in enumerate(earth.increments.items()):
        increment = Action(f"dE{index}", V, H, V * plane.x_at(middle), H * middle)
        title = f"Seismic increment for g = {g:g}"
        shaking[g] = [increment.recorded(title, working, clause, M_dst=f"H_dE{index}*h/2"), *shared]
    return shaking


def weighing(case: Case, factors: Factors) -> tuple[float, float, float]:
    """The factors on the concrete, on the other weights, and on the variable loads over the base."""
    concrete, others = (factors.G_wall, factors.G) if case.heavy else (factors.G_fav, factors.G_fav)
    return concrete, others, factors.Q if case.fill == ON_BODY else 0.0


def terms(wall: Wall, pushed: Push, case: Case, factors: Factors, k_h: float, *, named: bool = True) -> list[Term]:
    """All the actions of a case. Without `named`, the factors are 1 and the formulas leave them out."""
    found = _masses([wall.concrete], "G_wall" if case.heavy else "G_fav", case, factors, k_h)
    found += _masses(wall.others, "G" if case.heavy else "G_fav", case, factors, k_h)
    if wall.variable and case.fill == ON_BODY:
        found += _masses([wall.variable], "Q", case, factors, k_h)
    pressing = [*pushed.actions(case.g), wall.water] if wall.water else pushed.actions(case.g)
    found += [("gamma_G*", factors.G, action) for action in pressing]
    found += crest_terms(wall, case, factors, k_h)
    return found if named else [("", factor, action) for _, factor, action in found]


def crest_terms(wall: Wall, case: Case, factors: Factors, k_h: float) -> list[Term]:
    """A permanent load that tips the wall outwards is always unfavourable. One that holds it counts as a weight, and
    one that lifts it as the opposite."""
    if not wall.crest:
        return []
    (permanent, variable), found = wall.crest, []
    as_weight, as_lift = ("G_wall", "G_fav") if case.heavy else ("G_fav", "G_wall")
    signed = [(action, "G_wall" if outwards else as_weight) for action, outwards in permanent.pushes]
    signed += [(permanent.up, as_lift)] if permanent.up else []
    signed += [(action, "Q_wall") for action, _ in variable.pushes if case.crest_H]
    signed += [(variable.up, "Q_wall")] if variable.up and case.crest_V else []
    if permanent.down:
        found += _masses([permanent.down], as_weight, case, factors, k_h)
    if variable.down and case.crest_V:
        found += _masses([variable.down], "Q_wall", case, factors, k_h)
    return found + [(f"gamma_{cell}*", getattr(factors, cell), action) for action, cell in signed]


def _masses(masses: list[Mass], cell: str, case: Case, factors: Factors, k_h: float) -> list[Term]:
    formula, factor = f"gamma_{cell}*", getattr(factors, cell)
    if case.g is None:
        return [(formula, factor, weight) for weight, _ in masses]
    resting = [(f"{case.g:.12g}*{formula}", case.g * factor, weight) for weight, _ in masses]
    return resting + [(f"k_h*{formula}", k_h * factor, inertia) for _, inertia in masses]
