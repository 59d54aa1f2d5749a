"""Requests, and Navier's closed form."""

import math
from itertools import product

import numpy as np

from stanchion import calculate, registry, running
from stanchion_plates.method.section import section_of

CONCRETE = {"E_MPa": 31500, "nu": 0.2, "rho_kg_m3": 2500}
STEEL = {"E_MPa": 210000, "nu": 0.3, "rho_kg_m3": 7850}
SECTION = section_of(250, *CONCRETE.values(), 5 / 6)
DYNAMIC = {"method": "dynamic_stiffness", "terms": 6}
METHODS = [{"method": "ritz"}, DYNAMIC]


def plate(low, high, t_mm=250, **more):
    return {"from_m": list(low), "to_m": list(high), "t_mm": t_mm, **more}


def around(kind, a, b):
    return [{"type": kind, key: at} for key, side in (("x_m", a), ("y_m", b)) for at in (0, side)]


def slab(a=5, b=4, kind="simple", t_mm=250, **more):
    supports = around(kind, a, b) if kind else []
    return {
        "material": CONCRETE,
        "plates": [plate((0, 0, 0), (a, b, 0), t_mm)],
        "supports": supports,
        "modes": 4,
    } | more


def channel(**more):
    plates = [plate((0, 0, 0), (2, 3, 0), 100), plate((0, 0, 0), (0, 3, 1), 120), plate((0, 3, 0), (2, 3, 1), 80)]
    return {"material": CONCRETE, "plates": plates, "supports": [{"type": "clamped", "y_m": 0}], "modes": 3} | more


def random_assembly(seed):
    """A slab with upstands and ribs anywhere on it, clamped at one end."""
    random = np.random.default_rng(seed)
    a, b = random.uniform(2, 4, 2).round(2).tolist()
    x, y = (round(side * random.choice([0.4, 0.7, 1]), 3) for side in (a, b))
    z_1, z_2 = random.choice([-0.8, 0.8], 2).tolist()
    corners = [((0, 0, 0), (a, b, 0)), ((x, 0, 0), (x, b, z_1)), ((0, y, 0), (a, y, z_2))][: 2 + seed % 2]
    supports = [{"type": "clamped", "y_m": 0}, {"type": str(random.choice(["simple", "diaphragm"])), "x_m": 0}]
    plates = [plate(*ends, int(random.integers(40, 120))) for ends in corners]
    return {"material": CONCRETE, "plates": plates, "supports": supports, "modes": 2}


def turned(request, order, signs):
    """With the axes exchanged and mirrored, moved far away, and the plates and their corners in reverse."""

    def point(old):
        return [signs[k] * old[order[k]] + 1000.1 for k in range(3)]

    def support(old):
        at = {f"{'xyz'[k]}_m": (signs[k], f"{'xyz'[order[k]]}_m") for k in range(3)}
        return {"type": old["type"]} | {new: sign * old[key] + 1000.1 for new, (sign, key) in at.items() if key in old}

    plates = [plate(point(p["to_m"]), point(p["from_m"]), p["t_mm"]) for p in reversed(request["plates"])]
    return request | {"plates": plates, "supports": list(map(support, request["supports"]))}


def run(request):
    return calculate("plates/modes", request)


def frequencies(request):
    return np.array(run(request)["tables"]["modes"]["f_Hz"])


def prepared(request):
    return running.prepare(registry.find("plates/modes"), request)


def structure(request):
    return prepared(request).frozen.structure


def shape(result, mode):
    """The points and their translations."""
    table = result["tables"]["shapes"]
    rows = np.array(table["mode"]) == mode
    return (np.array([table[key] for key in keys]).T[rows] for keys in (("x_m", "y_m", "z_m"), ("ux", "uy", "uz")))


def navier(a, b, count, t_mm=250, E_MPa=31500, nu=0.2, rho_kg_m3=2500):
    """The lowest (Hz, i, j) of a simply supported Mindlin plate, from its three equations for one double sine."""
    h, found = t_mm / 1000, []
    D, S = 1e6 * E_MPa * h**3 / (12 * (1 - nu**2)), 5 / 6 * 1e6 * E_MPa / (2 * (1 + nu)) * h
    m, I = rho_kg_m3 * h, rho_kg_m3 * h**3 / 12
    for i, j in product(range(1, count + 1), repeat=2):
        k2 = (i * math.pi / a) ** 2 + (j * math.pi / b) ** 2
        middle, last = m * (D * k2 + S) + I * S * k2, D * S * k2**2
        square = 2 * last / (middle + math.sqrt(middle**2 - 4 * m * I * last))
        found.append((math.sqrt(square) / (2 * math.pi), i, j))
    return sorted(found)[:count]


def idle(*_):
    """Takes progress, and does nothing with it."""
