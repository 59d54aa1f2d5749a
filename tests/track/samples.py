"""Invented requests for the track tests and benchmarks."""

import csv

import stanchion
from tests.support import checker

ABOVE = 1 + 1e-6
BELOW = 1 - 1e-6

STRESS = [0.01, 0.08, 0.16, 0.25, 0.33, 0.42, 0.5, 0.25, 0.125, 0.01, 0.08, 0.16, 0.25, 0.33, 0.42]
SETTLEMENT = [
    0,
    *(12 * x - 6 * x**2 for x in STRESS[1:7]),
    4.2,
    3.7,
    *(2.5 + 6 * x - 4 * x**2 for x in STRESS[9:]),
]
"""Two exact parabolas, so E_v1 = 225/(12 - 6 × 0.5) = 25 MPa and E_v2 = 225/(6 - 4 × 0.5) = 56.25 MPa."""

COSTS = {
    "inspection_km": 120,
    "defect_repair": 2000,
    "break_repair": 6000,
    "interruption": 15_000,
    "derailment": 3e6,
    "p_derailment": 0.005,
}


def run(name, request):
    """The result, once its working has been followed."""
    result = stanchion.calculate(f"track/{name}", request)
    checker.follow(result)
    return result


def warning(result, name):
    return by_id(result["warnings"]).get(name, {}).get("message", "")


def faults(name, request):
    """Empty if the request is taken."""
    try:
        stanchion.calculate(f"track/{name}", request)
    except stanchion.InvalidInput as refusal:
        return [f"{error['pointer']}: {error['detail']}" for error in refusal.errors]
    return []


def by_id(items):
    return {item["id"]: item for item in items}


def grading(size, passing):
    return {"columns": {"size_mm": size, "passing_percent": passing}}


def network(rng, count):
    """Columns with every kind of segment, many of them on a limit."""

    def drawn(*options):
        return [option() if callable(option) else option for option in rng.choices(options, k=count)]

    def size(most):
        return lambda: round(rng.uniform(0, most), 3)

    columns = {
        "label": [f"S{index}" for index in range(count)],
        "radius_m": drawn(None, 0, 1500, -1500, 3000, *[lambda: rng.choice((-1, 1)) * rng.randint(150, 6000)] * 5),
        **{name: drawn(True, False) for name in ("one_way", "high_speed")},
        **{name: drawn(True, *[False] * 3) for name in ("traction_zone", "lubricated", "head_hardened", "new_rail")},
        "corrugation_mm": drawn(None, None, 0.03, size(0.1)),
        "observed": drawn(*[None] * 9, "head_checks", "squats", "belgrospi"),
    }
    depths = drawn(None, 0, 0.02, 2, 3, size(6), size(6))
    return columns | {"depth_mm": [seen and depth for seen, depth in zip(columns["observed"], depths, strict=True)]}


def write_typed(path, columns):
    """As a person would keep it: x for yes, and empty cells."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        for row in zip(*columns.values(), strict=True):
            writer.writerow("x" * cell if isinstance(cell, bool) else cell for cell in row)
    return {"path": str(path)}


def plate_test(E_v1, E_v2, stress=STRESS):
    """A record for a plate of 300 mm. Both loadings are straight lines, for which E_v = 225 mm/slope."""
    first = [0, *(225 / E_v1 * load for load in stress[1:7])]
    second = [first[-1] - 225 / E_v2 * (stress[6] - load) for load in stress[9:]]
    return {"record": {"columns": {"stress_MPa": list(stress), "settlement_mm": [*first, *first[-1:] * 2, *second]}}}


def formation(rng):
    """A random request that is close to its limits."""
    works = rng.choice(["new", "renewal"])
    earth = {"hydrology": rng.randint(1, 3), "E_vd_MPa": rng.uniform(30, 70), "fat_clay": rng.random() < 0.1}
    layer = {"thickness_m": rng.uniform(0.4, 1.8), "D_Pr": rng.uniform(0.99, 1.05), "E_MPa": rng.uniform(150, 250)}
    for course, E_v2 in ((earth, rng.uniform(40, 120)), (layer, rng.uniform(90, 180))):
        if rng.random() < 0.6:
            course["plate"] = plate_test(E_v2 / rng.uniform(1.4, 3.2), E_v2)
        else:
            course["E_v2_MPa"] = E_v2
    if rng.random() < 0.7:
        earth["soil"] = rng.choice(["gravel", "sand", "mixed", "mixed_fine", "silt_clay", "very_plastic"])
    if rng.random() < 0.6:
        fines = rng.uniform(2, 45)
        earth["grading"] = grading([0.001, 0.063, 0.5, 4], [0.2 * fines, fines, rng.uniform(50, 84), 100])
    if rng.random() < 0.6:
        layer["grading"] = grading([0.02, 0.1, 0.5, 4, 45], [1, rng.uniform(2, 6), rng.uniform(12, 22), 42, 100])
    request = {"line": rng.choice(["v300", "v230", "v160", "v80"]), "works": works, "earth": earth, "layer": layer}
    request |= {"frost_zone": rng.randint(1, 3), "acceptance": rng.random() < 0.5}
    if rng.random() < 0.6:
        request["pressure"] = {"sigma_kPa": rng.uniform(5, 45), "N": 10 ** rng.uniform(4, 7)}
        if rng.random() < 0.4:
            request["pressure"]["E_dyn_MPa"] = rng.uniform(20, 100)
    return request


def inspection(rng):
    """A random request that checks a given interval against a limit."""
    return {
        "pf_years": rng.uniform(0.5, 5),
        "pf_cov": rng.choice([0, rng.uniform(0.05, 1.5)]),
        "pod": rng.uniform(0.4, 0.95),
        "defects_km_year": rng.uniform(0.1, 1),
        "interval_years": rng.uniform(0.1, 1.5),
        "breaks_max_km_year": 10 ** rng.uniform(-2.5, -0.7),
    }
