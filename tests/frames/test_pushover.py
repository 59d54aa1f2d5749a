"""Pushover curves, their idealisation, Annex B and the surface, against sums worked out here."""

import math

import numpy as np
import pytest

from stanchion import CalculationFailed
from stanchion_frames.method.solver import newton
from tests.frames import samples
from tests.frames.support import I_Y, I_Z, M_PL, PLATES, E, bar, oscillator, run, table, warned

STOREYS = [{"m_t": 100, "phi": 1}, {"m_t": 80, "phi": 2}]
GROUND_B = {"a_g_g": 0.3, "ground": "B"}


def curve(d, V, **request):
    return run("pushover", curve=table(displacement_mm=d, base_shear_kN=V), **request)


def test_a_curve_is_idealised_by_equal_areas():
    """V + 0.1 K_e d is largest at 120 mm, and V has fallen to 840 kN at 140 mm."""
    result = curve([0, 20, 55, 120, 160], [0, 400, 1050, 1050, 630])
    A = 20 * 200 + 35 * 725 + 65 * 1050
    K_e = 420 / (20 + 35 * 20 / 650)
    d_y = (2 * A - 1050 * 120) / (K_e * 120 - 1050)
    expected = {"V_max_kN": 1050, "d_peak_mm": 55, "d_u_mm": 140, "K_e_kN_mm": K_e, "d_c_mm": 120, "d_y_mm": d_y}
    expected |= {"mu": 140 / d_y, "mu_h": 120 / d_y, "alpha": (1050 / K_e - d_y) / (120 - d_y)}
    assert {name: result["values"][name] for name in expected} == pytest.approx(expected)
    ideal = result["tables"]["idealised"]
    assert np.trapezoid(ideal["base_shear_kN"][:3], ideal["displacement_mm"][:3]) == pytest.approx(A)
    assert (result["tables"]["curve"]["displacement_mm"][-1], result["verdict"]) == (140, None)


@pytest.mark.parametrize(
    ("d", "V", "kind"),
    [
        ([0, 10], [0, 100], ("L", "brittle", None, False, False)),
        ([0, 10, 12], [0, 100, 0], ("LC", "brittle", None, False, True)),
        ([0, 10, 14], [0, 100, 100], ("L", "brittle", "flat", False, False)),
        ([0, 10, 15], [0, 100, 100], ("LN", "ductile", "flat", False, False)),
        ([0, 10, 50], [0, 100, 120], ("LN", "ductile", "hardening", False, False)),
        ([0, 10, 50, 55], [0, 100, 90, 0], ("LNC", "ductile_with_collapse", "softening", False, True)),
        ([0, 10, 11, 12, 90], [0, 100, 90, 100, 100], ("LN", "ductile", "flat", True, False)),
    ],
)
def test_the_kinds_of_curve(d, V, kind):
    values = curve(d, V)["values"]
    assert tuple(values[name] for name in ("subdomains", "type", "trend", "saw_tooth", "capacity_reached")) == kind


