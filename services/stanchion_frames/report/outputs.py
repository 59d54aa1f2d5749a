"""Describes the values, tables and further keys of the frame results."""

from stanchion.calculation import Output, Outputs
from stanchion_frames.method.frame.model import FREEDOMS, NODAL


def _list(description: str, unit: str | None = None) -> Output:
    return Output(description, "array", unit)


_NODE = Output.text("The node's name.")
_MODE = Output("The mode's number, from the slowest.", "integer")
_T_1 = Output("First period, of the loaded frame.", unit="s")
_STRAIN = "Largest strain: at a section's edge, without the residual strain."
_ANGLE = "Direction of the push: from x towards y."
_CURVE = {
    "displacement_mm": "Displacement of the top level, along the push.",
    "base_shear_kN": "Base shear: the sum of the lateral forces.",
}
_FORCES = {name: f"{'Force along' if name[0] == 'F' else 'Moment about'} {name[2]}." for name in NODAL}

_MEMBER = Output.text("The member's name.")
_MEMBER_CHECKS: Outputs = {
    "member": _MEMBER,
    "section_class": Output("Class: the highest class under the member's forces.", "integer"),
    "first_yield": "First yield: the utilisation of a class 3 section.",
    "shear": "Shear: the utilisation, with torsion and bending.",
    "lateral_torsional_buckling": "Buckling sideways: the utilisation, if this check applies.",
    "ductility": "Deformation: the largest share of a limit of plastic rotation or elongation.",
}
CHECK_KEYS: Outputs = {"member": Output.text("The member that governs a check of members.")}
PUSHOVER_CHECK_KEYS: Outputs = {**CHECK_KEYS, "push": Output.text("The pattern and the direction that govern.")}

_SHAPE: Outputs = {
    "member": _list("For each point along the members, its member's place in the request, from 0."),
    "yielded": _list("The share of the section's area that has ever yielded."),
    "sheared": _list("Whether the member is a link whose web has yielded in shear."),
    **{f"{x}_m": _list(f"Coordinate {x}, with the sway and the bows.") for x in "xyz"},
    **{f"u{x}_mm": _list(f"Displacement along {x}, from the unloaded frame.") for x in "xyz"},
}
SHAPE_KEYS: Outputs = {"shape": _SHAPE}
RECORD_KEYS: Outputs = {
    "record": {
        "time_s": _list("The times of up to 2000 samples of the record, which include its peaks."),
        "acceleration_g": _list("The scaled accelerations at those times.", "g"),
    }
}

STATIC_VALUES: Outputs = {
    "lambda_u": "Ultimate load factor: at the first peak, or at the limit of displacement.",
    "limit": Output.text("Kind of limit: peak or displacement."),
    "u_u_mm": "Monitored displacement at the limit.",
    "u_design_mm": "Monitored displacement under the given loads; null if the frame does not carry them.",
    "strain_max": _STRAIN,
}
STATIC_TABLES: dict[str, Outputs] = {
    "path": {"lambda": "Load factor.", "u_mm": "Monitored displacement."},
    "nodes": {
        "node": _NODE,
        **{f"{name}_mm": f"Displacement along {name[1]}." for name in FREEDOMS[:3]},
        **{f"{name}_mrad": Output(f"Rotation about {name[1]}.", unit="mrad") for name in FREEDOMS[3:]},
    },
    "reactions": {"node": _NODE} | {name: f"{words} The support exerts it." for name, words in _FORCES.items()},
    "members": {
        "member": _MEMBER,
        "end": Output.text("End: the member's start or its end."),
        **{name: f"{words} The node exerts it, in the member's own axes." for name, words in _FORCES.items()},
    },
    "imperfections": {
        "member": _MEMBER,
        **{f"bow_{x}_mm": f"Bow along {x}: the amplitude in the run that governs." for x in "xyz"},
        "brace": Output("Brace: whether its own deflection is left out of the limit of displacement.", "boolean"),
    },
    "member_checks": _MEMBER_CHECKS,
}

MODAL_VALUES: Outputs = {"T_1_s": _T_1}
MODAL_TABLES: dict[str, Outputs] = {
    "modes": {
        "mode": _MODE,
        "T_s": Output("Period.", unit="s"),
        "f_Hz": "Frequency.",
        **{f"mass_ratio_{x}": f"Mass ratio along {x}: effective over total mass." for x in "xy"},
    },
    "shapes": {
        "mode": _MODE,
        "node": _NODE,
        **{name: f"Translation along {name[1]}. The largest translation of a mode is 1." for name in FREEDOMS[:3]},
    },
}
MODAL_KEYS: Outputs = {
    "mode_shapes": _list("The first four modes along the members, each laid out as `shape` is in frames/static.")
}

