"""The faults that gave wrong column results in earlier versions."""

from stanchion.calculation import Correction

_BARS_OUTSIDE = Correction(
    version="0.3.0",
    inputs="An encased section has bars that are not wholly inside the concrete that counts (1.8b × 1.6h).",
    fault="Those bars were left out, so a little more concrete could make the section much weaker. They also did not "
    "count towards the limits of scope on the reinforcement ratio and the steel contribution.",
    direction="either",
)

_BARS_OVER_SIX_PER_CENT = Correction(
    version="0.3.0",
    inputs="The bars make more than 6 % of the concrete that counts.",
    fault="The section was out of scope, and its numbers counted all of the bars. The bars should count as 6 %, and "
    "the section is in scope up to 8 % of all its concrete.",
    direction="either",
)

OF_SECTION = (_BARS_OUTSIDE, _BARS_OVER_SIX_PER_CENT)

OF_MEMBER = (
    Correction(
        version="0.3.0",
        inputs="A load gives a shear force that is smaller than the difference of its end moments over the length.",
        fault="The given shear was used. End moments of opposite signs were taken as double curvature even where that "
        "shear ruled it out.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="γ_M1 is larger than γ_M0, and a load has a moment or a high shear force.",
        fault="The interaction curves took γ_M0, although the second-order check is a stability check.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="A load has a shear force above half the resistance, or γ_M0 is larger than γ_M1.",
        fault="The section's resistance to compression was checked only for a load with no moment, only once it was "
        "exceeded, and always without confinement. Adding a moment could turn a failure into a pass.",
        direction="either",
    ),
    Correction(
        version="0.3.0",
        inputs="A span moment is smaller than both end moments and has their sign.",
        fault="The column passed with a warning, even if it fails when that moment is read as the moment of the "
        "lateral load alone.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="A circular tube with no core has moments about both axes, or has a ring of 6, 10, 14, … bars.",
        fault="The result depended on the direction of the axes. The sum for biaxial bending was usually too high, and "
        "the check of bending in the direction of the resultant moment was missing. A ring of bars can be weaker in "
        "that direction than about the axes.",
        direction="either",
    ),
    Correction(
        version="0.3.0",
        inputs="A load has no span moment, and a shear force that is much larger than its end moments can explain.",
        fault="The column passed, even if it fails with the moment of the lateral load that causes such a shear.",
        direction="unsafe",
    ),
    _BARS_OUTSIDE,
    _BARS_OVER_SIX_PER_CENT,
    Correction(
        version="0.3.0",
        inputs="The moments of a load are below 5 % of N_Ed times the member imperfection.",
        fault="Any moment, even round-off, brought in the whole imperfection, so the utilisation jumped.",
        direction="conservative",
    ),
    Correction(
        version="0.3.0",
        inputs="A confined circular tube has a load with a small moment and an axial force above N_pm,Rd.",
        fault="Confinement counted in buckling but not in bending, so a small moment took all of its gain away.",
        direction="conservative",
    ),
    Correction(
        version="0.3.0",
        inputs="The option k1_floor is false, and N_cr,eff is at least 10 N_Ed.",
        fault="k₁ was 1 whatever the end moments were, so a stocky column could be worse than a longer one.",
        direction="conservative",
    ),
    Correction(
        version="0.3.0",
        inputs="A span moment is larger than the end moments, and those are nearly equal and of the same sign.",
        fault="β of the end moments, up to 1.1, multiplied the span moment. A larger end moment could therefore lower "
        "the utilisation.",
        direction="conservative",
    ),
)
