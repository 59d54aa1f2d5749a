"""The exact pieces that every section is made of. Lengths are in mm.

Sections are symmetric about both axes. A piece lies in the quadrant y, z ≥ 0, and also stands for its mirror images.
"""

import math
from enum import IntEnum
from typing import NamedTuple


class Part(IntEnum):
    """The material of a piece. The steel is divided according to the shear force that weakens it."""

    CONCRETE = 0
    BARS = 1
    STEEL = 2  # the core of a tube, which carries no shear
    SHEAR_Y = 3  # the flanges
    SHEAR_Z = 4  # the web and the fillets
    SHEAR_BOTH = 5  # the wall of a tube, or the strip of a flange that belongs to both shear areas


STEEL_PARTS = (Part.STEEL, Part.SHEAR_Y, Part.SHEAR_Z, Part.SHEAR_BOTH)


class Block(NamedTuple):
    """A rectangle from y0 to y1, and from z0 to z1."""

    y0: float
    y1: float
    z0: float
    z1: float


class Quarter(NamedTuple):
    """A quarter of the disc that is centred at (y, z). It lies on the +z side, and on the side `towards_y` (±1)."""

    y: float
    z: float
    r: float
    towards_y: int


class Disc(NamedTuple):
    """A whole disc. A disc that is centred on an axis is its own mirror image."""

    y: float
    z: float
    r: float

    @property
    def copies(self) -> int:
        """The number of these discs in the whole section."""
        return (2 if self.y else 1) * (2 if self.z else 1)

    @property
    def area(self) -> float:
        """The area of the disc and its mirror images, in mm²."""
        return self.copies * math.pi * self.r**2


class Piece(NamedTuple):
    """A shape that is added to one part and removed from another. None is the air."""

    shape: Block | Quarter | Disc
    adds: Part | None
    removes: Part | None = None


def rounded_rectangle(b: float, h: float, r: float, adds: Part, removes: Part | None = None) -> list[Piece]:
    """The pieces of a centred rectangle b × h whose corners have the radius r."""
    pieces = [Piece(Block(0, b / 2, 0, h / 2), adds, removes)]
    if r > 0:
        y = b / 2 - r
        z = h / 2 - r
        pieces += [Piece(Block(y, b / 2, z, h / 2), removes, adds), Piece(Quarter(y, z, r, 1), adds, removes)]
    return pieces


def integrate(pieces: list[Piece]) -> tuple[list[float], list[float], list[float]]:
    """The area, I_y = ∫z² dA and I_z = ∫y² dA, each as a list by `Part`."""
    A = [0.0] * len(Part)
    I_y = A.copy()
    I_z = A.copy()
    for shape, adds, removes in pieces:
        area, about_y, about_z = _integrals(shape)
        if adds is not None:
            A[adds] += area
            I_y[adds] += about_y
            I_z[adds] += about_z
        if removes is not None:
            A[removes] -= area
            I_y[removes] -= about_y
            I_z[removes] -= about_z
    return A, I_y, I_z


def _integrals(shape: Block | Quarter | Disc) -> tuple[float, float, float]:
    """The area, I_y and I_z of the shape and its mirror images."""
    if isinstance(shape, Block):
        y0, y1, z0, z1 = shape
        area = 4 * (y1 - y0) * (z1 - z0)
        return area, area * (z0**2 + z0 * z1 + z1**2) / 3, area * (y0**2 + y0 * y1 + y1**2) / 3
    i_squared = shape.r**2 / 4
    if isinstance(shape, Disc):
        area = shape.area
        return area, area * (i_squared + shape.z**2), area * (i_squared + shape.y**2)
    area = math.pi * shape.r**2
    centroid = 4 * shape.r / (3 * math.pi)
    I_y = area * (i_squared + shape.z * (shape.z + 2 * centroid))
    I_z = area * (i_squared + shape.y * (shape.y + 2 * centroid * shape.towards_y))
    return area, I_y, I_z
