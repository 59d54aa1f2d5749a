"""Cutting the plates, and what the supports hold."""

import numpy as np
import pytest

from stanchion_plates.method.geometry import Plate, cut
from stanchion_plates.method.structure import restrained_by
from tests.plates.samples import SECTION, around, channel, slab, structure


def mesh(*corners, cuts=()):
    return cut([Plate(low, high, SECTION) for low, high in corners], cuts)


def test_a_rib_that_stops_short_cuts_the_slab_both_ways():
    found = mesh(((0, 0, 0), (4, 6, 0)), ((1, 0, -1), (1, 2, 0)))
    assert sorted(element.sides for element in found.elements) == [(1, 2), (1, 4), (2, 1), (3, 2), (3, 4)]
    assert (found.element_count, max(map(len, found.edges.values())), found.pieces()) == (5, 3, [[0, 1]])


@pytest.mark.parametrize(("gap", "pieces"), [(1e-6, 1), (-1e-6, 1), (3e-6, 2)])
def test_coordinates_within_a_micrometre_are_equal(gap, pieces):
    found = mesh(((0, 0, 0), (2, 2, 0)), ((2 + gap, 0, 0), (4, 2, 0)))
    assert (len(found.pieces()), list(found.overlaps()), found.element_count) == (pieces, [], 2)


def test_a_corner_joins_nothing_and_crossing_is_no_overlap():
    assert len(mesh(((0, 0, 0), (1, 1, 0)), ((1, 1, 0), (2, 2, 0))).pieces()) == 2
    crossing = mesh(((0, 0, 0), (2, 2, 0)), ((1, 0, -1), (1, 2, 1)))
    assert (list(crossing.overlaps()), crossing.pieces(), crossing.is_flat) == ([], [[0, 1]], False)


@pytest.mark.parametrize("normal", range(3))
def test_a_plate_sees_the_cross_product_of_rotation_and_normal(normal):
    plate, theta = Plate((0, 0, 0), tuple(1 - np.eye(3)[normal]), SECTION), np.array([2.0, 3.0, 5.0])
    seen = [plate.signs[k] * theta[plate.components[k] - 3] for k in (3, 4)]
    assert seen == list(np.cross(theta, np.eye(3)[normal])[list(plate.axes)])


def test_what_each_support_holds_on_a_slabs_edge_along_x():
    plate = Plate((0, 0, 0), (1, 1, 0), SECTION)
    held = [restrained_by(kind, plate, 0) for kind in ("clamped", "simple", "diaphragm")]
    assert held == [{0, 1, 2, 3, 4}, {0, 1, 2, 4}, {0, 2, 4}]


@pytest.mark.parametrize(
    ("request_", "translations", "rotations"),
    [
        (slab(kind=None), 3, 3),
        (slab(kind=None, motion="bending"), 1, 2),
        (slab(supports=[{"type": "simple", "x_m": 0}]), 0, 1),
        (slab(supports=[{"type": "diaphragm", "x_m": 0}]), 1, 2),
        (slab(supports=around("diaphragm", 5, 4)[:2]), 1, 0),
        (slab(kind="diaphragm"), 0, 0),
        (channel(supports=[]), 3, 3),
        (channel(supports=[{"type": "simple", "x_m": 0, "z_m": 0}]), 0, 1),
    ],
)
def test_rigid_body_motions(request_, translations, rotations):
    assert structure(request_).rigid == (translations, rotations)
