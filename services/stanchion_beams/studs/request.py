"""The request of `beams/studs`."""

import math

from stanchion.engineering.concrete import mean_strength, secant_modulus
from stanchion.results import is_within
from stanchion.schema import Choice, Count, Data, Derived, Group, Number, Report, Request, Schema, rule
from stanchion_beams.studs.inputs import Sheeting, Studs

_SPACINGS = {"n_r": "e_l_mm", "n_c": "e_t_mm"}
_WELDING = {"through_deck": "Through deck", "holes": "In holes"}


class _Group(Schema):
    n_r = Count("Rows along the force: in transverse sheeting, each stands in a rib of its own.", 1, 1000, default=1)
    n_c = Count("Studs across the force: in transverse sheeting, these are the studs per rib.", 1, 100, default=1)
    e_l_mm = Number("Spacing along the force: needed with more than one row.", 1, 10_000, default=None)
    e_t_mm = Number("Spacing across the force: needed with more than one stud in a row.", 1, 10_000, default=None)
    d_G_mm = Number(
        "Equivalent diameter: for rows closer than 5 d in a solid slab. Take it from Spremić et al. (2017).",
        1,
        2000,
        default=None,
    )

    @rule("n_r", "e_l_mm")
    def spacing_along(self, data: Data, fault: Report) -> None:
        _require_spacing(data, "n_r", fault)

    @rule("n_c", "e_t_mm")
    def spacing_across(self, data: Data, fault: Report) -> None:
        _require_spacing(data, "n_c", fault)


def _require_spacing(group: Data, count: str, fault: Report) -> None:
    if group[count] > 1 and _SPACINGS[count] not in group:
        fault(_SPACINGS[count], f"Required, since {count} is {group[count]}.")


class _Sheeting(Schema):
    ribs = Choice("Direction of the ribs: relative to the beam.", ("transverse", "parallel"))
    h_p_mm = Number("Height of a rib: without embossments.", 5, 500)
    b_0_mm = Number("Width of a concrete rib: the mean of an open trough, the least of a re-entrant one.", 5, 2000)
    t_mm = Number("Thickness of the sheet: needed for transverse ribs.", 0.1, 10, default=None)
    welding = Choice("How the studs are welded: needed for transverse ribs.", _WELDING, default=None, titles=_WELDING)

    @rule("ribs", "t_mm")
    def thickness(self, data: Data, fault: Report) -> None:
        _require_for_k_t(data, "t_mm", fault)

    @rule("ribs", "welding")
    def way_of_welding(self, data: Data, fault: Report) -> None:
        _require_for_k_t(data, "welding", fault)


def _require_for_k_t(sheeting: Data, name: str, fault: Report) -> None:
    if sheeting["ribs"] == "transverse" and name not in sheeting:
        fault(name, "Required for transverse ribs: the upper limit of k_t depends on it.")


class StudsRequest(Request):
    d_mm = Number("Diameter of the shank.", 1, 100)
    h_sc_mm = Number("Overall height of a stud: its nominal one.", 5, 2000)
    f_ck_MPa = Number("Cylinder strength of the concrete: the characteristic one.", 1, 250)
    f_u_MPa = Number("Tensile strength of the stud: the specified one.", 50, 2500, default=450)
    E_cm_MPa = Number("Modulus of the concrete.", 1000, 100_000, default=Derived("22000 ((f_ck + 8)/10)^0.3"))
    gamma_V = Number("Partial factor.", 1, 3, default=1.25)
    V_Ed_kN = Number(
        "Design shear on the whole group: without it there is no check.", 0, 1e7, default=None, exclusive=True
    )
    group = Group("Several studs. Without it there is one.", _Group, default=None)
    sheeting = Group("Profiled steel sheeting. Without it the slab is solid.", _Sheeting, default=None)

    @rule("f_ck_MPa", "E_cm_MPa")
    def modulus(self, data: Data, fault: Report) -> None:
        data.setdefault("E_cm_MPa", secant_modulus(mean_strength(data["f_ck_MPa"])))

    @rule("d_mm", "group")
    def room_in_the_group(self, data: Data, fault: Report) -> None:
        d, group = data["d_mm"], data.get("group", {})
        for name in _SPACINGS.values():
            if name in group and not is_within(group[name], 1.5 * d, math.inf):
                fault(f"group/{name}", f"The heads would overlap: it must be at least 1.5 d, {1.5 * d:g} mm.")
        if not is_within(group.get("d_G_mm", d), d, math.inf):
            fault("group/d_G_mm", f"It cannot be less than the diameter of one stud, {d:g} mm.")


def studs_from(data: Data) -> Studs:
    group = data.get("group", {"n_r": 1, "n_c": 1})
    e_l, e_t = (group[spacing] if group[count] > 1 else 0.0 for count, spacing in _SPACINGS.items())
    return Studs(
        d=data["d_mm"],
        h_sc=data["h_sc_mm"],
        f_ck=data["f_ck_MPa"],
        f_u=data["f_u_MPa"],
        E_cm=data["E_cm_MPa"],
        gamma_V=data["gamma_V"],
        V_Ed=data.get("V_Ed_kN"),
        n_r=group["n_r"],
        n_c=group["n_c"],
        e_l=e_l,
        e_t=e_t,
        d_G=group.get("d_G_mm"),
        sheeting=_sheeting_from(data["sheeting"]) if "sheeting" in data else None,
        unused=_unused(data),
    )


def _unused(data: Data) -> dict[str, str]:
    group = data.get("group", {})
    sheeting = data.get("sheeting", {})
    found = {
        f"group.{spacing}": f"{count} is 1"
        for count, spacing in _SPACINGS.items()
        if spacing in group and group[count] == 1
    }
    if sheeting.get("ribs") == "parallel":
        found |= {f"sheeting.{name}": "the ribs are parallel" for name in ("t_mm", "welding") if name in sheeting}
    return found


def _sheeting_from(data: Data) -> Sheeting:
    return Sheeting(data["ribs"] == "transverse", data["h_p_mm"], data["b_0_mm"], data.get("t_mm"), data.get("welding"))
