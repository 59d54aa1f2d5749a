"""The load cases of a wall, and the factored actions that make up each."""

from itertools import product
from typing import NamedTuple

from stanchion.arithmetic import Value, anywhere, larger
from stanchion.engineering.standards import EC8_5
from stanchion.working import GIVEN, Working
from stanchion_walls.method import actions, geometry, weights
from stanchion_walls.method import given as lines_input
from stanchion_walls.method.actions import STATICS, Action, Mass, Term, mass, water_column
from stanchion_walls.method.factors import Factors
from stanchion_walls.method.geometry import Plane
from stanchion_walls.method.lines_weights import Weigher, added
from stanchion_walls.method.pressure import fill_loads
from stanchion_walls.method.pressure.diagram import EarthPressure, Thrust, quakes
from stanchion_walls.method.solvers import wedge_pressure
from stanchion_walls.method.symbols import Symbols
from stanchion_walls.method.weights import Part, Weight
from stanchion_walls.request.inputs import Crest, CrestForces, Design, Seismic, Site

ABSENT, BEHIND, ON_BODY = "no variable load", "variable load behind", "variable load behind and on the wall"

OWN = ""
ACTIVE = "_a"
DRY_CRACK = "_d"
"""The diagrams of earth pressure that a load case can have. Each is also the ending of its actions' names."""

DIAGRAMS = {OWN: "", ACTIVE: "active pressure", DRY_CRACK: "dry crack with the least pressure"}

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
    diagram: str


def site_for(diagram: str, site: Site) -> Site:
    """The site with the options of earth pressure that give this diagram."""
    if diagram == ACTIVE:
        return site._replace(method="rankine")
    return site._replace(tension="crack") if diagram == DRY_CRACK else site


def _active_can_govern(site: Site, variable_factor: float) -> bool:
    """On a wall at rest: trial wedges can exceed its pressure, and so can the water in a crack."""
    has_wet_crack = site.tension == "water_filled_crack" and anywhere(site.layers[0].soil.c > 0)
    return has_wet_crack or fill_loads.any_present(site, variable_factor) or geometry.has_heavy_slope(site)


def diagrams_of(site: Site) -> list[str]:
    """The request's own diagram, and any other that can be worse.

    A crack that rain can fill can also be dry, and then has the least pressure.
    """
    if not site.is_active:
        return [OWN, ACTIVE] if _active_can_govern(site, 1.0) else [OWN]
    if site.tension == "water_filled_crack" and site.K_min and any(anywhere(layer.soil.c > 0) for layer in site.layers):
        return [OWN, DRY_CRACK]
    return [OWN]


class _CrestActions(NamedTuple):
    """`down` is a V that rests on the wall. The others are signed, each with whether it tips the wall outwards."""

    down: Mass | None
    up: Action | None
    pushes: list[tuple[Action, bool]]


