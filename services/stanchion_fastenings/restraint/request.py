"""The request of `fastenings/longitudinal-restraint`."""

from stanchion.schema import Data, Derived, Report, rule
from stanchion.tables import Form
from stanchion_fastenings.common.request import categories, fields
from stanchion_fastenings.common.request.columns import DISPLACEMENT, FORCE
from stanchion_fastenings.common.request.fields import ForceTest, Judged

REQUIRED_RESTRAINT = Derived("7, but 9 from 250 km/h on or for category D with no speed")
USUAL_STOP_FACTOR = 4
USUAL_DISCARDED = 1
USUAL_AVERAGED = 3
USUAL_SLIP_MM = 0.5


class RestraintRequest(Judged, ForceTest):
    """The request of `fastenings/longitudinal-restraint`."""

    record = fields.record("Loadings of the rail along its length.", Form((FORCE, DISPLACEMENT)))
    category = fields.category()
    speed_km_h = fields.positive("Speed of the line.", 1000, None)
    required_kN = fields.positive("The least restraint that passes.", 1000, REQUIRED_RESTRAINT)
    discard_cycles = fields.recalled_count("Valid cycles that are left out first.", USUAL_DISCARDED, low=0)
    n_cycles = fields.recalled_count("Cycles averaged: the valid ones after those left out.", USUAL_AVERAGED)
    min_slip_mm = fields.recalled("Least slip: a cycle that slips no more than this is not valid.", 100, USUAL_SLIP_MM)
    stop_factor = fields.recalled(
        "Stop factor: with no slip, a peak of this many times the required force counts.", 100, USUAL_STOP_FACTOR
    )
    force_offset_kN = fields.force_offset()
    gate = fields.gate()

    @rule("category", "speed_km_h")
    def requirement(self, data: Data, fault: Report) -> None:
        """The required restraint follows from the category and the speed."""
        data.setdefault("required_kN", categories.required_restraint(data.get("category"), data.get("speed_km_h")))
