"""A tendon and the member around it. Forces are in kN, places in m, and cross-sections in mm and MPa."""

from dataclasses import dataclass

from stanchion_beams.tendon.method.duct import Duct

AXIAL_STIFFNESS = "E_p*A_p/1000"


@dataclass(frozen=True)
class Section:
    """`z_cp` is positive below the centroid. The moments are in kNm and positive when sagging.

    `M_qp` is the quasi-permanent moment, and `M_t0` the moment at transfer if the request gives it.
    """

    x: float
    z_cp: float
    M_qp: float
    M_t0: float | None


@dataclass(frozen=True)
class Faces:
    """The distances from the centroid to the top and the bottom of the cross-section. Both are positive."""

    top: float
    bottom: float


@dataclass(frozen=True)
class Member:
    """The concrete member, with the data for the losses. `rho_1000` is in %."""

    n_tendons: int
    A_c: float
    I_c: float
    faces: Faces | None
    E_cm: float
    E_cm_t0: float
    phi: float
    eps_cs: float
    relaxation_class: int
    rho_1000: float
    t_hours: float
    sections: tuple[Section, ...]


@dataclass(frozen=True)
class Jacking:
    """All that the force after lock-off depends on. `draw_in` is in mm, and the axial stiffness `EA` in kN."""

    duct: Duct
    P_max: float
    draw_in: float
    EA: float
    is_from_both_ends: bool


@dataclass(frozen=True)
class Tendon(Jacking):
    """The frozen input of `beams/tendon`."""

    A_p: float
    f_pk: float
    f_p01k: float
    E_p: float
    is_overstressed: bool
    f_ck: float | None
    f_ck_t0: float | None
    member: Member | None