_CAPACITY: Outputs = {
    "V_max_kN": "Largest base shear.",
    "d_peak_mm": "Displacement at the peak.",
    "d_u_mm": "Ultimate displacement: at the fall to 0.8 V_max, or else at the curve's end.",
    "capacity_reached": Output("Whether the curve falls to 0.8 V_max.", "boolean"),
    "K_e_kN_mm": "Elastic stiffness: the secant at 0.4 V_max.",
    "d_c_mm": "Displacement at the start of collapse.",
    "d_y_mm": "Yield displacement.",
    "V_y_kN": "Yield shear.",
    "alpha": "Slope after yield over the elastic slope; null if the curve is straight.",
    "mu": "Ductility: d_u/d_y.",
    "mu_h": "Ductility to the start of collapse: d_c/d_y.",
    "subdomains": Output.text("Subdomains: L for linear, then N for non-linear and C for collapse, if present."),
    "type": Output.text("Type of curve: ductile_with_collapse, ductile or brittle."),
    "trend": Output.text("Trend after yield: hardening, softening or flat; null if the curve is straight."),
    "saw_tooth": Output("Whether the curve dips by over 0.05 V_max and recovers, before d_c.", "boolean"),
    "m_star_t": Output("Equivalent mass. This and the next four values are null without masses.", unit="t"),
    "Gamma": "Transformation factor.",
    "F_y_star_kN": "Equivalent yield force.",
    "d_y_star_mm": "Equivalent yield displacement.",
    "T_star_s": Output("Equivalent period.", unit="s"),
}
PUSHOVER_VALUES: Outputs = {
    **_CAPACITY,
    "q_u": "Elastic force over yield force; null without a spectrum.",
    "d_t_mm": "Target displacement; null without a spectrum.",
}
PUSHOVER_TABLES: dict[str, Outputs] = {
    "curve": _CURVE,
    "idealised": _CURVE,
    "storeys": {"z_m": "Level.", "m_t": Output("Mass.", unit="t"), "phi": "Shape of the forces, 1 at the top."},
    "member_checks": _MEMBER_CHECKS,
}

SURFACE_VALUES: Outputs = {
    "mu_min": "Least ductility.",
    "mu_max": "Largest ductility.",
    "stiffness_sign": Output.text("Sign of the stiffness after yield: constant if all trends agree, else variable."),
    "group": Output.text("Symmetry of the base: polysymmetric, bisymmetric, monosymmetric or asymmetric."),
}
SURFACE_TABLES: dict[str, Outputs] = {
    "directions": {"angle_deg": _ANGLE, **_CAPACITY},
    "surface": {"angle_deg": _ANGLE, **_CURVE},
    "member_checks": _MEMBER_CHECKS,
}

ENERGIES: Outputs = {
    "E_input_kJ": Output("Input energy: the ground's work on the relative motion.", unit="kJ"),
    "E_kinetic_kJ": Output("Kinetic energy: of the relative motion.", unit="kJ"),
    "E_damping_kJ": Output("Damping energy: from modal damping, without yielding.", unit="kJ"),
    "E_strain_kJ": Output("Strain energy: elastic and plastic, less the work of the constant loads.", unit="kJ"),
}
HISTORY_VALUES: Outputs = {
    "T_1_s": _T_1,
    "u_top_max_mm": "Largest displacement of the top: along the motion, relative to the ground.",
    "u_top_end_mm": "Displacement of the top at the end: with its sign.",
    "drift_max": "Largest drift: of any storey, over its height.",
    "V_max_kN": "Largest base shear: the reactions, with no damping force.",
    **ENERGIES,
    "energy_error": "Energy error: the imbalance at the end, over the peak input energy.",
    "strain_max": _STRAIN,
}
HISTORY_TABLES: dict[str, Outputs] = {
    "storeys": {"z_m": "Level at the storey's top.", "drift_max": "Largest drift: over the storey's height."},
    "history": {"time_s": "Time.", "u_top_mm": "Displacement of the top.", "V_kN": "Base shear.", **ENERGIES},
    "member_checks": _MEMBER_CHECKS,
}
HISTORY_KEYS: Outputs = {**SHAPE_KEYS, **RECORD_KEYS}

SPECTRUM_VALUES: Outputs = {
    "PGA_g": Output("Peak ground acceleration: of the scaled record.", unit="g"),
    "I_a_m_s": Output("Arias intensity.", unit="m/s"),
    "D_5_95_s": Output("Significant duration: from 5 to 95 % of the intensity.", unit="s"),
    "scale_to_code": "Further scale factor: it fits the record to EN 1998-1; null without a spectrum and T_1.",
}
SPECTRUM_TABLES: dict[str, Outputs] = {
    "spectrum": {
        "T_s": Output("Period.", unit="s"),
        "S_d_mm": "Spectral displacement.",
        "S_a_g": Output("Pseudo-acceleration: ω² S_d.", unit="g"),
        "S_e_g": Output("Acceleration by EN 1998-1: at the same damping; null without a spectrum.", unit="g"),
    }
}
