"""Coulomb's trial wedges behind a straight back: the largest horizontal thrust P above a depth (EN 1997-1 9.5).

P = max over α of W sin(α − φ) cos(δ + η)/cos(α − φ − δ − η), for φ < α ≤ 90°.

A wedge is known by its reach r: the horizontal distance from the top of the back to where the slip line meets the
ground. The ground is cut into stretches, each straight and evenly loaded. On one stretch W is linear in r, so the worst
wedge there has a closed form, and the lines through the stretch's ends are tried with it. A corner of the ground would
be one more cut, with its own `rise` and with the soil above the chord added to `weight`.

Arrays have three axes: stretches, depths, and the widths or samples that are solved together.
The angles φ, δ and η are in radians.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import TINY, Value, anywhere, cos, larger, sin, tan
from stanchion.results import Array
from stanchion_walls.method.fill_loads import PlacedLoad

_ENDLESS = 1e7
"""The reach at which the last stretch ends, in m."""

_LEAST_FALL = 1e-9
"""Keeps the worst wedge finite under a slope that is as steep as φ."""

_TANGENTS = 3
_ITEMS_AT_ONCE = 20_000


class Stretches(NamedTuple):
    """The ground from the reach `start` to `end`, which rises by `rise` = tan β and carries `intensity`, in kPa.

    `weight` is the load from the back up to and including `start`, in kN/m.
    """

    start: Array
    end: Array
    weight: Array
    intensity: Array
    rise: Value


class Foot(NamedTuple):
    """The points of the back from which slip lines rise, at `depth` below its top. The back leans by `eta`.

    The soil weighs `gamma` at the ground. Level strata of other effective weights lie below the top of the back, and
    `surplus` is ∫(σ′ − γz) dz from there down to the point, in kN/m.
    """

    depth: Array
    surplus: Array
    gamma: Value
    eta: Value


class Wedge(NamedTuple):
    """The worst wedge at one depth: the angle of its slip line in degrees, and its weight and thrust in kN/m."""

    alpha: float
    W: float
    P: float


def stretches(loads: list[PlacedLoad], surcharge: Value, rise: Value) -> Stretches:
    """Cuts the ground at every line load and at both edges of every strip."""
    edges = [0.0, *(load.near for load in loads), *(load.far for load in loads if not load.is_line)]
    start = np.sort(np.array(np.broadcast_arrays(*edges)).reshape(len(edges), 1, -1), axis=0)
    is_new = np.r_[True, (start[1:] > start[:-1]).any(axis=(1, 2))]
    start = start[is_new]
    end = np.concatenate([start[1:], np.full_like(start[:1], _ENDLESS)])
    weight = surcharge * start
    intensity = surcharge + np.zeros_like(start)
    for load in loads:
        if load.is_line:
            weight = weight + load.size * (load.near <= start)
        else:
            weight = weight + load.size * (np.clip(start, load.near, load.far) - load.near)
            intensity = intensity + load.size * ((load.near <= start) & (start < load.far))
    return Stretches(start, end, weight, intensity, rise)


def largest_thrust(ground: Stretches, foot: Foot, phi: Value, delta: Value) -> Array:
    """P at each depth, in kN/m. It is 0 at the top of the back, even under a line load."""
    largest: Value = 0.0
    for some in _in_groups(ground, foot.depth.size):
        _, _, P = _worst_of_each(some, foot, phi, delta)
        largest = np.maximum(largest, P.max(axis=0))
    return np.where(foot.depth > 0, largest, 0.0)


def worst_wedge(ground: Stretches, foot: Foot, phi: float, delta: float) -> Wedge:
    """The wedge with the largest thrust at one depth of one wall, for the working."""
    reach, W, P = (values.ravel() for values in _worst_of_each(ground, foot, phi, delta))
    worst = P.argmax()
    depth = foot.depth.item()
    alpha = np.arctan2(depth + reach[worst] * ground.rise, reach[worst] - depth * tan(foot.eta))
    return Wedge(float(np.degrees(alpha)), float(W[worst]), float(P[worst]))


def _in_groups(ground: Stretches, items_of_each: int) -> Iterator[Stretches]:
    """Keeps the arrays small, however many loads there are."""
    count = max(_ITEMS_AT_ONCE // items_of_each, 1)
    for first in range(0, len(ground.start), count):
        some = slice(first, first + count)
        yield Stretches(ground.start[some], ground.end[some], ground.weight[some], ground.intensity[some], ground.rise)


def _worst_of_each(ground: Stretches, foot: Foot, phi: Value, delta: Value) -> tuple[Array, Array, Array]:
    """The reach, the weight and the thrust of the worst wedge that ends on each stretch.

    In terms of the reach, P = W cos(δ + η) · fall · (flattest − r)/(d_0 + d_1 r), where the slip line of the reach
    `flattest` rises at φ. With W proportional to a + r, dP/dr = 0 is a quadratic equation in r.
    """
    z = np.maximum(foot.depth, TINY)
    rise = ground.rise
    tan_eta = tan(foot.eta)
    lean = delta + foot.eta
    fall = larger(sin(phi) - cos(phi) * rise, _LEAST_FALL)
    flattest = z * ((cos(phi) + sin(phi) * tan_eta) / fall)
    d_0 = z * (sin(phi + delta) / cos(foot.eta))
    d_1 = cos(phi + lean) + sin(phi + lean) * rise
    shortest = np.maximum(ground.start, z * tan_eta) if anywhere(tan_eta > 0) else ground.start

    def stationary(soil_at_zero: Value, soil_per_metre: Value) -> Array:
        a = (ground.weight - ground.intensity * ground.start + soil_at_zero) / (ground.intensity + soil_per_metre)
        constant = flattest * d_0 - a * (d_0 + d_1 * flattest)
        root = constant / (d_0 + np.sqrt(np.maximum(d_0 * d_0 + d_1 * constant, 0.0)))
        return np.asarray(np.maximum(np.minimum(root, ground.end), shortest))

    # The soil weighs uniform·r + layered·r/(z + r tan β).
    uniform = z * (foot.gamma * (1 + tan_eta * rise) / 2)
    layered = foot.surplus * (1 + tan_eta * rise)
    if anywhere(rise > 0) and anywhere(layered != 0):
        # That is not linear in r, so its tangent at the last estimate stands for it. The error enters P squared.
        reach = z
        for _ in range(_TANGENTS):
            share = layered / (z + reach * rise) ** 2
            reach = stationary(share * reach * reach * rise, uniform + share * z)
        soil = reach * (uniform + layered / (z + reach * rise))
    else:
        per_metre = uniform + layered / z
        reach = stationary(0.0, per_metre)
        soil = reach * per_metre
    W = soil + ground.weight + ground.intensity * (np.minimum(reach, ground.end) - ground.start)
    P = W * np.maximum(flattest - reach, 0.0) * (fall * cos(lean)) / np.maximum(d_0 + d_1 * reach, TINY * TINY)
    return reach, W, P
