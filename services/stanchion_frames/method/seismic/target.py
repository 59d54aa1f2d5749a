"""The target displacement by EN 1998-1:2004 Annex B, not iterated. Each step uses the lines of the step before."""

from dataclasses import replace

import numpy as np

from stanchion.engineering.standards import EC8_1
from stanchion.results import SLACK, Check
from stanchion.working import INTEGRATED, SOLVED, Piecewise, Working
from stanchion_frames.method.seismic.capacity import Capacity, Curve
from stanchion_frames.method.seismic.elastic_spectrum import ElasticSpectrum, elastic_acceleration, record_gravity

_LEVELS_SHOWN = 12
"""Up to this number of levels, the sums are shown term by term."""

_VALUES = {"m_star_t": "m_star", "Gamma": "Gamma", "F_y_star_kN": "F_y_star"}
_VALUES |= {"d_y_star_mm": "d_y_star", "T_star_s": "T_star"}


def equivalent_system(curve: Curve, working: Working) -> dict[str, float | None]:
    """The system with one degree of freedom (B.2 to B.4), in t, kN, mm and s. Its values are None without masses."""
    if curve.m is None or curve.phi is None:
        return dict.fromkeys(_VALUES)
    phi = curve.phi / curve.phi[-1]
    working.section("Equivalent system")
    if len(phi) <= _LEVELS_SHOWN:
        terms = []
        for level, (m, Phi) in enumerate(zip(curve.m.tolist(), phi.tolist(), strict=True), 1):
            working.given(f"m_{level}", f"Mass of level {level}", m, "t")
            working.step(f"Phi_{level}", f"Normalised displacement of level {level}", SOLVED, Phi, "", "The pattern")
            terms.append(f"m_{level}*Phi_{level}")
        working.compute("m_star", "Equivalent mass", " + ".join(terms), "t", f"{EC8_1} (B.2)")
        working.compute("m_modal", "Sum of m Φ²", " + ".join(f"{term}^2" for term in terms), "t", f"{EC8_1} (B.3)")
    else:
        working.step("m_star", "Equivalent mass", INTEGRATED, float(curve.m @ phi), "t", f"{EC8_1} (B.2)")
        working.step("m_modal", "Sum of m Φ²", INTEGRATED, float(curve.m @ phi**2), "t", f"{EC8_1} (B.3)")
    working.compute("Gamma", "Transformation factor", "m_star/m_modal", "", f"{EC8_1} (B.3)")
    working.compute("F_y_star", "Yield force", "V_max/Gamma", "kN", f"{EC8_1} B.3")
    working.compute("d_m_star", "Displacement at the peak", "d_peak/Gamma", "mm", f"{EC8_1} B.3")
    rising = slice(curve.V.argmax() + 1)
    area = float(np.trapezoid(curve.V[rising], curve.d[rising]))
    working.step("E_m", "Area under the curve up to its peak", INTEGRATED, area, "kN·mm", "The curve")
    working.compute("d_y_star", "Yield displacement", "2*(d_m_star - E_m/(Gamma^2*F_y_star))", "mm", f"{EC8_1} (B.6)")
    working.compute("T_star", "Period", "2*pi*sqrt(m_star*d_y_star/(1000*F_y_star))", "s", f"{EC8_1} (B.7)")
    return {name: working[symbol] for name, symbol in _VALUES.items()}


def target_displacement(spectrum: ElasticSpectrum, working: Working) -> float:
    """The target displacement d_t of the top level in mm, by B.5 and B.6."""
    clause = f"{EC8_1} B.5"
    spectrum.record(working)
    working.section("Target displacement")
    record_gravity(working)
    elastic_acceleration("T_star", working)
    q_u = working.compute("q_u", "Elastic force over yield force", "g*S_e*m_star/F_y_star", "", clause)
    c = Piecewise(working["T_star"] < spectrum.T_C and q_u > 1, "min((1 + (q_u - 1)*T_C/T_star)/q_u, 3)", "1")
    working.compute("c", "Factor for a short period", c, "", clause)
    formula = "1000*Gamma*c*g*S_e*(T_star/(2*pi))^2"
    return working.compute("d_t", "Target displacement", formula, "mm", f"{EC8_1} (B.13)")


def displacement_check(capacity: Capacity, spectrum: ElasticSpectrum, working: Working) -> Check:
    """d_t must not exceed d_u. A curve that has not fallen must reach 1.5 d_t (4.3.3.4.2.3)."""
    clause = f"{EC8_1} 4.3.3.4.2.3"
    d_t = target_displacement(spectrum, working)
    d_u = working["d_u"]
    working.compute("U", "Utilisation", "d_t/d_u", "", clause)
    check = Check.resistance("displacement", "Target displacement", clause, d_t, d_u, "mm")
    if capacity.values["capacity_reached"] or 1.5 * d_t <= d_u * (1 + SLACK):
        return check
    reason = (
        f"The curve ends at {d_u:.4g} mm, before the base shear has fallen. Such a curve must reach "
        f"1.5 d_t = {1.5 * d_t:.4g} mm. Push the frame further."
    )
    return replace(check, verdict="incomplete", reason=reason)
