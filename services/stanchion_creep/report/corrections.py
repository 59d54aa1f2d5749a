"""The faults of earlier versions that gave a wrong number or verdict."""

from stanchion.calculation import Correction

_LIGHTWEIGHT = Correction(
    version="0.3.0",
    inputs="The concrete has a density_kg_m3 below 2200.",
    fault="Every model except aci209 treated lightweight concrete as normal concrete, and the slab's tensile strength "
    "was not reduced. The modulus was too high and the shrinkage too low.",
    direction="unsafe",
)

_MODEL_RANGE = Correction(
    version="0.3.0",
    inputs="The density_kg_m3 is above 2600, or f_cm_MPa is above 98 for en1992 or above 88 for mc90.",
    fault="The concrete was outside the range of the model, but the verdict was not out_of_scope.",
    direction="unsafe",
)

_YIELD = Correction(
    version="0.3.0",
    inputs="A deflection limit is given, and the steel stress is above 235 MPa, or 215 MPa with a flange over 40 mm.",
    fault="The elastic deflection passed although the steel may have yielded.",
    direction="unsafe",
)

_SLAB = Correction(
    version="0.3.0",
    inputs="A deflection limit is given, and the slab's compression is above 0.45 of its strength, or its tension is "
    "above twice its tensile strength.",
    fault="The deflection passed although non-linear creep or cracking makes it larger.",
    direction="unsafe",
)

_EARLY_END = Correction(
    version="0.3.0",
    inputs="A deflection limit is given, and the last age is below 50 years or less than 10 years after the last load.",
    fault="The deflection passed even if later loads, creep or shrinkage took it over the limit.",
    direction="unsafe",
)

_MIDSPAN_ONLY = Correction(
    version="0.3.0",
    inputs="A deflection limit is given, and the loads include end moments, or loads of different shapes act against "
    "each other or against shrinkage.",
    fault="The deflection and the stresses from loads were checked only at midspan. A larger value elsewhere was "
    "missed, such as a slab that cracks under hogging end moments.",
    direction="unsafe",
)

_SHEAR = Correction(
    version="0.3.0",
    inputs="A deflection limit is given for a short, deep beam or a beam with a thin web.",
    fault="The deflection passed even if shear deformation took it more than 10 % over the limit.",
    direction="unsafe",
)

_METHOD = Correction(
    version="0.3.0",
    inputs="A deflection limit is given, and the method is aaem or decoupled, or the error estimate is above 0.002.",
    fault="The deflection passed although the full solution did not pass, or the solution was not accurate enough.",
    direction="unsafe",
)

OF_CONCRETE = (_LIGHTWEIGHT, _MODEL_RANGE)
OF_BEAMS = (*OF_CONCRETE, _YIELD, _SLAB, _EARLY_END, _MIDSPAN_ONLY, _SHEAR, _METHOD)
