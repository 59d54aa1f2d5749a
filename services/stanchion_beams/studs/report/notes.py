"""The outputs, corrections, warnings and assumptions of a result for studs."""

from stanchion.calculation import Correction, Output, Outputs
from stanchion_beams.studs.request import Studs

VALUES: Outputs = {
    "P_Rd_steel_kN": "Resistance of the shank.",
    "alpha": "Factor for a short stud.",
    "P_Rd_concrete_kN": "Resistance of the concrete.",
    "P_Rd_solid_kN": "Resistance before the sheeting's factor: the smaller of the two. It needs sheeting.",
    "k_l": "Factor for parallel ribs: it is null outside its limits.",
    "k_t_max": "Upper limit of the factor for transverse ribs: it is null outside its limits.",
    "k_t": "Factor for transverse ribs: it is null outside its limits.",
    "P_Rd_kN": "Resistance of one stud: it includes the sheeting's factor, and is null if that factor is null.",
    "alpha_G": "Factor for close rows: 1 if they are not close, and null if no model covers them.",
    "P_Rd_G_kN": "Resistance of the group: it is null if the group is out of scope.",
    "ductile": Output("Ductile by its height: whether that is at least 4 d, or 4 d_G where d_G is used.", "boolean"),
}

CORRECTIONS = (
    Correction(
        version="0.3.0",
        inputs="Close rows of studs that are shorter than 3 d_G, under more shear than one row carries.",
        fault="The group passed with a warning, although its reduction factor was used outside its range.",
        direction="unsafe",
    ),
)


def warnings(studs: Studs) -> dict[str, str]:
    """The warnings by their ids."""
    found = {}
    if studs.f_u > studs.f_u_limit:
        where = " in transverse sheeting" if studs.has_transverse_ribs else ""
        found["f_u_capped"] = f"Only {studs.f_u_limit} MPa of the stud's {studs.f_u:g} MPa may be counted{where}."
    if d_G := studs.d_G_used:
        found["group_model"] = (
            "The rows are closer than the 5 d that EN 1994-1-1 requires. Their resistance follows Spremić's model, "
            f"which is not in the standard. It depends on the given equivalent diameter of {d_G:g} mm."
        )
        if not studs.is_as_tall_as(3):
            found["extrapolated"] = (
                f"The studs are only {studs.h_sc / d_G:.3g} equivalent diameters tall. The formula for the group's "
                "factor is valid only for 3 or more."
            )
    unused = dict(studs.unused)
    if studs.d_G and not studs.is_close:
        unused["group.d_G_mm"] = "no rows are closer than 5 d"
    if unused:
        found["unused_fields"] = " ".join(f"{name} is not used, because {why}." for name, why in unused.items())
    return found


def assumptions(studs: Studs) -> list[str]:
    """The assumptions that apply to these studs."""
    found = ["The studs have a normal weld collar, are in normal-weight concrete, and share a static shear equally."]
    if not studs.sheeting:
        found.append("The slab is solid.")
    elif studs.has_transverse_ribs:
        count = "one stud" if studs.n_c == 1 else f"one row of {studs.n_c} studs"
        found.append(f"Each rib holds {count} (n_c), in the middle of its trough. The beam is in a building.")
    else:
        found.append("The studs are in one rib, and the sheeting runs across the beam or is anchored to it.")
    return [*found, "Not every limit was confirmed against the standard's text. The manual lists those that were."]


def not_checked(studs: Studs) -> list[str]:
    """What the engineer must check in another way."""
    found = [
        "Uplift, tension in the studs, and fatigue.",
        "Longitudinal shear and splitting of the slab, and the degree of shear connection.",
        "The flange's thickness, edge distances, cover, the head's size and the largest spacing.",
    ]
    return [*found, "National rules that reduce k_t further."] if studs.has_transverse_ribs else found
