"""The exact pieces that every section is made of.

Sections are symmetric about both axes, so a piece is given in the quadrant y, z ≥ 0 and stands for its mirror images
too. Lengths are in mm.
"""

import math
from enum import IntEnum
from typing import NamedTuple

AXES = ("y", "z")
OTHER_AXIS = {"y": "z", "z": "y"}


class Part(IntEnum):
    """What a piece is made of. Steel is split by the shear force that weakens it."""

    CONCRETE = 0
    BARS = 1
    STEEL = 2  # a tube's core: no shear is given to it
    SHEAR_Y = 3  # flanges
    SHEAR_Z = 4  # web and fillets
    SHEAR_BOTH = 5  # a tube's wall; the strip of a flange that belongs to both shear areas


STEEL_PARTS = (Part.STEEL, Part.SHEAR_Y, Part.SHEAR_Z, Part.SHEAR_BOTH)


class Block(NamedTuple):
    y0: float
    y1: float
    z0: float
    z1: float


class Quarter(NamedTuple):
    """A quarter of the disc centred at (y, z), on its +z side and on the side `towards_y` (±1)."""

    y: float
    z: float
    r: float
    towards_y: int


class Disc(NamedTuple):
    """A whole disc. One centred on an axis is its own mirror image."""

    y: float
    z: float
    r: float

    @property
    def copies(self) -> int:
        return (2 if self.y else 1) * (2 if self.z else 1)

    @property
    def area(self) -> float:
        """Of the disc and its mirror images."""
        return self.copies * math.pi * self.r**2


class Piece(NamedTuple):
    """A shape that is added to one part and taken from another; None is the air."""

    shape: Block | Quarter | Disc
    adds: Part | None
    removes: Part | None = None


def rounded_rectangle(b: float, h: float, r: float, adds: Part, removes: Part | None = None) -> list[Piece]:
    pieces = [Piece(Block(0, b / 2, 0, h / 2), adds, removes)]
    if r > 0:
        y, z = b / 2 - r, h / 2 - r
        pieces += [Piece(Block(y, b / 2, z, h / 2), removes, adds), Piece(Quarter(y, z, r, 1), adds, removes)]
    return pieces


def area(shape: Block | Quarter | Disc) -> float:
    """Of the shape and its mirror images."""
    if isinstance(shape, Block):
        return 4 * (shape.y1 - shape.y0) * (shape.z1 - shape.z0)
    return math.pi * shape.r**2 if isinstance(shape, Quarter) else shape.area


def second_moments(shape: Block | Quarter | Disc) -> tuple[float, float]:
    """I_y = ∫z² dA and I_z = ∫y² dA of the shape and its mirror images."""
    whole = area(shape)
    if isinstance(shape, Block):
        y0, y1, z0, z1 = shape
        return whole * (z0**2 + z0 * z1 + z1**2) / 3, whole * (y0**2 + y0 * y1 + y1**2) / 3
    own = shape.r**2 / 4
    if isinstance(shape, Disc):
        return whole * (own + shape.z**2), whole * (own + shape.y**2)
    lever = 4 * shape.r / (3 * math.pi)
    return (
        whole * (own + shape.z * (shape.z + 2 * lever)),
        whole * (own + shape.y * (shape.y + 2 * lever * shape.towards_y)),
    )


def totals(pieces: list[Piece]) -> tuple[list[float], list[float], list[float]]:
    """Area, I_y and I_z of each `Part`."""
    areas, about_y, about_z = ([0.0] * len(Part) for _ in range(3))
    for shape, adds, removes in pieces:
        whole, (I_y, I_z) = area(shape), second_moments(shape)
        for part, sign in ((adds, 1), (removes, -1)):
            if part is not None:
                areas[part] += sign * whole
                about_y[part] += sign * I_y
                about_z[part] += sign * I_z
    return areas, about_y, about_z
