"""A plate load test as a request gives it, and the reasons to refuse its record."""

from dataclasses import replace

import numpy as np

from stanchion import evidence
from stanchion.errors import InvalidInput
from stanchion.formulas import evaluate
from stanchion.results import Array
from stanchion.schema import Count, Data, Number, Report, Schema, rule
from stanchion.tables import Column, Columns, Form, Measurements
from stanchion.tables.columns import vocabulary
from stanchion_track.formation.method import plate, plate_faults
from stanchion_track.formation.method.requirements import E_V1_SHARE, LAYER_E_V_RATIO

_DIAMETERS = (300, 600, 762)
_MOST_READINGS = 50_000
_STRESSES = (0.001, 10)
_MOST_SETTLEMENT = 1000
_AGREEMENT = 0.05
_RATIO = f"Limit of E_v2/E_v1: it does not apply where E_v1 reaches {100 * E_V1_SHARE:g} % of the required E_v2."

_COUNTERS = ("step", "stage", "stufe", "cycle", "phase", "no", "nr")

_STRESS = Column(
    "stress_MPa",
    "Stress: the mean under the plate.",
    ("stress", "pressure", "load", "spannung", "druck", "belastung", "sigma", "σ", "napon", "pritisak"),
    aliases=("p", "q"),
    unlike=(*_COUNTERS, "oil", "öl", "öldruck", "hydraul", "manometer", "gauge", "jack", "pump"),
)
_FORCE = Column(
    "force_kN",
    "Force: the load on the plate. If the record also has a stress, the two must agree.",
    (*vocabulary.FORCE, "belastung", "sila"),
    aliases=("f", "p"),
    unlike=_COUNTERS,
)
_SETTLEMENT = Column(
    plate_faults.SETTLEMENT,
    "Settlement: the plate's movement since the seating load, positive downwards.",
    ("settlement", "setzung", "sleganje", "displacement", "deflection", "weg"),
    aliases=("s", "lvdt"),
)


class PlateSchema(Schema):
    """A test on the earth. Its ratio E_v2/E_v1 has a limit only if the request gives one."""

    diameter_mm = Count("Diameter of the plate: 300, 600 or 762.", 300, 762, default=300)
    record = Measurements(
        "The readings of the first loading, the unloading and the second loading, in the order of time.",
        Form((_STRESS, _FORCE, _SETTLEMENT)),
        Form((_STRESS, _SETTLEMENT)),
        Form((_FORCE, _SETTLEMENT)),
        most_rows=_MOST_READINGS,
        takes_markers=True,
    )
    E_v_ratio_max = Number(_RATIO, 1, 100, default=None)

    @rule("diameter_mm")
    def standard_plate(self, data: Data, fault: Report) -> None:
        if data["diameter_mm"] not in _DIAMETERS:
            fault("diameter_mm", f"Must be 300, 600 or 762, not {data['diameter_mm']}.")

    @rule("diameter_mm", "record")
    def gives_moduli(self, data: Data, fault: Report) -> None:
        try:
            plate_from(data)
        except plate.BadRecord as error:
            fault("record", str(error))
        except InvalidInput as error:  # of a long file, which is read only now
            fault("record", error.errors[0]["detail"])


class LayerPlateSchema(PlateSchema):
    """A test on the protective layer. Its ratio E_v2/E_v1 always has a limit."""

    E_v_ratio_max = Number(_RATIO, 1, 100, default=LAYER_E_V_RATIO)


def plate_from(data: Data) -> plate.PlateTest:
    """The test, without its overflow markers and a logger's spikes. Raises `BadRecord`."""
    D = data["diameter_mm"]
    columns = data["record"].table.whole()
    if len(columns[_SETTLEMENT.name]) > _MOST_READINGS:
        raise plate.BadRecord(f"The record has more than {_MOST_READINGS:,} rows, the limit for this calculation.")
    columns, rows, outliers = plate_faults.screened(columns)
    try:
        test = _evaluated(columns, rows, D)
    except plate.BadRecord as error:
        left_out = " ".join(str(check.reason) for check in evidence.checks_of(outliers))
        raise plate.BadRecord(f"{error} {left_out}".strip()) from None
    return replace(test, rows=rows[test.rows], outliers=outliers)


def _evaluated(columns: Columns, rows: plate.Rows, D: float) -> plate.PlateTest:
    """`rows` are the readings' places in the record."""
    if not len(rows):
        raise plate.BadRecord("The record has no reading.")
    force = columns.get(_FORCE.name)
    settlement = columns[_SETTLEMENT.name]
    stress = columns[_STRESS.name] if _STRESS.name in columns else _stress_under(columns[_FORCE.name], D)
    least, most = _STRESSES
    peak = stress[np.abs(stress).argmax()]
    if not least <= peak <= most:
        raise plate.BadRecord(
            f"The largest stress must be from {least:g} to {most:g} MPa, not {peak:.4g}. Check its sign and unit."
        )
    if stress.min() < -plate.FLUCTUATION * peak:
        raise plate.BadRecord(f"Reading {rows[stress.argmin()] + 1} has a negative load, but a plate cannot pull.")
    if (deepest := np.abs(settlement).max()) > _MOST_SETTLEMENT:
        raise plate.BadRecord(f"A settlement may be at most {_MOST_SETTLEMENT} mm, not {deepest:.4g}. Check its unit.")
    if force is not None and abs((under := _stress_under(force, D).max()) - peak) > _AGREEMENT * peak:
        raise plate.BadRecord(
            f"The largest force gives {under:.3g} MPa under a plate of {D} mm, but the largest stress is {peak:.3g} "
            "MPa. Check diameter_mm, and that the stress is not the pressure in the jack."
        )
    return plate.from_readings(D, stress, settlement, None if _STRESS.name in columns else force)


def _stress_under(force: Array, D: float) -> Array:
    return np.asarray(evaluate(plate.STRESS, F_max=force, D=D))
