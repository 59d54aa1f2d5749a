"""Modes and time histories, against closed forms and the exact spectrum."""

import math

import numpy as np
import pytest

from stanchion import CalculationFailed
from stanchion_frames.method.solver import newton
from tests.frames import samples
from tests.frames.support import ELASTIC, I_Y, I_Z, PLATES, E, bar, oscillator, run, table, warned

G, K = 9.80665, 3 * E * I_Y / 3**3
T = math.tau * math.sqrt(20 / K)


def test_an_axial_load_lengthens_a_cantilevers_period():
    free, loaded = (run("modal", model=oscillator(loads=own)) for own in ([], [{"node": "b", "F_z_kN": -2000}]))
    k = 3 * math.sqrt(2000 / (E * I_Y))
    assert free["values"]["T_1_s"] == pytest.approx(T)
    assert loaded["values"]["T_1_s"] == pytest.approx(
        math.tau * math.sqrt(20 * 3 * (math.tan(k) / k - 1) / 2000), rel=2e-3
    )
    assert (warned(free), warned(loaded)) == ({"in_plane_only", "no_gravity"}, {"in_plane_only"})


def test_a_shear_building_has_the_golden_ratio():
    stiff = ELASTIC | {"A_mm2": 1e8}
    model = samples.building(2, column=stiff, beam=stiff | {"I_y_mm4": 1e14}, mass=10) | {"loads": []}
    tables, golden = run("modal", model=model, modes=2)["tables"], (1 + math.sqrt(5)) / 2
    omega = math.sqrt(24 * E * I_Y / 3.5**3 / 20) * np.array([1 / golden, golden])
    assert tables["modes"]["T_s"] == pytest.approx(math.tau / omega, rel=1e-3)
    assert tables["modes"]["mass_ratio_x"] == pytest.approx([0.5 + 1 / math.sqrt(5), 0.5 - 1 / math.sqrt(5)], rel=1e-3)
    assert sorted(tables["shapes"]["ux"][:6]) == pytest.approx([0, 0, 1 / golden, 1 / golden, 1, 1], rel=1e-3)


def test_in_space_each_axis_has_its_mode():
    modes = run("modal", model=bar((0, 0, 3), {"a": "fixed"}, masses=[{"node": "b", "m_t": 20}]))["tables"]["modes"]
    assert modes["T_s"] == pytest.approx([T * math.sqrt(I_Y / I_Z), T])
    assert modes["mass_ratio_x"] + modes["mass_ratio_y"] == pytest.approx([0, 1, 1, 0], abs=1e-12)


@pytest.mark.parametrize("damping", [0, 0.05])
def test_a_linear_history_peaks_at_the_spectrum(damping):
    given = {"record": samples.shaking(1, 0.1, 3), "damping": damping}
    values = run("time-history", model=oscillator(), dt_s=0.004, duration_s=3 + T, **given)["values"]
    (S_d,) = run("spectrum", periods_s=[T], **given)["tables"]["spectrum"]["S_d_mm"]
    expected = [S_d, S_d / 3000, K * S_d / 1000]
    assert [values[name] for name in ("u_top_max_mm", "drift_max", "V_max_kN")] == pytest.approx(expected, rel=5e-3)
    assert values["E_strain_kJ"] == pytest.approx(K * (values["u_top_end_mm"] / 1e3) ** 2 / 2, rel=1e-3)


@pytest.mark.parametrize(("turned", "sign"), [({}, -1), ({"scale": -1}, 1), ({"angle_deg": 180}, -1)])
def test_a_sudden_acceleration_leaves_the_mass_behind(turned, sign):
    record = table(time_s=np.arange(101) / 200, acceleration_g=[0.1] * 101)
    history = run("time-history", model=oscillator(), record=record, damping=0, **turned)["tables"]["history"]
    u = sign * 1e3 * 0.1 * G * 20 / K * (1 - np.cos(math.tau / T * np.array(history["time_s"])))
    assert history["u_top_mm"] == pytest.approx(u, abs=0.02)
    assert history["V_kN"] == pytest.approx(K * u / 1e3, abs=0.05)


@pytest.mark.parametrize("bracing", ["none", "chevron", "eccentric"])
def test_energies_balance_while_a_frame_yields(bracing):
    model, record = samples.building(2, bracing=bracing), samples.shaking(2, 1.0, 2)
    result = run("time-history", model=model, record=record, drift_limit=0.002)
    put_in, *taken = (np.array(own) for name, own in result["tables"]["history"].items() if name.startswith("E_"))
    assert sum(taken) == pytest.approx(put_in, abs=2e-3 * put_in.max())
    assert (result["verdict"], max(result["shape"]["yielded"]) > 0.5) == ("fail", True)
    assert result["values"]["drift_max"] == pytest.approx(max(result["tables"]["storeys"]["drift_max"]))


def test_a_collapse_ends_the_run_and_fails_with_no_limit_given():
    model = oscillator(section=PLATES, loads=[{"node": "b", "F_z_kN": -200}])
    result = run("time-history", model=model, record=table(time_s=np.arange(300) / 100, acceleration_g=[0.4] * 300))
    assert (result["verdict"], "collapse" in warned(result)) == ("fail", True)
    assert 0.2 <= result["values"]["drift_max"] < 0.22
    assert result["tables"]["history"]["time_s"][-1] < 2


def test_a_larger_drift_across_the_shaking_is_warned_of():
    def warnings(roll):
        blade = ELASTIC | {"I_y_mm4": 1e10}
        model = bar((0, 0, 3), {"a": "fixed"}, section=blade, masses=[{"node": "b", "m_t": 20}], roll_deg=roll)
        return warned(run("time-history", model=model, record=samples.shaking(1, 0.1, 1)))

    assert ["drift_across" in warnings(roll) for roll in (20, 0, 70)] == [True, False, False]


def test_a_doubtful_run_says_so():
    result = run("time-history", model=oscillator(1), record=samples.shaking(1, 3, 1), duration_s=0.5)
    assert warned(result) >= {"long_step", "record_cut", "strong_record"}
    assert result["verdict"] is None


def test_a_still_record_moves_nothing():
    result = run("time-history", model=oscillator(), record=table(time_s=[0, 0.01], acceleration_g=[0, 0]))
    assert (result["values"]["u_top_max_mm"], result["values"]["energy_error"]) == (0, 0)


def test_a_frame_that_cannot_stand_has_no_modes():
    with pytest.raises(CalculationFailed, match="cannot carry its own loads"):
        run("modal", model=oscillator(loads=[{"node": "b", "F_z_kN": -1e4}]))


def test_lost_convergence_says_when(monkeypatch):
    solve = newton.Newton.solve
    monkeypatch.setattr(
        newton.Newton, "solve", lambda self, control: abs(self.structure.u).max() < 1e-3 and solve(self, control)
    )
    with pytest.raises(CalculationFailed, match=r"lost at 0\.\d+ s .*member 'm'"):
        run("time-history", model=oscillator(), record=samples.shaking(1, 0.5, 2))
