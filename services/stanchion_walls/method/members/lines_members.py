"""The working of the member forces, each in the load case that governs it."""

from stanchion.engineering.standards import EC7
from stanchion.working import SOLVED, Working
from stanchion_walls.method import wall as loading
from stanchion_walls.method.actions import STATICS
from stanchion_walls.method.combination import Combination, Loaded
from stanchion_walls.method.lines_weights import added
from stanchion_walls.method.members.forces import Found, Largest, Members
from stanchion_walls.method.members.slabs import Contact, Slab, contact
from stanchion_walls.method.wall import ON_BODY, Push

_WATER = f"{EC7} 9.6"
_FORCES = {"M": ("moment", "kNm/m"), "V": ("shear", "kN/m")}
_PEAKS = {"M_max": ("moment", "kNm/m"), "M_reversed": ("reversed moment", "kNm/m"), "V_max": ("shear", "kN/m")}


def of_loads(members: Members, working: Working) -> None:
    """What no factor changes. Moments are about the stem's face, or for the stem its foot."""
    wall, step = members.wall, working.step
    for slab in members.slabs:
        name, b = slab.name, f"b_{slab.name}"
        step(f"W_{name}", f"Weight of the {name}", f"gamma_wall*t*{b}", slab.concrete[0], "kN/m", STATICS)
        arm = "W_#*(b_toe - x_#)" if name == "toe" else "W_#*(x_# - b_toe - b_bottom)"
        kinds = (("G", "Permanent weight", slab.soil), ("Q", "Variable load", slab.variable))
        for (tag, words, (force, moment)), parts in zip(kinds, slab.on_top, strict=True):
            if force:
                numbers = wall.weigher.numbers(parts, working)
                step(f"{tag}_{name}", f"{words} on the {name}", added("W_#", numbers), force, "kN/m", STATICS)
                step(
                    f"M_{tag}_{name}", "Its moment about the stem's face", added(arm, numbers), moment, "kNm/m", STATICS
                )
        if slab.uplift[0]:
            own, other = ("h_wf", "h_wb") if name == "toe" else ("h_wb", "h_wf")
            lift = f"gamma_w*{b}*({own} + ({other} - {own})*{b}/(2*B))"
            turn = f"gamma_w*{b}^2*({own}/2 + ({other} - {own})*{b}/(6*B))"
            step(f"U_{name}", f"Uplift on the {name}", lift, slab.uplift[0], "kN/m", _WATER)
            step(f"M_U_{name}", "Its moment about the stem's face", turn, slab.uplift[1], "kNm/m", _WATER)
    if members.stem.water[0]:
        step("U_stem", "Water on the stem", "gamma_w*(y_wb - t)^2/2", members.stem.water[0], "kN/m", _WATER)
        step(
            "M_U_stem",
            "Its moment about the stem's foot",
            "U_stem*(y_wb - t)/3",
            members.stem.water[1],
            "kNm/m",
            _WATER,
        )
    if (crest := wall.site.crest) and (crest.permanent.V or crest.variable.V):
        e = (wall.outline.toe + wall.outline.x_back) / 2 - wall.outline.x_front - crest.offset
        step("e_crest", "Crest load in front of the stem's axis", "b_toe + b_bottom/2 - x_crest", e, "m", STATICS)


def of_stem(members: Members, combination: Combination, own: list[Largest], pushed: Push, working: Working) -> None:
    """`own` are the stem's forces that one case governs, and `pushed` is that case's push on it."""
    wall, case, k_h = members.wall, own[0].loaded.case, combination.seismic.k_h if combination.seismic else 0.0
    forces, moments = (["U_stem"], ["M_U_stem"]) if members.stem.water[0] else ([], [])
    for action in pushed.actions(case.g):
        forces.append(f"H_{action.name}")
        moments.append(f"M_dst_{action.name}")
    V, M = f"gamma_G*({' + '.join(forces)})", f"gamma_G*({' + '.join(moments)})"
    if combination.seismic:
        numbers, factor = wall.weigher.numbers(wall.body.stem, working), "G_wall" if case.heavy else "G_fav"
        V += f" + k_h*gamma_{factor}*({added('W_#', numbers)})"
        M += f" + k_h*gamma_{factor}*({added('W_#*(y_# - t)', numbers)})"
    for factor, _, action in loading.crest_terms(wall, case, combination.factors, k_h):
        if action.H is not None:
            V, M = f"{V} + {factor}H_{action.name}", f"{M} + {factor}H_{action.name}*h_stem"
        else:
            M += f" + {factor}M_dst_{action.name}" if action.V is None else f" + {factor}V_{action.name}*e_crest"
    _record(own, {"M": M, "V": V}, working)


