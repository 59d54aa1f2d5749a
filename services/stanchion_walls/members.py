"""Design forces in the stem, the toe, the heel and the key: each the largest signed value over the load cases."""

from stanchion.working import INTEGRATED, UNRECORDED, Working
from stanchion_walls import geometry, loading, weights
from stanchion_walls.actions import STATICS, Resultant, water_column
from stanchion_walls.combination import Combination, Loaded
from stanchion_walls.inputs import GAMMA_W, Key
from stanchion_walls.loading import Push, Wall
from stanchion_walls.pressure import EarthPressure
from stanchion_walls.weights import Weight

Forces = tuple[float, float]
"""A moment and a shear force."""


def member_forces(combination: Combination, key: Key | None, working: Working) -> dict[str, float | None]:
    """Those of the toe and heel are None if in any case the resultant leaves the base."""
    wall, seismic, outline = combination.wall, combination.seismic, combination.wall.outline
    plane = geometry.plane(outline, wall.site, wall.real_back, of_stem=True)
    pressure = EarthPressure(plane, wall.site, combination.factors, seismic, UNRECORDED)
    pushes: dict[float, Push] = {}
    found: dict[str, list[Forces | None]] = {"stem": []}
    found |= {name: [] for name, size in (("toe", outline.toe), ("heel", outline.heel), ("key", key)) if size}
    heel_loads = weights.loads_between(outline, wall.site, outline.x_back, outline.B)
    for loaded in combination.cases:
        variable = combination.variable_factor(loaded.case)
        if variable not in pushes:
            pushes[variable] = loading.push(wall, pressure, variable, seismic, UNRECORDED)
        found["stem"].append(_stem(combination, loaded, pushes[variable]))
        if outline.toe:
            found["toe"].append(_toe(combination, loaded))
        if outline.heel:
            found["heel"].append(_heel(combination, loaded, pushes[variable], heel_loads))
        if key:
            # A key is stiffer than the soil's friction, so it is given the whole force, low on its face.
            found["key"].append((abs(loaded.design.H) * key.depth * 2 / 3, abs(loaded.design.H)))
    values: dict[str, float | None] = {}
    for name, cases in found.items():
        known = [forces for forces in cases if forces]
        M, V = map(max, zip(*known, strict=True)) if len(known) == len(cases) else (None, None)
        values[f"{name}_M_kNm_m"] = working.step(
            f"M_{name}", f"Largest moment in the {name}", INTEGRATED, M, "kNm/m", STATICS, M is not None
        )
        values[f"{name}_V_kN_m"] = working.step(
            f"V_{name}", f"Largest shear in the {name}", INTEGRATED, V, "kN/m", STATICS, V is not None
        )
        if name == "stem" and (least := min(moment for moment, _ in known)) < 0 and combination.wall.crest:
            title = "Largest moment in the stem with tension on its front"
            values["stem_M_reversed_kNm_m"] = working.step("M_reversed", title, INTEGRATED, -least, "kNm/m", STATICS)
    return values


def _stem(combination: Combination, loaded: Loaded, pushed: Push) -> Forces:
    """At its foot, with tension on the back positive. What lies in front does not relieve it."""
    wall, factors, case, t = combination.wall, combination.factors, loaded.case, combination.wall.outline.t
    k_h = combination.seismic.k_h if combination.seismic else 0.0
    V, about_base = water_column(wall.site.water_behind, wall.outline.H, t)
    for action in pushed.actions(case.g):
        V, about_base = V + action.H, about_base + action.M_dst
    inertia = k_h * loading.weighing(case, factors)[0]
    V, about_base = factors.G * V + inertia * wall.body.stem.W, factors.G * about_base + inertia * wall.body.stem.Wy
    middle = (wall.outline.toe + wall.outline.x_back) / 2
    for _, factor, action in loading.crest_terms(wall, case, factors, k_h):
        V += factor * (action.H or 0)
        about_base += factor * ((action.M_dst or 0) - (action.M_stb or 0) + (action.V or 0) * middle)
    return about_base - V * t, V


def _toe(combination: Combination, loaded: Loaded) -> Forces | None:
    """At the stem's face, with tension below positive."""
    wall, face = combination.wall, combination.wall.outline.toe
    net = _net_load(combination, loaded, 0.0, face, wall.body.over_toe, weights.NOTHING)
    return net and (net[1] - net[0] * face, -net[0])


def _heel(combination: Combination, loaded: Loaded, on_stem: Push, loads: tuple[Weight, Weight]) -> Forces | None:
    """At the stem's face, with tension on top positive. It carries the vertical thrust that the stem does not."""
    wall, (face, end), g = (
        combination.wall,
        (combination.wall.outline.x_back, combination.wall.outline.B),
        loaded.case.g,
    )
    net = _net_load(combination, loaded, face, end, weights.total(wall.body.over_heel, loads[0]), loads[1])
    whole, stems = (
        sum(action.V or 0 for action in pushed.actions(g)) for pushed in (combination.push(loaded.case), on_stem)
    )
    dragged = combination.factors.G * (whole - stems)
    return net and (net[1] - net[0] * face + dragged * (end - face) / 2, net[0] + dragged)


def _net_load(
    combination: Combination, loaded: Loaded, left: float, right: float, over: Weight, variable: Weight
) -> tuple[float, float] | None:
    """The downward force on a piece of the base, less the contact pressure and uplift, and its moment about x = 0."""
    wall, outline = combination.wall, combination.wall.outline
    if (contact := _contact(loaded.design, outline.B, left, right)) is None:
        return None
    slab, g = weights.block(outline.gamma, left, right, 0.0, outline.t), loaded.case.g or 1.0
    of_slab, of_soil, of_variable = loading.weighing(loaded.case, combination.factors)
    lift, G = _uplift(wall, left, right), combination.factors.G
    force, moment = (
        g * (of_slab * slab[k] + of_soil * over[k] + of_variable * variable[k]) - contact[k] - G * lift[k]
        for k in (0, 1)
    )
    return force, moment


def _uplift(wall: Wall, left: float, right: float) -> tuple[float, float]:
    at_toe, at_heel = GAMMA_W * max(wall.site.water_front, 0.0), GAMMA_W * max(wall.site.water_behind, 0.0)
    return _linear(at_toe, (at_heel - at_toe) / wall.outline.B, left, right)


def _contact(load: Resultant, B: float, left: float, right: float) -> tuple[float, float] | None:
    """A trapezoid, or a triangle once the resultant leaves the middle third."""
    if load.V <= 0 or load.B_eff <= 0:
        return None
    if abs(load.e) <= B / 6:
        return _linear(load.V / B * (1 + 6 * load.e / B), -12 * load.V * load.e / B**3, left, right)
    length = 1.5 * load.B_eff
    slope = 2 * load.V / length**2
    if load.e > 0:
        return _linear(slope * length, -slope, min(left, length), min(right, length))
    return _linear(-slope * (B - length), slope, max(left, B - length), max(right, B - length))


def _linear(at_zero: float, slope: float, left: float, right: float) -> tuple[float, float]:
    """The force of a linear pressure between two x, and its moment about x = 0."""
    width, middle = right - left, (left + right) / 2
    force = (at_zero + slope * middle) * width
    return force, force * middle + slope * width**3 / 12
