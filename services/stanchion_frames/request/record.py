"""The part of a request that gives an accelerogram."""

import numpy as np

from stanchion.schema import Data, Number, Report, Request, rule
from stanchion.tables.files.accelerograms.record import LONGEST_STEP_S, MOST_SAMPLES, SHORTEST_STEP_S
from stanchion_frames.method.seismic.record import Record
from stanchion_frames.request.fields import whole
from stanchion_frames.request.record_file import RecordField

_STRONGEST_G = 20


class RecordRequest(Request):
    record = RecordField()
    scale = Number("Factor on the record. A negative one reverses it.", -100, 100, default=1)

    @rule("record")
    def is_even(self, data: Data, fault: Report) -> None:
        if not (columns := whole(data, "record", fault)):
            return None
        time, peak = columns["time_s"], np.abs(columns["acceleration_g"]).max()
        if not 1 < len(time) <= MOST_SAMPLES:
            return fault("record", f"It needs from 2 to {MOST_SAMPLES:,} samples.")
        dt = (time[-1] - time[0]) / (len(time) - 1)
        if (np.abs(time - time[0] - dt * np.arange(len(time))) > 0.1 * dt).any():
            odd = int(np.abs(np.diff(time) - np.median(np.diff(time))).argmax())
            fault("record", f"The times must rise evenly, but {time[odd]:g} s is followed by {time[odd + 1]:g} s.")
        elif not SHORTEST_STEP_S <= dt <= LONGEST_STEP_S * (1 + 1e-9):
            fault("record", f"Its step must be from {SHORTEST_STEP_S:g} to {LONGEST_STEP_S} s, not {dt:g} s.")
        if not peak <= _STRONGEST_G:
            fault("record", f"Its peak is {peak:.4g} g, and may be {_STRONGEST_G} g. Is it in another unit?")
        return None


def record_from(data: Data) -> Record:
    columns = data["record"].table.whole()
    time = columns["time_s"]
    dt = float(f"{(time[-1] - time[0]) / (len(time) - 1):.12g}")
    is_vertical = "vertical_record" in data["record"].table.warnings
    return Record(dt, data["scale"] * columns["acceleration_g"], data["scale"], is_vertical)
