"""The values and tables of a tendon's result, and the corrections of earlier versions."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from stanchion.calculation import Correction, Outputs
from stanchion.schema import Data
from stanchion.units import without_unit
from stanchion_beams.tendon.method import stressing
from stanchion_beams.tendon.method.concrete_stress import Stages
from stanchion_beams.tendon.method.duct import Duct
from stanchion_beams.tendon.method.losses import Losses
from stanchion_beams.tendon.request.inputs import Member

_STATIONS = 101
_LOSSES = {
    column: without_unit(column)
    for column in ("P_lock_kN", "dP_el_kN", "P_m0_kN", "sigma_c_MPa", "dsigma_pr_MPa", "dP_csr_kN", "P_mt_kN")
}

_ANCHOR: Outputs = {
    "elongation_mm": "Elongation at the jack: of the steel alone, before lock-off.",
    "l_set_m": "Length that the draw-in reaches: from this anchor.",
}

VALUES: Outputs = {
    "P_lock_max_kN": "Largest force after lock-off.",
    "x_lock_max_m": "Place of the largest force: from the start.",
    "P_lock_mean_kN": "Mean force after lock-off.",
    "f_ck_t0_min_MPa": "Least strength at stressing: the characteristic cylinder strength that the concrete needs at "
    "transfer. It is given with f_ck_MPa and losses.",
    "start": _ANCHOR,
    "end": _ANCHOR,
}

_X = {"x_m": "Distance from the start."}

TABLES: dict[str, Outputs] = {
    "sections": {
        **_X,
        "P_lock_kN": "Force after lock-off.",
        "dP_el_kN": "Elastic loss: the mean of the tendons.",
        "P_m0_kN": "Force after the immediate losses.",
        "sigma_c_MPa": "Stress in the concrete at the tendon: compression positive, and 0 for tension.",
        "dsigma_pr_MPa": "Relaxation: the loss of stress in the steel.",
        "dP_csr_kN": "Loss by creep, shrinkage and relaxation.",
        "P_mt_kN": "Force after all losses.",
        "sigma_c_t0_MPa": "Compression at transfer: the largest in the concrete. It is at a face if the faces and "
        "M_t0_kNm are given, and else between the centroid and the tendon.",
        "sigma_c_qp_MPa": "Quasi-permanent compression: the largest in the concrete, before or after the "
        "time-dependent losses. It is at a face if the faces are given, and else between the centroid and the tendon.",
    },
    "force": {
        **_X,
        "P_jack_kN": "Force while jacking: the larger from either end.",
        "P_lock_kN": "Force after lock-off.",
    },
}

CORRECTIONS = (
    Correction(
        version="0.3.0",
        inputs="Tendons with losses, where the concrete's compression is above 0.6 f_ck at transfer or above 0.45 f_ck "
        "under the quasi-permanent load. Without f_ck_MPa, the strength is estimated from E_cm_MPa.",
        fault="The concrete's stress was not checked, so the tendon could pass. Above 0.45 f_ck the loss by creep is "
        "also too small.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Tendons with losses, where the compression one radius of gyration from the centroid is high for "
        "E_cm_MPa, or where the section may crack.",
        fault="The tendon passed with no word on the concrete, although its stress at a face may be far too high.",
        direction="unsafe",
    ),
)


def force_table(duct: Duct, anchors: Sequence[stressing.Anchor]) -> dict[str, Any]:
    """The force while jacking and after lock-off, at evenly spaced stations."""
    x = np.linspace(0, duct.end.x, _STATIONS)
    jacking = np.array([anchor.jacked.curve.at(duct.g_at(x)) for anchor in anchors]).max(axis=0)
    return {"x_m": x, "P_jack_kN": jacking, "P_lock_kN": stressing.along(duct, anchors[-1].locked.force, x)}


def section_table(member: Member, losses: Sequence[Losses], stresses: Sequence[Stages | None]) -> dict[str, Any]:
    """The losses and the concrete's compression at each section."""
    return {
        "x_m": [section.x for section in member.sections],
        **{column: [getattr(row, name) for row in losses] for column, name in _LOSSES.items()},
        "sigma_c_t0_MPa": [stages.transfer.compression if stages else None for stages in stresses],
        "sigma_c_qp_MPa": [stages.permanent.compression if stages else None for stages in stresses],
    }


def main_values(result: Data) -> Data:
    """The values that are not null, with the least force that is left at a section."""
    found = {name: value for name, value in result["values"].items() if value is not None}
    if sections := result["tables"].get("sections"):
        found["P_mt_min_kN"] = None if None in sections["P_mt_kN"] else min(sections["P_mt_kN"])
    return found
