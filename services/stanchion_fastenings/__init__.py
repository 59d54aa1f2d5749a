"""Rail fastenings: the tests of EN 13146 reduced from their records, and an assessment to EN 13481."""

from stanchion_fastenings.approval.calculation import APPROVAL
from stanchion_fastenings.clamping.calculation import CLAMPING
from stanchion_fastenings.electrical.calculation import ELECTRICAL
from stanchion_fastenings.impact.calculation import IMPACT
from stanchion_fastenings.repeated_load.calculation import REPEATED_LOAD
from stanchion_fastenings.restraint.calculation import RESTRAINT
from stanchion_fastenings.stiffness.calculation import DYNAMIC, STATIC
from stanchion_fastenings.torsion.calculation import TORSION

CALCULATIONS = (RESTRAINT, TORSION, IMPACT, REPEATED_LOAD, ELECTRICAL, CLAMPING, STATIC, DYNAMIC, APPROVAL)
