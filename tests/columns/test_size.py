"""Sizing against a plain loop of checks."""

import math
import random
from itertools import product

import pytest
from pytest import approx

from stanchion import InvalidInput, calculate, registry
from stanchion_columns import size
from tests.columns import samples

EXAMPLE = registry.find("columns/size").example
PRICES = {"steel_per_kg": 2, "bars_per_kg": 1.2, "concrete_per_m3": {"c16/20": 90, "C30/37": 110, "C50/60": 160}}
LAYOUTS = [
    [],
    [{"count": 4, "d_mm": 8, "edge_mm": 40}],
    [{"count": 12, "d_mm": 20, "edge_mm": 35}],
    [{"y_mm": 70, "z_mm": 0, "d_mm": 25}],
]
THICK = {"h_mm": 300, "b_mm": 250, "t_w_mm": 30, "t_f_mm": 45}
LISTS = {
    "encased": {
        "profiles": ["HEA 200", "IPE 300", THICK, THICK | {"t_f_mm": 90}],
        "sizes": [{"b_mm": b, "h_mm": h} for b, h in ((280, 290), (350, 400), (500, 500))],
    },
    "partially_encased": {"profiles": ["HEA 200", "HEB 300", "HEM 400", "IPE 500", THICK]},
    "filled_rectangular": {
        "sizes": [{"b_mm": b, "h_mm": 300, "t_mm": t} for b, t in ((200, 5), (200, 10), (300, 8), (40, 20))]
        + [{"b_mm": 300, "h_mm": 300, "t_mm": 12, "r_out_mm": 0, "r_in_mm": 0}]
    },
    "filled_circular": {
        "sizes": [{"d_mm": d, "t_mm": t} for d, t in ((219, 6), (324, 4), (324, 10), (406, 8), (20, 10))]
    },
    "cored": {"profiles": ["HEA 100", "HEB 200"], "sizes": [{"d_mm": d, "t_mm": 8} for d in (273, 356)]},
}


@pytest.mark.parametrize("kind", LISTS)
@pytest.mark.parametrize("seed", range(4))
def test_it_ranks_as_a_loop_of_checks_does(monkeypatch, kind, seed):
    monkeypatch.setattr(size, "PART_SECONDS", 0.002)
    rng, lists, type = random.Random(seed), LISTS[kind], kind.replace("cored", "filled_circular")
    member = {
        "steel": "S355",
        "length_m": [1.5, 3, 4, 6][seed],
        "loads": samples.loads(rng, 3, 3000, 40, 450 * (seed % 2)),
    }
    member |= {
        "options": {"curve": "plastic" if seed > 1 else "polygon"},
        "materials": {"gamma_M0": 1.1} if seed == 1 else {},
    }
    concretes, objective = ["C50/60", "C16/20", "C30/37"], ["steel_mass", "mass", "cost", "steel_mass"][seed]
    candidates = {"type": type, **lists, "concretes": concretes, "bar_layouts": LAYOUTS}
    result = calculate(
        "columns/size", member | {"candidates": candidates, "objective": objective, "prices": PRICES, "top": 1000}
    )

    impossible, passing = 0, {}
    for (i, profile), (j, sizes), (k, mix), (m, layout) in product(
        *map(enumerate, (lists.get("profiles", [None]), lists.get("sizes", [{}]), concretes, LAYOUTS))
    ):
        section = {"type": type, **sizes, "bars": layout} | ({"profile": profile} if profile else {})
        try:
            single = calculate("columns/check", member | {"section": section, "concrete": mix})
        except InvalidInput:
            impossible += 1
            continue
        if single["verdict"] == "pass":
            passing[i, j, k, m] = single["utilisation"]
    table = result["tables"]["ranking"]
    indices = list(zip(*(table[f"i_{name}"] for name in ("profile", "size", "concrete", "bars")), strict=True))
    assert (result["values"]["impossible"], result["values"]["passing"]) == (impossible, len(passing))
    assert dict(zip(indices, table["utilisation"], strict=True)) == approx(passing)
    ordered = table["cost_per_m" if objective == "cost" else f"{objective}_kg_m"]
    keys = [
        (round(a, 2), round(b, 2), concretes[at[2]], at)
        for a, b, at in zip(ordered, table["mass_kg_m"], indices, strict=True)
    ]
    assert keys == sorted(keys)
    if passing:
        winner = calculate("columns/check", result["best"])
        assert [result[key] for key in ("utilisation", "checks", "warnings")] == [
            winner[key] for key in ("utilisation", "checks", "warnings")
        ]


def test_masses_and_cost_are_of_the_real_section_with_all_its_bars():
    plates = {"h_mm": 200, "b_mm": 200, "t_w_mm": 10, "t_f_mm": 15}
    candidates = {
        "type": "encased",
        "profiles": [plates],
        "sizes": [{"b_mm": 500, "h_mm": 500}],
        "concretes": ["C30/37"],
        "bar_layouts": [LAYOUTS[1]],
    }
    table = calculate(
        "columns/size", EXAMPLE | {"candidates": candidates, "prices": PRICES, "loads": [{"N_Ed_kN": 100}]}
    )["tables"]["ranking"]
    steel, rods = 7700e-6, 64e-6 * math.pi
    volume = 0.25 - steel - rods
    assert table["mass_kg_m"] == approx([7850 * (steel + rods) + 2400 * volume])
    assert table["cost_per_m"] == approx([7850 * (2 * steel + 1.2 * rods) + 110 * volume])
    assert table["name"] == ["I 200 × 200 × 10 × 15 in 500 × 500, C30/37, 4 Ø8"]


def test_if_none_passes_it_fails():
    result = calculate("columns/size", EXAMPLE | {"length_m": 30})
    assert (result["verdict"], result["utilisation"], result["best"], result["warnings"][0]["id"]) == (
        "fail",
        None,
        None,
        "no_candidate",
    )


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"objective": "cost"}, "/prices"),
        ({"prices": PRICES}, "/prices/concrete_per_m3"),
        ({"candidates": EXAMPLE["candidates"] | {"profiles": ["HEB 200"] * 6000}}, "/candidates"),
        ({"candidates": EXAMPLE["candidates"] | {"type": "partially_encased"}}, "/candidates/sizes"),
        ({"candidates": EXAMPLE["candidates"] | {"profiles": ["HEB 265"]}}, "/candidates/profiles/0"),
    ],
)
def test_refusals(changes, pointer):
    with pytest.raises(InvalidInput) as refusal:
        calculate("columns/size", EXAMPLE | changes)
    assert [error["pointer"] for error in refusal.value.errors] == [pointer]
