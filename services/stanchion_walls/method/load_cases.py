"""The load cases of a wall, and the factor that each action takes in them (EN 1997-1 2.4.7.3).

Thrust, water and uplift always take γ_G. The weights over the base are either all light or all heavy.
"""

from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

from stanchion.arithmetic import anywhere
from stanchion_walls.method import fill_loads
from stanchion_walls.method.actions import HORIZONTAL, LIFT, WEIGHT, Action, Term
from stanchion_walls.method.factors import Factors
from stanchion_walls.method.given import Quake
from stanchion_walls.method.pressure.thrust import Thrust
from stanchion_walls.method.wall import Wall
from stanchion_walls.request.inputs import Crest, Design, Site

ABSENT = "no variable load"
BEHIND = "variable load behind"
ON_BODY = "variable load behind and on the wall"

OWN = ""
ACTIVE = "_a"
DRY_CRACK = "_d"
DIAGRAMS = {OWN: "", ACTIVE: "active pressure", DRY_CRACK: "dry crack with the least pressure"}
"""The diagrams of earth pressure that a load case can have. Each key also ends the names of that diagram's actions."""

MOST_INDEPENDENT = 3
"""Up to this many variable loads are independent. With more, the strips act together, and so do the line loads."""

_SURCHARGE = "the surcharge"
_CREST_STATES = {
    (False, False): "",
    (True, False): "variable crest V",
    (False, True): "variable crest H and M",
    (True, True): "variable crest V, H and M",
}


class LoadCase(NamedTuple):
    """One load case. `fill` says where the variable loads on the fill act. `crest_H` covers H and M on the crest."""

    name: str
    is_heavy: bool
    fill: str
    crest_V: bool
    crest_H: bool
    quake: Quake | None
    diagram: str

    @property
    def concrete_factor(self) -> str:
        """The symbol of the factor on the weight of the concrete."""
        return "gamma_G_wall" if self.is_heavy else "gamma_G_fav"

    @property
    def soil_factor(self) -> str:
        """The symbol of the factor on the other permanent weights over the base."""
        return "gamma_G" if self.is_heavy else "gamma_G_fav"

    def actions_of(self, thrust: Thrust) -> list[Action]:
        """The actions of a thrust that act in this load case."""
        return thrust.static + thrust.seismic[self.quake.number] if self.quake else thrust.static


def diagrams_of(wall: Wall) -> list[str]:
    """The request's own diagram, and any other that can be worse.

    A crack that rain can fill can also be dry, and the fill then has the least pressure.
    """
    site = wall.site
    if not site.is_active:
        return [OWN, ACTIVE] if _active_can_govern(wall, 1.0) else [OWN]
    return [OWN, DRY_CRACK] if site.tension == "water_filled_crack" and site.K_min and site.has_cohesion else [OWN]


def site_for(diagram: str, site: Site) -> Site:
    """The site with the options of earth pressure that give this diagram."""
    if diagram == ACTIVE:
        return site._replace(method="rankine")
    return site._replace(tension="crack") if diagram == DRY_CRACK else site


def load_cases(wall: Wall, factors: Factors, quakes: tuple[Quake, ...], diagrams: list[str]) -> list[LoadCase]:
    """The load cases of one combination. Cases that would be the same are listed once."""
    weights = {False: ""} if factors.G == factors.G_wall == factors.G_fav else {False: "light", True: "heavy"}
    fills = [ABSENT, BEHIND] if wall.has_variable_loads else [ABSENT]
    if "qQ" in wall.body.masses and anywhere(wall.working["V_qQ"] > 0):
        fills.append(ON_BODY)
    V, H, M = wall.site.crest.variable if wall.site.crest else (0, 0, 0)
    crests = [(has_V, has_H) for has_V, has_H in _CREST_STATES if (V or not has_V) and (H or M or not has_H)]
    cases = []
    for diagram, is_heavy, fill, crest, quake in product(diagrams, weights, fills, crests, quakes or [None]):
        if diagram == ACTIVE and not _active_can_govern(wall, fill != ABSENT):
            continue
        words = [weights[is_heavy], fill if wall.has_variable_loads else "", _CREST_STATES[crest]]
        if quake:
            words.append(f"g = {quake.g:g}")
        name = ", ".join(filter(None, words)) or "permanent loads"
        if diagram != OWN:
            name += f", {DIAGRAMS[diagram]}"
        cases.append(LoadCase(name, is_heavy, fill, *crest, quake, diagram))
    return cases


