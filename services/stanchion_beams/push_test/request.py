"""The request of `beams/push-test`."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from stanchion.calculation import QUICK_SECONDS
from stanchion.evidence import Accepted
from stanchion.schema import Count, Data, Group, Items, Number, Report, Request, Schema, rule
from stanchion.tables import Column, Columns, Form, Measurements, Table
from stanchion.tables.columns import vocabulary

_TRAVEL = (
    *("displacement", "extension", "position", "travel", "weg", "verschiebung", "pomeranje", *vocabulary.MACHINE),
    *("axialdisplacement", "compressivedisplacement", "compressiveextension", "standardweg", "traversenweg"),
)

TIME = Column("time_s", "Time.", vocabulary.TIME)
FORCE = Column(
    "force_kN",
    "Force on the whole specimen, of either sign.",
    (*vocabulary.FORCE, "sila"),
    unlike=("stud", "connector", "dübel"),
)
SLIP = Column(
    "slip_mm",
    "Slip between the steel and the slabs, of either sign, from zero before the first loading.",
    ("slip", "schlupf", "klizanje", "lvdt"),
    channels=True,
    aliases=_TRAVEL,
    unlike=("uplift", "separation", "lateral", "transverse", "abheb", "odvajanje"),
    machine=vocabulary.MACHINE,
    sensors=vocabulary.SENSORS,
)

_LEAST_FORCE_KN = 1e-6


@dataclass(frozen=True)
class Series:
    """The strengths are in MPa. `accepted` holds the findings that the engineer accepts."""

    tables: tuple[Table, ...]
    n_connectors: int
    f_u: float
    f_ut: float
    gamma_V: float
    accepted: tuple[Mapping[str, str], ...]


def fault_of(columns: Columns) -> str | None:
    """The reason why the columns are not a load-slip record, if there is one."""
    force = columns[FORCE.name]
    if len(force) < 2:
        return "A load-slip record needs at least two rows."
    return "The force is zero in every row. Check its column." if np.abs(force).max() < _LEAST_FORCE_KN else None


class _Specimen(Schema):
    record = Measurements(
        "The machine's record, in time order. Several transducers are averaged.",
        Form((FORCE, SLIP)),
        spare=[TIME],
        most_rows=2_000_000,
        takes_markers=True,
    )

    @rule("record")
    def is_a_test(self, data: Data, fault: Report) -> None:
        """A long record is left to the job."""
        table = data["record"].table
        if table.cost < QUICK_SECONDS and (cause := fault_of(table.whole())):
            fault("record", cause)


class PushTestRequest(Request):
    specimens = Items(
        "The specimens must be nominally identical. Three are needed, or six if their failure loads scatter.",
        Group("A specimen.", _Specimen),
        1,
        100,
        first=1,
    )
    n_connectors = Count("Connectors in a specimen: those of both slabs together.", 1, 1000)
    f_u_MPa = Number("Specified strength of the connectors: their least ultimate strength.", 50, 2500)
    f_ut_MPa = Number("Measured strength of the connectors: that of the material in the specimens.", 50, 2500)
    gamma_V = Number("Partial factor.", 1, 3, default=1.25)
    accepted = Accepted()


def series_from(data: Data) -> Series:
    tables = tuple(specimen["record"].table for specimen in data["specimens"])
    accepted = tuple(data.get("accepted") or ())
    return Series(tables, data["n_connectors"], data["f_u_MPa"], data["f_ut_MPa"], data["gamma_V"], accepted)
