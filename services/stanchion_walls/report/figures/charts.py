"""The charts of the wall sheets: utilisations, pressures, widths and reliability indices."""

import math
from statistics import NormalDist
from typing import Any

from stanchion.figures import Area, Axis, Bars, Level, Line, Mark, Note, Plot, Points, Tone
from stanchion.rounding import fixed, typeset, utilisation_text
from stanchion.schema import Data
from stanchion_walls.method import factors
from stanchion_walls.method.combination import CHECKS
from stanchion_walls.method.factors import NAMES
from stanchion_walls.method.overall import TITLES
from stanchion_walls.reliability import MODES
from stanchion_walls.report.figures import stored
from stanchion_walls.request import freezing

_KINDS = {kind: title for kind, (title, _, _) in CHECKS.items()} | TITLES | {"dry_crack": "With a dry crack"}
_HIGHEST = 3.0
"""Taller bars are cut, so that one of them does not flatten those near 1."""

_GROUP = 0.8


def utilisation(request: Data, result: Data) -> Plot | None:
    design, names, groups = freezing.design_from(request), [], []
    for approach in design.approaches:
        own = [check for check in result["checks"] if check["combination"] in factors.combinations_of(approach, design)]
        worst = {stored.kind(check): stored.severity(check) for check in sorted(own, key=stored.severity)}
        groups.append({kind: worst[kind] for kind in _KINDS if worst.get(kind, -1) >= 0})
        own += [check for check in result["checks"] if check["combination"] is None]
        gaps = [gap for gap in ("out_of_scope", "incomplete") if any(check["verdict"] == gap for check in own)]
        names.append(NAMES[approach] + (f", {gaps[0].replace('_', ' ')}" if gaps else ""))
    if not (every := [value for group in groups for value in group.values()]):
        return None
    top = min(max([1.2, *filter(math.isfinite, every)]), _HIGHEST)
    marks: list[Mark] = []
    most = max(map(len, groups))
    shown = [kind for kind in _KINDS if any(kind in group for group in groups)]
    for place, group in enumerate(groups):
        for slot, (kind, value) in enumerate(group.items()):
            x, bar = _bar(place, slot, most, min(value, top), _KINDS[kind], shown.index(kind))
            marks.append(bar)
            if value == math.inf:
                marks.append(Points([x], [1.04 * top], "Fails, with no capacity", "fail", "cross"))
            elif most * len(groups) <= 16 or kind == max(group, key=group.__getitem__):
                # Just under 1, the line there would strike the text out.
                level = 1.0 if 1 - 0.1 * top < value < 1 else min(value, top)
                marks.append(Note((x, level), utilisation_text(value) if value < 10 else ">10", "above"))
    caption = "Each bar is the worst of the approach's combinations, EQU and any earthquake among them."
    caption += f" Bars are cut at {_HIGHEST:g}." * any(top < value < math.inf for value in every)
    axes = _named(names), Axis("Utilisation", low=0, high=1.12 * top)
    return Plot("Utilisation by approach and check", *axes, [*marks, Level(1.0)], caption, wide=True)


def pressures(request: Data, result: Data) -> Plot | None:
    """A sweep compares the first combination's: the one that governs may differ from case to case."""
    combinations, alike = factors.combinations(freezing.design_from(request)), dict[Any, list[str]]()
    for name in combinations:
        y, p, u = stored.pressure(result, name)
        if len(y):
            alike.setdefault((tuple(p + u), tuple(y)), []).append(name)
    marks = [
        Line(total, levels, ", ".join(NAMES[name] for name in names), tone, overlaid=combinations[0] in names)
        for tone, ((total, levels), names) in enumerate(alike.items())
    ]
    caption = "Earth and water together, horizontal and static, with the variable loads and before γ_G."
    axes = Axis("p + u", "kPa", low=None if request["pressure"]["tension"] == "counted" else 0), Axis("y", "m", low=0)
    return Plot("Pressure on the plane", *axes, marks, caption) if marks else None


def widths(result: Data) -> Plot | None:
    checks = [check for check in result["checks"] if check["id"] in result["values"]]
    found = [result["values"][check["id"]]["base_width_m"] for check in checks]
    if not any(found):
        return None
    marks: list[Mark] = [Bars(found)]
    for place, (check, B) in enumerate(zip(checks, found, strict=True)):
        lacking = "Out of scope" if check["verdict"] == "out_of_scope" else "None passes"
        marks.append(Note((place, B), typeset(B), "above") if B else Note((place, 0), lacking, "above", "fail"))
    names = _named([NAMES[check["id"]] for check in checks])
    up = Axis("B", "m", low=0, high=1.15 * max(B or 0 for B in found))
    return Plot(
        "Base width by approach", names, up, marks, "No slip circle is checked.", wide=len(found) > 3 or not all(found)
    )


def indices(result: Data) -> Plot | None:
    walls, marks, heights = result["values"], list[Mark](), [0.0, 1.0]
    if not any(wall["base_width_m"] for wall in walls.values()):
        return None
    for place, wall in enumerate(walls.values()):
        if not wall["base_width_m"]:
            marks.append(Note((place, 0), "No width passes", "above", "fail"))
            continue
        for slot, mode in enumerate(MODES):
            beta, is_bound = wall[mode]["beta"], wall[mode]["p_f"] == 0
            height = -NormalDist().inv_cdf(wall[mode]["p_f_upper"]) if is_bound else beta or 0.0
            label = mode.capitalize() + ", no failures" * is_bound
            x, bar = _bar(place, slot, len(MODES), height, label, slot, is_bound)
            bound = f">{math.floor(10 * height) / 10:.1f}"
            text = bound if is_bound else "all fail" if beta is None else fixed(beta, 2).replace("-", "−")
            marks += [bar, Note((x, max(height, 0)), text, "above", "fail" if wall[mode]["p_f"] == 1 else "ink")]
            heights.append(height)
    low, high = min(heights), max(heights)
    caption = "System is sliding or bearing. Where no sample fails, the pale bar is the 95 % lower bound on β."
    axes = (
        _named([NAMES[name] for name in walls]),
        Axis("Reliability index β", low=1.1 * low, high=high + 0.12 * (high - low)),
    )
    return Plot("Reliability by wall and mode", *axes, marks, caption, wide=len(walls) > 2)


def _named(names: list[str]) -> Axis:
    return Axis(names=names, low=-0.5, high=len(names) - 0.5)


def _bar(
    place: int, slot: int, slots: int, height: float, label: str, tone: Tone, pale: bool = False
) -> tuple[float, Area]:
    """With its middle, which `Bars` would not tell, and which its text needs."""
    left, right = (place + _GROUP * (k / slots - 0.5) for k in (slot, slot + 1))
    bar = Area([left, right, right, left], [0, 0, height, height], label, tone, sheer=pale, outlined=pale)
    return (left + right) / 2, bar
