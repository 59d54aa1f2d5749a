"""The values and tables of the creep results. Only the models that were asked for appear."""

from collections.abc import Mapping

from stanchion.calculation import Output, Outputs
from stanchion.working import Working
from stanchion_creep.method.analysis import Analysis
from stanchion_creep.method.models import MODELS
from stanchion_creep.method.solver.sampling import BANDED, band_name

STANDARDS = "EN 1992-1-1, Model Codes 1990 and 2010, ACI 209.2R-08"


def beam_values(analyses: Mapping[str, Analysis], last_row: int, working: Working) -> dict[str, object]:
    """The values that `BEAM_VALUES` describes."""
    symbols = {"A_c_mm2": "A_c", "I_c_mm4": "I_c", "A_a_mm2": "A_a", "I_a_mm4": "I_a", "r_mm": "r_a"}
    values: dict[str, object] = {"section": {key: working[symbol] for key, symbol in symbols.items()}}
    for name, analysis in analyses.items():
        values[name] = {
            "f_cm_MPa": analysis.model.f_cm,
            "E_28_MPa": analysis.model.E_28,
            "deflection_mm": analysis.columns["deflection_mm"][last_row],
            "error_estimate": analysis.error_estimate,
            "compression_ratio": analysis.ratios_in_rows.compression.value,
            "tension_ratio": analysis.ratios_in_rows.tension.value,
        }
    return values


def _by_model(outputs: Outputs) -> dict[str, Outputs]:
    return dict.fromkeys(MODELS, outputs)


_AGE = {"age_days": "Age from casting."}
_CONCRETE = {"f_cm_MPa": "Mean strength.", "E_28_MPa": "Modulus at 28 days."}
_STATISTICS = {"mean": "Mean", "p05": "5 %", "p50": "Median", "p95": "95 %"}

_BEAM_COLUMNS = {
    "M_kNm": "Moment at midspan, including the moment on the bare steel.",
    "N_c_kN": "Force in the slab's concrete, compression positive.",
    "M_c_kNm": "Moment in the slab's concrete, sagging positive.",
    "N_s_kN": "Force in the bars.",
    "N_a_kN": "Force in the steel beam.",
    "M_a_kNm": "Moment in the steel beam.",
    "sigma_c_top_MPa": "Stress at the slab's top, compression positive.",
    "sigma_c_bottom_MPa": "Stress at the slab's bottom.",
    "sigma_a_top_MPa": "Stress at the steel's top.",
    "sigma_a_bottom_MPa": "Stress at the steel's bottom.",
    "curvature_per_m": "Curvature of the steel at midspan.",
    "deflection_mm": "Deflection at midspan, downwards positive.",
    "deflection_shrinkage_mm": "Deflection from shrinkage: the part of the deflection that shrinkage causes.",
}

MATERIAL_VALUES = _by_model(
    {
        **_CONCRETE,
        "E_t0_MPa": "Modulus at loading.",
        "phi": "Creep coefficient at the last age, by the model's own definition.",
        "eps_cs": "Shrinkage strain at the last age, since casting.",
    }
)

MATERIAL_TABLES = _by_model(
    {
        **_AGE,
        "phi": "Creep coefficient, by the model's own definition.",
        "J_per_MPa": "Compliance.",
        "E_MPa": "Modulus at this age.",
        "eps_cs": "Shrinkage strain since casting.",
        "R_MPa": "Relaxation function.",
        "chi": "Ageing coefficient. It is null until there is creep.",
    }
)

_SECTION = {
    "A_c_mm2": "Area of the slab.",
    "I_c_mm4": "Second moment of the slab.",
    "A_a_mm2": "Area of the steel.",
    "I_a_mm4": "Second moment of the steel.",
    "r_mm": "Distance from the slab's centroid to the steel's.",
}

_BEAM = {
    **_CONCRETE,
    "deflection_mm": "Deflection at the last age: at midspan, downwards positive.",
    "error_estimate": "Cautious estimate of the solver's relative error. It is null for aaem and en1994.",
    "compression_ratio": "Slab's compression over its strength: the largest at midspan, just after a load.",
    "tension_ratio": "Slab's tension over its strength: the largest, at midspan or under shrinkage alone.",
}

_P_EXCEED = (
    "Probability of exceeding the limit: the share of samples whose midspan deflection, up or down, exceeds the limit "
    "in any row. It is null without a limit."
)

BEAM_VALUES: Outputs = {"section": _SECTION, **_by_model(_BEAM)}

BAND_VALUES: Outputs = {"section": _SECTION, **_by_model({**_BEAM, "p_exceed": _P_EXCEED})}

BEAM_TABLES = _by_model({**_AGE, **_BEAM_COLUMNS})

_BANDED = {"deflection_mm": "deflection: at midspan, downwards positive"} | {
    f"sigma_{part}_{face}_MPa": f"stress at the {name}'s {face}: compression positive"
    for part, name in (("c", "slab"), ("a", "steel"))
    for face in ("top", "bottom")
}

_BANDS = {
    band_name(name, kind): f"{words} {_BANDED[name]}. Percentiles are of the signed value."
    for name in BANDED
    for kind, words in _STATISTICS.items()
}

BAND_TABLES = _by_model({**_AGE, **_BANDS})

RESULT_KEYS: Outputs = {
    "curves": Output(
        "What the figures draw: for each model, some columns of its table at closer ages, to five digits of a column's "
        "peak. A load's age appears twice, before the load and after it. It is null for bands near the size limits.",
        "object",
    )
}
