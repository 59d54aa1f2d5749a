"""A tendon as many short cells: friction cell by cell, trapezoids for the areas, and bisection for the lock-off."""

import numpy as np

CELLS = 4000
"""In each segment."""


def stressed(request):
    """The places, the final force, the jacks' envelope, and each anchor's elongation and length of set."""
    lengths = np.repeat([segment["length_m"] / CELLS for segment in request["segments"]], CELLS)
    turns = np.repeat([np.radians(segment.get("theta_deg", 0)) / CELLS for segment in request["segments"]], CELLS)
    drag = request["mu"] * (turns + request["k_rad_m"] * lengths)
    passed = (1 - drag / 2) / (1 + drag / 2)  # the equilibrium of a cell under its mean force
    x, EA = np.r_[0, np.cumsum(lengths)], 195 * request["A_p_mm2"]

    def stretch(force):
        return 1000 * np.trapezoid(force, x) / EA

    P, envelope, anchors = np.zeros_like(x), np.zeros_like(x), {}
    for anchor in ("start", "end") if request.get("stressing") == "both" else ("start",):
        way = 1 if anchor == "start" else -1
        share = np.r_[1, np.cumprod(passed[::way])][::way]
        jacked, envelope = (np.maximum(force, request["P_max_kN"] * share) for force in (P, envelope))
        low, high = 0, request["P_max_kN"]
        for _ in range(45):
            C = (low + high) / 2
            is_too_low = stretch(jacked - np.minimum(jacked, C / share)) > request["draw_in_mm"]
            low, high = (C, high) if is_too_low else (low, C)
        locked = np.minimum(jacked, high / share)
        anchors[anchor] = stretch(jacked - P), np.trapezoid(1.0 * (jacked - locked > 1e-6), x)
        P = locked
    return x, P, envelope, anchors