@pytest.mark.parametrize(
    ("d_y", "V_y"), [(100, 800), (10, 800), (10, 3000), (0.2, 200)], ids=["long", "short", "strong", "capped"]
)
def test_annex_b_for_an_elastic_plastic_curve(d_y, V_y):
    values = curve([0, d_y, 400], [0, V_y, V_y], storeys=STOREYS, spectrum=GROUND_B)["values"]
    m, Gamma = 130, 130 / 105
    T = math.tau * math.sqrt(m * d_y / 1e3 / V_y)
    S_e = 0.3 * 9.80665 * 1.2 * (1 + 1.5 * T / 0.15 if T < 0.15 else 2.5 if T < 0.5 else 2.5 * 0.5 / T)
    q_u, d_e = S_e * m * Gamma / V_y, 1e3 * S_e * (T / math.tau) ** 2
    d_t = min(d_e / q_u * (1 + (q_u - 1) * 0.5 / T), 3 * d_e) if T < 0.5 and q_u > 1 else d_e
    expected = {
        "m_star_t": m,
        "Gamma": Gamma,
        "d_y_star_mm": d_y / Gamma,
        "T_star_s": T,
        "q_u": q_u,
        "d_t_mm": Gamma * d_t,
    }
    assert {name: values[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("end", "falls", "verdict"),
    [
        (170, False, "pass"),
        (165, False, "incomplete"),
        (105, False, "incomplete"),
        (115, True, "pass"),
        (105, True, "fail"),
    ],
)
def test_a_curve_that_has_not_fallen_must_pass_the_target_by_half(end, falls, verdict):
    """T* is 0.801 s, so the target is 110.8 mm."""
    d, V = [0, 100, end, end + 0.01][: 3 + falls], [0, 800, 800, 0][: 3 + falls]
    assert curve(d, V, storeys=STOREYS, spectrum=GROUND_B)["verdict"] == verdict


def test_a_cantilever_falls_along_its_p_delta_line():
    result = run("pushover", model=oscillator(section=PLATES, loads=[{"node": "b", "F_z_kN": -40}]), max_drift=0.03)
    d, V = result["tables"]["curve"].values()
    assert (len(d) > 200, d[-1]) == (True, pytest.approx(90))
    assert V[-1] == pytest.approx((M_PL - 40 * 0.09) / 3, rel=0.015)


@pytest.mark.parametrize("pattern", ["uniform", "triangular", "modal"])
def test_the_patterns(pattern):
    model = samples.building(2)
    for member in model["members"]:
        member["bow"] = 0.001
    ux = run("modal", model=model)["tables"]["shapes"]["ux"][:6]
    levels = [sum(u for u, node in zip(ux, model["nodes"], strict=True) if node["z_m"] == z) for z in (3.5, 7)]
    lower = {"uniform": 1, "triangular": 0.5, "modal": levels[0] / levels[1]}[pattern]
    result = run("pushover", model=model, pattern=pattern, max_drift=0.001)
    assert result["tables"]["storeys"]["phi"] == pytest.approx([lower, 1])
    assert result["values"]["m_star_t"] == pytest.approx(24 * (1 + lower))


def test_a_brace_buckles_and_the_push_goes_on():
    """The diagonal is in compression, of slenderness 1.9. With its bow it carries a little under Euler's load."""
    brace = {"shape": "rhs", "h_mm": 100, "b_mm": 100, "t_mm": 5}
    model = samples.building(1, bracing="diagonal", brace=brace, mass=0.1, spread=False)
    for member in model["members"]:
        member["pinned"] = "both"
    values, L = run("pushover", model=model, angle_deg=180)["values"], math.hypot(6, 3.5)
    euler = math.pi**2 * E * (100**4 - 90**4) / 12e12 / L**2
    assert 0.88 < values["V_max_kN"] / (euler * 6 / L) < 1
    assert values["capacity_reached"]


def test_an_elastic_pier_has_the_stiffness_of_each_direction():
    model = bar((0, 0, 3), {"a": "fixed"}, masses=[{"node": "b", "m_t": 20}])
    result = run("pushover-surface", model=model, angles=8, max_drift=1e-3)
    angles = np.radians(result["tables"]["directions"]["angle_deg"])
    flexibility = 9 / E * (np.cos(angles) ** 2 / I_Y + np.sin(angles) ** 2 / I_Z)
    assert result["tables"]["directions"]["K_e_kN_mm"] == pytest.approx(1e-3 / flexibility, rel=1e-4)
    assert "capacity_not_reached" in warned(result)


@pytest.mark.parametrize(
    ("base", "group"),
    [
        (lambda t: 0.09 * np.cos(t), "polysymmetric"),
        (lambda t: np.cos(2 * t), "bisymmetric"),
        (np.cos, "monosymmetric"),
        (np.sin, "monosymmetric"),
        (lambda t: np.cos(2 * t - 1), "asymmetric"),
    ],
)
def test_the_symmetry_of_the_base(base, group):
    angles = np.arange(330, -1, -30)
    mu = 4 + base(np.radians(angles))
    d = np.column_stack([0 * mu, 10 + 0 * mu, 10 * mu]).ravel()
    curves = table(angle_deg=np.repeat(angles, 3), displacement_mm=d, base_shear_kN=[0, 100, 100] * 12)
    result = run("pushover-surface", curves=curves)
    assert (result["values"]["group"], result["values"]["stiffness_sign"]) == (group, "constant")
    assert result["tables"]["directions"]["mu"] == pytest.approx(mu[::-1])


def test_lost_convergence_names_the_direction(monkeypatch):
    solve = newton.Newton.solve
    monkeypatch.setattr(
        newton.Newton, "solve", lambda self, control: self.structure.factor < 5 and solve(self, control)
    )
    with pytest.raises(CalculationFailed, match="At 0°: Convergence was lost at a base shear of 5"):
        run("pushover-surface", model=bar((0, 0, 3), {"a": "fixed"}, masses=[{"node": "b", "m_t": 20}]))
