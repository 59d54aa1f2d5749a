"""How near the slab comes to the limits of the theory: non-linear creep, and cracking."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from stanchion.engineering import concrete
from stanchion.results import Array
from stanchion.working import SOLVED, Working
from stanchion_creep.inputs import Beam
from stanchion_creep.models.base import hardening, hardening_rate
from stanchion_creep.response import slab_stresses
from stanchion_creep.section import THEORY

_LINEAR_CREEP_LIMIT = 0.45
_EC2 = "EN 1992-1-1:2004 "


@dataclass(frozen=True)
class Peak:
    ratio: float = 0.0
    age: float = 0.0
    place: str = "midspan"


@dataclass(frozen=True)
class Worst:
    compression: Peak
    tension: Peak


def worst(beam: Beam, ages: Array, X: Array, X_shrinkage: Array, rows: Any, load_rows: Any, working: Working) -> Worst:
    """Compression counts just after each load step; tension there and in every row, also at the supports.

    The strengths are those of EN 1992-1-1 for every model, and do not rise after 28 days.
    """
    f_ck, s = beam.study.concrete.f_ck, hardening_rate(beam.study.concrete.cement)
    grown, grown_formula = np.minimum(hardening(s, ages), 1), f"min(exp({s}*(1 - sqrt(28/t_peak))), 1)"
    at_midspan, at_supports = (slab_stresses(beam.section, *forces.T) for forces in (X, X_shrinkage))

    def peak(
        symbol: str, what: str, stress: Array, strength: Array, formula: str, among: Any, clause: str
    ) -> int | None:
        """Record the largest stress over strength, and return its row; None if there is no such stress."""
        if not (stress[among] > 0).any():
            return None
        row = int(among[(stress[among] / strength[among]).argmax()])
        working.step("t_peak", f"Age of the worst {what}", SOLVED, ages[row], "days", THEORY)
        working.step("sigma_peak", f"That {what}", SOLVED, stress[row], "MPa", THEORY)
        working.step(
            symbol, "Its share of the strength", f"sigma_peak/{formula}", stress[row] / strength[row], "", clause
        )
        return row

    pressed, f_ck_then = np.maximum(*at_midspan), np.maximum(grown * concrete.mean_strength(f_ck) - 8, 1)
    formula = f"max({grown_formula}*(f_ck + 8) - 8, 1)"
    row = peak("k_sigma", "compression in the slab", pressed, f_ck_then, formula, load_rows, _EC2 + "3.1.4(4)")
    compression = Peak() if row is None else Peak(pressed[row] / f_ck_then[row], ages[row])

    in_span, at_ends = -np.minimum(*at_midspan), -np.minimum(*at_supports)
    pulled, f_ctm = np.maximum(in_span, at_ends), grown * concrete.tensile_strength(f_ck)
    formula = f"({grown_formula}*{'0.3*f_ck^(2/3)' if f_ck <= 50 else '2.12*ln(1 + (f_ck + 8)/10)'})"
    row = peak(
        "k_t", "tension in the slab", pulled, f_ctm, formula, np.concatenate([rows, load_rows]), _EC2 + "3.1.2(9)"
    )
    if row is None:
        return Worst(compression, Peak())
    return Worst(
        compression,
        Peak(pulled[row] / f_ctm[row], ages[row], "midspan" if in_span[row] > at_ends[row] else "the supports"),
    )


def warnings(by_model: Mapping[str, Worst]) -> dict[str, str]:
    def over(limit: float, peaks: dict[str, Peak]) -> str:
        found = [(name, peak) for name, peak in peaks.items() if peak.ratio > limit]
        return "; ".join(f"{name}: {peak.ratio:.3g} at {peak.age:g} days, at {peak.place}" for name, peak in found)

    found = {}
    if where := over(_LINEAR_CREEP_LIMIT, {name: worst.compression for name, worst in by_model.items()}):
        found["nonlinear_creep"] = (
            f"The slab's compression is above {_LINEAR_CREEP_LIMIT} of its strength at loading ({where}). Creep is "
            "then not linear, and the deflection is underestimated."
        )
    if where := over(1, {name: worst.tension for name, worst in by_model.items()}):
        found["slab_cracking"] = (
            f"The slab's tension is above its tensile strength (ratio by {where}). It may crack, and the deflection "
            "is underestimated."
        )
    return found
