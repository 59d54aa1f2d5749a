"""Describes the values and tables of the wall results. A result has only those that its request asks for."""

from stanchion.calculation import Output, Outputs
from stanchion_walls.method.factors import APPROACHES, NAMES, TABLE
from stanchion_walls.method.solvers.monte_carlo import MODES
from stanchion_walls.report.checks import KINDS

_CIRCLE = {
    "F": "Factor of safety.",
    "x_m": "Position of the centre.",
    "y_m": "Height of the centre.",
    "R_m": "Radius.",
    "crack_depth_m": "Depth of the crack in which the arc ends. It is 0 if the whole arc governs.",
}
_MEMBERS = ("stem", "toe", "heel")
_TENSION = {"stem": "on its back", "toe": "below", "heel": "on top", "key": "on its front"}

_COMBINATION: Outputs = {
    "K_h": "Static coefficient of horizontal pressure, at the foot of the plane.",
    "crack_depth_m": "Depth of the tension crack: with the variable loads present.",
    "E_h_kN_m": "Factored horizontal earth thrust, with the variable loads and without water.",
    "E_v_kN_m": "Factored vertical earth thrust, with the variable loads and without water.",
    "E_loads_kN_m": "Share of strip and line loads in E_h: it includes what a heavy slope adds.",
    "dE_h_kN_m": "Seismic increment of the thrust: the larger of those for 1 − k_v and 1 + k_v.",
    "V_kN_m": "Vertical force, as it enters the governing bearing resistance.",
    "H_kN_m": "Horizontal force, as it enters the governing bearing resistance.",
    "e_m": "Eccentricity towards the toe, in the governing bearing case. It is null if the wall floats.",
    "B_eff_m": "Effective width, in the governing bearing case.",
    "R_p_kN_m": "Design passive resistance in front, with front.passive.",
    "R_key_kN_m": "Resistance of the key: what it adds to the drained sliding resistance.",
    **{
        f"{part}_M_kNm_m": f"Moment at the root of the {part}: the largest, with tension {side} positive."
        for part, side in _TENSION.items()
    },
    **{f"{part}_V_kN_m": f"Shear at the root of the {part}: the largest over all load cases." for part in _TENSION},
    **{f"{part}_M_max_kNm_m": f"Largest moment along the {part}: tension {_TENSION[part]}." for part in _MEMBERS},
    **{f"{part}_M_reversed_kNm_m": f"Largest reversed moment along the {part}: 0 if none." for part in _MEMBERS},
    **{f"{part}_V_max_kN_m": f"Largest shear along the {part}: of either sign." for part in _MEMBERS},
    **{kind: _CIRCLE for kind in KINDS if kind.startswith("overall")},
}

CHECK_KEYS: Outputs = {
    "combination": Output.text("The combination of factors."),
    "case": Output.text("The load case that governs."),
}

CHECK_VALUES: Outputs = {
    "W_wall_kN_m": "Weight of the wall.",
    "W_soil_kN_m": "Weight of the soil and water over the base.",
    "h_m": "Height of the plane of the earth pressure.",
    "D_m": "Level of the ground in front, after unplanned excavation.",
    "utilisation": {
        name: f"{NAMES[name]}: the approach's highest utilisation. It is null if one of its checks has none."
        for name in APPROACHES
    },
    "governing": {
        "approach": Output.text("The approach that governs."),
        "check": Output.text("The check that governs."),
        **CHECK_KEYS,
    },
    **dict.fromkeys(TABLE, _COMBINATION),
}

CHECK_TABLES: dict[str, Outputs] = {
    "pressure": {
        "combination": CHECK_KEYS["combination"],
        "y_m": "Height on the plane. It is listed twice where a pressure jumps.",
        "p_kPa": "Horizontal earth pressure, with the variable loads and before γ_G.",
        "u_kPa": "Water pressure behind, before γ_G.",
    },
    "load_cases": {
        "combination": CHECK_KEYS["combination"],
        "case": Output.text("The load case."),
        "V_kN_m": "Factored vertical force, net of uplift.",
        "H_kN_m": "Factored horizontal force, net of the water in front.",
        "M_stb_kNm_m": "Stabilising moment about the toe.",
        "M_dst_kNm_m": "Overturning moment about the toe.",
        "e_m": "Eccentricity towards the toe. In da2_star it has no factors. It is null if the wall floats.",
    },
    "members": {
        "combination": CHECK_KEYS["combination"],
        "part": Output.text("Member: stem, toe or heel."),
        "distance_m": "Distance of the section from the member's root.",
        "V_max_kN_m": "Largest signed shear force over the load cases.",
        "M_max_kNm_m": "Largest signed moment. Tension is positive on the stem's back, below the toe and on the heel.",
        "V_min_kN_m": "Least signed shear force over the load cases.",
        "M_min_kNm_m": "Least signed moment over the load cases.",
    },
    "slices": {
        "check": Output.text("The slip circle's check: the one with the highest utilisation."),
        "x_m": "Middle of the slice.",
        "b_m": "Width of the slice.",
        "alpha_deg": "Slope of the slice's base.",
        "w_kPa": "Weight of all that lies above the slice's base.",
        "u_kPa": "Water pressure at the slice's base.",
        "c_kPa": "Design cohesion at the slice's base.",
        "phi_deg": "Design friction angle at the slice's base.",
    },
}

_WIDTH = {"base_width_m": "The narrowest base that passes. It is null if none does."}

SIZE_VALUES: Outputs = dict.fromkeys(APPROACHES, _WIDTH)

SIZE_TABLES: dict[str, Outputs] = {
    "sizes": {
        "approach": Output.text("The approach."),
        **_WIDTH,
        "governing": Output.text("The check with the highest utilisation."),
    }
}

_ESTIMATE = {
    "p_f": "Probability of failure: the share of the samples that fail.",
    "beta": "Reliability index. It is null if no sample fails, or if all do.",
    "p_f_upper": "Upper bound on p_f: Wilson's, one-sided at 95 %.",
}

_WALL: Outputs = {
    "base_width_m": "Width of the base. It is null if no width passes.",
    **dict.fromkeys(MODES, _ESTIMATE),
}

RELIABILITY_VALUES: Outputs = dict.fromkeys(("given", *APPROACHES), _WALL)
