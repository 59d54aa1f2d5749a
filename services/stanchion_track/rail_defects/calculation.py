"""`track/rail-defects`: applies the rules to a network, and says what is doubtful in its table."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from stanchion.calculation import Context
from stanchion.results import Array, Result, cells
from stanchion.working import TABULATED, Working
from stanchion_track.rail_defects import method as defects
from stanchion_track.rail_defects.method import ACTIONS, DEFECTS, PAPER, Network, Rule
from stanchion_track.rail_defects.request import COLUMNS, Survey

_LEAST_RADIUS = 15

_NOT_CHECKED = (
    "Wear, welds, joints, switches and defects within the rail.",
    "How fast a crack grows, and so how soon the work is due.",
)


def solve(survey: Survey, context: Context) -> Result:
    network, count = survey.network, survey.table.count
    rules = defects.likelihood_rules(network)
    found = {name: _outcomes(own, count) for name, own in rules.items()}
    rules |= defects.inspection_rules(network, found["head_checks"] != "low", found["squats"] != "low")
    rules["action"] = defects.action_rules(network, np.any([found[name] == "high" for name in DEFECTS], axis=0))
    found |= {name: _outcomes(own, count) for name, own in rules.items() if name not in found}
    removal = np.choose(defects.first_match(rules["action"], count), [rule.removal for rule in rules["action"]])

    _record_limits(network, context.working)
    named = {"label": survey.table.whole()["label"]} if "label" in survey.table.given else {}
    given = {"row": list(survey.table.row_numbers), **named, "radius_m": cells(network.R)}
    segments = given | found | {"depth_mm": cells(network.depth), "removal_mm": cells(removal)}
    return Result(
        values={"segments": count, "actions": {name: np.count_nonzero(found["action"] == name) for name in ACTIONS}},
        tables={"rules": _rule_table(rules, count), "segments": segments},
        warnings=_warnings(survey, removal),
        assumptions=_assumptions(survey),
        not_checked=_NOT_CHECKED,
    )


def cost(survey: Survey) -> float:
    return 2e-6 * survey.table.count


def _outcomes(rules: list[Rule], count: int) -> Any:
    return np.array([rule.outcome for rule in rules], object)[defects.first_match(rules, count)]


def _rule_table(rules: Mapping[str, list[Rule]], count: int) -> dict[str, Any]:
    """Every rule in its order, with the number of segments that it decided."""
    rows = [
        (name, rule.condition, {True: "yes", False: "no"}.get(rule.outcome, rule.outcome), decided)
        for name, own in rules.items()
        for rule, decided in zip(own, np.bincount(defects.first_match(own, count), minlength=len(own)), strict=True)
    ]
    return dict(zip(("column", "condition", "outcome", "segments"), zip(*rows, strict=True), strict=True))


def _record_limits(network: Network, working: Working) -> None:
    working.section("Limits in the rules, which are listed under Results")
    for symbol, title, value, unit in (
        ("R_tight", "Head checks are most frequent up to this radius", defects.R_TIGHT, "m"),
        ("R_wide", "Head checks end and squats begin", defects.R_WIDE, "m"),
        ("c_rough", "Corrugation at which a high-speed rail is ground", defects.ROUGH, "mm"),
        ("d_squat", "Depth from which a squat turns down", defects.SQUAT_TURNS, "mm"),
        ("g_new", "Preventive grind of a new rail", defects.PREVENTIVE, "mm"),
        ("g_cyclic", "Cyclic grind", defects.CYCLIC, "mm"),
    ):
        working.step(symbol, title, TABULATED, value, unit, PAPER)
    working.given("g_max", "Deepest grind", network.grind_max, "mm", when=network.grind_max is not None)


def _warnings(survey: Survey, removal: Array) -> dict[str, str]:
    network, found = survey.network, {}
    for id, segments, message in (
        (
            "depth_without_defect",
            (network.depth > 0) & ~network.is_observed,
            "A depth is given but no defect is named, so the action ignores that depth and may be too mild",
        ),
        (
            "beyond_grind",
            network.is_past_grinding(removal),
            "The action takes off more than the deepest grind, so the rail may have to be replaced",
        ),
        (
            "small_radius",
            network.R < _LEAST_RADIUS,
            f"A radius is under {_LEAST_RADIUS} m: check its unit and its thousands mark",
        ),
    ):
        if segments.any():
            found[id] = f"{message}. {survey.table.rows_named(np.flatnonzero(segments))}"
    unused = (survey.table.reading() or {}).get("unused")
    if unused and (absent := _absent(survey)):
        found["unread_columns"] = (
            f"These columns of the file were not read: {', '.join(unused[:30])}. If one of them is "
            f"{' or '.join(absent)}, name it in the map."
        )
    return found


def _absent(survey: Survey) -> list[str]:
    return [name for name in COLUMNS if name not in (*survey.table.given, "label")]


def _assumptions(survey: Survey) -> list[str]:
    found = [
        f"This is a screening by the rules of experience in {PAPER}, Rail defects due to rolling contact fatigue. A "
        "defect that is low may still be there.",
        "A segment with no radius, or one of 0, is straight.",
        f"{PAPER} expect lateral flow, not head checks, in curves with two-way traffic. Here they stay possible.",
        f"A cyclic grind takes 0.2 mm. {PAPER} give 0.1 to 0.2 mm, and up to 0.6 mm where the rail is damaged.",
    ]
    network = survey.network
    if len(slow := np.flatnonzero((network.corrugation > 0) & ~network.high_speed)):
        rows = survey.table.rows_named(slow)
        found.append(f"Corrugation counts only on a high-speed line, so it changes no action on other lines. {rows}")
    if absent := _absent(survey):
        found.append(f"Taken as no or none throughout, for want of a column: {', '.join(absent)}.")
    return found
