"""The axes, and the clauses of the lines that no standard gives.

The origin is the centre of the section. y runs along the width b, and z along the depth h. In the code, `x` is
either of them. Compression is positive.
"""

AXES = ("y", "z")
OTHER_AXIS = {"y": "z", "z": "y"}

OWN_RULE = "Stanchion's own rule"
GEOMETRY = "Geometry"
