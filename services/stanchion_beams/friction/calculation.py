"""`beams/tendon-friction`: μ and k from the forces measured at both ends of tendons."""

from pathlib import Path

from stanchion.calculation import Calculation, Output, Outputs
from stanchion.engineering.standards import EC2
from stanchion_beams import corrections
from stanchion_beams.friction import estimate, figures
from stanchion_beams.friction import request as schemas


def _angle(description: str) -> Output:
    return Output(description, unit="rad/m")


_MU: Outputs = {
    "mu": "Coefficient of friction.",
    "mu_low": "Lower end of its interval.",
    "mu_high": "Upper end of its interval.",
}

_VALUES: Outputs = {
    **_MU,
    "k_rad_m": _angle("Unintentional angle: as found, or as it was fixed."),
    "k_low_rad_m": _angle("Lower end of its interval: null if k was fixed."),
    "k_high_rad_m": _angle("Upper end of its interval: null if k was fixed."),
    "separable": Output("Whether the readings tell μ from k.", "boolean"),
    "condition": "Condition number: of the weighted columns θ and L at unit length. Null from a million on.",
    "fit": {
        "mu": "Coefficient of friction: of the fit of both unknowns. Do not use it unless they are separable.",
        "beta_per_m": "Wobble coefficient: μk.",
        "mu_unbounded": "The same fit's μ with no bounds: it may be negative.",
        "mu_half": "Half the width of the interval of μ: null for two readings.",
    },
}

_TABLES: dict[str, Outputs] = {
    "mu_for_k": {"k_rad_m": _angle("Unintentional angle: taken as known."), **_MU},
    "readings": {
        "theta_rad": Output("Change of angle.", unit="rad"),
        "L_m": "Length.",
        "P_active_kN": "Force at the jack.",
        "P_passive_kN": "Force at the far end.",
        "w": "Weight: the active force over the largest.",
        "y": "Loss: ln(P_active/P_passive).",
    },
}

_CURVES = Output(
    "What the figure draws: mu, mu_low and mu_high against k_rad_m, and under tendons each one's own mu if there are "
    "few.",
    "object",
)

TENDON_FRICTION = Calculation(
    name="beams/tendon-friction",
    title="Tendon friction from site readings",
    standard=f"{EC2} 5.10.5.2; Bojović et al. 2017",
    description="Gives the coefficient of friction and the unintentional angle, with their intervals, from the forces "
    "measured at both ends of tendons. It says when the readings cannot tell the two apart.",
    schema=schemas.FrictionRequest(),
    build=schemas.survey_from,
    solve=estimate.solve,
    example_file=Path(__file__).parents[1] / "examples" / "tendon_friction.json",
    values=_VALUES,
    tables=_TABLES,
    result_keys={"curves": _CURVES},
    main_values=lambda result: {name: value for name, value in result["values"].items() if name != "fit"},
    figures=figures.plots,
    listings=figures.listings,
    corrections=corrections.OF_FRICTION,
)
