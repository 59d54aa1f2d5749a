"""The request field of an accelerogram: a TABLE, a file of a strong-motion database, or bare values."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from stanchion.schema import Choice, Data, Number, Report, Request, rule
from stanchion.tables import Column, Form, Measurements, Table
from stanchion.tables.columns import vocabulary
from stanchion.tables.errors import BadFile, Message
from stanchion.tables.files.accelerograms import AccelerogramSheet, is_accelerogram
from stanchion.tables.files.accelerograms.record import (
    IN_G,
    LONGEST_STEP_S,
    MOST_SAMPLES,
    SHORTEST_STEP_S,
    Accelerogram,
    names_vertical,
)
from stanchion.tables.files.options import Options, listed
from stanchion.tables.measured import specimens
from stanchion.tables.measured.field import RecordSource
from stanchion.tables.measured.file_table import FileTable, OpenQuestions
from stanchion.tables.measured.sheets import sheets
from stanchion_frames.method.seismic.record import Record
from stanchion_frames.request.fields import columns_of

_TIME = Column("time_s", "Time, evenly spaced.", vocabulary.TIME, aliases=("t",))
_ACCELERATION = Column("acceleration_g", "Acceleration of the ground.", vocabulary.ACCELERATION, aliases=("a", "ag"))

_STRONGEST_G = 20
_BARE_VALUES = 'If the file holds accelerations only, with no time column, give their time step "dt_s" and "unit".'
_AS_HORIZONTAL = "Stanchion treats every record as horizontal, in a time history and in the fit to EN 1998-1."


class _Source(RecordSource):
    dt_s = Number("Time step, for a file of bare values.", SHORTEST_STEP_S, LONGEST_STEP_S, default=None)
    unit = Choice("Unit of the accelerations, for a file of bare values.", tuple(IN_G), default=None)

    @rule("dt_s", "unit")
    def both_or_neither(self, data: Data, fault: Report) -> None:
        for name, other in (("dt_s", "unit"), ("unit", "dt_s")):
            if data.get(name) is None and data.get(other) is not None:
                fault(name, f"Bare values need {name} as well as {other}.")


class _AccelerogramTable(Table):
    """One component of a file that states its own time step."""

    def __init__(self, sheet: AccelerogramSheet) -> None:
        super().__init__([_TIME.name, _ACCELERATION.name], MOST_SAMPLES)
        record = sheet.record
        time = record.dt_s * np.arange(len(record.values), dtype=float)
        self._kept = [{_TIME.name: time, _ACCELERATION.name: record.values * IN_G[record.unit]}]
        self._sheet = sheet
        self.warnings |= _warnings(record)

    def reading(self) -> dict[str, Any]:
        record = self._sheet.record
        column = {"name": _ACCELERATION.name, "column": "every value", "number": 1, "unit": record.unit, "decimal": "."}
        return {
            **self._sheet.facts(),
            "format": "text",
            "separator": "spaces",
            "first_row": record.first_line,
            "rows": len(record.values),
            "columns": [column],
            "unused": [],
            "notes": self._sheet.notes,
        }


class RecordField(Measurements):
    """The ground's acceleration over time."""

    _source = _Source

    def __init__(self) -> None:
        super().__init__(
            "The ground's motion. A file may be a table, bare values, or from PEER, ESM, ITACA, K-NET, KiK-net, "
            "COSMOS or CSMIP.",
            Form((_TIME, _ACCELERATION)),
            most_rows=MOST_SAMPLES,
        )

    def _from_file(self, path: Path, options: Options, given: Mapping[str, Any]) -> Table:
        if options.dt_s is None and not is_accelerogram(path):
            try:
                return _with_direction(super()._from_file(path, options, given))
            except OpenQuestions as asked:
                if not given and (_TIME.name in asked.missing or asked.lacks_names):
                    raise BadFile(Message(_BARE_VALUES, str(asked))) from None
                raise
        components = [sheet for sheet in sheets(path, options) if isinstance(sheet, AccelerogramSheet)]
        if given:
            raise BadFile("A file with no time column takes no map.")
        if options.specimen is not None:
            choices = specimens.choices(components, components)
            components = [components[specimens.place_of(options.specimen, choices)]]
        if len(components) > 1:
            names = listed([sheet.facts()["sheet"] for sheet in components])
            raise BadFile(f'The file has several components. Choose one with "sheet": {names}.')
        return _AccelerogramTable(components[0])


def _with_direction(table: Table) -> Table:
    """A table's header may name the vertical, as a database's file does."""
    title = table.title_of(_ACCELERATION.name) if isinstance(table, FileTable) else ""
    if names_vertical(title):
        table.warnings["vertical_record"] = f"The column {title!r} is a vertical component. {_AS_HORIZONTAL}"
    return table


def _warnings(record: Accelerogram) -> dict[str, str]:
    findings = record.findings
    warnings = {}
    if "uncorrected" in findings:
        warnings["uncorrected_record"] = (
            f"{findings['uncorrected']} Drift and noise can distort the response at long periods. "
            "Use a corrected record for a design."
        )
    if "vertical" in findings:
        warnings["vertical_record"] = f"{findings['vertical']} {_AS_HORIZONTAL}"
    if "other_peak" in findings:
        warnings["record_peak"] = f"{findings['other_peak']} Check whether the record was scaled or edited."
    return warnings


class RecordRequest(Request):
    """A request with a record and its scale."""

    record = RecordField()
    scale = Number("The factor on the record. A negative factor reverses it.", -100, 100, default=1)

    @rule("record")
    def is_even(self, data: Data, fault: Report) -> None:
        if not (columns := columns_of(data, "record", fault)):
            return
        time = columns["time_s"]
        peak = np.abs(columns["acceleration_g"]).max()
        if not 1 < len(time) <= MOST_SAMPLES:
            fault("record", f"The record needs from 2 to {MOST_SAMPLES:,} samples.")
            return
        dt = (time[-1] - time[0]) / (len(time) - 1)
        if (np.abs(time - time[0] - dt * np.arange(len(time))) > 0.1 * dt).any():
            odd = int(np.abs(np.diff(time) - np.median(np.diff(time))).argmax())
            fault("record", f"The times must rise evenly, but {time[odd]:g} s is followed by {time[odd + 1]:g} s.")
        elif not SHORTEST_STEP_S <= dt <= LONGEST_STEP_S * (1 + 1e-9):
            fault("record", f"The time step must be from {SHORTEST_STEP_S:g} to {LONGEST_STEP_S} s, not {dt:g} s.")
        if not peak <= _STRONGEST_G:
            fault("record", f"The peak is {peak:.4g} g. The limit is {_STRONGEST_G} g. Is the record in another unit?")


def record_from(data: Data) -> Record:
    """The scaled record of a validated request."""
    columns = data["record"].table.whole()
    time = columns["time_s"]
    dt = float(f"{(time[-1] - time[0]) / (len(time) - 1):.12g}")
    is_vertical = "vertical_record" in data["record"].table.warnings
    return Record(dt, data["scale"] * columns["acceleration_g"], data["scale"], is_vertical)
