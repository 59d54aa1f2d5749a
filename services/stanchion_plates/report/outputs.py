"""The values and tables of the result."""

from stanchion.calculation import Output, Outputs

VALUES: Outputs = {
    "f_1_Hz": "The lowest natural frequency. Rigid-body modes do not count.",
    "rigid_body_modes": Output("Motions that the supports leave free. They are never listed.", "integer"),
    "mass_kg": Output("Mass of the plates.", unit="kg"),
    "elements": Output("Rectangles that the plates were cut into.", "integer"),
    "unknowns": Output("Unknowns of the finest solution.", "integer"),
}

_MODE = Output("The mode's number, from 1.", "integer")

TABLES: dict[str, Outputs] = {
    "modes": {
        "mode": _MODE,
        "f_Hz": "Natural frequency, ascending. A double mode appears twice.",
        "T_s": Output("Period.", unit="s"),
        "change_percent": "By how much the frequency is higher with half the terms, or with an order lower by two.",
    },
    "shapes": {
        "mode": _MODE,
        "plate": Output("The plate's id, or its number from 0.", "string"),
        **{f"{axis}_m": f"The point's {axis}." for axis in "xyz"},
        **{f"u{axis}": f"Translation along {axis}. A mode's largest component is +1." for axis in "xyz"},
    },
}
