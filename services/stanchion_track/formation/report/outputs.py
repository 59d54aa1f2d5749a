"""The values and tables of a formation's result."""

from typing import Any

import numpy as np

from stanchion.calculation import Output, Outputs
from stanchion.results import cells
from stanchion_track.formation.method.grading import FINES_SIZE, SHARES
from stanchion_track.formation.method.plate import PlateTest, fitted_settlement
from stanchion_track.formation.request.inputs import Formation

_COURSE = {
    "E_v1_MPa": "Modulus of the first loading.",
    "E_v2_MPa": "Static modulus: the given one, or that of the second loading.",
    "E_v_ratio": "Ratio of the moduli, E_v2/E_v1.",
    **{f"d{share}_mm": f"Size that {share} % pass. It is null beyond the sieves." for share in SHARES},
    "U": "Uniformity coefficient, d60/d10.",
    "fines_percent": f"Fines: the share finer than {FINES_SIZE} mm.",
}
_PLATE: Outputs = {
    "branch": Output.text("Part of the test: one of seating, first, unloading and second."),
    "stress_MPa": "Mean stress under the plate.",
    "settlement_mm": "Settlement: the last reading at that load.",
    "fitted_mm": "Fitted settlement. It is null for a reading that is not fitted.",
}
_GRADING: Outputs = {"size_mm": "Size of the sieve, rising.", "passing_percent": "Share that passes the sieve."}

VALUES: Outputs = {
    "E_0_MPa": "Design modulus of the earth: the smaller of the measured one and that in the thaw.",
    "h_bearing_m": "Thickness for bearing: it gives the required E_v2 on top.",
    "h_table_m": "Thickness by Table 1.",
    "h_required_m": "Required thickness: the larger of h_bearing and h_table. It is not rounded.",
    "E_top_MPa": "Modulus on top of the given thickness.",
    "sigma_adm_kPa": "Admissible pressure on the earth.",
    "frost_class": Output.text("Frost class of the earth: F1, F2 or F3. It is null unless the sieves reach 0.063 mm."),
    "earth": _COURSE,
    "layer": _COURSE,
}
TABLES = {"earth_plate": _PLATE, "earth_grading": _GRADING, "layer_plate": _PLATE, "layer_grading": _GRADING}
RESULT_KEYS: Outputs = {
    "curve": Output("The figure's curve of h_bearing_m against E_0_MPa. It is null if Table 1 has no row.", "object")
}


def tables(formation: Formation) -> dict[str, dict[str, Any]]:
    """The readings of the plate load tests and the gradings."""
    found = {}
    for name, course in formation.courses.items():
        if course.plate:
            found[f"{name}_plate"] = _plate_table(course.plate)
        if course.grading:
            found[f"{name}_grading"] = {"size_mm": course.grading.size, "passing_percent": course.grading.passing}
    return found


def _plate_table(test: PlateTest) -> dict[str, Any]:
    branch = np.full(len(test.stress), "unloading", object)
    branch[: test.first.rows[-1]] = "seating"
    fit = np.full(len(test.stress), np.nan)
    for name, loading in (("first", test.first), ("second", test.second)):
        branch[loading.rows] = name
        fit[loading.rows] = fitted_settlement(loading.factors, test.stress[loading.rows])
    return {"branch": branch, "stress_MPa": test.stress, "settlement_mm": test.settlement, "fitted_mm": cells(fit)}
