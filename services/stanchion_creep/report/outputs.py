"""Describes the values and tables of the creep results. Only the models that were asked for appear."""

from stanchion.calculation import Output, Outputs
from stanchion_creep.method.models import MODELS
from stanchion_creep.uncertainty import BANDED, band_name


def _by_model(outputs: Outputs) -> dict[str, Outputs]:
    return dict.fromkeys(MODELS, outputs)


_AGE = {"age_days": "Age from casting."}
_CONCRETE = {"f_cm_MPa": "Mean strength.", "E_28_MPa": "Modulus at 28 days."}
_STATISTICS = {"mean": "Mean", "p05": "5 %", "p50": "Median", "p95": "95 %"}

_BEAM_COLUMNS = {
    "M_kNm": "Moment at midspan, with that on the bare steel.",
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
    "deflection_shrinkage_mm": "Deflection from shrinkage: its share of the whole.",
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
        "chi": "Ageing coefficient; null before there is any creep.",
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
    "error_estimate": "Cautious estimate of the solver's relative error; null for aaem and en1994.",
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

_BANDED = {
    "deflection_mm": "deflection: at midspan, downwards positive",
    "sigma_c_top_MPa": "stress at the slab's top: compression positive",
    "sigma_c_bottom_MPa": "stress at the slab's bottom: compression positive",
    "sigma_a_top_MPa": "stress at the steel's top: compression positive",
    "sigma_a_bottom_MPa": "stress at the steel's bottom: compression positive",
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
        "peak. A load's age stands twice, before the load and after it. Null for bands at the limits of size.",
        "object",
    )
}
