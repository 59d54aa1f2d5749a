"""The request of `fastenings/torsional-resistance`."""

from stanchion.schema import Data, Report, rule
from stanchion.tables import Form
from stanchion_fastenings.common.request import fields
from stanchion_fastenings.common.request.columns import ANGLE, DISPLACEMENT, FORCE, MOMENT
from stanchion_fastenings.common.request.fields import TestRequest

_FORMS = [Form((action, response)) for action in (MOMENT, FORCE) for response in (ANGLE, DISPLACEMENT)]


class TorsionRequest(TestRequest):
    """The request of `fastenings/torsional-resistance`."""

    records = fields.records("One record for each direction.", *_FORMS)
    lever_arm_m = fields.positive("Arm of the force. A record with no moment needs it.", 100, None)
    gauge_arm_mm = fields.positive("Arm of the displacement. A record with no angle needs it.", 100_000, None)
    force_offset_kN = fields.force_offset()
    rail_seats = fields.rail_seats()

    @rule("records", "lever_arm_m", "gauge_arm_mm")
    def arms(self, data: Data, fault: Report) -> None:
        """An arm is needed for each record that lacks the moment or the angle."""
        for name, column in (("lever_arm_m", MOMENT), ("gauge_arm_mm", ANGLE)):
            if name not in data and any(column.name not in record.table.names for record in data["records"]):
                fault(name, f"Required, since a record has no column {column.name}.")
