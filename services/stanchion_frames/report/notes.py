"""What the frame results assume, leave out and warn of."""

from stanchion_frames.method.frame.levels import Levels, is_grounded
from stanchion_frames.method.frame.model import SAME_M, Model
from stanchion_frames.method.frame.sections import Box
from stanchion_frames.method.seismic.record import Record

LARGE_STRAIN = 0.05

NOT_MODELLED = (
    "The joints, which are rigid or pinned and have no size. Holes, and local forces on webs.",
    "Fracture at joints, and low-cycle fatigue.",
    "Shear deformation, except in links. Warping torsion, and torsional buckling of columns.",
    "A bow of a whole truss, arch or bracing system (EN 1993-1-1 5.3.3). Move the nodes to give it one.",
    "Rigid floors. Model them with diagonals.",
)
MODAL_NOT_CHECKED = "The strength of the members. This analysis gives periods only."
PUSHOVER_ASSUMPTIONS = (
    "The curve is idealised by Stanchion's own algorithm, since Ćosić and Brčić (2013) give none.",
    "The target displacement is that of Annex B at 5 % damping, not iterated.",
)
CURVE_NOT_CHECKED = "The members and joints of the frame. An imported curve is taken to allow for their failure."
OTHER_PUSHES_NOT_CHECKED = (
    "The other pattern of forces and the opposite direction, which EN 1998-1 4.3.3.4.2 also asks for. "
    "This result is for one push."
)
TORSION_NOT_CHECKED = "Accidental torsion, and the other horizontal direction. Each is a load case of its own."
HISTORY_ASSUMPTIONS = (
    "Damping is modal and constant, over the lowest 12 modes. The ground is at rest after the record.",
)
HISTORY_NOT_CHECKED = ("Other records, of which a design needs several, and other components of the motion.",)
SPECTRUM_ASSUMPTIONS = (
    "The record is linear between its samples. Stanchion does not filter it or correct its baseline, except that it "
    "removes the constant offset of a K-NET or KiK-net file.",
    "Clause numbers and the spectrum's recommended values are not confirmed against the standard's text.",
)
SPECTRUM_NOT_CHECKED = ("A set of records: EN 1998-1 3.2.3.1.2 is applied to this one alone.",)


def assumptions(model: Model | None) -> list[str]:
    recalled = "Clause numbers and the pattern of residual stress are not confirmed against their sources."
    return (
        [recalled, "No self-weight is added."] if model else ["Clause numbers are not confirmed against the standard."]
    )


def member_assumptions(model: Model) -> list[str]:
    """What the bows and the member checks assume."""
    found = []
    members = model.members
    if model.is_spatial:
        found.append(
            "A member without L_LT_m is unrestrained between the nodes where a support or another member holds it "
            "sideways. Those nodes are taken to hold it against twist too. Loads act on its top flange."
        )
    elif any(member.L_LT is None for member in members):
        found.append("The frame is held out of its plane. Only members that have L_LT_m can buckle sideways.")
    if any(member.are_bows_stated[1] and not member.is_tension_only for member in members) or (
        model.is_spatial and any(member.are_bows_stated[0] and not member.is_tension_only for member in members)
    ):
        found.append("Bows that the request states keep their direction, even where the other direction is worse.")
    if any(isinstance(member.section.plates, Box) for member in members):
        found.append(
            "Hollow sections have no residual stress. In a pushover or a time history, a cold-formed one needs a "
            "larger bow (EN 1993-1-1 Table 5.1)."
        )
    return found


def static_assumptions(is_sway_stated: bool) -> list[str]:
    """What the order of loading and the sway assume."""
    stated = "The sway has the direction that the request states, even where another direction is worse."
    return ["The constant loads go on first, and λ does not scale them.", *[stated] * is_sway_stated]


def seismic_assumptions(model: Model) -> list[str]:
    """What an analysis with masses assumes."""
    tightened = "Tension-only members that go slack under those loads are then tightened, without prestress."
    return [
        "Masses have horizontal inertia only, and no weight. All loads are put on first and held, constant or not.",
        *[tightened] * any(member.is_tension_only for member in model.members),
    ]


def static_warnings(model: Model) -> dict[str, str]:
    """Of a static analysis."""
    message = "Masses have no weight, so they do not act in this calculation. Only the loads do."
    return {"unused_masses": message} if model.masses else {}


def model_warnings(model: Model, *, is_seismic: bool = False) -> dict[str, str]:
    warnings, loads = {}, model.constant + model.variable
    if not model.is_spatial and all(own.L_LT is not None or own.is_tension_only for own in model.members):
        warnings["in_plane_only"] = (
            "This is a plane frame. Its members are assumed to be held out of its plane at the spacing L_LT_m."
        )
    elif not model.is_spatial:
        warnings["in_plane_only"] = (
            "This is a plane frame, so it is assumed to be held out of its plane. Give a member L_LT_m to check it "
            "for buckling sideways."
        )
    if is_seismic and not ((loads.nodal[:, 2] < 0).any() or (loads.spread[:, 2] < 0).any()):
        warnings["no_gravity"] = "Nothing loads the frame downwards. Masses have no weight, so P-Δ is missing."
    return warnings


def level_warnings(model: Model) -> dict[str, str]:
    """Of a pushover or a history."""
    warnings = {}
    if grounded := [node for node in model.masses if is_grounded(model, node)]:
        warnings["mass_at_base"] = (
            f"Masses that supports hold at the base, as at node {model.ids[grounded[0]]!r}, move with the ground. "
            "They are left out of the levels and of the base shear."
        )
    if held := [node for node in model.masses if node not in grounded and model.held[node, :2].any()]:
        warnings["held_mass"] = (
            f"A support holds the mass at node {model.ids[held[0]]!r}. This restrained mass reduces the level's "
            "mean displacement. A pushover's force on it counts as base shear, but does not load the frame."
        )
    return warnings


def drift_warnings(model: Model, levels: Levels) -> dict[str, str]:
    for node, z in enumerate(model.points[:, 2]):
        is_within = model.base + SAME_M < z < levels.z[-1] and abs(levels.z - z).min() > SAME_M
        if is_within and model.held[node, :2].any():
            message = (
                f"The support at node {model.ids[node]!r} is part of the way up a storey. The column on it drifts by "
                "more than the storey does. The check of column drift counts that."
            )
            return {"short_column": message}
    return {}


def run_warnings(strain: float, unstable_at: str | None, when: str = "") -> dict[str, str]:
    """`when` names the state in which the strain was read."""
    warnings = {}
    if strain > LARGE_STRAIN:
        warnings["large_strain"] = (
            f"A strain reaches {strain:.3g} at one section{when}. In a plastic hinge this number depends on the mesh, "
            "so the check of deformation capacity judges rotations and elongations instead."
        )
    if unstable_at:
        warnings["bifurcation"] = (
            f"From {unstable_at} the frame was for a time in a state that it could have buckled out of, so it may be "
            "weaker than shown. Leave the bows to their defaults, or move the nodes into the buckled shape."
        )
    return warnings


def record_warnings(record: Record) -> dict[str, str]:
    message = f"The scaled record peaks at {record.peak:.3g} g, which few earthquakes do. Check its unit and scale."
    return {"strong_record": message} if record.peak > 2 else {}


def period_warnings(T: float) -> dict[str, str]:
    return {"long_period": f"T* is {T:.3g} s. The code's spectrum ends at 4 s, and is extended."} if T > 4 else {}
