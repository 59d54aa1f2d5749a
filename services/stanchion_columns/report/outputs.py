"""Describes the values and tables of the column results."""

from stanchion.calculation import Output, Outputs
from stanchion_columns.method.solver.shapes import AXES


def _by_axis(descriptions: dict[str, str]) -> dict[str, str]:
    return {name.replace("#", x): text.replace("#", x) for name, text in descriptions.items() for x in AXES}


_CURVE = {"N_kN": "Axial force, compression positive.", "M_kNm": "Resisting moment."}

SECTION_VALUES: Outputs = {
    "A_a_mm2": "Area of the structural steel, root fillets included.",
    "A_c_mm2": "Area of the concrete that counts, net of the steel and of the whole area of the counted bars.",
    "A_s_mm2": "Area of the bars that count: at most 6 % of A_c.",
    "f_y_MPa": "Yield strength of the structural steel.",
    "N_pl_Rd_kN": "Plastic resistance to compression with γ_M0, without shear or confinement.",
    "N_pl_Rk_kN": "Characteristic resistance to compression, with every partial factor 1.",
    "N_pm_Rd_kN": "Resistance of the concrete alone.",
    "delta": "Steel contribution ratio.",
    "rho_s": "Reinforcement ratio that counts, A_s/A_c: at most 0.06.",
    "rho_s_real": "Reinforcement ratio before the cap of 6 %, in the concrete that counts.",
    "alpha_M": "Factor on the resisting moment, in uniaxial bending.",
    **_by_axis(
        {
            "M_pl_Rd_#_kNm": "Plastic moment about # with γ_M0, and with no axial force or shear.",
            "M_max_Rd_#_kNm": "Largest moment about #, at N_pm,Rd/2.",
        }
    ),
}

CHECK_VALUES: Outputs = {
    **SECTION_VALUES,
    "phi": "Creep coefficient.",
    "governing_load": Output("Index, from 0, of the load with the worst utilisation.", "integer"),
}

CHECK_TABLES: dict[str, Outputs] = {
    "loads": {
        "label": Output("The load's label.", "string"),
        "utilisation": "The load's worst utilisation; null if it is unstable or meets no capacity.",
        "E_c_eff_MPa": "Effective modulus of the concrete.",
        "confinement_gain": "Factor g on the buckling resistance, for confinement.",
        "turn_deg": "Angle by which the axes of a round tube are turned for this load, from y towards z.",
        "bow_factor": "Share w of the imperfection that is applied; null for a load with no moment.",
        **_by_axis(
            {
                "N_cr_#_kN": "Elastic critical force about #.",
                "lambda_#": "Relative slenderness about #.",
                "chi_#": "Reduction factor for buckling about #.",
                "rho_#": "Loss of strength in the shear area of V_#.",
                "N_cr_eff_#_kN": "Critical force about # for second-order effects; null for a load with no moment.",
                "k1_#": "Factor on the first-order moment about #.",
                "k2_#": "Factor on the moment of the imperfection about #.",
                "M_Ed_#_kNm": "Design moment about #, with imperfection and second-order effects.",
                "M_Rd_#_kNm": "Resisting moment about # at N_Ed, before α_M.",
                "mu_d_#": "Resisting over plastic moment about #, M_Rd/M_pl,Rd.",
                "biaxial_#": "Biaxial sum with the imperfection about #: the left side of (6.47).",
            }
        ),
    },
    **{f"interaction_{x}": _CURVE for x in AXES},
}

CHECK_KEYS: Outputs = {"load": Output("Index, from 0, of the load shown; null if no load enters.", "integer")}

INTERACTION_TABLES: dict[str, Outputs] = {
    **{f"{kind}_{x}": _CURVE for kind in ("interaction", "polygon") for x in AXES},
    "surface": {
        "N_kN": "Axial force of the level.",
        "angle_deg": "Direction of the moment, atan2(M_z, M_y); not the angle of the neutral axis.",
        "M_y_kNm": "Resisting moment about y.",
        "M_z_kNm": "Resisting moment about z.",
    },
}

SIZE_VALUES: Outputs = {
    "candidates": Output("Candidates in all: every combination.", "integer"),
    "impossible": Output("Candidates that cannot be built: `columns/check` would refuse them.", "integer"),
    "passing": Output("Candidates that pass: those whose verdict is pass.", "integer"),
}

SIZE_TABLES: dict[str, Outputs] = {
    "ranking": {
        **{
            f"i_{name}": Output(f"Index of its {name}, from 0.", "integer")
            for name in ("profile", "size", "concrete", "bars")
        },
        "name": Output("The candidate in words.", "string"),
        "steel_mass_kg_m": "Structural steel and all bars.",
        "mass_kg_m": "The same with the concrete.",
        "cost_per_m": Output("For each metre of column; null without prices.", unit=""),
        "utilisation": "Its highest utilisation.",
    }
}

SIZE_KEYS: Outputs = {"best": Output("The winner as a request for `columns/check`; null if none passes.", "object")}
