"""From the slab's forces to everything else in the beam."""

from typing import Any

import numpy as np

from stanchion.results import Array
from stanchion.working import UNRECORDED, Working
from stanchion_creep.method.section import THEORY, Section
from stanchion_creep.request.inputs import Beam

DEFLECTION_FACTORS = {"uniform": 5 / 48, "point": 1 / 12, "constant": 1 / 8}
"""k in deflection = k·span²·κ at midspan, by the shape of the moment. Shrinkage gives a constant curvature."""


def curvature(section: Section, M: Any, N_c: Any, M_c: Any) -> Any:
    """κ in 1/mm of the composite section, from forces in N and Nmm."""
    return section.F[1, 1] * (M - M_c) - section.F[1, 0] * N_c


def slab_stresses(section: Section, N_c: Any, M_c: Any) -> tuple[Any, Any]:
    """At the top and the bottom, in MPa."""
    mean, bending = N_c / section.slab.A, M_c * (section.slab.h / 2 / section.slab.I)
    return mean + bending, mean - bending


def influence(beam: Beam) -> dict[str, Array]:
    """Each column is linear in the five causes that `columns` takes: these are its coefficients."""
    return columns(beam, np.eye(5), UNRECORDED)


def columns(beam: Beam, causes: Array, working: Working) -> dict[str, Array]:
    """The result's columns from their causes: the moments M on the composite section and M_steel on the bare steel,
    N_c, M_c, and Σkκ over the actions, in N and mm.

    The working's lines take the first four in kN and kNm, and L and k_kappa in m.
    """
    M, M_steel, N_c, M_c, k_kappa = causes
    section, steel, (A_s, S_s, _) = beam.section, beam.section.steel, beam.section.bar_moments
    EI = section.E_a * steel.I

    def step(symbol: str, title: str, formula: str, value: Array, unit: str) -> Array:
        return working.step(symbol, title, formula, value, unit, THEORY)

    kappa = curvature(section, M, N_c, M_c)
    step(
        "kappa", "Curvature of the composite section", "(10^3*(M - M_c) - N_c*z_as)*10^6/(E_a*I_as)", 1e3 * kappa, "1/m"
    )
    e_0 = section.F[0, 1] * (M - M_c) - section.F[0, 0] * N_c
    step("e_0", "Strain at the slab's centroid", "kappa*z_as/1000 - 1000*N_c/(E_a*A_as)", e_0, "")
    N_a = section.E_a * steel.A * (e_0 - kappa * section.r) / 1e3
    step("N_a", "Force in the steel", "E_a*A_a*(e_0 - kappa*r_a/1000)/1000", N_a, "kN")
    N_s = section.E_a * (A_s * e_0 - S_s * kappa) / 1e3
    step("N_s", "Force in the bars", "E_a*A_s*e_0/1000 - E_a*S_s*kappa/10^6", N_s, "kN")
    M_a = step("M_a", "Moment in the steel", "E_a*I_a*kappa/10^9 + M_steel", (EI * kappa + M_steel) / 1e6, "kNm")
    top, bottom = slab_stresses(section, N_c, M_c)
    mean, gradient = N_a * (1e3 / steel.A), M_a * (1e6 / steel.I)
    stresses = (
        ("c_top", "slab's top", "1000*N_c/A_c + 10^6*M_c*h_c/(2*I_c)", top),
        ("c_bottom", "slab's bottom", "1000*N_c/A_c - 10^6*M_c*h_c/(2*I_c)", bottom),
        ("a_top", "steel's top", "1000*N_a/A_a + 10^6*M_a*z_top/I_a", mean + gradient * steel.z_top),
        (
            "a_bottom",
            "steel's bottom",
            "1000*N_a/A_a - 10^6*M_a*(h - z_top)/I_a",
            mean - gradient * (steel.h - steel.z_top),
        ),
    )
    return {
        "M_kNm": (M + M_steel) / 1e6,
        "N_c_kN": N_c / 1e3,
        "M_c_kNm": M_c / 1e6,
        "N_s_kN": N_s,
        "N_a_kN": N_a,
        "M_a_kNm": M_a,
        **{
            f"sigma_{at}_MPa": step(f"sigma_{at}", f"Stress at the {name}", formula, stress, "MPa")
            for at, name, formula, stress in stresses
        },
        "curvature_per_m": 1e3 * (kappa + M_steel / EI),
        "deflection_mm": step(
            "w",
            "Deflection at midspan",
            "1000*L^2*(k_kappa + 5/48*10^9*M_steel/(E_a*I_a))",
            beam.span**2 * (k_kappa + DEFLECTION_FACTORS["uniform"] * M_steel / EI),
            "mm",
        ),
    }
