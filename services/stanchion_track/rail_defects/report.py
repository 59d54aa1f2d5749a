"""The outputs, notes and figures of a screening."""

import heapq
from collections import Counter
from typing import Any

import numpy as np

from stanchion.calculation import Output, Outputs
from stanchion.figures import Axis, Bars, Listing, Mark, Note, Plot, Tone
from stanchion.results import Array
from stanchion.schema import Data
from stanchion_track.rail_defects.method import ACTIONS, PAPER, Decision, exceeds_grind
from stanchion_track.rail_defects.request import COLUMNS, DEFECTS, Network

VALUES: Outputs = {
    "segments": Output("The number of segments.", "integer"),
    "actions": dict.fromkeys(ACTIONS, Output("Segments with this action.", "integer")),
}
TABLES: dict[str, Outputs] = {
    "rules": {
        "column": Output.text("The column of the segments that the rule fills."),
        "condition": Output.text("Of a column's rules, the first whose condition holds decides."),
        "outcome": Output.text("The value that the rule gives."),
        "segments": Output("The number of segments that the rule decided.", "integer"),
    },
    "segments": {
        "row": Output("The row in the file. For columns in the request, it counts from 1.", "integer"),
        "label": Output.text("The given label. The column exists only if the input has it."),
        "radius_m": "The radius without its sign. It is null on a straight.",
        **dict.fromkeys(DEFECTS, Output.text("One of observed, high, possible and low.")),
        "uic_codes": Output.text("UIC codes: those of the defects that are not low, separated by a space."),
        "detection": Output.text("The methods of inspection, separated by spaces."),
        "aggravated": Output("Whether lubrication or a hardened head makes head checks grow faster.", "boolean"),
        "action": Output.text(f"One of {', '.join(ACTIONS)}."),
        "depth_mm": "The given depth of the defect.",
        "removal_mm": "The depth that the grind removes. It is null for other actions.",
    },
}
NOT_CHECKED = (
    "Wear, welds, joints, switches and defects within the rail.",
    "The growth rate of a crack, and therefore the date at which the work is due.",
)

_LEAST_RADIUS = 15
_MOST_LISTED = 25

_MEANINGS = {
    "replace": "Too deep to grind out",
    "measure": "A defect of unknown depth",
    "corrective": "Grind out the defect or the corrugation",
    "preventive": "Grind the new rail",
    "cyclic": "Grind at intervals",
    "monitor": "Inspect as usual",
}
_LEVELS: dict[str, Tone] = {"observed": "fail", "high": 4, "possible": 5}


def rule_table(decisions: dict[str, Decision]) -> dict[str, list[Any]]:
    """Every rule in its order, with the number of segments that it decided."""
    table: dict[str, list[Any]] = {name: [] for name in TABLES["rules"]}
    words: dict[str | bool, str] = {True: "yes", False: "no"}
    for column, (rules, matches, _) in decisions.items():
        table["column"] += [column] * len(rules)
        table["condition"] += [rule.condition for rule in rules]
        table["outcome"] += [words.get(rule.outcome, rule.outcome) for rule in rules]
        table["segments"] += np.bincount(matches, minlength=len(rules)).tolist()
    return table


def warnings(network: Network, removal: Array) -> dict[str, str]:
    """The warnings by their ids. `removal` is the depth in mm that each segment's action grinds off."""
    segments = {
        "depth_without_defect": (network.depth > 0) & ~network.is_observed,
        "beyond_grind": exceeds_grind(network, removal),
        "small_radius": network.R < _LEAST_RADIUS,
    }
    messages = {
        "depth_without_defect": "A depth is given, but no defect. The action ignores that depth and may be too mild.",
        "beyond_grind": "The action removes more than the deepest grind, so the rail may have to be replaced.",
        "small_radius": f"A radius is under {_LEAST_RADIUS} m. Check its unit and its thousands separator.",
    }
    found = {
        id: f"{messages[id]} {network.table.rows_named(np.flatnonzero(applies))}"
        for id, applies in segments.items()
        if applies.any()
    }
    unused = (network.table.reading() or {}).get("unused")
    if unused and (absent := _absent_columns(network)):
        found["unread_columns"] = (
            f"These columns of the file were not read: {', '.join(unused[:30])}. If one of them is "
            f"{' or '.join(absent)}, name it in the map."
        )
    return found


