"""The torsional resistance, and the faults of its records."""

import numpy as np
import pytest
from pytest import approx

from stanchion import InvalidInput
from tests.fastenings import rig
from tests.fastenings.rig import table
from tests.fastenings.samples import reduced
from tests.fastenings.warned import run
from tests.support.spoiling import open_findings


def test_torsion(rng):
    records = [table(rig.torsion(rng, M)) for M in (1.0, 1.2)]
    assert reduced("torsional-resistance", records=records, lever_arm_m=0.3, gauge_arm_mm=250)["values"][
        "M_kNm"
    ] == approx(1.1, rel=3e-3)
    short = table({"moment_kNm": [0, -1, -2], "angle_deg": [5, 4.6, 4.2]})
    result = reduced("torsional-resistance", records=[short])
    assert (result["verdict"], result["values"]["M_kNm"]) == ("incomplete", None)
    with pytest.raises(InvalidInput, match=r"(?s)/lever_arm_m.*/gauge_arm_mm"):
        reduced("torsional-resistance", records=records)


@pytest.mark.parametrize(
    ("share", "offset", "findings"),
    [(0.5, 0, set()), (0.1, 0, {"spread:record_2"}), (1, -0.4, {"offset:record_2:moment_kNm"})],
)
def test_a_torsion_record_that_is_far_too_low_is_found(share, offset, findings):
    angle = np.linspace(0, 1.5, 31)
    records = [table({"moment_kNm": moment, "angle_deg": angle}) for moment in (angle, share * angle + offset)]
    assert open_findings(run("torsional-resistance", {"records": records})) == findings
