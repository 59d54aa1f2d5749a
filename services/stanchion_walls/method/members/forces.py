"""Design forces in the stem, the toe, the heel and the key: the largest over the load cases of a combination."""

from typing import Any, NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_walls.method import wall as loading
from stanchion_walls.method.combination import Combination, Loaded
from stanchion_walls.method.members import slabs as slab_forces
from stanchion_walls.method.members.slabs import Factored, Slab
from stanchion_walls.method.members.stem import Stem
from stanchion_walls.method.wall import Push, Wall
from stanchion_walls.request.inputs import Key

_PEAKS = {"M_max": "kNm_m", "M_reversed": "kNm_m", "V_max": "kN_m"}
_COLUMNS = ("distance_m", "V_max_kN_m", "M_max_kNm_m", "V_min_kN_m", "M_min_kNm_m")

_NOISE = 1e-9
"""A force below this, in kN and m, is a rounding error."""


class Largest(NamedTuple):
    """The largest signed `force`, M or V, at a member's root. `dragged` is the vertical thrust on a heel there."""

    member: str
    force: str
    value: float
    loaded: Loaded
    dragged: float


class Peak(NamedTuple):
    """The largest size of a `force` along a member, its `distance` from the root, and the name of its load case."""

    member: str
    force: str
    value: float
    distance: float
    case: str


class Found(NamedTuple):
    """Of one combination. `pushes` are those on the stem, by ending. A member's `envelopes` are rows of `_COLUMNS`."""

    values: dict[str, float | None]
    largest: list[Largest]
    peaks: list[Peak]
    envelopes: dict[str, Array]
    pushes: dict[str, Push]


class Members:
    """The stem and the slabs of one wall. Combinations with the same actions share their forces."""

    def __init__(self, wall: Wall, key: Key | None) -> None:
        self.wall = wall
        self._key = key
        self.stem = Stem(wall)
        lengths = {"toe": wall.outline.toe, "heel": wall.outline.heel}
        self.slabs = [Slab(name, wall) for name, length in lengths.items() if length]
        self._found: dict[object, Found] = {}

    def forces(self, combination: Combination) -> Found:
        """Those of the toe and heel are None if in any case the resultant leaves the base."""
        if combination.actions not in self._found:
            self._found[combination.actions] = self._forces(combination)
        return self._found[combination.actions]

    def _forces(self, combination: Combination) -> Found:
        found = Found({}, [], [], {}, {})
        cases = combination.cases
        on_stem = [combination.push_on(self.stem.plane, *loaded.pushed[:3]) for loaded in cases]
        found.pushes.update((pushed.ending, pushed) for pushed in on_stem)
        none = [0.0] * len(cases)
        stem = [self.stem.forces(combination, loaded, pushed) for loaded, pushed in zip(cases, on_stem, strict=True)]
        _add_member(found, "stem", self.stem.distances, np.array(stem).swapaxes(0, 1), cases, none)
        grounds = [ground for loaded in cases if (ground := slab_forces.contact(loaded.design, self.wall.outline.B))]
        for slab in self.slabs:
            if len(grounds) < len(cases):
                units = {"M": "kNm_m", "V": "kN_m"} | _PEAKS
                found.values.update((f"{slab.name}_{force}_{unit}", None) for force, unit in units.items())
                continue
            factored = [_factored(slab, combination, *pair) for pair in zip(cases, on_stem, strict=True)]
            dragged = [factors.dragged for factors in factored]
            _add_member(found, slab.name, slab.distances, slab.forces(factored, grounds), cases, dragged)
        if self._key:
            # A key is stiffer than the soil's friction, so it is given the whole force, low on its face.
            V = [abs(loaded.design.H) for loaded in cases]
            _add_root(found, "key", V, [force * self._key.depth * 2 / 3 for force in V], cases, none)
        return found


def table(by_combination: dict[str, Found]) -> dict[str, Any]:
    """The envelopes over the load cases, with a row for each combination, member and section."""
    combinations: list[str] = []
    parts: list[str] = []
    envelopes = []
    for name, found in by_combination.items():
        for member, envelope in found.envelopes.items():
            combinations += [name] * envelope.shape[1]
            parts += [member] * envelope.shape[1]
            envelopes.append(envelope)
    columns = np.concatenate(envelopes, axis=1) if envelopes else np.empty((len(_COLUMNS), 0))
    return {"combination": combinations, "part": parts, **dict(zip(_COLUMNS, columns, strict=True))}


def _factored(slab: Slab, combination: Combination, loaded: Loaded, on_stem: Push) -> Factored:
    g = loaded.case.g
    G = combination.factors.G
    dragged = 0.0
    if slab.name == "heel" and combination.wall.site.beta:
        whole, stems = (sum(action.V or 0 for action in pushed.actions(g)) for pushed in (loaded.pushed, on_stem))
        dragged = G * (whole - stems)
    concrete, soil, variable = loading.weighing(loaded.case, combination.factors)
    gravity = g or 1.0
    return Factored(gravity * concrete, gravity * soil, gravity * variable, G, dragged)


def _add_member(
    found: Found, name: str, distances: Array, forces: Array, cases: list[Loaded], dragged: list[float]
) -> None:
    """`forces` holds V and M, each with a row for each load case and a column for each section."""
    root_V, root_M = forces[:, :, 0].tolist()
    _add_root(found, name, root_V, root_M, cases, dragged)
    V, M = forces
    for force, sizes in (("M_max", M), ("M_reversed", -M), ("V_max", abs(V))):
        case, section = divmod(int(sizes.argmax()), len(distances))
        size = sizes.item(case, section)
        peak = Peak(name, force, size if size > _NOISE else 0.0, distances.item(section), cases[case].case.name)
        found.peaks.append(peak)
        found.values[f"{name}_{force}_{_PEAKS[force]}"] = peak.value
    found.envelopes[name] = np.concatenate([distances[None], forces.max(axis=1), forces.min(axis=1)])


def _add_root(
    found: Found, name: str, V: list[float], M: list[float], cases: list[Loaded], dragged: list[float]
) -> None:
    for force, unit, values in (("M", "kNm_m", M), ("V", "kN_m", V)):
        case = values.index(max(values))
        found.largest.append(Largest(name, force, values[case], cases[case], dragged[case]))
        found.values[f"{name}_{force}_{unit}"] = values[case]
