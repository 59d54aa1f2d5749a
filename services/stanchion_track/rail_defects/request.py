"""The request of `track/rail-defects`, with the words that asset registers use, and its frozen input."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stanchion.results import Array
from stanchion.schema import Choice, Data, Field, Flag, Number, Report, Request, Text, rule
from stanchion.tables import Spreadsheet, TypedTable

Mask = NDArray[np.bool_]

DEFECTS = ("head_checks", "squats", "belgrospi")

_FLAGS = ("one_way", "high_speed", "traction_zone", "lubricated", "head_hardened", "new_rail")
_NAMES = ("segment", "segment id", "segment name", "section", "name", "id")
_NOT_MEASURED = ("n/a", "na", "n.a.", "not measured", "unknown", "?")

COLUMNS: dict[str, Field[Any]] = {
    "label": Text("The segment's name or chainage.", longest=200, default=None),
    "radius_m": Number("The radius may have either sign. A straight has 0 or no radius.", -1e9, 1e9),
    "one_way": Flag("Traffic runs one way, as on a double line."),
    "high_speed": Flag("The segment is on a high-speed line."),
    "traction_zone": Flag("Trains brake or accelerate here.", default=False),
    "lubricated": Flag("The gauge face is lubricated.", default=False),
    "head_hardened": Flag("The rail is head-hardened.", default=False),
    "new_rail": Flag("The rail is newly laid, and not yet ground.", default=False),
    "corrugation_mm": Number("The measured depth of the corrugation.", 0, 10, default=None),
    "observed": Choice("The defect that was found, if any.", DEFECTS, default=None),
    "depth_mm": Number("The depth of the observed defect.", 0, 200, default=None),
}
_ALIASES = {
    "label": (*_NAMES, "Abschnitt", "deonica", "chainage", "km"),
    "radius_m": ("R", "curve radius", "Bogenradius", "poluprečnik", "radijus"),
    "one_way": ("one-way traffic", "unidirectional", "single direction", "Richtungsbetrieb"),
    "high_speed": ("high-speed line", "HSL", "Schnellfahrstrecke"),
    "traction_zone": ("traction", "braking", "braking zone", "traction/braking"),
    "lubricated": ("lubrication", "lubricator", "lube", "greased", "geschmiert"),
    "head_hardened": ("hardened", "head-hardened rail", "HH", "kopfgehärtet"),
    "new_rail": ("new", "newly laid", "Neuschiene"),
    "corrugation_mm": ("corrugation depth", "Riffeltiefe"),
    "observed": ("defect", "defect type", "observed defect", "defect found", "Fehler", "defekt"),
    "depth_mm": ("defect depth", "crack depth", "Tiefe", "Risstiefe", "dubina"),
}
_GAPS = {
    "radius_m": ("straight", "str", "tangent", "∞", "inf", "infinite", "infinity", "Gerade", "pravac"),
    "corrugation_mm": (*_NOT_MEASURED, "none"),
    "observed": ("none", "no", "nil", "ok", "n/a", "keine"),
    "depth_mm": _NOT_MEASURED,
}
_DEFECT_WORDS = dict.fromkeys(("head checking", "headcheck", "headchecks", "HC", "2223"), "head_checks") | {
    "227": "squats",
    "belgrospis": "belgrospi",
}


@dataclass(frozen=True)
class Network:
    """An item for each segment. `R` is in m, and infinite on a straight. Depths are in mm, and NaN if not known."""

    R: Array
    one_way: Mask
    high_speed: Mask
    traction_zone: Mask
    lubricated: Mask
    head_hardened: Mask
    new_rail: Mask
    corrugation: Array
    observed: dict[str, Mask]
    depth: Array
    grind_max: float | None
    table: TypedTable

    @property
    def is_observed(self) -> Mask:
        return np.asarray(np.any(list(self.observed.values()), axis=0))


class DefectsRequest(Request):
    segments = Spreadsheet(
        "A row for each length of track.", COLUMNS, aliases=_ALIASES, gaps=_GAPS, synonyms={"observed": _DEFECT_WORDS}
    )
    grind_max_mm = Number(
        "Deepest grind: the most that the owner grinds off. An observed defect requires it.", 0, 50, default=None
    )

    @rule("segments", "grind_max_mm")
    def deepest_grind(self, data: Data, fault: Report) -> None:
        table = data["segments"].table
        if "grind_max_mm" not in data and len(seen := np.flatnonzero(table.whole()["observed"])):
            fault("grind_max_mm", f"Required, since {table.place(seen[0]).lower()} has an observed defect.")


def network_from(data: Data) -> Network:
    """The frozen input of a validated request."""
    table = data["segments"].table
    columns = table.whole()
    R = np.abs(columns["radius_m"])
    return Network(
        R=np.where(R > 0, R, np.inf),
        **{name: columns[name] for name in _FLAGS},
        corrugation=columns["corrugation_mm"],
        observed={name: columns["observed"] == name for name in DEFECTS},
        depth=columns["depth_mm"],
        grind_max=data.get("grind_max_mm"),
        table=table,
    )
