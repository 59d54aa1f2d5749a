"""The figures of the creep sheets: each quantity over time, with a line for each model."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from stanchion.figures import Axis, Band, Level, Line, Mark, Plot, Points, Symbols
from stanchion.results import Array, cells
from stanchion.rounding import significant
from stanchion.schema import Data
from stanchion.units import without_unit
from stanchion_creep.method.models import MODELS
from stanchion_creep.method.solver.sampling import BANDED, band_name

_AGE = Axis("Age", "days", log=True)
_UNDER_LOAD = Axis("Time under load", "days", log=True)
_ZERO = Level(0, tone="muted")
_MOST_DOTS = 20
_MOST_DOTS_WITHOUT_CURVES = 1000
_DIGITS = 5


@dataclass(frozen=True)
class _Quantity:
    title: str
    axis: Axis
    scale: float = 1.0
    overlaid: bool = True


_MATERIAL = {
    "phi": _Quantity("Creep coefficient", Axis("φ")),
    "J_per_MPa": _Quantity("Compliance", Axis("J", "10⁻⁶/MPa"), 1e6),
    "R_MPa": _Quantity("Relaxation", Axis("R", "MPa")),
    "eps_cs": _Quantity("Shrinkage", Axis("ε_cs", "10⁻⁶"), 1e6),
}
BEAM = {
    "deflection_mm": _Quantity("Deflection at midspan", Axis("w, downwards", "mm")),
    "N_c_kN": _Quantity("Force in the slab", Axis("N_c", "kN")),
    "M_c_kNm": _Quantity("Moment in the slab", Axis("M_c", "kNm"), overlaid=False),
    "N_a_kN": _Quantity("Force in the steel", Axis("N_a", "kN"), overlaid=False),
    "M_a_kNm": _Quantity("Moment in the steel", Axis("M_a", "kNm")),
    "sigma_c_top_MPa": _Quantity("Stress at the slab's top", Axis("σ_c,top", "MPa"), overlaid=False),
    "sigma_c_bottom_MPa": _Quantity("Stress at the slab's bottom", Axis("σ_c,bottom", "MPa"), overlaid=False),
    "sigma_a_top_MPa": _Quantity("Stress at the steel's top", Axis("σ_a,top", "MPa"), overlaid=False),
    "sigma_a_bottom_MPa": _Quantity("Stress at the steel's bottom", Axis("σ_a,bottom", "MPa")),
}
_SIGNS = {"N": "Compression is positive.", "M": "Sagging is positive.", "sigma": "Compression is positive."}


def stored_curves(ages: Array, columns: Mapping[str, Array]) -> dict[str, Array]:
    """One model's curves, rounded because every result carries them. The instant before a load gets the load's age."""
    block = np.array(list(columns.values()))
    peaks = np.fmax.reduce(np.abs(block), axis=1, keepdims=True, initial=1e-15)
    scale = 10 ** (_DIGITS - np.ceil(np.log10(peaks)))
    return {"age_days": ages.round(9)} | dict(zip(columns, map(cells, np.rint(block * scale) / scale), strict=True))


def of_material(request: Data, result: Data) -> dict[str, Plot]:
    """The creep coefficient, compliance, relaxation and shrinkage of a concrete."""
    t_0 = request["t0_days"]
    found = {}
    captions = {
        "phi": "Each model refers φ to its own modulus, so compare the models by their compliance.",
        "J_per_MPa": f"Strain under a unit stress that acts from {t_0:g} days.",
        "R_MPa": f"Stress under a unit strain that acts from {t_0:g} days.",
        "eps_cs": "Shrinkage is counted from casting.",
    }
    for key, quantity in _MATERIAL.items():
        x = _AGE if key == "eps_cs" else _UNDER_LOAD
        origin = 0 if x is _AGE else t_0
        if marks := list(_lines(result, key, quantity, origin=origin)):
            found[without_unit(key)] = Plot(quantity.title, x, quantity.axis, [_ZERO, *marks], captions[key])
    return _with_legend(found, result)


def of_beam(request: Data, result: Data) -> dict[str, Plot]:
    """The deflection, forces and stresses of a beam."""
    loads = _load_ages(request)
    marks = {key: list(_lines(result, key, quantity, loads)) for key, quantity in BEAM.items()}
    return _with_legend(_beam_plots(request, marks), result)


def of_uncertainty(request: Data, result: Data) -> dict[str, Plot]:
    """The bands of the deflection and the stresses."""
    loads = _load_ages(request)
    marks = {
        key: [*_bands(result, key, loads), *_lines(result, band_name(key, "p50"), BEAM[key], loads)] for key in BANDED
    }
    words = "Lines are medians, and bands run from 5 to 95 %."
    if "deflection_limit_ratio" in request:
        words += " The check applies to the beam with no scatter."
    return _with_legend(_beam_plots(request, marks), result, words)


def _load_ages(request: Data) -> list[float]:
    return sorted(load["age_days"] for load in request["loads"])


def _beam_plots(request: Data, marks: dict[str, list[Mark]]) -> dict[str, Plot]:
    found = {}
    for key, own in marks.items():
        title = BEAM[key].title
        y = BEAM[key].axis
        if key == "deflection_mm":
            found["deflection"] = Plot(title, _AGE, y, [_ZERO, *own, *_limits(request, own)], wide=True)
        else:
            found[without_unit(key)] = Plot(title, _AGE, y, own, _SIGNS[key.partition("_")[0]])
    return found


def _limits(request: Data, marks: Sequence[Mark]) -> list[Level]:
    """The limit holds both ways. The upward one is drawn where the beam comes near it, or rises more than it sags."""
    if not (ratio := request.get("deflection_limit_ratio")):
        return []
    limit = 1e3 * request["span_m"] / ratio
    drawn = np.concatenate(
        [mark.low if isinstance(mark, Band) else mark.y for mark in marks if isinstance(mark, Band | Line)]
    )
    rise = -np.nanmin(drawn)
    sag = np.nanmax(drawn)
    label = Symbols(f"Limit L/{ratio:g} = {significant(limit)} mm")
    limits = (limit, -limit) if rise > min(max(sag, 0), limit / 2) else (limit,)
    return [Level(level, label) for level in limits]


def _lines(
    result: Data, key: str, quantity: _Quantity, loads: Sequence[float] = (), origin: float = 0
) -> Iterator[Mark]:
    """Time is counted from the age `origin`, which a logarithmic axis cannot show."""
    for name, table in result["tables"].items():
        ages, y = _history(result, name, [key], loads)
        if (shown := ~(ages <= origin + 1e-9)).any():
            line = Line(ages[shown] - origin, quantity.scale * y[shown], name, _tone(name), overlaid=quantity.overlaid)
            yield replace(line, dash="dotted") if _is_out_of_scope(result, name) else line
            if _has_dots(result):
                ages, y = np.array([table["age_days"], table[key]])
                yield Points(ages[ages > origin] - origin, quantity.scale * y[ages > origin], "", _tone(name))


def _bands(result: Data, key: str, loads: Sequence[float]) -> Iterator[Mark]:
    for name in result["tables"]:
        ages, low, high = _history(result, name, [band_name(key, "p05"), band_name(key, "p95")], loads)
        yield Band(ages, low, high, "", _tone(name))
        # Where bands overlap, only their edges tell them apart.
        is_lone = (not result.get("curves") and _has_dots(result)) or len(ages) == 1
        yield from (Line(ages, edge, "", _tone(name), thin=True, marked=is_lone) for edge in (low, high))


def _history(result: Data, name: str, keys: Sequence[str], loads: Sequence[float]) -> Array:
    """The ages, and a row for each key. Without curves they are the table's, with a gap wherever a load comes."""
    source = (result.get("curves") or result["tables"])[name]
    block = np.array([source[key] for key in ("age_days", *keys)], float)
    if result.get("curves"):
        return block
    jumps = np.flatnonzero(np.diff(np.searchsorted(loads, block[0], side="right")))
    return np.insert(block, jumps + 1, np.nan, axis=1)


def _with_legend(plots: dict[str, Plot], result: Data, words: str = "") -> dict[str, Plot]:
    """Add to the first caption how all the figures are read."""
    notes = [words]
    if _has_dots(result):
        notes.append("Dots are the rows of the tables.")
    if not result.get("curves"):
        notes.append("The lines only join the rows. No line crosses the age of a load.")
    if any(_is_out_of_scope(result, name) for name in result["tables"]):
        notes.append("A dotted line shows a model that is outside its range.")
    first, plot = next(iter(plots.items()))
    return plots | {first: replace(plot, caption=" ".join(filter(None, [plot.caption, *notes])))}


def _has_dots(result: Data) -> bool:
    """Without curves, a row between two loads would not show at all."""
    rows = len(next(iter(result["tables"].values()))["age_days"])
    return rows <= (_MOST_DOTS if result.get("curves") else _MOST_DOTS_WITHOUT_CURVES)


def _tone(name: str) -> int:
    return list(MODELS).index(name)


def _is_out_of_scope(result: Data, name: str) -> bool:
    return any(check["id"].startswith(f"{name}_") and check["verdict"] == "out_of_scope" for check in result["checks"])
