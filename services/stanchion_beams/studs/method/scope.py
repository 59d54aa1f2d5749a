"""What the rules for studs cover. Only a limit that is broken is listed."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from stanchion.engineering.standards import EC4
from stanchion.results import Check, is_within
from stanchion.working import Working
from stanchion_beams.studs.request import Sheeting, Studs

_SPACING = f"{EC4} 6.6.5.7(4)"


def of_the_studs(studs: Studs) -> list[Check]:
    """The broken limits on the studs' size and spacing and on the concrete: 6.6.3.1, 6.6.5.7 and 3.1."""
    return _broken(_stud_limits(studs))


def of_the_sheeting(studs: Studs) -> list[Check]:
    """The broken limits of 6.6.4 and 6.6.5.8. Outside them, the sheeting has no reduction factor."""
    return _broken(_sheeting_limits(studs, studs.sheeting)) if studs.sheeting else []


def of_the_group_model(studs: Studs, working: Working) -> list[Check]:
    """The limit h_sc ≥ 3 d_G of the formula for α_G, if it is broken. This is Stanchion's own rule.

    The limit does not matter if one row alone carries the shear, since the code covers a single row.
    """
    if not studs.d_G_used or studs.V_Ed is None or studs.is_as_tall_as(3):
        return []
    P_Rd_row = working.compute("P_Rd_row", "Resistance of one row", "n_c*P_Rd", "kN", "Stanchion's own rule")
    if is_within(studs.V_Ed, 0, P_Rd_row):
        return []
    title = "Height of the stud, 3 d_G"
    check = Check.scope("group_height", title, "Spremić 2014, (5)", studs.h_sc, "mm", low=3 * studs.d_G_used)
    advice = f"The group's factor is extrapolated there, and one row alone carries only {P_Rd_row:.4g} kN."
    return [_advised(check, advice)]


def _broken(checks: Iterable[Check]) -> list[Check]:
    return [check for check in checks if check.verdict != "pass"]


def _stud_limits(studs: Studs) -> Iterator[Check]:
    d = studs.d
    yield Check.scope("diameter", "Diameter of the stud", f"{EC4} 6.6.3.1(1)", d, "mm", low=16.0, high=25.0)
    yield Check.scope("height", "Height of the stud, 3 d", f"{EC4} 6.6.5.7(1)", studs.h_sc, "mm", low=3 * d)
    weakest = 30.0 if studs.d_G_used else 20.0
    source = f"Spremić et al. 2017; {EC4} 3.1(2)" if studs.d_G_used else f"{EC4} 3.1(2)"
    yield Check.scope("concrete", "Strength of the concrete", source, studs.f_ck, "MPa", low=weakest, high=60.0)
    if studs.n_c > 1:
        least = 4 if studs.sheeting else 2.5
        yield Check.scope("spacing_trans", f"Spacing across, {least} d", _SPACING, studs.e_t, "mm", low=least * d)
    if studs.is_close and not studs.d_G_used:
        advice = (
            "The group model is for solid slabs, and no source combines it with sheeting, so d_G does not help here."
            if studs.sheeting
            else "Closer rows need the equivalent diameter d_G_mm, from Spremić et al. (2017)."
        )
        name = "close_in_sheeting" if studs.sheeting else "spacing_long"
        yield _advised(Check.scope(name, "Spacing along, 5 d", _SPACING, studs.e_l, "mm", low=5 * d), advice)


def _sheeting_limits(studs: Studs, sheeting: Sheeting) -> Iterator[Check]:
    d = studs.d
    h_p = sheeting.h_p
    b_0 = sheeting.b_0
    title = "Height of the stud, h_p + 2 d"
    yield Check.scope("projection", title, f"{EC4} 6.6.5.8(1)", studs.h_sc, "mm", low=h_p + 2 * d)
    yield Check.scope("trough_width", "Width of the trough", f"{EC4} 6.6.5.8(2)", b_0, "mm", low=50.0)
    if not sheeting.is_transverse:
        row = (studs.n_c - 1) * studs.e_t + d
        yield Check.scope("row_width", "Width of a row, within b_0", f"{EC4} 6.6.4.1", row, "mm", high=b_0)
        return
    clause = f"{EC4} 6.6.4.2(3)"
    table = f"{EC4} Table 6.2"
    yield Check.scope("rib_height", "Height of the rib", clause, h_p, "mm", high=85.0)
    yield Check.scope("rib_width", "Width of the rib, h_p", clause, b_0, "mm", low=h_p)
    if sheeting.welding == "through_deck":
        yield Check.scope("welding", "Diameter for welding through the sheeting", clause, d, "mm", high=20.0)
    else:
        yield Check.scope("welding", "Diameter for welding in holes", table, d, "mm", low=19.0, high=22.0)
    yield Check.scope("studs_per_rib", "Studs per rib", table, studs.n_c, high=2.0)
    shared = f"Rows {studs.e_l:g} mm apart would share a rib {b_0:g} mm wide. k_t is for one row in each rib."
    is_shared = studs.n_r > 1 and studs.e_l <= b_0
    yield Check.condition("rows_per_rib", "One row in a rib", table, shared if is_shared else None, "out_of_scope")


def _advised(check: Check, advice: str) -> Check:
    return replace(check, reason=f"{check.reason} {advice}")
