"""The calculation as a whole."""

import numpy as np
import pytest

from stanchion import CalculationFailed, running
from tests.plates.samples import (
    DYNAMIC,
    METHODS,
    STEEL,
    channel,
    frequencies,
    navier,
    plate,
    prepared,
    random_assembly,
    run,
    slab,
    turned,
)
from tests.support.checker import follow


@pytest.mark.parametrize("method", [{}, DYNAMIC | {"terms": 2}])
def test_turning_and_reordering_the_plates_changes_nothing(method):
    request = channel(modes=2, **method)
    first = frequencies(request)
    for order, signs in (((1, 2, 0), (1, 1, 1)), ((0, 2, 1), (-1, 1, -1))):
        assert frequencies(turned(request, order, signs)) == pytest.approx(first, rel=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_the_methods_agree_on_random_assemblies(seed):
    """They agree within the series' own estimate of their error. The job solves by both methods."""
    result = run(random_assembly(seed) | DYNAMIC)
    series = result["tables"]["modes"]
    by_ritz = np.array([line["value"] for line in result["working"] if line["symbol"] == "f_R"])
    assert len(by_ritz) == 2
    allowed = 0.002 + 1.5 * np.abs(series["change_percent"]) / 100
    assert (np.abs(series["f_Hz"] / by_ritz - 1) < allowed).all()


@pytest.mark.parametrize("method", METHODS)
def test_a_thin_free_plate_and_its_working(method):
    """NAFEMS FV12, scaled to a tenth of its thickness."""
    material = {"E_MPa": 200000, "nu": 0.3, "rho_kg_m3": 8000}
    result = run(slab(10, 10, None, 5, material=material, motion="bending", modes=4, **method))
    assert result["tables"]["modes"]["f_Hz"] == pytest.approx([0.1622, 0.2360, 0.2922, 0.4190], rel=0.002)
    known = follow(result)
    assert [known[key] for key in ("m_tot", "n_r", "n_f", "J", "n_m")] == pytest.approx([4000, 3, 5, 8, 0])
    assert known.get("M") == method.get("terms")
    assert (result["verdict"], result["warnings"]) == (None, [])


def test_a_plates_own_material_is_merged_over_the_common_one():
    own = [plate((0, 0, 0), (5, 4, 0), material={"E_MPa": 210000})]
    assert frequencies(slab(plates=own, modes=1)) == pytest.approx(navier(5, 4, 1, E_MPa=210000)[0][0], rel=1e-5)


@pytest.mark.parametrize(
    ("request_", "warnings"),
    [
        (slab(modes=1, **DYNAMIC | {"terms": 1}), "not_converged methods_differ"),
        (channel(modes=1, **DYNAMIC | {"terms": 2}), "not_converged methods_differ"),
        (slab(supports=[{"type": "simple", "z_m": 0}]), "support_in_plane"),
        (slab(5, 0.2, supports=[{"type": "clamped", "x_m": 0}], modes=1), "thick_plate"),
    ],
)
def test_warnings(request_, warnings):
    assert [found["id"] for found in run(request_)["warnings"]] == warnings.split()


def test_a_mode_that_the_series_leave_out_is_flagged_though_they_have_settled():
    """A flat bar on bearings, 20 times as wide as thick. Its fifth mode is sideways, at 20 times the first."""
    supports = [{"type": "diaphragm", "x_m": x} for x in (0, 10)]
    request = slab(10, 0.2, t_mm=10, material=STEEL, supports=supports, modes=5)
    euler = np.pi / (2 * 10**2) * 0.01 * np.sqrt(210e9 / (12 * 7850))
    assert frequencies(request) == pytest.approx(euler * np.array([1, 4, 9, 16, 20]), rel=2e-3)
    result = run(request | {"method": "dynamic_stiffness"})
    [warning] = result["warnings"]
    assert (warning["id"], "of mode 5 differs" in warning["message"]) == ("methods_differ", True)
    assert follow(result)["Delta_R"] == pytest.approx(100 * (25 / 20 - 1), abs=0.3)


def test_a_comparison_that_fails_is_listed_as_not_checked(monkeypatch):
    def fail(*_):
        raise CalculationFailed("No convergence.")

    request = slab(modes=1, **DYNAMIC)
    assert "Ritz" not in str(run(request)["not_checked"])
    monkeypatch.setattr("stanchion_plates.method.ritz.solver.solve", fail)
    assert "Ritz" in str(run(request)["not_checked"])


@pytest.mark.parametrize("method", METHODS)
def test_it_goes_to_a_worker_and_progress_rises_and_can_stop_it(method):
    job, shares = prepared(slab(modes=2, **method)), []
    running.execute(job, shares.append)
    assert (job.is_quick, shares == sorted(shares), len(set(shares)) > 3, shares[-1] <= 1) == (False, True, True, True)

    def cancel(share):
        if share > 0.2:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        running.execute(job, cancel)
