"""The faults that gave wrong results for track in earlier versions."""

from functools import partial

from stanchion.calculation import Correction
from stanchion.file_corrections import OF_RECORD_FILES

_unsafe_before_0_3 = partial(Correction, version="0.3.0", direction="unsafe")

CORRECTIONS = (
    _unsafe_before_0_3(
        inputs="A plate load test on the protective layer with E_v2/E_v1 above 2.3 and E_v1 under 60 % of the "
        "required E_v2.",
        fault="The ratio was not checked, so a poorly compacted layer could pass. The ratio can also raise the "
        "utilisation of a layer that passes.",
    ),
    _unsafe_before_0_3(
        inputs="Plate load records that peak above 0.8 MPa, unload only partly, or reload to under 75 % or over 110 % "
        "of the first peak.",
        fault="The moduli of such a test could pass with a warning, although they may be too high.",
    ),
    _unsafe_before_0_3(
        inputs="Plate load records with a false reading, with a gauge that sticks, drifts or has a wrong unit, or that "
        "are given for both the earth and the layer.",
        fault="The faulty readings were fitted, so a modulus could be too high and pass.",
    ),
    _unsafe_before_0_3(
        inputs="Grading curves that are level at exactly 10 % or 15 %.",
        fault="The uniformity and the filter rules took the least size there, also where the largest is unfavourable.",
    ),
    _unsafe_before_0_3(
        inputs="An earth whose fines or fat_clay indicate a softer soil than the named one, or for which no soil is "
        "named.",
        fault="The thickness and the pressure could pass on a modulus that does not last through the thaw.",
    ),
    _unsafe_before_0_3(
        inputs="An earth with hydrology but with neither a soil nor fines. A stored input of an earlier version "
        "always has hydrology.",
        fault="The hydrological case was ignored, so the thickness or pressure could pass on the measured modulus.",
    ),
    _unsafe_before_0_3(
        inputs="A plate load test on granular earth, or on earth of unknown kind for acceptance, with E_v2/E_v1 above "
        "2.3 and E_v1 under 60 % of the required E_v2.",
        fault="The ratio was not checked, so poorly compacted earth could pass.",
    ),
    _unsafe_before_0_3(
        inputs="A pressure with an E_dyn_MPa above 2.5 times the earth's design modulus.",
        fault="The pressure could pass with a warning, although only by a modulus outside the method's range.",
    ),
    *OF_RECORD_FILES,
)
