"""The column service beside structuralcodes' fibre integrator."""

import math
import random
from functools import partial
from importlib.metadata import version
from statistics import median
from typing import Any

import numpy as np
import shapely
from structuralcodes import geometry, sections
from structuralcodes.geometry.profiles import HE
from structuralcodes.materials import basic, constitutive_laws

from benchmarks.measure import Report, Row, median_seconds, seconds
from stanchion import calculate
from tests.columns import samples
from tests.columns.fibres import Fibres

Request = dict[str, Any]

SECTIONS = 30
GRID = {"levels": 21, "angles": 20}

METHOD = f"""
The peer is the fibre integrator of structuralcodes {version("structuralcodes")}, with near rigid-plastic laws and a
mesh size of 0.001. Each time is the median over {SECTIONS} sections that neither side has seen before: HEB 260 in
concrete of about 400 × 400 mm with eight bars, after Kostić et al. The peer gives one curve of 47 points, meshing as
it goes, and then 420 points of the surface on that mesh; building its section is not timed. We give both curves
each time, and solve each point of the surface for its direction, which the peer does not.

The error is the largest of any point below the squash load, relative to that point's own moment, on one section of
each type. The reference is the tests' model of about 200,000 fibres, turned in steps of 0.5°, and most of the
difference is its own: the service bounds its surface within 0.02 %.
"""


def fresh_section(rng: random.Random) -> Request:
    """A section that no cache has seen."""
    b = rng.uniform(390, 410)
    h = rng.uniform(390, 410)
    bars = [{"y_mm": b / 2 - 40, "z_mm": h / 2 - inset, "d_mm": 16} for inset in (40, 80)]
    section = {"type": "encased", "profile": "HEB 260", "b_mm": b, "h_mm": h, "bars": bars}
    return {"section": section, "steel": "S355", "concrete": "C40/50"}


def peer_calculator(request: Request) -> Any:
    """The same section in structuralcodes."""

    def yielding(strength: float) -> Any:
        return basic.GenericMaterial(7850, constitutive_laws.ElasticPlastic(2e8, strength, eps_su=0.05))

    section = request["section"]
    profile = HE("HEB260").polygon
    y = section["b_mm"] / 2
    z = section["h_mm"] / 2
    concrete = basic.GenericMaterial(2400, constitutive_laws.BilinearCompression(0.85 * 40 / 1.5, 1e-6, 0.0035))
    whole = geometry.SurfaceGeometry(shapely.box(-y, -z, y, z) - profile, concrete)
    whole += geometry.SurfaceGeometry(profile, yielding(355))
    for bar in section["bars"]:
        for centre in [(i * bar["y_mm"], j * bar["z_mm"]) for i in (-1, 1) for j in (-1, 1)]:
            whole = geometry.add_reinforcement(whole, centre, bar["d_mm"], yielding(500 / 1.15))
    return sections.BeamSection(whole, integrator="fiber", mesh_size=0.001).section_calculator


def errors(request: Request) -> tuple[float, float]:
    """The largest errors of the curves and of the surface, in per cent."""
    request = request | {"surface": GRID}
    tables = calculate("columns/interaction", request)["tables"]
    fibres = Fibres(samples.filled(request))
    of_curves = []
    for i, axis in enumerate("yz"):
        N, M = (np.array(tables[f"interaction_{axis}"][name][:-1]) for name in ("N_kN", "M_kNm"))
        # Each model's own squash load scales its levels, or the last ones would show little but that difference.
        scale = fibres.N_pl / tables[f"interaction_{axis}"]["N_kN"][-1]
        of_curves.append(abs(M / fibres.moments(N * scale, i * math.pi / 2)[i] - 1).max())
    surface = {name: np.reshape(column, (GRID["levels"], -1))[:-1] for name, column in tables["surface"].items()}
    M_y, M_z = np.transpose(
        [fibres.moments(surface["N_kN"][:, 0] * scale, t) for t in np.radians(np.arange(181) / 2)], (1, 2, 0)
    )
    M_z[:, 0] = M_y[:, -1] = 0  # by symmetry; a row of fibres that the axis splits would add a stray moment
    of_surface = []
    for level, angles in enumerate(np.radians(surface["angle_deg"])):
        # Along a chord, y/(y + z) and 1/(y + z) are linear in each other.
        total = M_y[level] + M_z[level]
        cos = np.cos(angles)
        sin = np.sin(angles)
        expected = 1 / np.interp(sin / (cos + sin), M_z[level] / total, 1 / total)
        of_surface.append(abs((surface["M_y_kNm"][level] + surface["M_z_kNm"][level]) / expected - 1).max())
    return 100 * max(of_curves), 100 * max(of_surface)


def columns_with(rng: random.Random, loads: int, most_shear: float) -> list[Request]:
    """Checks of new sections, each with this number of loads."""

    def load() -> Request:
        forces = {"N_Ed_kN": rng.uniform(3000, 5000), "N_G_Ed_kN": 3000, "V_z_kN": rng.uniform(0.5, 1) * most_shear}
        return forces | {"M_y_top_kNm": rng.uniform(0, 200), "M_z_top_kNm": rng.uniform(0, 50)}

    return [fresh_section(rng) | {"length_m": 5, "loads": [load() for _ in range(loads)]} for _ in range(SECTIONS)]


def run() -> Report:
    """Time both programs, and measure our errors."""
    rng = random.Random(1)
    interaction = partial(calculate, "columns/interaction")
    check = partial(calculate, "columns/check")
    requests = [fresh_section(rng) for _ in range(SECTIONS)]
    peers = [peer_calculator(request) for request in requests]
    peer_curve = median(seconds(peer.calculate_nm_interaction_domain, num=50) for peer in peers)
    peer_surface = median(seconds(peer.calculate_nmm_interaction_domain, num_theta=12) for peer in peers)
    curve = median_seconds(interaction, requests)
    surface = median_seconds(interaction, [fresh_section(rng) | {"surface": GRID} for _ in requests])
    turns = zip(*(columns_with(rng, *kind) for kind in ((1, 50), (1000, 50), (1000, 750))), strict=True)
    times = [[seconds(check, request) for request in turn] for turn in turns]
    one, many, sheared = map(median, zip(*times, strict=True))
    found = [
        errors(request) for request in (requests[0], *(samples.usual_section(rng, kind) for kind in samples.TYPES[1:]))
    ]
    rows = [
        Row.faster("Curves of 51 points", curve, peer_curve, 20),
        Row.faster("Surface of 420 points", surface, peer_surface, 5),
        Row.at_most("Error of the curves", max(error for error, _ in found), 0.3, "%"),
        Row.at_most("Error of the surface", max(error for _, error in found), 0.3, "%"),
        Row.no_slower("Check of 1000 loads, beside one", many, one, 20),
        Row.no_slower("The same, each with high shear", sheared, one, 20),
    ]
    return Report("Columns", METHOD, rows)
