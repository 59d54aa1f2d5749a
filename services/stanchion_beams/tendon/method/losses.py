"""Elastic and time-dependent losses of identical bonded tendons, EN 1992-1-1:2004 5.10.5.1 and 5.10.6.

Forces are those of one tendon, in kN. Compression in the concrete is positive.
"""

import math
from typing import NamedTuple

from stanchion.engineering.standards import EC2
from stanchion.working import Working
from stanchion_beams.tendon.request.inputs import Member, Section, Tendon


class Relaxation(NamedTuple):
    """`rho_1000` is the default, in %."""

    a: float
    b: float
    rho_1000: float
    equation: str


RELAXATION = {
    1: Relaxation(5.39, 6.7, 8.0, "3.28"),
    2: Relaxation(0.66, 9.1, 2.5, "3.29"),
    3: Relaxation(1.98, 8, 4.0, "3.30"),
}


class Losses(NamedTuple):
    """From the loss on that would leave no force, the numbers are None."""

    dP_el: float
    P_m0: float | None = None
    sigma_c: float | None = None
    dsigma_pr: float | None = None
    dP_csr: float | None = None
    P_mt: float | None = None
    is_in_tension: bool = False


def record_member(member: Member, working: Working) -> None:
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


def at_section(tendon: Tendon, member: Member, section: Section, P_lock: float, working: Working) -> Losses:
    n, A_p, E_p, phi, step = member.n_tendons, tendon.A_p, tendon.E_p, member.phi, working.step
    z = working.given("z_cp", "Tendon below the centroid", section.z_cp, "mm")
    M = working.given("M_qp", "Quasi-permanent moment", section.M_qp, "kNm")
    w = 1 / member.A_c + z**2 / member.I_c
    step("w", "Stress at the tendon under a unit force", "1/A_c + z_cp^2/I_c", w, "1/mm²", "Elastic section")

    clause = f"{EC2} (5.44)"
    j = step("j", "Factor for stressing in turn", "(n - 1)/(2*n)", (n - 1) / (2 * n), "", clause)
    dP_el = A_p * E_p * j * n * P_lock * w / member.E_cm_t0
    step("dP_el", "Elastic loss", "A_p*E_p*j*n*P_lock*w/E_cm_t0", dP_el, "kN", clause)
    if dP_el >= P_lock:
        return Losses(dP_el)
    P_m0 = step("P_m0", "Force after the immediate losses", "P_lock - dP_el", P_lock - dP_el, "kN", f"{EC2} 5.10.3(2)")

    clause, stress = f"{EC2} (5.46)", 1e3 * n * P_m0 * w - 1e6 * M * z / member.I_c
    formula = "max(0, 1000*n*P_m0*w - 10^6*M_qp*z_cp/I_c)"
    sigma_c = step("sigma_c", "Compression in the concrete at the tendon", formula, max(0.0, stress), "MPa", clause)
    dsigma_pr = _relaxation(tendon, member, P_m0, working)
    alpha = step("alpha", "Modular ratio", "E_p/E_cm", E_p / member.E_cm, "", clause)
    free = member.eps_cs * E_p + 0.8 * dsigma_pr + alpha * phi * sigma_c
    formula = "eps_cs*E_p + 0.8*delta_sigma_pr + alpha*phi*sigma_c"
    step("delta_sigma_0", "Loss of stress, before the concrete's relief", formula, free, "MPa", clause)
    dP_csr = A_p * free / (1000 * (1 + alpha * n * A_p * w * (1 + 0.8 * phi)))
    formula = "A_p*delta_sigma_0/(1000*(1 + alpha*n*A_p*w*(1 + 0.8*phi)))"
    step("dP_csr", "Loss by creep, shrinkage and relaxation", formula, dP_csr, "kN", clause)
    P_mt = P_m0 - dP_csr
    step("P_mt", "Force after all losses", "P_m0 - dP_csr", P_mt, "kN", f"{EC2} 5.10.3(4)", P_mt > 0)
    return Losses(dP_el, P_m0, sigma_c, dsigma_pr, dP_csr, P_mt if P_mt > 0 else None, stress < 0)


def _relaxation(tendon: Tendon, member: Member, P_m0: float, working: Working) -> float:
    a, b, _, equation = RELAXATION[member.relaxation_class]
    clause = f"{EC2} ({equation})"
    sigma = working.step(
        "sigma_pm0", "Initial stress in the steel", "1000*P_m0/A_p", 1000 * P_m0 / tendon.A_p, "MPa", clause
    )
    m = working.step("m", "Its share of the strength", "sigma_pm0/f_pk", sigma / tendon.f_pk, "", clause)
    loss: float = sigma * a * member.rho_1000 * math.exp(b * m) * (member.t_hours / 1000) ** (0.75 * (1 - m)) / 1e5
    formula = f"sigma_pm0*{a}*rho_1000*exp({b}*m)*(t/1000)^(0.75*(1 - m))/10^5"
    return working.step("delta_sigma_pr", f"Relaxation, class {member.relaxation_class}", formula, loss, "MPa", clause)