class Wall:
    """A wall on its site, with the actions that no factor on strength changes. They go into `working` as it is made.

    It has `symbols` and a `weigher` only if that is recording. The part of a stem above a joint is a wall too, and its
    `joint_friction` is that of the joint which it stands on. `pushes` keeps what the combinations can share.
    """

    def __init__(self, design: Design, B: Value, working: Working, joint_friction: float | None = None) -> None:
        self.joint_friction = joint_friction
        self.pushes: dict[object, Push] = {}
        self.diagrams = diagrams_of(design.site)
        self.outline = outline = geometry.outline(design.shape, B)
        self.site = site = design.site
        self.has_heavy_slope = geometry.has_heavy_slope(site)
        self.real_back = anywhere(geometry.has_real_back(outline, site))
        self.plane = geometry.plane(outline, site, self.real_back)
        self.body = body = weights.body(outline, site, self.real_back)
        self._working, self._is_shaken = working, design.seismic is not None
        if working.recording:
            self.symbols = Symbols(outline, site, design.shape.key)
            self.weigher = Weigher(outline, site, self.symbols, self._is_shaken)
            lines_input.of_outline(design, outline, working)
            working.section("Weights, with lever arms from the toe")
        self.concrete = self._mass("concrete", "Concrete", body.base + body.stem)
        self.others = [self._mass("soil", "Soil and water", body.over_toe + body.over_faces + body.over_heel)]
        permanent, variable = (any(anywhere(part.W > 0) for part in parts) for parts in body.loads)
        if permanent:
            self.others.append(self._mass("qG", "Permanent loads", body.loads[0]))
        self.variable = self._mass("qQ", "Variable loads", body.loads[1]) if variable else None
        self.has_variable = anywhere(site.q_Q > 0) or any(load.variable for load in site.fill_loads)
        self.has_variable_on_body = self.variable is not None and anywhere(self.variable.weight.V > 0)
        working.section("Water")
        self.water = actions.water(outline, site, working) if site.water_behind > 0 else None
        working.section("Forces on the crest")
        self.crest = self._crest(site.crest) if site.crest else []

    def _mass(self, name: str, title: str, parts: list[Part]) -> Mass:
        found = mass(name, weights.total(parts))
        if self._working.recording:
            step, numbers, weight = self._working.step, self.weigher.numbers(parts, self._working), found.weight
            step(f"V_{name}", f"{title}: in all", added("W_#", numbers), weight.V, "kN/m", STATICS)
            step(f"M_stb_{name}", "Moment about the toe", added("W_#*x_#", numbers), weight.M_stb, "kNm/m", STATICS)
            if self._is_shaken:
                self._record_inertia(found, title, added("W_#*y_#", numbers))
        return found

    def _record_inertia(self, found: Mass, title: str, moment: str) -> None:
        H = f"V_{found.weight.name}"
        found.inertia.recorded(f"{title}, inertia for k_h = 1", self._working, f"{EC8_5} 7.3.2.2", H=H, M_dst=moment)

    def _crest(self, crest: Crest) -> list[_CrestActions]:
        x = self.outline.x_front + crest.offset
        if self._working.recording and (crest.permanent.V or crest.variable.V):
            formula = f"b_toe{' + b_front' * (self.outline.x_front > self.outline.toe)} + {crest.offset:.12g}"
            self._working.step("x_crest", "Lever arm of V", formula, x, "m", STATICS)
        return [self._crest_actions(crest.permanent, "G", x), self._crest_actions(crest.variable, "Q", x)]

    def _crest_actions(self, forces: CrestForces, kind: str, x: Value) -> _CrestActions:
        (V, H, M), height, working = forces, self.outline.H, self._working
        title, name, down, up, pushes = "Permanent" if kind == "G" else "Variable", f"crest{kind}", None, None, []
        if V > 0:
            down = mass(name, Weight(V, V * x, V * height))
            down.weight.recorded(f"{title} V", working, V=GIVEN, M_stb=f"V_{name}*x_crest")
            if self._is_shaken:
                self._record_inertia(down, f"{title} V", f"V_{name}*H_wall")
        elif V < 0:
            up = Action(name, V=V, M_dst=-V * x).recorded(f"{title} V", working, V=GIVEN, M_dst=f"-V_{name}*x_crest")
        if H:
            push = Action(f"push{kind}", H=H, M_dst=H * height)
            pushes.append((push.recorded(f"{title} H", working, H=GIVEN, M_dst=f"H_push{kind}*H_wall"), H > 0))
        if M:
            pushes.append((Action(f"turn{kind}", M_dst=M).recorded(f"{title} M", working, M_dst=GIVEN), M > 0))
        return _CrestActions(down, up, pushes)

    def cases(self, factors: Factors, seismic: Seismic | None) -> list[Case]:
        """Cases that would be the same are listed once."""
        weighings = {False: "light", True: "heavy"} if {factors.G, factors.G_wall} != {factors.G_fav} else {False: ""}
        fills = (ABSENT, BEHIND, ON_BODY)[: 1 + self.has_variable + self.has_variable_on_body]
        V, H, M = self.site.crest.variable if self.site.crest else (0, 0, 0)
        crests = [state for state in _CREST_STATES if (V or not state[0]) and (H or M or not state[1])]
        cases = []
        gravities = quakes(seismic) if seismic else [None]
        for diagram, heavy, fill, crest, g in product(self.diagrams, weighings, fills, crests, gravities):
            if diagram == ACTIVE and not _active_can_govern(self.site, fill != ABSENT):
                continue
            words = weighings[heavy], fill if self.has_variable else "", _CREST_STATES[crest], f"g = {g:g}" if g else ""
            name = ", ".join(filter(None, words)) or "permanent loads"
            cases.append(Case(f"{name}, {DIAGRAMS[diagram]}" if diagram else name, heavy, fill, *crest, g, diagram))
        return cases


