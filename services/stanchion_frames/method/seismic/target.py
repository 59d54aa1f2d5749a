"""The target displacement by EN 1998-1:2004 Annex B, not iterated."""

import math

from stanchion.engineering.standards import EC8_1
from stanchion.results import SLACK, Array, Check
from stanchion.working import INTEGRATED, SOLVED, Working
from stanchion_frames.method.frame.model import G
from stanchion_frames.method.seismic.capacity import Capacity
from stanchion_frames.method.seismic.elastic_spectrum import ElasticSpectrum

EQUIVALENT = ("m_star_t", "Gamma", "F_y_star_kN", "d_y_star_mm", "T_star_s")
DEMAND = ("q_u", "d_t_mm")

_WRITTEN_OUT = 12
"""Levels up to which the sums are shown term by term."""


def equivalent(capacity: Capacity, m: Array, phi: Array, working: Working) -> dict[str, float]:
    """The system of one degree of freedom. `phi` is 1 at the top."""
    step, levels = working.step, range(1, len(m) + 1) if len(m) <= _WRITTEN_OUT else ()
    working.section("Equivalent system")
    for k in levels:
        working.given(f"m_{k}", f"Mass of level {k}", float(m[k - 1]), "t")
        step(f"Phi_{k}", "Its share of the top's movement", SOLVED, float(phi[k - 1]), "", "The pattern")
    sums = [" + ".join(f"m_{k}*Phi_{k}{power}" for k in levels) or INTEGRATED for power in ("", "^2")]
    m_star = step("m_star", "Equivalent mass", sums[0], float(m @ phi), "t", f"{EC8_1} (B.2)")
    modal = step("m_modal", "Sum of m Φ²", sums[1], float(m @ phi**2), "t", f"{EC8_1} (B.3)")
    Gamma = step("Gamma", "Transformation factor", "m_star/m_modal", m_star / modal, "", f"{EC8_1} (B.3)")
    F_y = step("F_y_star", "Yield force", "V_max/Gamma", capacity.values["V_max_kN"] / Gamma, "kN", f"{EC8_1} B.3")
    d_m = step(
        "d_m_star",
        "Displacement at the peak",
        "d_peak/Gamma",
        capacity.values["d_peak_mm"] / Gamma,
        "mm",
        f"{EC8_1} B.3",
    )
    area = step("E_m", "Area under the curve to its peak", INTEGRATED, capacity.area_to_peak, "kN·mm", "The curve")
    d_y = 2 * (d_m - area / Gamma**2 / F_y)
    step("d_y_star", "Yield displacement", "2*(d_m_star - E_m/(Gamma^2*F_y_star))", d_y, "mm", f"{EC8_1} (B.6)")
    T = math.tau * math.sqrt(m_star * d_y / 1000 / F_y)
    step("T_star", "Period", "2*pi*sqrt(m_star*d_y_star/(1000*F_y_star))", T, "s", f"{EC8_1} (B.7)")
    return dict(zip(EQUIVALENT, (m_star, Gamma, F_y, d_y, T), strict=True))


def demand(system: dict[str, float], spectrum: ElasticSpectrum, working: Working) -> dict[str, float]:
    step, (m_star, Gamma, F_y, _, T) = working.step, (system[name] for name in EQUIVALENT)
    spectrum.record(working)
    working.section("Target displacement")
    S_e = spectrum.at(T, working=working, symbol="T_star")
    q_u = step(
        "q_u", "Elastic force over yield force", f"{G}*S_e*m_star/F_y_star", G * S_e * m_star / F_y, "", f"{EC8_1} B.5"
    )
    if T < spectrum.T_C and q_u > 1:
        formula, c = "min((1 + (q_u - 1)*T_C/T_star)/q_u, 3)", min((1 + (q_u - 1) * spectrum.T_C / T) / q_u, 3)
    else:
        formula, c = "1", 1
    step("c", "Factor for a short period", formula, c, "", f"{EC8_1} B.5")
    d_t = 1000 * Gamma * c * G * S_e * (T / math.tau) ** 2
    step("d_t", "Target displacement", f"1000*Gamma*c*{G}*S_e*(T_star/(2*pi))^2", d_t, "mm", f"{EC8_1} (B.13)")
    return {"q_u": q_u, "d_t_mm": d_t}


def check(d_t: float, capacity: Capacity, working: Working) -> Check:
    """A curve that has not fallen shows no capacity, so it must go well past the target."""
    d_u, clause = capacity.values["d_u_mm"], f"{EC8_1} 4.3.3.4.2.3"
    ratio = working.step("U", "Utilisation", "d_t/d_u", d_t / d_u, "", clause)
    if capacity.values["capacity_reached"] or 1.5 * d_t <= d_u * (1 + SLACK):
        return Check.resistance("displacement", "Target displacement", clause, d_t, d_u, "mm")
    reason = (
        f"The curve ends at {d_u:.4g} mm without having fallen, short of 1.5 d_t = {1.5 * d_t:.4g} mm. Push further."
    )
    return Check("displacement", "Target displacement", clause, "incomplete", d_t, d_u, "mm", ratio, reason)
