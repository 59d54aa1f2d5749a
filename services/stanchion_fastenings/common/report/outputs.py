"""Describes the values and tables of the eight tests."""

from stanchion.calculation import Output, Outputs
from stanchion_fastenings.common.report import notes
from stanchion_fastenings.common.report.notes import ASSUMED, USED
from stanchion_fastenings.electrical import report as electrical_report
from stanchion_fastenings.impact import report as impact_report
from stanchion_fastenings.repeated_load import report as repeated_load_report

_FORCES = {"F1_kN": "Lower force.", "F2_kN": "Upper force."}

_VALUES: dict[str, Outputs] = {
    "longitudinal_restraint": {
        "F_kN": "Longitudinal restraint.",
        "required_kN": "The least restraint.",
        "n_used": notes.count("Cycles in the mean."),
    },
    "torsional_resistance": {"M_kNm": "Torsional resistance: the mean moment at 1°."},
    "impact_attenuation": impact_report.VALUES,
    "electrical_resistance": electrical_report.VALUES,
    "clamping_force": {"P0_kN": "Clamping force."},
    "static_stiffness": {
        "k_kN_mm": "Static stiffness: the secant of the last loading that spans both forces.",
        **_FORCES,
    },
    "dynamic_stiffness": {
        "k_kN_mm": "Dynamic stiffness: the range of force over range of displacement.",
        **_FORCES,
        "frequency_Hz": "Frequency of the cycles used.",
        "energy_J": "Energy lost in a cycle.",
        "loss_factor": "tan δ.",
        "damping_ratio": "(sin δ)/2.",
        "c_kNs_m": "Equivalent viscous damping.",
    },
    "repeated_load": repeated_load_report.VALUES,
}

VALUES: dict[str, Outputs] = {name: {**values, **ASSUMED} for name, values in _VALUES.items()}

TABLES: dict[str, dict[str, Outputs]] = {
    "longitudinal_restraint": {
        "cycles": {
            "F_peak_kN": "Largest force.",
            "D1_mm": "Largest displacement from the rest before.",
            "D2_mm": "Displacement that remains at the rest after.",
            "D3_mm": "Elastic displacement.",
            "F_kN": "Force on first reaching D3; null if the cycle is not valid.",
            "valid": Output("Whether it slipped, or held a very high force.", "boolean"),
            "used": USED,
        }
    },
    "torsional_resistance": {"records": {"M_kNm": "Moment at 1°."}},
    "impact_attenuation": impact_report.TABLES,
    "electrical_resistance": electrical_report.TABLES,
    "clamping_force": {
        "runs": {"record": notes.count("Its record, from 1."), "P0_kN": "Corrected force at d = 0.", "used": USED}
    },
    "static_stiffness": {
        "loadings": {
            "loading": notes.count("Its number among all loadings, from 1."),
            "k_kN_mm": "Secant stiffness.",
            "used": USED,
        }
    },
    "dynamic_stiffness": {
        "cycles": {
            "cycle": notes.count("Its number among the whole cycles, from 1. Only those used are listed."),
            "dF_kN": "Range of force.",
            "dd_mm": "Range of displacement.",
            "period_s": Output("Its length.", unit="s"),
            "energy_J": "Area of its loop.",
        }
    },
    "repeated_load": repeated_load_report.TABLES,
}
