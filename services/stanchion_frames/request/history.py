"""The request of `frames/time-history`."""

from stanchion.schema import Data, Derived, Number, Report, rule
from stanchion_frames.history import History, steps_of
from stanchion_frames.request.model import model_field, model_from
from stanchion_frames.request.record import RecordRequest, record_from
from stanchion_frames.request.seismic import angle_field, check_direction, check_masses

MOST_STEPS = 100_000
MOST_MEMBER_STEPS = 20_000_000


class HistoryRequest(RecordRequest):
    model = model_field()
    angle_deg = angle_field("shaking")
    damping = Number("Share of critical, in each mode.", 0, 0.3, default=0.02)
    duration_s = Number("Time that is run.", 1e-3, 3600, default=Derived("the record's"), unit="s")
    dt_s = Number("Time step: no longer than the record's.", 1e-5, 0.1, default=Derived("the record's"), unit="s")
    drift_limit = Number("Of a storey, over its height. Without it there is no verdict.", 1e-5, 0.19, default=None)

    @rule("model", "angle_deg")
    def has_masses(self, data: Data, fault: Report) -> None:
        check_masses(model_from(data["model"]), fault, needs_levels=True)
        check_direction(data, fault)

    @rule("record", "scale", "duration_s", "dt_s")
    def steps_fit(self, data: Data, fault: Report) -> None:
        record = record_from(data)
        if data.setdefault("dt_s", record.dt) > record.dt * (1 + 1e-6):
            fault("dt_s", f"It must be no longer than the record's step, {record.dt:g} s, or peaks would be missed.")
        steps = steps_of(data.setdefault("duration_s", record.duration), data["dt_s"])
        members = len(data["model"]["members"]) if "model" in data else 1
        if steps > (most := min(MOST_STEPS, MOST_MEMBER_STEPS // members)):
            fault("duration_s", f"This makes {steps:,} steps, and this frame may have {most:,}.")


def history_from(data: Data) -> History:
    model, record = model_from(data["model"]), record_from(data)
    return History(
        model, record, data["angle_deg"], data["damping"], data["duration_s"], data["dt_s"], data.get("drift_limit")
    )
