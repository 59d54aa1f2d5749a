"""Variable loads on the fill come and go independently, and one of them can hide the harm that another does.

So a wall with several is solved again for each subset of them, and every check and member force takes its worst.
"""

from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from stanchion.arithmetic import anywhere
from stanchion.results import Check, Result
from stanchion_walls.method.symbols import load_name, load_tag
from stanchion_walls.request.inputs import Design, Site

MOST_APART = 3
"""Up to this many variable loads are independent. With more, the strips act together, and so do the line loads."""

_SURCHARGE = -1
_MEMBERS = ("stem_", "toe_", "heel_", "key_")
_OF_BEARING = ("V_kN_m", "H_kN_m", "e_m", "B_eff_m")
_NOISE = 1e-9


def designs(design: Design) -> dict[str, Design]:
    """The design with each subset of its variable loads on the fill, by name, apart from all of them and none."""
    site = design.site
    groups = _groups(site)
    found = {}
    for size in range(1, len(groups)):
        for names in combinations(groups, size):
            kept = {index for name in names for index in groups[name]}
            loads = [load if i in kept else load._replace(variable=0.0) for i, load in enumerate(site.fill_loads)]
            own = site._replace(q_Q=site.q_Q if _SURCHARGE in kept else 0.0, fill_loads=tuple(loads))
            found[f"only {' and '.join(names)}"] = design._replace(site=own)
    return found


def merged(result: Result, other: Result, subset: str) -> tuple[Result, bool]:
    """`result` with whatever is worse in `other`, which is that of a subset. Also whether anything is worse there."""
    values = {name: dict(own) if isinstance(own, dict) else own for name, own in result.values.items()}
    rivals = {check.id: check for check in other.checks}
    checks = []
    governs = False
    for check in result.checks:
        rival = rivals.get(check.id, check)
        if rival.rank <= check.rank + _NOISE:
            checks.append(check)
            continue
        governs = True
        checks.append(replace(rival, extra={**rival.extra, "case": f"{rival.extra['case']}, {subset}"}))
        name = check.extra["combination"]
        kind = check.id.removeprefix(f"{name}_")
        following = _OF_BEARING if kind == "bearing" else (kind,) if kind.startswith("overall") else ()
        values[name] |= {key: other.values[name][key] for key in following}
    for name, own in values.items():
        for key in [key for key in own if key.startswith(_MEMBERS)] if isinstance(own, dict) else ():
            force = other.values[name][key]
            if own[key] is not None and (force is None or force > own[key] + _NOISE):
                own[key] = force
                governs = True
    tables = dict(result.tables)
    cases = {**other.tables["load_cases"], "case": [f"{case}, {subset}" for case in other.tables["load_cases"]["case"]]}
    tables["load_cases"] = {name: [*column, *cases[name]] for name, column in tables["load_cases"].items()}
    if "members" in tables:
        tables["members"] = _envelope(dict(tables["members"]), dict(other.tables["members"]))
    if _worst_circle(list(other.checks)) > _worst_circle(list(result.checks)) + _NOISE:
        tables["slices"] = other.tables["slices"]
    return replace(result, checks=checks, values=values, tables=tables), governs


def _groups(site: Site) -> dict[str, list[int]]:
    """The variable loads that act together, by name, as indices of the fill's loads."""
    present = [index for index, load in enumerate(site.fill_loads) if load.variable]
    surcharge = {"the surcharge": [_SURCHARGE]} if present and anywhere(site.q_Q > 0) else {}
    if len(surcharge) + len(present) <= MOST_APART:
        return surcharge | {load_name(load_tag(site, index)): [index] for index in present}
    groups = surcharge
    for index in present:
        load = site.fill_loads[index]
        groups.setdefault("the strip loads" if load.near < load.far else "the line loads", []).append(index)
    return groups


def _envelope(one: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    """Of two tables of members. A slab that has no forces in either of them is left out."""
    members = [list(zip(table["combination"], table["part"], strict=True)) for table in (one, other)]
    shared = set(members[0]) & set(members[1])
    rows, other_rows = ([row for row, member in enumerate(own) if member in shared] for own in members)
    found = {name: np.asarray(column)[rows] for name, column in one.items()}
    for name in found:
        if name.startswith(("M_", "V_")):
            found[name] = (np.maximum if "_max_" in name else np.minimum)(found[name], other[name][other_rows])
    return found


def _worst_circle(checks: list[Check]) -> float:
    return max((check.rank for check in checks if "_overall" in check.id), default=-1.0)
