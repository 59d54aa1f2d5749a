"""The columns of test records, with the words that machines name them by."""

from dataclasses import replace

from stanchion.tables import Column
from stanchion.tables.columns import vocabulary

TIME = Column("time_s", "Time.", vocabulary.TIME, aliases=("t", "elapsed"), hints=("clock", "duration", "dauer"))
FORCE = Column("force_kN", "Force, of either sign.", vocabulary.FORCE, aliases=("f",))

DISPLACEMENT = Column(
    "displacement_mm",
    "Displacement, of either sign and from any zero.",
    (*vocabulary.TRAVEL, "lvdt"),
    channels=True,
    aliases=("position",),
    parts=("rail", "schiene", "pad", "specimen", "probe"),
    machine=vocabulary.MACHINE,
    sensors=vocabulary.SENSORS,
    apart=vocabulary.OTHER_MOVEMENTS,
)

EACH_DISPLACEMENT = replace(DISPLACEMENT, apart=())
"""For a test that reports each channel by itself, so that they may measure different movements."""

MOMENT = Column("moment_kNm", "Moment on the rail.", vocabulary.MOMENT)
ANGLE = Column("angle_deg", "Rotation of the rail.", vocabulary.ANGLE)
STRAIN_TOP = Column("strain_top_um_m", "Strain at the sleeper's top.", vocabulary.STRAIN)
STRAIN_BOTTOM = Column("strain_bottom_um_m", "Strain at the sleeper's bottom.", vocabulary.STRAIN)
RESISTANCE = Column("resistance_kOhm", "Resistance between the rails.", unlike=("shunt",))
VOLTAGE = Column("voltage_V", "Voltage, r.m.s.", vocabulary.VOLTAGE)
CURRENT = Column("current_mA", "Current, r.m.s.", vocabulary.CURRENT)
CYCLE = Column("cycle", "The machine's count of cycles.", vocabulary.CYCLES, hints=("count", "zähler", "segment", "n"))

TEMPERATURE = Column(
    "temperature_C",
    "Temperature of the pad.",
    sparse=True,
    aliases=("t",),
    hints=("temp", "thermo", "tc"),
    unlike=("ambient", "room", "air", "lab", "oil", "umgebung", "raum", "luft", "öl", "limit", "min", "minimum"),
    sole=True,
)

FORCE_MAX = Column("force_max_kN", "A cycle's largest force, as recorded.", vocabulary.FORCE)
FORCE_MIN = Column("force_min_kN", "A cycle's least force, as recorded.", vocabulary.FORCE)
EXTREME_FORCES = (FORCE_MAX.name, FORCE_MIN.name)
DISPLACEMENT_MAX = replace(EACH_DISPLACEMENT, name="displacement_max_mm", description="A cycle's largest displacement.")
DISPLACEMENT_MIN = replace(EACH_DISPLACEMENT, name="displacement_min_mm", description="A cycle's least displacement.")
