"""The accuracy of the Volterra solver: below 1e-4 of a column's peak."""

import random

import numpy as np
import pytest
from pytest import approx

from stanchion import calculate, registry, running
from stanchion_creep.method.models import MODELS
from stanchion_creep.method.solver import volterra
from tests.creep import samples, stepping


@pytest.mark.parametrize("mu_E", [0, 0.05, 1, 30])
@pytest.mark.parametrize("t_0", [1, 28, 3000])
def test_dischingers_closed_form(mu_E, t_0):
    E, d = 30000, np.r_[0, np.geomspace(0.1, 9e4, 200)]

    def phi(t):
        return 4 * (t / (300 + t)) ** 0.6

    grid = volterra.Grid.reaching(t_0, d)
    weights = grid.weights(lambda tau, d: (1 + phi(tau + d) - phi(tau)) / E)
    y = grid.answer(*(volterra.solve(W, mu_E / E, np.ones(len(W)))[:, None] for W in weights))[:, 0]
    exact = E / (1 + mu_E) * np.exp(-(phi(t_0 + d) - phi(t_0)) / (1 + mu_E))
    assert y == approx(exact, abs=1e-5 * exact[0])


@pytest.mark.parametrize("seed", range(12))
def test_a_grid_three_times_finer_changes_nothing_that_matters(monkeypatch, seed):
    request = samples.usual_beam(random.Random(seed))
    if seed % 3 == 0:
        request["section"]["rebar"], request["method"] = [], "decoupled"
    result = calculate("creep/beam", request)
    monkeypatch.setattr(volterra, "STEPS_A_DECADE", 3 * volterra.STEPS_A_DECADE)
    for model, table in calculate("creep/beam", request)["tables"].items():
        assert 0 < result["values"][model]["error_estimate"] < 1e-3
        for name, column in table.items():
            assert result["tables"][model][name] == approx(column, abs=1e-4 * np.abs(column).max()), (model, name)


def test_the_papers_girder_agrees_with_plain_stepping_also_minutes_after_loading():
    times = 60 + np.r_[0, np.geomspace(1e-7, 12000, 2200)]
    table = calculate("creep/beam", samples.PAPER_GIRDER | {"ages_days": times[400:]})["tables"]["mc90"]
    for name, expected in zip(("N_c_kN", "M_c_kNm"), stepping.paper_girder(times)[400:].T, strict=True):
        assert table[name] == approx(expected, abs=1e-4 * expected[0])


@pytest.mark.parametrize("name", samples.MODELS)
def test_stages_bars_and_shrinkage_agree_with_one_stepped_history(name):
    """The service adds up separate actions in modal coordinates; the reference steps through them all at once."""
    request = registry.find("creep/beam").example | {"models": [name], "ages_days": [10, 14, 90, 400, 9000]}
    request |= {
        "concrete": request["concrete"] | samples.MIX,
        "loads": [{"age_days": 90, "M_kNm": -700}, {"age_days": 14, "M_kNm": 1500}],
    }
    result = calculate("creep/beam", request)
    study = running.prepare(registry.find("creep/beam"), request).frozen.study
    model = MODELS[name](study.concrete, 14)
    stages = ((1, 7), (7, 10), (10, 14), (14, 90), (90, 9000))
    pieces = [start + np.r_[0, np.geomspace(1e-3, end - start, 500)] for start, end in stages]
    times, M = np.concatenate(pieces), np.repeat([0, 0, 0, 1500e6, 800e6], 501)
    C, F = stepping.flexibilities(*result["values"]["section"].values(), bars=[(4300, -70), (3200, 75)])
    p = np.outer(M, F[:, 1]) - np.outer(model.shrinkage(times) - model.shrinkage(1.0), [1, 0])
    X = stepping.slab_forces(lambda t, tau: model.compliance(tau, np.maximum(t - tau, 0)), C, F, times, p)
    rows = np.searchsorted(times, np.array(request["ages_days"]) + 1e-6) - 1
    for column, forces in (("N_c_kN", X[:, 0] / 1e3), ("M_c_kNm", X[:, 1] / 1e6)):
        expected = np.where(
            abs(times[rows] - request["ages_days"]) < 1e-6, forces[rows], np.interp(request["ages_days"], times, forces)
        )
        assert result["tables"][name][column] == approx(expected, abs=5e-4 * abs(forces).max())