def of_base(members: Members, largest: list[Largest], on_stem: Push, working: Working) -> None:
    """The forces in the toe, the heel and the key that one case governs. Its resultant is the last one stated."""
    loaded, B = largest[0].loaded, members.wall.outline.B
    ground, is_stated = contact(loaded.design, B), False
    for slab in members.slabs:
        if ground and (own := [item for item in largest if item.member == slab.name]):
            if not is_stated:
                _record_contact(ground, B, working)
                is_stated = True
            V_up, M_up = _ground_forces(slab, ground, B, working)
            V, M = _other_forces(slab, own[0].dragged, loaded, on_stem, working)
            if slab.name == "toe":
                _record(own, {"M": f"{M_up} - ({M})", "V": f"{V_up} - ({V})"}, working)
            else:
                _record(own, {"M": f"{M} - {M_up}", "V": f"{V} - {V_up}"}, working)
    if largest[-1].member == "key":
        _record([item for item in largest if item.member == "key"], {"M": "2*abs(H)*d_key/3", "V": "abs(H)"}, working)


def _record(largest: list[Largest], formulas: dict[str, str], working: Working) -> None:
    for member, force, value, _, _ in largest:
        words, unit = _FORCES[force]
        title = f"Largest {words} at the root of the {member}"
        working.step(f"{force}_{member}", title, formulas[force], value, unit, STATICS)


def of_sections(found: Found, working: Working) -> None:
    """The largest forces of either sign along each member, each with its section and its load case."""
    for member, force, value, distance, case in found.peaks:
        words, unit = _PEAKS[force]
        place = f"{distance:.3g} m from its root" if distance else "at its root"
        title = f"Largest {words} along the {member}" + (f": {place}, {case}" if value else "")
        working.step(f"{force}_{member}", title, SOLVED, value, unit, STATICS)


def _record_contact(ground: Contact, B: float, working: Working) -> None:
    if ground.length >= B:
        working.step("p_toe", "Ground pressure at the toe", "V/B*(1 + 6*e/B)", ground.toe, "kPa", STATICS)
        working.step("p_heel", "Ground pressure at the heel", "V/B*(1 - 6*e/B)", ground.heel, "kPa", STATICS)
    else:
        end = "toe" if ground.toe else "heel"
        working.step("l_c", f"Length in contact, from the {end}", "1.5*B_eff", ground.length, "m", STATICS)
        working.step(f"p_{end}", f"Ground pressure at the {end}", "2*V/l_c", max(ground[:2]), "kPa", STATICS)


def _ground_forces(slab: Slab, ground: Contact, B: float, working: Working) -> tuple[str, str]:
    """The formulas of the ground's force on a slab and of its moment."""
    b, own, other = f"b_{slab.name}", f"p_{slab.name}", "p_heel" if slab.name == "toe" else "p_toe"
    span, inner = slab.under_root(ground)
    forces = f"({own} + p_face)*{b}/2", f"(2*{own} + p_face)*{b}^2/6"
    if ground.length >= B:
        formula = f"{own} + ({other} - {own})*{b}/B"
    elif getattr(ground, slab.name):
        if span < slab.b:
            return "V", f"V*({b} - l_c/3)"
        formula = f"{own}*(1 - {b}/l_c)"
    elif span:
        working.step("l_s", f"Length of the {slab.name} in contact", f"{b} + l_c - B", span, "m", STATICS)
        formula, forces = f"{other}*l_s/l_c", ("p_face*l_s/2", "p_face*l_s^2/6")
    else:
        return "0", "0"
    working.step("p_face", f"Ground pressure at the {slab.name}'s root", formula, inner, "kPa", STATICS)
    return forces


def _other_forces(slab: Slab, dragged: float, loaded: Loaded, on_stem: Push, working: Working) -> tuple[str, str]:
    """The formulas of all else that acts on a slab, downwards, and of its moment."""
    name, case = slab.name, loaded.case
    of_slab, of_soil = ("gamma_G_wall", "gamma_G") if case.heavy else ("gamma_G_fav", "gamma_G_fav")
    V, M = f"{of_slab}*W_{name}", f"{of_slab}*W_{name}*b_{name}/2"
    if slab.soil[0]:
        V, M = f"{V} + {of_soil}*G_{name}", f"{M} + {of_soil}*M_G_{name}"
    if slab.variable[0] and case.fill == ON_BODY:
        V, M = f"{V} + gamma_Q*Q_{name}", f"{M} + gamma_Q*M_Q_{name}"
    if case.g:
        V, M = f"{case.g:.12g}*({V})", f"{case.g:.12g}*({M})"
    if slab.uplift[0]:
        V, M = f"{V} - gamma_G*U_{name}", f"{M} - gamma_G*M_U_{name}"
    if dragged:
        whole, stems = (
            [f"V_{action.name}" for action in pushed.actions(case.g) if action.V is not None]
            for pushed in (loaded.pushed, on_stem)
        )
        formula = f"gamma_G*({' - '.join([' + '.join(whole) or '0', *stems])})"
        working.step("T_heel", "Vertical thrust that the stem does not take", formula, dragged, "kN/m", STATICS)
        V, M = f"{V} + T_heel", f"{M} + T_heel*b_heel/2"
    return V, M
