"""Seeded random requests."""

import math

from stanchion import InvalidInput, registry, running
from stanchion.engineering.profiles import CATALOGUE

TYPES = ("encased", "partially_encased", "filled_rectangular", "filled_circular")


def filled(request, name="columns/interaction"):
    return running.prepare(registry.find(name), request).input


def _valid(draw):
    while True:
        request = draw()
        try:
            filled(request)
        except InvalidInput:
            continue
        return request


def usual_section(rng, kind):
    """Of ordinary proportions, with cover and bars that all count."""

    def draw():
        p = rng.choice([profile for profile in CATALOGUE.values() if profile.b >= 140])
        b, h, t = rng.uniform(150, 600), rng.uniform(150, 600), rng.uniform(4, 20)
        core = rng.random() < 0.4
        if kind == "encased":
            b, h = p.b * rng.uniform(1.3, 1.8), p.h * rng.uniform(1.2, 1.6)
        elif kind == "partially_encased":
            b, h = p.b, p.h
        elif kind == "filled_circular":
            b = h = math.hypot(p.b, p.h) + 100 if core else b
        section = {
            "encased": {"profile": p.name, "b_mm": b, "h_mm": h},
            "partially_encased": {"profile": p.name},
            "filled_rectangular": {"b_mm": b, "h_mm": h, "t_mm": t}
            | ({"r_out_mm": 3 * t, "r_in_mm": 2 * t} if core else {}),
            "filled_circular": {"d_mm": b, "t_mm": t} | ({"profile": p.name} if core else {}),
        }[kind]
        spots = [(rng.choice([0, rng.uniform(0, b / 2)]), rng.uniform(0, h / 2)) for _ in range(rng.randrange(3))]
        bars = [{"y_mm": y, "z_mm": z, "d_mm": math.sqrt(b * h) * rng.uniform(0.05, 0.08)} for y, z in spots]
        steel, concrete = rng.choice(["S235", "S355", "S460"]), rng.choice(["C20/25", "C35/45", "C50/60"])
        return {"section": {"type": kind, **section, "bars": bars}, "steel": steel, "concrete": concrete}

    return _valid(draw)


def wild_section(rng):
    """Anything that the schema takes."""

    def size(low=1, high=5000):
        return rng.choice([low, high]) if rng.random() < 0.1 else math.exp(rng.uniform(math.log(low), math.log(high)))

    def draw():
        kind = rng.choice(TYPES)
        profile = {"h_mm": size(), "b_mm": size(), "t_w_mm": size(), "t_f_mm": size(), "r_mm": rng.choice([0, size()])}
        radii = rng.choice([{}, {"r_out_mm": 0, "r_in_mm": 0}, {"r_out_mm": size(), "r_in_mm": size()}])
        section = {
            "encased": {"profile": profile, "b_mm": size(), "h_mm": size()},
            "partially_encased": {"profile": profile},
            "filled_rectangular": {"b_mm": size(), "h_mm": size(), "t_mm": size(), **radii},
            "filled_circular": {"d_mm": size(), "t_mm": size(), **rng.choice([{}, {"profile": profile}])},
        }[kind]
        ring = {"count": rng.choice([4, 6, 8, 12, 200]), "d_mm": size(1, 100), "edge_mm": size(1, 200)}
        section |= {"type": kind, "bars": rng.choice([[], [ring], [{"y_mm": 0, "z_mm": 0, "d_mm": size()}]])}
        concrete = rng.choice(["C12/15", "C90/105"])
        return {"section": section, "steel": "S355", "concrete": concrete, "materials": {"f_y_MPa": size(100, 1500)}}

    return _valid(draw)


def loads(rng, count, N, M, V):
    """Up to these sizes, with many parts zero."""

    def maybe(size):
        return rng.choice([0, rng.uniform(-size, size)])

    rows = []
    for _ in range(count):
        row = {"N_Ed_kN": rng.choice([0, *[rng.uniform(0, N)] * 5]), "moment_from_N": rng.random() < 0.3}
        row |= {"N_G_Ed_kN": rng.uniform(0, row["N_Ed_kN"]), "V_y_kN": maybe(V), "V_z_kN": maybe(V)}
        moments = {f"M_{x}_{at}_kNm": maybe(M) for x in "yz" for at in ("top", "bottom", "span")}
        rows.append(row | (moments if rng.random() < 0.8 else {}))
    return rows
