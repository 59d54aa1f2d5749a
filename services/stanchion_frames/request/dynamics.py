"""The requests of `frames/modal` and `frames/time-history`."""

from stanchion.schema import Count, Data, Derived, Group, Number, Report, Request, rule
from stanchion_frames.request.fields import angle_field
from stanchion_frames.request.inputs import History, Modal, steps_of
from stanchion_frames.request.model import ModelSchema, check_direction, check_masses, model_from
from stanchion_frames.request.record import RecordRequest, record_from

_MOST_STEPS = 100_000
_MOST_MEMBER_STEPS = 20_000_000


class HistoryRequest(RecordRequest):
    model = Group("The frame.", ModelSchema)
    angle_deg = angle_field("ground motion")
    damping = Number("The damping ratio of each mode, as a share of critical damping.", 0, 0.3, default=0.02)
    duration_s = Number("The length of the run.", 1e-3, 3600, default=Derived("the record's"), unit="s")
    dt_s = Number("Time step: at most that of the record.", 1e-5, 0.1, default=Derived("the record's"), unit="s")
    drift_limit = Number("The largest drift over the storey's height. A verdict needs it.", 1e-5, 0.19, default=None)

    @rule("model", "angle_deg")
    def has_masses(self, data: Data, fault: Report) -> None:
        check_masses(model_from(data["model"]), fault, needs_levels=True)
        check_direction(data, fault)

    @rule("record", "scale", "duration_s", "dt_s")
    def steps_fit(self, data: Data, fault: Report) -> None:
        record = record_from(data)
        if data.setdefault("dt_s", record.dt) > record.dt * (1 + 1e-6):
            fault("dt_s", f"The step must be no longer than the record's, {record.dt:g} s, so that no peak is missed.")
        steps = steps_of(data.setdefault("duration_s", record.duration), data["dt_s"])
        members = len(data["model"]["members"]) if "model" in data else 1
        if steps > (most := min(_MOST_STEPS, _MOST_MEMBER_STEPS // members)):
            fault("duration_s", f"The run has {steps:,} steps. The limit for this frame is {most:,}.")


def history_from(data: Data) -> History:
    times = data["duration_s"], data["dt_s"]
    model = model_from(data["model"])
    return History(model, record_from(data), data["angle_deg"], data["damping"], *times, data.get("drift_limit"))


class ModalRequest(Request):
    model = Group("The frame.", ModelSchema)
    modes = Count("The number of modes. A frame has one mode for each freedom of its masses.", 1, 100, default=12)

    @rule("model")
    def has_masses(self, data: Data, fault: Report) -> None:
        check_masses(model_from(data["model"]), fault, needs_levels=False)


def modal_from(data: Data) -> Modal:
    return Modal(model_from(data["model"]), data["modes"])
