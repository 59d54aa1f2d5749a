"""The clamping force."""

import numpy as np
from pytest import approx

from tests.fastenings import rig
from tests.fastenings.rig import table
from tests.fastenings.samples import (
    reduced,
)


def test_clamping_force_is_read_on_the_rise(rng):
    result = reduced(
        "clamping-force", records=[table(rig.clamping(rng, P, runs=2)) for P in (18, 21)], weight_correction_kN=0.5
    )
    assert result["tables"]["runs"]["P0_kN"] == approx([18.5, 18.5, 21.5, 21.5], abs=0.015)
    assert result["values"]["P0_kN"] == approx(20.5, abs=0.015)


def test_zeroed_transducers_keep_their_own_zero():
    force = rig.ramps([0, 24, 17, 22], 50)
    record = table({"force_kN": force, "displacement_mm": np.maximum(force - 20, -1) / 2})
    assert reduced("clamping-force", records=[record], zeroed=True, n_runs=1)["values"]["P0_kN"] == approx(20)
