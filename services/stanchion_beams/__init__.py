"""Shear studs of composite beams after Spremić (2014), and post-tensioned tendons after Bojović et al. (2017)."""

from stanchion_beams.friction.calculation import TENDON_FRICTION
from stanchion_beams.push_test.calculation import PUSH_TEST
from stanchion_beams.studs.calculation import STUDS
from stanchion_beams.tendon.calculation import TENDON

CALCULATIONS = (STUDS, PUSH_TEST, TENDON, TENDON_FRICTION)
