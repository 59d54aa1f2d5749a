"""What a network's sheet shows first: its segments by action, and those that need work most."""

import heapq
from collections import Counter

from stanchion.figures import Axis, Bars, Listing, Mark, Note, Plot, Tone
from stanchion.schema import Data
from stanchion_track.rail_defects.method import ACTIONS, DEFECTS

MOST_LISTED = 25

_MEANINGS = {
    "replace": "Too deep to grind out",
    "measure": "A defect of unknown depth",
    "corrective": "Grind out the defect or the corrugation",
    "preventive": "Grind the new rail",
    "cyclic": "Grind at intervals",
    "monitor": "Inspect as usual",
}
_LEVELS: dict[str, Tone] = {"observed": "fail", "high": 4, "possible": 5}


def listings(request: Data, result: Data) -> list[Listing]:
    count, actions = result["values"]["segments"], result["values"]["actions"]
    rows = [(name, _MEANINGS[name], own, f"{100 * own / count:.1f} %") for name, own in actions.items()]
    summary = Listing("Segments by action", ("Action", "Meaning", "Segments", "Share"), rows)
    return [summary, _most_pressing(result["tables"]["segments"])] if actions["monitor"] < count else [summary]


def _most_pressing(table: Data) -> Listing:
    action, depth, removal = table["action"], table["depth_mm"], table["removal_mm"]
    due = [index for index, name in enumerate(action) if name != "monitor"]
    listed = heapq.nsmallest(
        MOST_LISTED,
        due,
        key=lambda k: (ACTIONS.index(action[k]), -(removal[k] or depth[k] or 0), not table["aggravated"][k]),
    )
    columns = {"Row": table["row"]} | ({"Label": table["label"]} if "label" in table else {})
    rows = [
        [*(column[k] for column in columns.values()), action[k], _defects(table, k), depth[k], removal[k]]
        for k in listed
    ]
    note = "By action, then by depth."
    if len(due) > len(listed):
        note += f" These are {len(listed)} of {len(due):,}; the job's spreadsheet has all."
    headers = (*columns, "Action", "Defects", "Depth, mm", "Removal, mm")
    return Listing("Segments that need work most", headers, rows, note)


def _defects(table: Data, index: int) -> str | None:
    levels = ("observed", "high")
    found = [f"{_words(name)} {level}" for level in levels for name in DEFECTS if table[name][index] == level]
    return ", ".join(found) or None


def _words(name: str) -> str:
    return name.replace("_", " ")


def figures(request: Data, result: Data) -> dict[str, Plot]:
    actions, table = result["values"]["actions"], result["tables"]["segments"]
    counts: list[Mark] = [Note((place, count), f"{count:,}", "above") for place, count in enumerate(actions.values())]
    levels = [Counter(table[name]) for name in DEFECTS]
    by_defect = [Bars([own[level] for own in levels], level, tone) for level, tone in _LEVELS.items()]
    y = Axis("Segments", whole=True, low=0)
    return {
        "actions": Plot("Segments by action", Axis(names=list(actions)), y, [Bars(list(actions.values())), *counts]),
        "defects": Plot("Segments by defect", Axis(names=list(map(_words, DEFECTS))), y, by_defect),
    }
