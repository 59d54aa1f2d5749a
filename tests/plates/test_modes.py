"""The calculation as a whole."""

import time

import numpy as np
import pytest

from stanchion import CalculationFailed, InvalidInput, registry, running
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
    structure,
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
    """Within the series' own estimate of their error."""
    request = random_assembly(seed)
    series = run(request | DYNAMIC)["tables"]["modes"]
    allowed = 0.002 + 1.5 * np.abs(series["change_percent"]) / 100
    assert (np.abs(series["f_Hz"] / frequencies(request) - 1) < allowed).all()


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
    assert (warning["id"], warning["message"][:7]) == ("methods_differ", "Mode 5 ")
    assert follow(result)["Delta_R"] == pytest.approx(100 * (25 / 20 - 1), abs=0.3)


def test_a_comparison_that_fails_is_listed_as_not_checked(monkeypatch):
    def fail(*_):
        raise CalculationFailed("No convergence.")

    request = slab(modes=1, **DYNAMIC)
    assert "Ritz" not in str(run(request)["not_checked"])
    monkeypatch.setattr("stanchion_plates.method.ritz.solver.solve", fail)
    assert "Ritz" in str(run(request)["not_checked"])


def stiffened(count, stretch=0.0, **more):
    *places, side = [k + stretch * k * k for k in range(1, count + 1)]
    ribs = [plate(a, b, 10) for x in places for a, b in (((x, 0, 0), (x, side, 0.2)), ((0, x, 0), (side, x, 0.2)))]
    return slab(side, side, material=STEEL, plates=[plate((0, 0, 0), (side, side, 0), 12), *ribs], **more)


SQUARE = plate((0, 0, 0), (5, 4, 0))


@pytest.mark.parametrize(
    ("request_", "pointer", "cause"),
    [
        (slab(plates=[SQUARE, plate((0, 0, 0), (1, 0, 0))]), "/plates/1", "one line"),
        (slab(plates=[SQUARE, plate((1, 1, 0), (2, 2, 0))]), "/plates", "0 and 1 share an area"),
        (slab(plates=[SQUARE, plate((0, 0, 1), (2, 2, 1))]), "/plates", "2 separate pieces"),
        (slab(supports=[{"type": "simple", "x_m": 6}]), "/supports/0", "no edge"),
        (slab(supports=[{"type": "simple", "x_m": 1, "y_m": 1}]), "/supports/0", "point"),
        (slab(supports=[{"type": "simple"}]), "/supports/0", "Give one"),
        (slab(kind=None, **DYNAMIC), "/method", "rotate"),
        (channel(motion="bending"), "/motion", "one plane"),
        (slab(t_mm=0.2), "/plates/0/t_mm", "limit is 20000"),
        (stiffened(100), "/plates", "limit is 1000"),
        (stiffened(10, modes=50), "/modes", "room for 35"),
        (stiffened(18, 0.013, modes=10), "/plates", "GiB"),
        (stiffened(8, **DYNAMIC | {"terms": 14, "modes": 20}), "/method", "of work"),
    ],
)
def test_refusals_are_quick_and_name_the_cause(request_, pointer, cause):
    start = time.process_time()
    with pytest.raises(InvalidInput) as refused:
        prepared(request_)
    [error] = refused.value.errors
    assert (error["pointer"], cause in error["detail"], time.process_time() - start < 2) == (pointer, True, True)


def test_dynamic_stiffness_admits_a_box_at_the_most_terms_and_a_small_panel_at_its_defaults():
    box = registry.find("plates/modes").example | {"terms": 40, "modes": 50}
    for request, elements in ((box, 6), (stiffened(6, modes=10), 96)):
        assert structure(request | {"method": "dynamic_stiffness"}).mesh.element_count == elements


def test_faults_of_geometry_come_with_the_others():
    with pytest.raises(InvalidInput) as refused:
        prepared(slab(material={}, plates=[SQUARE, SQUARE], supports=[{"type": "simple", "z_m": 1}], modes=0))
    assert {"/material/nu", "/plates", "/supports/0", "/modes"} <= {e["pointer"] for e in refused.value.errors}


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
