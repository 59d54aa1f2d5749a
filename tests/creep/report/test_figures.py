import json
import random
from pathlib import Path

import numpy as np
import pytest

from stanchion import calculate, registry
from stanchion.engineering.profiles import CATALOGUE
from stanchion.figures import Band, Level, Line, Points
from stanchion.reports.printed import Printed
from stanchion_creep.method.solver import sampling
from tests.creep import samples
from tests.support import checker, sheets

BEAM = registry.find("creep/beam").example
STAGED = BEAM | {"loads": [*BEAM["loads"], {"age_days": 1000, "M_kNm": -2400}]}
NAMES = ("creep/material", "creep/beam", "creep/uncertainty")


def line(plot, model="en1992"):
    (found,) = sheets.marks(plot, Line, model)
    return found


def limits(plot):
    return [level.value for level in sheets.marks(plot, Level) if level.label]


def test_the_creep_coefficient_is_that_of_the_closed_form_from_a_tenth_of_a_day():
    """EN 1992-1-1 (B.7): φ grows as (d/(β_H + d))^0.3."""
    plots, result = sheets.figures("creep/material", registry.find("creep/material").example, drawn=True)
    assert list(plots) == ["phi", "J", "R", "eps_cs"]
    known = checker.follow({"working": [item for item in result["working"] if "mc2010" not in item["section"]][:22]})
    phi = line(plots["phi"])
    assert (phi.x[0], phi.x[-1]) == pytest.approx((0.1, 36500 - 28))
    assert phi.y == pytest.approx(known["phi_0"] * (phi.x / (known["beta_H"] + phi.x)) ** 0.3, abs=1e-4)
    assert all(plot.x.log for plot in plots.values())


@pytest.mark.parametrize(
    ("name", "column", "scale", "origin"),
    [("J", "J_per_MPa", 1e6, 28), ("R", "R_MPa", 1, 28), ("eps_cs", "eps_cs", 1e6, 0)],
)
def test_a_concretes_lines_follow_rows_that_they_were_not_given(name, column, scale, origin):
    request = registry.find("creep/material").example
    plots, _ = sheets.figures("creep/material", request)
    time = np.geomspace(28 if name == "eps_cs" else 0.2, 36000, 200)
    for model, table in calculate("creep/material", request | {"ages_days": list(origin + time)})["tables"].items():
        drawn, exact = line(plots[name], model), scale * np.array(table[column])
        assert np.interp(np.log(time), np.log(drawn.x), drawn.y) == pytest.approx(exact, abs=0.005 * exact.max())


@pytest.mark.parametrize("method", ["volterra", "aaem", "en1994"])
def test_a_beams_lines_follow_its_history_when_only_the_last_age_is_asked_for(method):
    request = STAGED | {"method": method}
    plots, _ = sheets.figures("creep/beam", request | {"ages_days": [36500]})
    ages = np.geomspace(1.01, 36500, 300)
    table = calculate("creep/beam", request | {"ages_days": ages.tolist()})["tables"]["mc2010"]
    assert len(plots) == 9
    for name, plot in plots.items():
        drawn, exact = line(plot, "mc2010"), np.array(table[f"{name}_{plot.y.unit}"])
        assert np.interp(np.log(ages), np.log(drawn.x), drawn.y) == pytest.approx(exact, abs=0.02 * np.ptp(exact))


def test_a_load_is_an_upright_jump_by_its_elastic_deflection():
    """A slab of modulus E on steel: 5ML²/48EI with the transformed section."""
    request = samples.PAPER_GIRDER
    plots, result = sheets.figures("creep/beam", request)
    A_c, I_c, A_a, I_a, r = result["values"]["section"].values()
    EI = 32000 * I_c + 210000 * I_a + r**2 / (1 / (32000 * A_c) + 1 / (210000 * A_a))
    drawn = line(plots["deflection"], "mc90")
    assert drawn.y[drawn.x == 60] == pytest.approx([0, 5 / 48 * 1237e6 * 25000**2 / EI], rel=1e-4)
    assert not drawn.y[drawn.x < 60].any()


def test_the_peak_that_is_checked_is_the_one_that_is_drawn():
    plots, result = sheets.figures("creep/beam", STAGED, drawn=True)
    assert limits(plots["deflection"]) == [32000 / 250]
    checks = [check for check in result["checks"] if check["id"].endswith("_deflection")]
    for model, check in zip(STAGED["models"], checks, strict=True):
        assert line(plots["deflection"], model).y.max() == pytest.approx(check["demand"], rel=1e-4)
        assert check["demand"] > max(result["tables"][model]["deflection_mm"])


def test_a_beam_that_rises_has_its_limit_above_it_too():
    plots, _ = sheets.figures("creep/beam", BEAM | {"M_steel_kNm": -9000})
    assert limits(plots["deflection"]) == [128, -128]
    assert not limits(sheets.figures("creep/beam", samples.PAPER_GIRDER)[0]["deflection"])


