"""The request of `beams/studs`, and its frozen input. Units are mm, MPa and kN. A single stud is a group of one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from stanchion.engineering.concrete import mean_strength, secant_modulus
from stanchion.results import is_within
from stanchion.schema import Choice, Count, Data, Derived, Group, Number, Report, Request, Schema, rule

_SPACINGS = {"n_r": "e_l_mm", "n_c": "e_t_mm"}
_WELDING = {"through_deck": "Through deck", "holes": "In holes"}


@dataclass(frozen=True)
class Sheeting:
    """`t` and `welding` are known where the ribs are transverse."""

    is_transverse: bool
    h_p: float
    b_0: float
    t: float | None
    welding: str | None


@dataclass(frozen=True)
class Studs:
    """`n_r` rows follow each other along the force, each with `n_c` studs. A spacing is 0 where its count is 1.

    `unused` names each field of the request that cannot apply, with the reason.
    """

    d: float
    h_sc: float
    f_ck: float
    f_u: float
    E_cm: float
    gamma_V: float
    V_Ed: float | None
    n_r: int
    n_c: int
    e_l: float
    e_t: float
    d_G: float | None
    sheeting: Sheeting | None
    unused: Mapping[str, str]

    @property
    def is_close(self) -> bool:
        return self.n_r > 1 and not is_within(self.e_l, 5 * self.d, math.inf)

    @property
    def d_G_used(self) -> float | None:
        """The group model is for close rows in a solid slab."""
        return self.d_G if self.is_close and not self.sheeting else None

    @property
    def has_transverse_ribs(self) -> bool:
        return self.sheeting is not None and self.sheeting.is_transverse

    @property
    def f_u_limit(self) -> int:
        """The most that counts of f_u, in MPa: 6.6.4.2(1) and 6.6.3.1(1)."""
        return 450 if self.has_transverse_ribs else 500

    def is_as_tall_as(self, diameters: float) -> bool:
        """Whether h_sc is at least this many diameters. The diameter is d_G where that is used."""
        return bool(is_within(self.h_sc, diameters * (self.d_G_used or self.d), math.inf))


class _Group(Schema):
    n_r = Count("Rows along the force: in transverse sheeting, each row has its own rib.", 1, 1000, default=1)
    n_c = Count("Studs across the force: in transverse sheeting, these are the studs per rib.", 1, 100, default=1)
    e_l_mm = Number("Spacing along the force: it is required for several rows.", 1, 10_000, default=None)
    e_t_mm = Number("Spacing across the force: it is required for several studs in a row.", 1, 10_000, default=None)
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
    t_mm = Number("Thickness of the sheet: it is required for transverse ribs.", 0.1, 10, default=None)
    welding = Choice("Way of welding: it is required for transverse ribs.", _WELDING, default=None, titles=_WELDING)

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
    h_sc_mm = Number("Overall height of a stud: the nominal value.", 5, 2000)
    f_ck_MPa = Number("Cylinder strength of the concrete: the characteristic value.", 1, 250)
    f_u_MPa = Number("Tensile strength of the stud: the specified value.", 50, 2500, default=450)
    E_cm_MPa = Number("Modulus of the concrete.", 1000, 100_000, default=Derived("22000 ((f_ck + 8)/10)^0.3"))
    gamma_V = Number("Partial factor.", 1, 3, default=1.25)
    V_Ed_kN = Number("Design shear on the whole group: the check needs it.", 0, 1e7, default=None, exclusive=True)
    group = Group("A group of several studs. Without this field there is one stud.", _Group, default=None)
    sheeting = Group("Profiled steel sheeting. Without this field the slab is solid.", _Sheeting, default=None)

    @rule("f_ck_MPa", "E_cm_MPa")
    def modulus(self, data: Data, fault: Report) -> None:
        data.setdefault("E_cm_MPa", secant_modulus(mean_strength(data["f_ck_MPa"])))

    @rule("d_mm", "group")
    def room_in_the_group(self, data: Data, fault: Report) -> None:
        d = data["d_mm"]
        group = data.get("group", {})
        for name in _SPACINGS.values():
            if name in group and not is_within(group[name], 1.5 * d, math.inf):
                fault(f"group/{name}", f"The heads would overlap. The spacing must be at least 1.5 d, {1.5 * d:g} mm.")
        if not is_within(group.get("d_G_mm", d), d, math.inf):
            fault("group/d_G_mm", f"d_G cannot be less than the diameter of one stud, {d:g} mm.")


def studs_from(data: Data) -> Studs:
    group = data.get("group", {"n_r": 1, "n_c": 1})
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
        e_l=group["e_l_mm"] if group["n_r"] > 1 else 0.0,
        e_t=group["e_t_mm"] if group["n_c"] > 1 else 0.0,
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
