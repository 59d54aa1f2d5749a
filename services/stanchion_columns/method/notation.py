"""The axes, the clauses of the lines that no standard gives, and two aids for floats and arrays.

The origin is the centre of the section. y runs along the width b, and z along the depth h. In the code, `x` is
either of them. Compression is positive.
"""

from stanchion.arithmetic import Condition, for_both
from stanchion.working import Piecewise

AXES = ("y", "z")
OTHER_AXIS = {"y": "z", "z": "y"}

OWN_RULE = "Stanchion's own rule"
GEOMETRY = "Geometry"

magnitude = for_both(abs, abs)
"""`abs`, with a type that the type checker can follow for a `Value`."""


def piecewise(condition: Condition, then: str | Piecewise, otherwise: str | Piecewise) -> str | Piecewise:
    """A formula with two branches. For a single load it is the branch itself, which is much faster to compute."""
    if isinstance(condition, bool):
        return then if condition else otherwise
    return Piecewise(condition, then, otherwise)