class Push(NamedTuple):
    """What the ground does to a plane, before γ_G: `static` always, and one of `seismic` by g.

    M_dst is about the plane's bottom. `variable` multiplies the variable loads on the fill. `suffix` ends the
    actions' names: _G without the variable loads, and _k without factors. The name of the `diagram` follows it.

    `earth` is the thrust without strip and line loads. These add the action `loads`, which comes from the elastic
    `sources` or from the trial `wedges`. Under a heavy slope the wedges add to the thrust even without loads.
    `crack` is the depth of the tension crack with all of that.
    """

    variable: float
    suffix: str
    diagram: str
    earth: Thrust
    crack: Value
    static: list[Action]
    seismic: dict[float, list[Action]]
    loads: Action | None
    sources: list[fill_loads.Source]
    wedges: wedge_pressure.Added | None

    @property
    def ending(self) -> str:
        """Tells this push from the others of its combination on the same plane."""
        return self.suffix + self.diagram

    @property
    def too_steep(self) -> Value:
        """Where the slope is steeper than the design φ."""
        return self.earth.too_steep | self.wedges.too_steep if self.wedges else self.earth.too_steep

    def actions(self, g: float | None) -> list[Action]:
        return self.static if g is None else self.static + self.seismic[g]


def push(
    wall: Wall, plane: Plane, pressure: EarthPressure, variable: float, suffix: str, diagram: str, k_h: float | None
) -> Push:
    """The earth, the water in a crack and the loads on the fill, on the wall's plane or on that of its stem."""
    site = pressure.site
    bottom = plane.bottom
    height = plane.top - bottom
    tag = ("" if plane is wall.plane else "_stem") + suffix + diagram
    earth = pressure.thrust(plane, site.q_G + variable * site.q_Q)
    crack = earth.crack
    loads = wedges = None
    sources = []
    shaken = []
    has_loads = fill_loads.any_present(site, variable)
    if site.is_active and (has_loads or wall.has_heavy_slope):
        wedges = wedge_pressure.added(wall.outline, plane, pressure, earth, variable)
        loads = _leaning("loads" + tag, wedges)
        crack = wedges.crack
    elif has_loads:
        sources = fill_loads.sources(wall.outline, site, plane.x_loads, bottom, variable)
        H, moment = fill_loads.thrust(sources, geometry.ground(wall.outline, site, plane.x_loads), bottom)
        loads = Action("loads" + tag, H=H, M_dst=moment - H * bottom)
    if k_h is not None and has_loads:
        H = k_h * fill_loads.shaken(site, plane.x_loads - wall.outline.x_crest, height, variable)
        shaken.append(Action("dloads" + tag, H=H, M_dst=H * height))
    if k_h is not None and wall.has_heavy_slope:
        earth.increments = wedge_pressure.increments(wall.outline, plane, pressure, earth, variable)
    static = [_leaning("earth" + tag, earth)]
    if site.tension == "water_filled_crack" and anywhere(crack > 0):
        H, moment = crack_water(site, plane, crack, bottom)
        static.append(Action("crack" + tag, H=H, M_dst=moment))
    if loads:
        static.append(loads)
    shaking = {}
    for index, (g, (H, V)) in enumerate(earth.increments.items()):
        V, M_stb = (V, V * plane.x_at(bottom + height / 2)) if anywhere(V != 0) else (None, None)
        shaking[g] = [Action(f"dE{index}{tag}", V, H, M_stb, H * height / 2), *shaken]
    return Push(variable, suffix, diagram, earth, crack, static, shaking, loads, sources, wedges)


def crack_water(site: Site, plane: Plane, crack: Value, level: Value) -> tuple[Value, Value]:
    """What a full crack adds to the ground water's thrust above a level, and the moment of that about the level."""
    top = plane.top - level
    bottom = larger(top - crack, 0.0)
    full = water_column(top, top, bottom)
    there = water_column(site.water_behind - level, top, bottom)
    return full[0] - there[0], full[1] - there[1]


def _leaning(name: str, thrust: Thrust | wedge_pressure.Added) -> Action:
    """A thrust as an action, which has a vertical part only if the thrust is inclined."""
    if anywhere(thrust.E_v != 0):
        return Action(name, thrust.E_v, thrust.E_h, thrust.M_v, thrust.M_h)
    return Action(name, H=thrust.E_h, M_dst=thrust.M_h)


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
