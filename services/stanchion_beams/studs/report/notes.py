"""What a result for studs says in words."""

from stanchion_beams.studs.inputs import Studs


def warnings(studs: Studs) -> dict[str, str]:
    found = {}
    if studs.f_u > studs.f_u_limit:
        where = " in transverse sheeting" * studs.has_transverse_ribs
        found["f_u_capped"] = f"Only {studs.f_u_limit} MPa of the stud's {studs.f_u:g} MPa may be counted{where}."
    if d_G := studs.d_G_used:
        found["group_model"] = (
            "The rows are closer than the 5 d that EN 1994-1-1 asks for. Their resistance is by Spremić's model, which "
            f"is not in the code, and rests on the equivalent diameter of {d_G:g} mm that you gave."
        )
        if not studs.is_as_tall_as(3):
            found["extrapolated"] = (
                f"The studs are only {studs.h_sc / d_G:.3g} equivalent diameters tall. The group's factor borrows a "
                "formula that holds from 3 on."
            )
    unused = dict(studs.unused)
    if studs.d_G and not studs.is_close:
        unused["group.d_G_mm"] = "no rows are closer than 5 d"
    if unused:
        found["unused_fields"] = " ".join(f"{name} is not used, because {why}." for name, why in unused.items())
    return found


def assumptions(studs: Studs) -> list[str]:
    found = [
        "The studs are welded with a normal collar, stand in normal-weight concrete, and share a static shear equally."
    ]
    if not studs.sheeting:
        found.append("The slab is solid.")
    elif studs.has_transverse_ribs:
        count = f"{studs.n_c} stud{'s' * (studs.n_c > 1)}"
        found.append(
            f"Each rib holds one row of {count} (n_c), in the middle of its trough. The beam is in a building."
        )
    else:
        found.append("The studs stand in one rib, and the sheeting runs across the beam or is anchored to it.")
    return [*found, "Not every limit was confirmed against the standard's text: the manual says which were."]


def not_checked(studs: Studs) -> list[str]:
    found = [
        "Uplift, tension in the studs, and fatigue.",
        "Longitudinal shear and splitting of the slab, and the degree of shear connection.",
        "The flange's thickness, edge distances, cover, the head's size and the largest spacing.",
    ]
    return found + ["National rules that reduce k_t further."] * studs.has_transverse_ribs
