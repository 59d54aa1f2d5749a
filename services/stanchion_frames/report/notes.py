"""What the frame results assume, leave out and warn of."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from stanchion_frames.method.collapse import BIFURCATION
from stanchion_frames.method.frame.model import COLLAPSE_DRIFT, SAME_M, Model
from stanchion_frames.method.frame.sections import Box
from stanchion_frames.method.seismic.pushes import PushRun
from stanchion_frames.method.seismic.record import Record
from stanchion_frames.request.inputs import History, Static

if TYPE_CHECKING:
    from stanchion_frames.method.solver.collapse import Collapse
    from stanchion_frames.method.solver.newmark import Response

_LARGE_STRAIN = 0.05
_LARGEST_ENERGY_ERROR = 0.01
_STEPS_A_PERIOD = 20

NOT_MODELLED = (
    "The joints, which the model takes as rigid or pinned and as having no size. Holes, and local forces on webs.",
    "Fracture at joints, and low-cycle fatigue.",
    "Shear deformation, except in links. Warping torsion, and torsional buckling of columns.",
    "The bow of a whole truss, arch or bracing system (EN 1993-1-1 5.3.3). Move the nodes to model such a bow.",
    "Rigid floors. Model a rigid floor with diagonal members.",
)
MODAL_NOT_CHECKED = "The strength of the members. This analysis gives periods only."
CURVE_NOT_CHECKED = "The members and joints of the frame. The imported curve is assumed to allow for their failure."
OTHER_PUSHES_NOT_CHECKED = (
    "The other pattern of forces and the opposite direction, which EN 1998-1 4.3.3.4.2 also requires. "
    "This result is for one push."
)
TORSION_NOT_CHECKED = "Accidental torsion, and the other horizontal direction. Run each as a separate load case."
DEMAND_NOT_CHECKED = "The demand of an earthquake. The surface describes the frame, and has no target displacement."
HISTORY_NOT_CHECKED = "Other records, and other components of the ground motion. A design needs several records."
SPECTRUM_NOT_CHECKED = "A set of records. EN 1998-1 3.2.3.1.2 is applied to this one record."

RECALLED_CLAUSES = "Clause numbers are not confirmed against the standard."
MODEL_ASSUMPTIONS = [
    "Clause numbers and the pattern of residual stress are not confirmed against their sources.",
    "No self-weight is added.",
]
IDEALISATION = "The curve is idealised by Stanchion's own algorithm, because Ćosić and Brčić (2013) give none."
TARGET = "The target displacement follows Annex B at 5 % damping, without iteration."
DAMPING = "The lowest 12 modes have constant modal damping. The ground is at rest after the end of the record."
SPECTRUM_ASSUMPTIONS = (
    "The record is linear between its samples. Stanchion does not filter it or correct its baseline, except that it "
    "removes the constant offset of a K-NET or KiK-net file.",
    "Clause numbers and the spectrum's recommended values are not confirmed against the standard's text.",
)


def static_assumptions(request: Static) -> list[str]:
    """The assumptions of a static analysis."""
    notes = MODEL_ASSUMPTIONS + _member_assumptions(request.model)
    notes.append("The constant loads are applied first. The load factor λ does not scale them.")
    if request.is_sway_stated:
        notes.append("The sway has the direction that the request states, even if another direction is worse.")
    return notes


def seismic_assumptions(model: Model) -> list[str]:
    """The assumptions that a pushover and a time history share."""
    return MODEL_ASSUMPTIONS + _member_assumptions(model) + mass_assumptions(model)


def mass_assumptions(model: Model) -> list[str]:
    """The assumptions of any analysis with masses."""
    notes = ["Masses have horizontal inertia only, and no weight. All loads are applied first and then stay constant."]
    if any(member.is_tension_only for member in model.members):
        notes.append("Tension-only members that go slack under those loads are then tightened, without prestress.")
    return notes


def _member_assumptions(model: Model) -> list[str]:
    notes = []
    if model.is_spatial:
        notes.append(
            "A member without L_LT_m is unrestrained between the nodes where a support or another member restrains it "
            "sideways. Those nodes are assumed to prevent twist too. Loads act on the top flange."
        )
    elif any(member.L_LT is None for member in model.members):
        notes.append("The frame is held out of its plane. Only members that have L_LT_m can buckle sideways.")
    stated = [member.are_bows_stated for member in model.members if not member.is_tension_only]
    if any(along_z or (along_y and model.is_spatial) for along_y, along_z in stated):
        notes.append("Bows that the request states keep their direction, even if the other direction is worse.")
    if any(isinstance(member.section.plates, Box) for member in model.members):
        notes.append(
            "Hollow sections have no residual stress. In a pushover or a time history, a cold-formed section needs a "
            "larger bow (EN 1993-1-1 Table 5.1)."
        )
    return notes


def static_warnings(model: Model, collapse: "Collapse") -> dict[str, str]:
    """The warnings of a static analysis."""
    warnings = plane_warnings(model)
    if model.masses:
        warnings["unused_masses"] = "This calculation does not use the masses. Give their weight as loads."
    warnings |= run_warnings(collapse.strain, None, " when the load factor is λ_u")
    if collapse.is_bifurcation:
        warnings["bifurcation"] = BIFURCATION
        if model.is_spatial:
            warnings["bifurcation"] += " If a beam twists at a joint or a kink, λ_u may be too low: warping is ignored."
    elif collapse.rises_again:
        warnings["first_peak"] = "λ_u is the first peak of the load path. After that peak, the frame carries more load."
    return warnings


def push_warnings(run: PushRun) -> dict[str, str]:
    """The warnings about the whole curve of one push."""
    d = run.response.unstable_at
    warnings = run_warnings(run.response.strain, None if d is None else f"a top displacement of {1e3 * d:.4g} mm")
    if unmet := run.response.findings.first_unmet():
        point, check = unmet
        warnings["curve_beyond_members"] = (
            f"From a top displacement of {run.curve.d[point]:.4g} mm, a member does not meet the check of {check}. "
            "The curve and its ductility may be too favourable beyond that point."
        )
    return warnings


def history_warnings(request: History, response: "Response", drift: float, error: float) -> dict[str, str]:
    """The warnings of a time history with this largest storey `drift` and this energy `error`."""
    model = request.model
    end = response.time[-1]
    warnings = plane_warnings(model) | gravity_warnings(model) | record_warnings(request.record) | mass_warnings(model)
    warnings |= run_warnings(response.strain, None if response.unstable_at is None else f"{response.unstable_at:.4g} s")
    for node in np.flatnonzero(model.restrained[:, :2].any(axis=1)).tolist():
        z = model.points[node, 2]
        if model.base + SAME_M < z < model.levels.z[-1] and abs(model.levels.z - z).min() > SAME_M:
            warnings["short_column"] = (
                f"The support at node {model.ids[node]!r} lies between two levels. The column on it drifts more than "
                "the storey does. The check of column drift allows for that."
            )
            break
    if drift >= COLLAPSE_DRIFT:
        warnings["collapse"] = f"A storey's drift reached {COLLAPSE_DRIFT} at {end:.4g} s, which ended the run."
    if response.drift_across > max(drift, 1e-6):
        warnings["drift_across"] = (
            f"A storey drifts by {response.drift_across:.3g} across the ground motion, which is more than any drift "
            "along it. The values are along the ground motion only. The check of column drift counts both directions."
        )
    if error > _LARGEST_ENERGY_ERROR:
        warnings["energy_balance"] = f"The error in the energy balance is {error:.1%} of the input. Shorten dt_s."
    if request.dt > response.T_1 / _STEPS_A_PERIOD:
        warnings["long_step"] = f"The time step is longer than T_1/20, with T_1 = {response.T_1:.3g} s. Shorten dt_s."
    if end < request.record.duration - request.dt and drift < COLLAPSE_DRIFT:
        warnings["record_cut"] = f"The run covers only {end:g} s of the record's {request.record.duration:g} s."
    return warnings


def plane_warnings(model: Model) -> dict[str, str]:
    """A plane frame cannot buckle out of its plane in the analysis."""
    if model.is_spatial:
        return {}
    if all(member.L_LT is not None or member.is_tension_only for member in model.members):
        message = "Its members are assumed to be restrained out of its plane at the spacing L_LT_m."
    else:
        message = "It is assumed to be held out of its plane. Give a member L_LT_m to check it for buckling sideways."
    return {"in_plane_only": f"This is a plane frame. {message}"}


def gravity_warnings(model: Model) -> dict[str, str]:
    """An analysis with masses needs their weight as loads."""
    if (model.loads.nodal[:, 2] < 0).any() or (model.loads.distributed[:, 2] < 0).any():
        return {}
    return {"no_gravity": "The frame has no downward load. Masses have no weight, so the P-Δ effect is missing."}


def mass_warnings(model: Model) -> dict[str, str]:
    """The warnings about masses that supports restrain."""
    warnings = {}
    if grounded := [node for node in model.masses if model.is_grounded(node)]:
        warnings["mass_at_base"] = (
            f"Restrained masses at the base, such as that at node {model.ids[grounded[0]]!r}, move with the ground. "
            "They are left out of the levels and of the base shear."
        )
    if restrained := [node for node in model.masses if node not in grounded and model.restrained[node, :2].any()]:
        warnings["held_mass"] = (
            f"A support restrains the mass at node {model.ids[restrained[0]]!r}. This mass reduces the level's mean "
            "displacement. A pushover's force on it counts as base shear, but does not load the frame."
        )
    return warnings


def run_warnings(strain: float, unstable_at: str | None, when: str = "") -> dict[str, str]:
    """The warnings about a large strain and an unstable state. `when` names the state in which the strain was read."""
    warnings = {}
    if strain > _LARGE_STRAIN:
        warnings["large_strain"] = (
            f"A strain reaches {strain:.3g} at one section{when}. In a plastic hinge this number depends on the mesh. "
            "The check of deformation capacity therefore uses rotations and elongations."
        )
    if unstable_at:
        warnings["bifurcation"] = (
            f"From {unstable_at}, the frame stayed for a time in an unstable state without buckling. The frame may be "
            "weaker than shown. Use the default bows, or move the nodes into the buckled shape."
        )
    return warnings


def record_warnings(record: Record) -> dict[str, str]:
    """A peak over 2 g suggests a wrong unit or scale."""
    message = f"The scaled record has a peak of {record.peak:.3g} g, which is unusually high. Check its unit and scale."
    return {"strong_record": message} if record.peak > 2 else {}


def period_warnings(T: float) -> dict[str, str]:
    """The elastic spectrum is defined up to 4 s."""
    message = f"T* is {T:.3g} s. The spectrum of EN 1998-1 ends at 4 s, so its last branch was extended."
    return {"long_period": message} if T > 4 else {}


def capacity_warnings(have_fallen: Sequence[bool]) -> dict[str, str]:
    """A surface's curve that has not fallen gives a lower bound."""
    count = have_fallen.count(False)
    message = f"{count} of {len(have_fallen)} curves do not fall to 0.8 V_max. Their ductility is a lower bound."
    return {"capacity_not_reached": message} if count else {}
