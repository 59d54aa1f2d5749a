"""The warnings, the assumptions and the list of what is not checked, for a tendon."""

import math
from collections.abc import Sequence

from stanchion.engineering.standards import EC2
from stanchion.results import Check
from stanchion_beams.tendon.method.concrete_stress import FACE_IN_RADII
from stanchion_beams.tendon.method.losses import Losses
from stanchion_beams.tendon.request.inputs import Member, Tendon

NO_SECTIONS = "f_ck_MPa is given, but there is no section at which to check the concrete. Give losses and its sections."


def exhausted(member: Member, found: Sequence[Losses]) -> list[Check]:
    """An `out_of_scope` check if the losses would leave no force."""
    if not (places := _places(member, [own.P_mt is None for own in found])):
        return []
    reason = f"At {places} the losses would take the whole force. Check the units of the member's values."
    return [Check.condition("losses", "A force is left after the losses", f"{EC2} 5.10.6", reason, "out_of_scope")]


def warnings(member: Member, found: Sequence[Losses]) -> dict[str, str]:
    """The warnings about the losses, by their ids."""
    if not (places := _places(member, [own.is_in_tension for own in found])):
        return {}
    return {
        "tension_at_tendon": f"At {places} the concrete at the tendon is in tension under the quasi-permanent load. "
        "Its stress is taken as 0 for creep. The section may crack, but the formula assumes an uncracked section."
    }


def _places(member: Member, flags: Sequence[bool]) -> str:
    return ", ".join(f"{section.x:g} m" for section, flag in zip(member.sections, flags, strict=True) if flag)


def assumptions(tendon: Tendon, f_ck_t0_min: float | None) -> list[str]:
    """`f_ck_t0_min` is the least strength at stressing, in MPa. The text rounds it up."""
    found = [
        "Each segment's angle is spread evenly along the segment. Friction is the same when the steel slides back.",
        "The elongation is that of the steel between the anchors. It excludes slack, the length in the jack, the dead "
        "end's draw-in and the concrete's shortening.",
        "The limits on the force use the recommended factors. A national annex may set others.",
    ]
    if tendon.is_from_both_ends:
        found.append("The start is jacked and locked off first, and then the end, with the same force and draw-in.")
    if tendon.is_overstressed:
        found.append("The jack's force is measured to ±5 %, as overstressing requires.")
    if tendon.member:
        found += [
            "The tendons are identical, bonded and stressed one after another. The elastic loss is their mean.",
            "The losses are those of an uncracked member with a constant cross-section. The steel relaxes from its "
            "stress after the immediate losses. The rise of that stress under later loads is neglected.",
        ]
    if tendon.member and tendon.f_ck is not None:
        found += _of_the_concrete(tendon, tendon.member)
    if f_ck_t0_min is not None:
        found.insert(
            0,
            "The tendons are stressed only when the concrete has a characteristic cylinder strength of at least "
            f"{math.ceil(round(10 * f_ck_t0_min, 6)) / 10:g} MPa. The check at transfer needs that strength. The "
            "anchorages are not checked and often need more: see the approval of the prestressing system.",
        )
    return found


def _of_the_concrete(tendon: Tendon, member: Member) -> list[str]:
    found = ["The concrete's stress is that of the gross section under the mean force in the tendons."]
    if tendon.f_ck_t0 is None and member.E_cm_t0 >= member.E_cm:
        found.append(
            "The check at transfer uses the full f_ck, because the request gives no lower strength or modulus at "
            "stressing. For younger concrete, give f_ck_t0_MPa or E_cm_t0_MPa."
        )
    if not member.faces:
        found.append(
            "The faces of the section are not given, so the checks show the compression between the centroid and the "
            f"tendon. A pass also needs the limits to hold {FACE_IN_RADII} radii of gyration from the centroid."
        )
    if any(section.M_t0 is None for section in member.sections):
        found.append(
            "Where the moment at transfer is not given, the check at transfer shows the compression under M_qp, "
            "between the centroid and the tendon. A pass also needs its limit to hold at the faces, for any moment "
            "from 0 to M_qp."
        )
    return found


def not_checked(tendon: Tendon) -> list[str]:
    """What the engineer must check in another way."""
    if tendon.member and tendon.f_ck is not None:
        concrete = "The concrete between the listed sections, and its stress under the characteristic load."
    else:
        concrete = "Stresses in the concrete. Their checks need f_ck_MPa and losses."
    found = [
        concrete,
        "Crack control: the crack width, decompression and the least reinforcement.",
        "The anchorage zones and the duct's least radius.",
        "Friction in the jack and anchors.",
    ]
    return found if tendon.member else [*found, "Elastic shortening, creep, shrinkage and relaxation."]
