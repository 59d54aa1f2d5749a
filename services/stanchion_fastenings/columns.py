"""The columns of test records, with the words that machines name them by."""

from stanchion.tables import Column

_FORCE = ("force", "load", "kraft", "last")
_TRAVEL = ("displacement", "extension", "stroke", "weg", "traverse", "lvdt", "deflection", "travel")
_STRAIN = ("strain", "dehnung", "dms")

TIME = Column("time_s", "Time.", ("time", "zeit"))
FORCE = Column("force_kN", "Force, of either sign.", _FORCE)
DISPLACEMENT = Column("displacement_mm", "Displacement, of either sign and from any zero.", _TRAVEL, channels=True)
MOMENT = Column("moment_kNm", "Moment on the rail.", ("moment", "torque"))
ANGLE = Column("angle_deg", "Rotation of the rail.", ("angle", "rotation", "winkel"))
STRAIN_TOP = Column("strain_top_um_m", "Strain at the sleeper's top.", _STRAIN)
STRAIN_BOTTOM = Column("strain_bottom_um_m", "Strain at the sleeper's bottom.", _STRAIN)
RESISTANCE = Column("resistance_kOhm", "Resistance between the rails.")
VOLTAGE = Column("voltage_V", "Voltage, r.m.s.", ("voltage", "spannung"))
CURRENT = Column("current_mA", "Current, r.m.s.", ("current", "strom"))
CYCLE = Column("cycle", "The machine's count of cycles.", ("cycle", "zykl", "lastspiel", "lastwechsel"))
TEMPERATURE = Column("temperature_C", "Temperature of the pad.", sparse=True)
FORCE_MAX = Column("force_max_kN", "A cycle's largest force, as recorded.", _FORCE)
FORCE_MIN = Column("force_min_kN", "A cycle's least force, as recorded.", _FORCE)
DISPLACEMENT_MAX = Column("displacement_max_mm", "A cycle's largest displacement.", _TRAVEL, channels=True)
DISPLACEMENT_MIN = Column("displacement_min_mm", "A cycle's least displacement.", _TRAVEL, channels=True)
