"""The columns of test records, with the words that machines name them by."""

from dataclasses import replace

from stanchion.tables import Column

_FORCE = ("force", "load", "kraft", "last")
_STRAIN = ("strain", "dehnung", "dms")

TIME = Column("time_s", "Time.", ("time", "zeit"), aliases=("t", "elapsed"), hints=("clock", "duration", "dauer"))
FORCE = Column("force_kN", "Force, of either sign.", _FORCE)
DISPLACEMENT = Column(
    "displacement_mm",
    "Displacement, of either sign and from any zero.",
    ("displacement", "extension", "stroke", "weg", "traverse", "lvdt", "deflection", "travel"),
    channels=True,
    aliases=("position",),
    parts=("rail", "schiene", "pad", "specimen", "probe"),
    machine=("stroke", "traverse", "crosshead", "actuator", "piston", "kolben", "zylinder"),
    sensors=("lvdt", "wa", "transducer", "aufnehmer", "taster", "dialgauge", "messuhr", "extensometer", "laser"),
)
MOMENT = Column("moment_kNm", "Moment on the rail.", ("moment", "torque"))
ANGLE = Column("angle_deg", "Rotation of the rail.", ("angle", "rotation", "winkel"))
STRAIN_TOP = Column("strain_top_um_m", "Strain at the sleeper's top.", _STRAIN)
STRAIN_BOTTOM = Column("strain_bottom_um_m", "Strain at the sleeper's bottom.", _STRAIN)
RESISTANCE = Column("resistance_kOhm", "Resistance between the rails.", unlike=("shunt",))
VOLTAGE = Column("voltage_V", "Voltage, r.m.s.", ("voltage", "spannung"))
CURRENT = Column("current_mA", "Current, r.m.s.", ("current", "strom"))
CYCLE = Column(
    "cycle",
    "The machine's count of cycles.",
    ("cycle", "zykl", "lastspiel", "lastwechsel"),
    hints=("count", "zähler", "segment", "n"),
)
TEMPERATURE = Column(
    "temperature_C",
    "Temperature of the pad.",
    sparse=True,
    aliases=("t",),
    hints=("temp", "thermo", "tc"),
    unlike=("ambient", "room", "air", "lab", "oil", "umgebung", "raum", "luft", "öl", "limit", "min", "minimum"),
    sole=True,
)
FORCE_MAX = Column("force_max_kN", "A cycle's largest force, as recorded.", _FORCE)
FORCE_MIN = Column("force_min_kN", "A cycle's least force, as recorded.", _FORCE)
DISPLACEMENT_MAX = replace(DISPLACEMENT, name="displacement_max_mm", description="A cycle's largest displacement.")
DISPLACEMENT_MIN = replace(DISPLACEMENT, name="displacement_min_mm", description="A cycle's least displacement.")