def test_the_dots_are_the_tables_rows():
    plots, result = sheets.figures("creep/beam", BEAM)
    for dots, table in zip(sheets.marks(plots["N_c"], Points), result["tables"].values(), strict=True):
        assert (list(dots.x), list(dots.y)) == (table["age_days"], table["N_c_kN"])
    assert not sheets.marks(sheets.figures("creep/beam", BEAM | {"ages_days": list(range(1, 99))})[0]["N_c"], Points)


def test_a_model_keeps_its_colour_and_is_dotted_outside_its_range():
    request = BEAM | {"models": samples.MODELS, "concrete": {"f_ck_MPa": 35, "RH_percent": 30, **samples.MIX}}
    plots, _ = sheets.figures("creep/beam", request)
    lines = {mark.label: mark for mark in sheets.marks(plots["M_a"], Line)}
    assert len({mark.tone for mark in lines.values()}) == 6
    assert [name for name, mark in lines.items() if mark.dash == "solid"] == ["gl2000"]
    assert "dotted" in plots["deflection"].caption
    for name in NAMES:
        other, _ = sheets.figures(name, registry.find(name).example | {"models": ["gl2000", "mc90"]})
        assert {line(plot, "mc90").tone for plot in other.values()} == {lines["mc90"].tone}


def test_the_bands_pass_through_the_stored_percentiles():
    plots, result = sheets.figures("creep/uncertainty", registry.find("creep/uncertainty").example, drawn=True)
    table = result["tables"]["en1992"]
    assert len(plots) == 5
    for name, plot in plots.items():
        (band,) = sheets.marks(plot, Band)
        for kind, y in (("p05", band.low), ("p50", line(plot).y), ("p95", band.high)):
            stored = np.array(table[f"{name}_{kind}_{plot.y.unit}"])
            assert np.interp(table["age_days"], band.x, y) == pytest.approx(stored, abs=0.01 * np.abs(y).max())
        assert list(band.x).count(28) == 2


def test_bands_at_the_limit_of_size_are_drawn_from_their_rows(monkeypatch):
    request = registry.find("creep/uncertainty").example | {"samples": 100}
    roomy = calculate("creep/uncertainty", request)
    monkeypatch.setattr(sampling, "MAX_CELLS", 700)
    plots, result = sheets.figures("creep/uncertainty", request)
    assert result["curves"] is None
    for name, column in roomy["tables"]["en1992"].items():
        assert result["tables"]["en1992"][name] == pytest.approx(column, rel=1e-12)
    assert list(line(plots["deflection"]).y) == result["tables"]["en1992"]["deflection_p50_mm"]


def test_without_curves_no_line_crosses_a_load():
    job = sheets.printed("creep/beam", STAGED | {"ages_days": [20, 50, 90, 500, 2000, 3000]}).job
    del job["result"]["curves"]
    drawn = line(registry.find("creep/beam").figures(job["input"], job["result"])["deflection"])
    np.testing.assert_equal(drawn.x, [20, 50, np.nan, 90, 500, np.nan, 2000, 3000])


@pytest.mark.parametrize("name", NAMES)
def test_a_result_without_curves_still_prints(name):
    printed = sheets.printed(name, registry.find(name).example)
    del printed.job["result"]["curves"]
    assert b"No line crosses the age of a load" in sheets.document(printed, "html")


@pytest.mark.parametrize("seed", range(24))
def test_any_valid_request_has_figures_with_finite_rising_times(seed):
    rng = random.Random(seed)
    beam = samples.wild_beam(rng) | {"models": rng.sample(samples.MODELS, 2)}
    t_0 = min(beam.get("ages_days", [beam["t_c_days"]]))
    concrete = {key: beam[key] for key in ("models", "concrete", "ages_days") if key in beam} | {"t0_days": t_0}
    for name, request in zip(NAMES, (concrete, beam, beam | {"samples": 100}), strict=True):
        plots, _ = sheets.figures(name, request)
        assert plots
        for mark in (mark for plot in plots.values() for mark in sheets.marks(plot, Line)):
            assert np.isfinite([mark.x, mark.y]).all()
            assert mark.x[0] > 0
            assert (np.diff(mark.x) >= 0).all()


@pytest.mark.parametrize("steel", [BEAM["section"]["steel"], *({"profile": name} for name in list(CATALOGUE)[::20])])
def test_the_steels_properties_have_formulas(steel):
    result = calculate("creep/beam", BEAM | {"section": BEAM["section"] | {"steel": steel}, "models": ["en1992"]})
    checker.follow(result)
    assert "integrated" not in {item["formula"] for item in result["working"]}


@pytest.mark.parametrize("name", ["creep/beam", "creep/uncertainty"])
def test_a_job_stored_by_version_0_2_0_still_prints(name):
    job = json.loads((Path(__file__).parents[1] / "stored-0.2.0.json").read_text(encoding="utf-8"))[name]
    printed = Printed.local(name, job["input"], job["input"], job["result"])
    html = sheets.document(printed, "html").decode()
    assert "Deflection by en1992" in html
    assert html.count("<figure") == len(registry.find(name).figures(job["input"], job["result"])) >= 5
