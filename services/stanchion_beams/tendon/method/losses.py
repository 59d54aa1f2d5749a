"""Elastic and time-dependent losses of identical bonded tendons, EN 1992-1-1:2004 5.10.5.1 and 5.10.6.

Forces are those of one tendon, in kN. Stresses are in MPa, and compression in the concrete is positive.
"""

from typing import NamedTuple

from stanchion.engineering.standards import EC2
from stanchion.working import Working
from stanchion_beams.tendon.request.inputs import Member, Section

_RELAXATION = {1: (5.39, 6.7, "3.28"), 2: (0.66, 9.1, "3.29"), 3: (1.98, 8, "3.30")}
"""The two constants and the number of each class's equation."""


class Losses(NamedTuple):
    """The forces and losses at a section. If a loss leaves no force, the values after that loss are None."""

    P_lock: float
    dP_el: float
    P_m0: float | None = None
    sigma_c: float | None = None
    dsigma_pr: float | None = None
    dP_csr: float | None = None
    P_mt: float | None = None
    is_in_tension: bool = False


def record_member(member: Member, working: Working) -> None:
    """Gives the working the symbols of the member."""
    working.section("Member")
    working.given("n", "Tendons", member.n_tendons)
    working.given("A_c", "Area of the concrete", member.A_c, "mm²")
    working.given("I_c", "Second moment of the concrete", member.I_c, "mm⁴")
    if member.faces:
        working.given("z_top", "Top face above the centroid", member.faces.top, "mm")
        working.given("z_bottom", "Bottom face below the centroid", member.faces.bottom, "mm")
    working.given("E_cm", "Modulus of the concrete", member.E_cm, "MPa")
    working.given("E_cm_t0", "Modulus at stressing", member.E_cm_t0, "MPa")
    working.given("phi", "Creep coefficient", member.phi)
    working.given("eps_cs", "Shrinkage strain", member.eps_cs)
    working.given("rho_1000", "Relaxation after 1000 hours", member.rho_1000, "%")
    working.given("t", "Time since stressing", member.t_hours, "h")
    working.compute("j", "Factor for stressing in turn", "(n - 1)/(2*n)", "", f"{EC2} (5.44)")
    working.compute("alpha", "Modular ratio", "E_p/E_cm", "", f"{EC2} (5.46)")


def at_section(member: Member, section: Section, working: Working) -> Losses:
    """The mean elastic loss (5.44) and the time-dependent loss, from the working's force P_lock at a section."""
    P_lock = working["P_lock"]
    working.given("z_cp", "Tendon below the centroid", section.z_cp, "mm")
    working.given("M_qp", "Quasi-permanent moment", section.M_qp, "kNm")
    working.compute("w", "Stress at the tendon under a unit force", "1/A_c + z_cp^2/I_c", "1/mm²", "Elastic section")
    dP_el = working.compute("dP_el", "Elastic loss", "A_p*E_p*j*n*P_lock*w/E_cm_t0", "kN", f"{EC2} (5.44)")
    if dP_el >= P_lock:
        return Losses(P_lock, dP_el)
    P_m0 = working.compute("P_m0", "Force after the immediate losses", "P_lock - dP_el", "kN", f"{EC2} 5.10.3(2)")
    dsigma_pr = relaxation(member.relaxation_class, working)
    dP_csr = time_dependent_loss(working)
    P_mt = None
    if dP_csr < P_m0:
        P_mt = working.compute("P_mt", "Force after all losses", "P_m0 - dP_csr", "kN", f"{EC2} 5.10.3(4)")
    return Losses(P_lock, dP_el, P_m0, working["sigma_c"], dsigma_pr, dP_csr, P_mt, working["sigma_cp"] < 0)


def relaxation(relaxation_class: int, working: Working) -> float:
    """The loss of stress in the steel by relaxation, in MPa: (3.28), (3.29) or (3.30)."""
    a, b, equation = _RELAXATION[relaxation_class]
    clause = f"{EC2} ({equation})"
    working.compute("sigma_pm0", "Initial stress in the steel", "1000*P_m0/A_p", "MPa", clause)
    working.compute("m", "Initial stress over the strength", "sigma_pm0/f_pk", "", clause)
    formula = f"sigma_pm0*{a}*rho_1000*exp({b}*m)*(t/1000)^(0.75*(1 - m))/10^5"
    return working.compute("delta_sigma_pr", f"Relaxation, class {relaxation_class}", formula, "MPa", clause)


def time_dependent_loss(working: Working) -> float:
    """The loss of force by creep, shrinkage and relaxation, in kN, (5.46). Tension in the concrete gives no gain."""
    clause = f"{EC2} (5.46)"
    formula = "1000*n*P_m0*w - 10^6*M_qp*z_cp/I_c"
    working.compute("sigma_cp", "Stress in the concrete at the tendon", formula, "MPa", clause)
    working.compute("sigma_c", "Compression that causes creep", "max(0, sigma_cp)", "MPa", clause)
    formula = "eps_cs*E_p + 0.8*delta_sigma_pr + alpha*phi*sigma_c"
    working.compute("delta_sigma_0", "Loss of stress, before the concrete's relief", formula, "MPa", clause)
    formula = "A_p*delta_sigma_0/(1000*(1 + alpha*n*A_p*w*(1 + 0.8*phi)))"
    return working.compute("dP_csr", "Loss by creep, shrinkage and relaxation", formula, "kN", clause)