def terms(wall: Wall, thrust: Thrust, case: LoadCase) -> list[Term]:
    """All actions of a load case, each with its factor."""
    found = list(_mass_terms("concrete", case.concrete_factor, case.quake))
    found += _mass_terms("soil", case.soil_factor, case.quake)
    if "qG" in wall.body.masses:
        found += _mass_terms("qG", case.soil_factor, case.quake)
    if case.fill == ON_BODY:
        found += _mass_terms("qQ", "gamma_Q", case.quake)
    found += [("gamma_G", action) for action in case.actions_of(thrust)]
    if wall.water:
        found.append(("gamma_G", wall.water))
    if wall.site.crest:
        found += crest_terms(wall.site.crest, case)
    return found


def crest_terms(crest: Crest, case: LoadCase) -> list[Term]:
    """The forces on the crest in a load case, each with its factor (own rule).

    A permanent force that tips the wall outwards is always unfavourable. One that holds the wall back counts as a
    weight. One that lifts the wall is unfavourable where the weights are favourable.
    """
    found: list[Term] = []
    V, H, M = crest.permanent
    if V > 0:
        found += _mass_terms("crestG", case.concrete_factor, case.quake)
    elif V < 0:
        found.append(("gamma_G_fav" if case.is_heavy else "gamma_G_wall", Action("crestG", LIFT)))
    if H:
        found.append(("gamma_G_wall" if H > 0 else case.concrete_factor, Action("pushG", HORIZONTAL)))
    if M:
        found.append(("gamma_G_wall" if M > 0 else case.concrete_factor, Action("turnG", ("M_dst",))))
    V, H, M = crest.variable
    if case.crest_V and V > 0:
        found += _mass_terms("crestQ", "gamma_Q_wall", case.quake)
    elif case.crest_V:
        found.append(("gamma_Q_wall", Action("crestQ", LIFT)))
    if case.crest_H and H:
        found.append(("gamma_Q_wall", Action("pushQ", HORIZONTAL)))
    if case.crest_H and M:
        found.append(("gamma_Q_wall", Action("turnQ", ("M_dst",))))
    return found


def load_subsets(design: Design) -> dict[str, Design]:
    """The design with each subset of its variable loads on the fill, by name, apart from all of them and none.

    Variable loads come and go independently, and one of them can hide the harm that another does (own rule).
    """
    site = design.site
    group_of = {load.tag: load.name for load in site.fill_loads if load.variable}
    surcharge = [_SURCHARGE] if group_of and anywhere(site.q_Q > 0) else []
    if len(surcharge) + len(group_of) > MOST_INDEPENDENT:
        loads = [load for load in site.fill_loads if load.variable]
        group_of = {load.tag: "the line loads" if load.is_line else "the strip loads" for load in loads}
    groups = [*surcharge, *dict.fromkeys(group_of.values())]
    subsets = {}
    for count in range(1, len(groups)):
        for kept in combinations(groups, count):
            loads = [load if group_of.get(load.tag) in kept else load._replace(variable=0) for load in site.fill_loads]
            subset = site._replace(q_Q=site.q_Q if _SURCHARGE in kept else 0.0, fill_loads=tuple(loads))
            subsets[f"only {' and '.join(kept)}"] = design._replace(site=subset)
    return subsets


def _active_can_govern(wall: Wall, variable_factor: float) -> bool:
    """Trial wedges can exceed the pressure at rest, and so can the water in a crack."""
    site = wall.site
    has_wet_crack = site.tension == "water_filled_crack" and anywhere(site.layers[0].soil.c > 0)
    return has_wet_crack or fill_loads.any_present(site, variable_factor) or wall.has_heavy_slope


@lru_cache(1024)
def _mass_terms(name: str, factor: str, quake: Quake | None) -> tuple[Term, ...]:
    """In an earthquake a weight W acts as gW, with k_h W outwards at its centre (EN 1998-5 7.3.2.2)."""
    if quake is None:
        return ((factor, Action(name, WEIGHT)),)
    return (f"g_{quake.number}*{factor}", Action(name, WEIGHT)), (f"k_h*{factor}", Action(name, HORIZONTAL))
