"""The request of `fastenings/clamping-force`."""

from stanchion.schema import Flag, Number
from stanchion.tables import Form
from stanchion_fastenings.common.request import fields
from stanchion_fastenings.common.request.columns import DISPLACEMENT, FORCE
from stanchion_fastenings.common.request.fields import ForceTest

USUAL_RUNS = 3


class ClampingRequest(ForceTest):
    """The request of `fastenings/clamping-force`."""

    records = fields.records("Lifts of the rail; a record may hold several runs.", Form((FORCE, DISPLACEMENT)))
    n_runs = fields.recalled_count("Runs averaged: the last this many.", USUAL_RUNS)
    zeroed = Flag("True if the transducers read 0 with the rail seated, whatever the first row shows.", default=False)
    weight_correction_kN = Number(
        "Added to the force: plus sleeper and frame if the sleeper is pushed down, minus an untared rail.",
        -100,
        100,
        default=0,
    )
    force_offset_kN = fields.force_offset()
    gate = fields.gate(0.05)
