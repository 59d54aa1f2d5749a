"""The request of `fastenings/impact-attenuation`."""

from stanchion.schema import Choice
from stanchion.tables import Form
from stanchion_fastenings.common.request import fields
from stanchion_fastenings.common.request.columns import STRAIN_BOTTOM, STRAIN_TOP
from stanchion_fastenings.common.request.fields import Judged

GAUGES = {"top": STRAIN_TOP, "bottom": STRAIN_BOTTOM}
CLASSES = {"medium": 15.0, "high": 30.0}
PADS = ("reference", "test")

_FORM = Form(tuple(GAUGES.values()))

USUAL_IMPACTS = 3


class ImpactRequest(Judged):
    """The request of `fastenings/impact-attenuation`."""

    reference = fields.records("Impacts on the reference pad, a record for each.", _FORM)
    test = fields.records("Impacts on the pad under test, a record for each.", _FORM)
    n_impacts = fields.recalled_count("Impacts averaged: the last this many on each pad.", USUAL_IMPACTS, high=20)
    claimed = Choice("The class of attenuation to prove. A better class also satisfies it.", CLASSES, default=None)
