"""The beam's section and actions, and its response at midspan to the forces in the slab.

Every column of the result is linear in five causes: the moments M on the composite section and M_steel on the bare
steel, the slab's forces N_c and M_c, and k_kappa. The last is Σkκ over the actions. The units are kN, kNm and 1/m.
Compression, sagging and a downward deflection are positive.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from stanchion.arithmetic import V, Value
from stanchion.results import Array
from stanchion.working import Working
from stanchion_creep.method.models import MODELS
from stanchion_creep.method.models.base import record_concrete
from stanchion_creep.method.section import CURVATURE, THEORY, Section, section_of
from stanchion_creep.request.inputs import FINAL_AGE, Beam

CAUSES = ("M", "M_steel", "N_c", "M_c", "k_kappa")

DEFLECTION_FACTORS = {"uniform": 5 / 48, "point": 1 / 12, "constant": 1 / 8}
"""k in deflection = k·span²·κ at midspan, by the shape of the moment. Shrinkage gives a constant curvature."""

STRESSES = ("sigma_c_top_MPa", "sigma_c_bottom_MPa", "sigma_a_top_MPa", "sigma_a_bottom_MPa")


@dataclass(frozen=True)
class Member:
    """A beam with its section's properties. `influence` holds each column's coefficients for the five `CAUSES`."""

    beam: Beam
    section: Section
    influence: Mapping[str, Array]

    def columns(self, causes: Array) -> dict[str, Array]:
        """The result's columns, from a row for each cause and a column for each age."""
        return dict(zip(self.influence, np.array(list(self.influence.values())) @ causes, strict=True))


def member_of(beam: Beam, working: Working) -> Member:
    """Compute the lines that do not depend on the model: the section, the concrete and the actions."""
    study = beam.study
    section = section_of(beam.section, working)
    record_concrete(study.concrete, study.t_1, [MODELS[name] for name in study.models], working)
    working.given("t", "Age of the last row", study.last_age, "days")
    _compute_actions(beam, working)
    unit_causes: dict[str, Value] = dict(zip(CAUSES, np.eye(len(CAUSES)), strict=True))
    influence = compute_response(working.trial(**unit_causes))
    return Member(beam, section, {name: np.asarray(coefficients) for name, coefficients in influence.items()})


def compute_response(working: Working[V]) -> dict[str, V]:
    """Compute the result's columns from the working's symbols for the five `CAUSES`."""

    def compute(symbol: str, title: str, formula: str, unit: str) -> V:
        return working.compute(symbol, title, formula, unit, THEORY)

    compute("kappa", "Curvature of the composite section", CURVATURE, "1/m")
    compute("e_0", "Strain at the slab's centroid", "kappa*z_as/1000 - 1000*N_c/(E_a*A_as)", "")
    return {
        "M_kNm": compute("M_tot", "Total moment at midspan", "M + M_steel", "kNm"),
        "N_c_kN": working["N_c"],
        "M_c_kNm": working["M_c"],
        "N_s_kN": compute("N_s", "Force in the bars", "E_a*A_s*e_0/1000 - E_a*S_s*kappa/10^6", "kN"),
        "N_a_kN": compute("N_a", "Force in the steel", "E_a*A_a*(e_0 - kappa*r_a/1000)/1000", "kN"),
        "M_a_kNm": compute("M_a", "Moment in the steel", "E_a*I_a*kappa/10^9 + M_steel", "kNm"),
        **{
            f"{symbol}_MPa": compute(symbol, f"Stress at the {place}", formula, "MPa")
            for symbol, place, formula in (
                ("sigma_c_top", "slab's top", "1000*N_c/A_c + 10^6*M_c*h_c/(2*I_c)"),
                ("sigma_c_bottom", "slab's bottom", "1000*N_c/A_c - 10^6*M_c*h_c/(2*I_c)"),
                ("sigma_a_top", "steel's top", "1000*N_a/A_a + 10^6*M_a*z_top/I_a"),
                ("sigma_a_bottom", "steel's bottom", "1000*N_a/A_a - 10^6*M_a*(h - z_top)/I_a"),
            )
        },
        "curvature_per_m": compute("kappa_a", "Curvature of the steel", "kappa + 10^9*M_steel/(E_a*I_a)", "1/m"),
        "deflection_mm": compute(
            "w", "Deflection at midspan", "1000*L^2*(k_kappa + 5/48*10^9*M_steel/(E_a*I_a))", "mm"
        ),
    }


def _compute_actions(beam: Beam, working: Working) -> None:
    working.section("Actions")
    working.given("L", "Span", beam.span, "m")
    working.given("t_c", "Age at the start of composite action", beam.t_c, "days")
    working.given("M_steel", "Moment on the bare steel", beam.M_steel, "kNm")
    acting = {f"M_{k}": step for k, step in enumerate(beam.steps, 1) if step.age <= beam.study.last_age}
    for symbol, step in acting.items():
        working.given(symbol, f"Moment added at {step.age:g} days", step.M, "kNm")
    working.compute("M", "Moment on the composite section in the last row", " + ".join(acting) or "0", "kNm", THEORY)
    if beam.deflection_limit_ratio:
        working.given("n_lim", "Span over the limit of deflection", beam.deflection_limit_ratio)
    if beam.has_checks:
        working.given("t_last", "Age at the last load", beam.last_load_age, "days")
        title = "Age up to which the limits must hold"
        working.compute("t_final", title, FINAL_AGE, "days", "Stanchion's rule for the long term")