def assumptions(network: Network) -> list[str]:
    """The assumptions that apply to this network."""
    found = [
        f"This is a screening by the rules of experience in {PAPER}, Rail defects due to rolling contact fatigue. A "
        "defect that is rated low may still be present.",
        "A segment with no radius, or with a radius of 0, is straight.",
        f"{PAPER} expect lateral flow in curves with two-way traffic. This screening still rates head checks as "
        "possible there.",
        f"A cyclic grind removes 0.2 mm. {PAPER} give 0.1 to 0.2 mm, and up to 0.6 mm where the rail is damaged.",
    ]
    if len(slow := np.flatnonzero((network.corrugation > 0) & ~network.high_speed)):
        rows = network.table.rows_named(slow)
        found.append(f"Corrugation counts only on a high-speed line, so it changes no action on other lines. {rows}")
    if absent := _absent_columns(network):
        found.append(f"These columns are not given, and count as no or none in every row: {', '.join(absent)}.")
    return found


def _absent_columns(network: Network) -> list[str]:
    return [name for name in COLUMNS if name not in (*network.table.given, "label")]


def listings(request: Data, result: Data) -> list[Listing]:
    """The segments by action, and the most urgent segments, for the sheet's first page."""
    total = result["values"]["segments"]
    actions = result["values"]["actions"]
    rows = [(name, _MEANINGS[name], count, f"{100 * count / total:.1f} %") for name, count in actions.items()]
    summary = Listing("Segments by action", ("Action", "Meaning", "Segments", "Share"), rows)
    return [summary, _most_urgent(result["tables"]["segments"])] if actions["monitor"] < total else [summary]


def _most_urgent(table: Data) -> Listing:
    action, depth, removal = (table[name] for name in ("action", "depth_mm", "removal_mm"))

    def rank(row: int) -> tuple[int, float, bool]:
        return ACTIONS.index(action[row]), -(removal[row] or depth[row] or 0), not table["aggravated"][row]

    due = [row for row, name in enumerate(action) if name != "monitor"]
    listed = heapq.nsmallest(_MOST_LISTED, due, key=rank)
    columns = {"Row": table["row"]} | ({"Label": table["label"]} if "label" in table else {})
    rows = [
        [*(column[row] for column in columns.values()), action[row], _defects(table, row), depth[row], removal[row]]
        for row in listed
    ]
    note = "The segments are sorted by action, and then by depth."
    if len(due) > len(listed):
        note += f" These are {len(listed)} of {len(due):,}. The job's spreadsheet has all of them."
    headers = (*columns, "Action", "Defects", "Depth, mm", "Removal, mm")
    return Listing("Segments that need work most", headers, rows, note)


def _defects(table: Data, index: int) -> str | None:
    levels = ("observed", "high")
    found = [f"{_words(name)} {level}" for level in levels for name in DEFECTS if table[name][index] == level]
    return ", ".join(found) or None


def _words(name: str) -> str:
    return name.replace("_", " ")


def plots(request: Data, result: Data) -> dict[str, Plot]:
    """The numbers of segments by action and by defect."""
    actions = result["values"]["actions"]
    table = result["tables"]["segments"]
    counts: list[Mark] = [Note((place, count), f"{count:,}", "above") for place, count in enumerate(actions.values())]
    levels = [Counter(table[name]) for name in DEFECTS]
    by_defect = [Bars([own[level] for own in levels], level, tone) for level, tone in _LEVELS.items()]
    y = Axis("Segments", whole=True, low=0)
    return {
        "actions": Plot("Segments by action", Axis(names=list(actions)), y, [Bars(list(actions.values())), *counts]),
        "defects": Plot("Segments by defect", Axis(names=list(map(_words, DEFECTS))), y, by_defect),
    }
