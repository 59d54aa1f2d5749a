"""The request of `fastenings/clamping-force`."""

from stanchion.schema import Flag, Number
from stanchion.tables import Form
from stanchion_fastenings.common.request import fields
from stanchion_fastenings.common.request.columns import DISPLACEMENT, FORCE
from stanchion_fastenings.common.request.fields import ForceTest

USUAL_RUNS = 3


class ClampingRequest(ForceTest):
    """The request of `fastenings/clamping-force`."""

    records = fields.records("Lifts of the rail. A record may hold several runs.", Form((FORCE, DISPLACEMENT)))
    n_runs = fields.recalled_count("Runs averaged: the last this many.", USUAL_RUNS)
    zeroed = Flag(
        "Zeroed: whether the transducers read 0 with the rail seated. The first row is then not used.", default=False
    )
    weight_correction_kN = Number(
        "Correction for weights. Add a sleeper and frame that are pushed down, and subtract a rail that is not tared.",
        -100,
        100,
        default=0,
    )
    force_offset_kN = fields.force_offset()
    gate = fields.gate(0.05)
