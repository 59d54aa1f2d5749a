"""Railway track: the formation after Tomičić-Torlaković (2013), and rail fatigue after Popović et al. (2011)."""

from stanchion_track.formation.calculation import FORMATION
from stanchion_track.inspection_interval.calculation import INSPECTION_INTERVAL
from stanchion_track.rail_defects.calculation import RAIL_DEFECTS

CALCULATIONS = (FORMATION, RAIL_DEFECTS, INSPECTION_INTERVAL)
