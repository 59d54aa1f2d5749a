"""Describes the values and tables of the track results."""

from stanchion.calculation import Output, Outputs
from stanchion_track.formation.method.grading import FINES_SIZE, SHARES
from stanchion_track.inspection_interval.request import RATE
from stanchion_track.rail_defects.method import ACTIONS


def _years(description: str) -> Output:
    return Output(description, unit="years")


_COURSE = {
    "E_v1_MPa": "Modulus of the first loading.",
    "E_v2_MPa": "Static modulus: as given, or of the second loading.",
    "E_v_ratio": "Second modulus over the first.",
    **{f"d{share}_mm": f"Size that {share} % pass; null beyond the sieves." for share in SHARES},
    "U": "Uniformity coefficient, d60/d10.",
    "fines_percent": f"Fines: the share finer than {FINES_SIZE} mm.",
}
_PLATE: Outputs = {
    "branch": Output.text("One of seating, first, unloading and second."),
    "stress_MPa": "Mean stress under the plate.",
    "settlement_mm": "The last reading at that load.",
    "fitted_mm": "On its loading's parabola; null if it is not fitted.",
}
_GRADING = {"size_mm": "Size of the sieve, rising.", "passing_percent": "Share that passes it."}

FORMATION_VALUES: Outputs = {
    "E_0_MPa": "Design modulus of the earth: the smaller of the measured one and that in the thaw.",
    "h_bearing_m": "Thickness for bearing: it gives the required E_v2 on top.",
    "h_table_m": "Thickness by Table 1.",
    "h_required_m": "Required thickness: the larger of these, unrounded.",
    "E_top_MPa": "Modulus on top of the given thickness.",
    "sigma_adm_kPa": "Admissible pressure on the earth.",
    "frost_class": Output.text("Frost class of the earth: F1, F2 or F3; null unless its grading reaches 0.063 mm."),
    "earth": _COURSE,
    "layer": _COURSE,
}
FORMATION_TABLES: dict[str, Outputs] = {
    "earth_plate": _PLATE,
    "earth_grading": _GRADING,
    "layer_plate": _PLATE,
    "layer_grading": _GRADING,
}
FORMATION_KEYS: Outputs = {
    "curve": Output("What a figure draws: h_bearing_m against E_0_MPa. Null if Table 1 has no row.", "object")
}

_LIKELIHOOD = Output.text("One of observed, high, possible and low.")

DEFECT_VALUES: Outputs = {
    "segments": Output("How many there are.", "integer"),
    "actions": dict.fromkeys(ACTIONS, Output("Segments with this action.", "integer")),
}
DEFECT_TABLES: dict[str, Outputs] = {
    "rules": {
        "column": Output.text("The column of the segments that the rule fills."),
        "condition": Output.text("Of a column's rules, the first whose condition holds decides."),
        "outcome": Output.text("What it gives."),
        "segments": Output("How many it decided.", "integer"),
    },
    "segments": {
        "row": Output(
            "Its row in the file, as a spreadsheet counts; from 1 if the request has the columns.", "integer"
        ),
        "label": Output.text("As given. The column is there only if the input has it."),
        "radius_m": "Without its sign; null on a straight.",
        "head_checks": _LIKELIHOOD,
        "squats": _LIKELIHOOD,
        "belgrospi": _LIKELIHOOD,
        "uic_codes": Output.text("UIC codes: of the defects that are not low, with a space between."),
        "detection": Output.text("The methods to inspect by, with spaces between."),
        "aggravated": Output("Whether lubrication or a hardened head speeds its head checks.", "boolean"),
        "action": Output.text(f"One of {', '.join(ACTIONS)}."),
        "depth_mm": "Of the defect, as given.",
        "removal_mm": "What the grind takes off; null for other actions.",
    },
}

_AT_AN_INTERVAL: Outputs = {
    "p_miss": "Share of defects missed, which break the rail.",
    "breaks_km_year": Output("Rail breaks.", unit=RATE),
    "cost_km_year": Output("Of runs, repairs and breaks; null without costs.", unit=RATE),
}

INTERVAL_VALUES: Outputs = {
    "pf_years": _years("P-F interval: its mean."),
    "interval_risk_years": _years("Longest interval within the risk: null without a limit."),
    "interval_cost_years": _years("Cheapest interval: null without costs."),
    "interval_years": _years("Interval adopted: the given one, or else the shorter of those."),
    "interval_days": "The same in days: a year has 365.",
    "interval_MGT": Output("The same in traffic: null if that is not given.", unit="MGT"),
    **_AT_AN_INTERVAL,
}
INTERVAL_TABLES: dict[str, Outputs] = {
    "intervals": {
        "basis": Output.text("One of risk, cost and adopted."),
        "interval_years": _years("τ."),
        **_AT_AN_INTERVAL,
    },
    "series": {
        "n": "Number of the term, at the interval adopted. There are enough for five digits of the share missed.",
        "G_0": "G(a, n a/u), the regularised lower gamma function.",
        "G_1": "G(a + 1, n a/u).",
        "term": "p² q^(n − 1) (n G_0 − u G_1).",
        "sum": "Of the terms so far.",
    },
}
INTERVAL_KEYS: Outputs = {
    "curve": Output("What the figures draw: breaks_km_year and cost_km_year against interval_years.", "object")
}
