"""The values and tables of the column results, with their descriptions."""

import math
import re
from collections.abc import Sequence

import numpy as np

from stanchion.arithmetic import Value, anywhere, everywhere, where
from stanchion.calculation import Output, Outputs
from stanchion.results import cells, number
from stanchion.schema import Data
from stanchion.working import Working
from stanchion_columns.method.member.verification import Member
from stanchion_columns.method.notation import AXES
from stanchion_columns.method.section.bars import Ring, number_of
from stanchion_columns.method.section.resistance import Composite, moment_factor
from stanchion_columns.method.sizing import Candidate
from stanchion_columns.request.section import bar_items
from stanchion_columns.request.sizing import Sizing


def _by_axis(texts: dict[str, str]) -> dict[str, str]:
    """Each item once for each axis. # stands for the axis."""
    return {name.replace("#", x): text.replace("#", x) for name, text in texts.items() for x in AXES}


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
    "governing_load": Output("Index, from 0, of the load with the highest utilisation.", "integer"),
}

CHECK_TABLES: dict[str, Outputs] = {
    "loads": {
        "label": Output("The load's label.", "string"),
        "utilisation": "The load's highest utilisation. It is null if the column is unstable or has no resistance.",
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

CHECK_KEYS: Outputs = {
    "load": Output("Index, from 0, of the load that governs the check. It is null if no load affects it.", "integer")
}

INTERACTION_TABLES: dict[str, Outputs] = {
    **{f"{kind}_{x}": _CURVE for kind in ("interaction", "polygon") for x in AXES},
    "surface": {
        "N_kN": "Axial force of the level.",
        "angle_deg": "Direction of the moment, atan2(M_z, M_y). This is not the angle of the neutral axis.",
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
        "steel_mass_kg_m": "Mass of the structural steel and all bars.",
        "mass_kg_m": "Mass of the steel, the bars and the concrete.",
        "cost_per_m": Output("Cost of a metre of column. It is null without prices.", unit=""),
        "utilisation": "Highest utilisation of the candidate.",
    }
}

SIZE_KEYS: Outputs = {"best": Output("The best candidate as a `columns/check` request, or null.", "object")}

# The symbol of the working that each value or column shows.
_SECTION_SYMBOLS = {name: re.sub("_(mm2|MPa|kN|kNm)$", "", name) for name in SECTION_VALUES}
_AXIAL_SYMBOLS = _by_axis({"N_cr_#_kN": "N_cr_#", "lambda_#": "lambda_#", "chi_#": "chi_#", "rho_#": "rho_#"})
_BENDING_SYMBOLS = _by_axis(
    {
        "N_cr_eff_#_kN": "N_cr_eff_#",
        "k1_#": "k_1_#",
        "k2_#": "k_2_#",
        "M_Ed_#_kNm": "M_Ed_#",
        "M_Rd_#_kNm": "M_Rd_#",
        "mu_d_#": "mu_d_#",
        "biaxial_#": "S_#",
    }
) | {"bow_factor": "w"}


def section_values(composite: Composite, working: Working) -> Data:
    """The values of a section, from its own working."""
    alpha_M = moment_factor(composite.materials)
    return {name: alpha_M if name == "alpha_M" else working[symbol] for name, symbol in _SECTION_SYMBOLS.items()}


def polygon(x: str, working: Working) -> Data:
    """The points B, D, C and A."""
    N_pm = working["N_pm_Rd"]
    M_pl = working[f"M_pl_Rd_{x}"]
    return {"N_kN": [0.0, N_pm / 2, N_pm, working["N_pl_Rd"]], "M_kNm": [M_pl, working[f"M_max_Rd_{x}"], M_pl, 0.0]}


def curve(x: str, composite: Composite, points: int) -> Data:
    """The continuous curve, at even steps from 0 to N_pl,Rd."""
    N = np.linspace(0, composite.N_pl_Rd, points)
    return {"N_kN": N, "M_kNm": composite.cut(x, N).M / 1e6}


def load_table(labels: Sequence[str | None], member: Member) -> Data:
    """A row for each load. The cells of bending are null for a load with no moment."""
    columns: dict[str, Value] = {
        "utilisation": member.utilisation,
        "E_c_eff_MPa": member.cases["E_c_eff"],
        "confinement_gain": member.gain,
        "turn_deg": member.changes.turn,
        **{name: member.cases[symbol] for name, symbol in _AXIAL_SYMBOLS.items()},
    }
    any_is_bent = anywhere(member.is_bent)
    all_are_bent = everywhere(member.is_bent)
    for name, symbol in _BENDING_SYMBOLS.items():
        value = member.bending[symbol] if any_is_bent else math.nan
        columns[name] = value if all_are_bent else where(member.is_bent, value, math.nan)
    return {"label": labels} | {
        name: [number(value)] * len(labels) if isinstance(value, float) else cells(value)
        for name, value in columns.items()
    }


def ranking_table(sizing: Sizing, best: list[Candidate]) -> Data:
    """A row for each candidate."""
    return {
        name: [_name(sizing, candidate) if name == "name" else getattr(candidate, name) for candidate in best]
        for name in SIZE_TABLES["ranking"]
    }


def main_size_values(result: Data) -> Data:
    """The best candidate of a stored result, and the counts."""
    ranking = result["tables"]["ranking"]
    names = ("name", "steel_mass_kg_m", "mass_kg_m", "cost_per_m")
    return {"best": {name: ranking[name][0] if ranking[name] else None for name in names}, **result["values"]}


def _name(sizing: Sizing, candidate: Candidate) -> str:
    """A name such as "HEB 260 in 400 × 400, C40/50, 8 Ø16"."""
    section = sizing.section(candidate.i_profile, candidate.i_size, candidate.i_bars)
    profile = section.get("profile")
    if isinstance(profile, dict):
        profile = "I {h_mm:g} × {b_mm:g} × {t_w_mm:g} × {t_f_mm:g}".format(**profile)
    sizes = " × ".join(f"{section[name]:g}" for name in ("d_mm", "b_mm", "h_mm", "t_mm") if name in section)
    shape = " in ".join(filter(None, (profile, f"Ø{sizes}" if "d_mm" in section else sizes)))
    bars = [f"{number_of([item])} Ø{item.d if isinstance(item, Ring) else 2 * item.r:g}" for item in bar_items(section)]
    return f"{shape}, {sizing.concretes[candidate.i_concrete]}, {' + '.join(bars) or 'no bars'}"
