"""Fibre sections, against the closed forms of their shapes."""

import math

import numpy as np
import pytest

from stanchion.engineering.profiles import profile_from
from stanchion_frames.method.frame import sections
from stanchion_frames.method.solver.section import Sections

STEEL = sections.Steel(235e3, 210e6, 1e-4, 20, 18.5, 0.15)
h, b, t_w, t_f, r = 300, 150, 8, 12, 15
H_W = h - 2 * t_f


def i_section(r=0):
    profile = profile_from({"h_mm": h, "b_mm": b, "t_w_mm": t_w, "t_f_mm": t_f, "r_mm": r})
    return sections.i_section("I", STEEL, profile, 70.5)


def response(section, deformations):
    forces, stiffness = np.zeros((1, 3)), np.zeros((1, 3, 3))
    Sections(section, np.array([0])).respond(np.array([deformations], float), forces, stiffness)
    return forces[0], stiffness[0]


def test_an_i_has_its_area_and_moments():
    section = i_section()
    assert 1e6 * section.area == pytest.approx(2 * b * t_f + H_W * t_w)
    assert 1e6 * (i_section(r).area - section.area) == pytest.approx((4 - math.pi) * r**2)
    assert 1e12 * section.second_moment("y") == pytest.approx((b * h**3 - (b - t_w) * H_W**3) / 12, rel=2e-3)
    assert 1e12 * section.second_moment("z") == pytest.approx((2 * t_f * b**3 + H_W * t_w**3) / 12, rel=6e-3)
    assert 1e12 * section.I_t == pytest.approx((2 * b * t_f**3 + H_W * t_w**3) / 3)


def test_residual_stresses_balance_and_compress_the_tips_and_the_webs_middle():
    y, z, _, stress = i_section(r).fibres.T
    assert response(i_section(r), [0, 0, 0])[0] == pytest.approx([0, 0, 0], abs=1e-6)
    assert (stress[y.argmax()], stress[np.abs(z).argmin()]) == pytest.approx((-70.5e3 * 7 / 8, -70.5e3 * 5 / 6))


@pytest.mark.parametrize("t", [5, 30])
def test_a_hollow_section_has_its_properties(t):
    section, inner_h, inner_b = sections.hollow_section("box", STEEL, sections.Box(h, b, t)), h - 2 * t, b - 2 * t
    assert 1e6 * section.area == pytest.approx(h * b - inner_h * inner_b)
    assert 1e9 * section.plastic_modulus("y") == pytest.approx((b * h**2 - inner_b * inner_h**2) / 4)
    assert 1e12 * section.second_moment("z") == pytest.approx((h * b**3 - inner_h * inner_b**3) / 12, rel=6e-3)
    assert 1e12 * section.I_t == pytest.approx(4 * ((h - t) * (b - t)) ** 2 * t / (2 * (h + b - 2 * t)))


def test_far_past_yield_the_forces_are_the_plastic_ones():
    """The web is one fibre thick, so it adds nothing about z."""
    plastic = [1e-6 * (2 * b * t_f + H_W * t_w), 1e-9 * (b * t_f * (h - t_f) + t_w * H_W**2 / 4), 1e-9 * t_f * b**2 / 2]
    found = [response(i_section(), way)[0][k] for k, way in enumerate(np.diag([0.01, 0.2, 0.5]))]
    assert found == pytest.approx(STEEL.f_y * np.array(plastic), rel=4e-3)


def test_an_elastic_section_is_exact_at_any_strain():
    forces, stiffness = response(sections.elastic_section("e", STEEL, 1e4, 1e8, 4e7, 1), [0.1, 2, -3])
    rigidity = STEEL.E * np.array([1e-2, 1e-4, 4e-5])
    assert forces == pytest.approx(rigidity * [0.1, 2, -3])
    assert stiffness == pytest.approx(np.diag(rigidity), abs=1e-6)


def test_the_stiffness_is_the_slope_of_the_forces():
    section, e = i_section(r), np.array([-6e-4, 6e-3, 9e-3])
    slopes = [(response(section, e + step)[0] - response(section, e - step)[0]) / 2e-9 for step in 1e-9 * np.eye(3)]
    assert response(section, e)[1] == pytest.approx(np.array(slopes), rel=1e-5)


@pytest.mark.parametrize("axis", [1, 2])
def test_merged_fibres_act_as_they_did(axis):
    whole, merged = i_section(r), i_section(r).in_plane(is_rolled=axis == 2)
    forces = response(whole, [-5e-4, 0.01 * (axis == 1), 0.01 * (axis == 2)])[0]
    assert response(merged, [-5e-4, 0.01, 0])[0][:2] == pytest.approx(forces[[0, axis]])
    assert len(merged.fibres) < 0.65 * len(whole.fibres)
