"""Checks on the measured channels that a result uses, and the engineer's acceptance of what they find.

Each check returns a list of `Doubt`s, which is empty for a sound channel. `checks_of` turns them into `incomplete`
checks, and `with_acceptance` applies the request's `accepted` field to the finished result. All thresholds are
Stanchion's own, and docs/evidence.md lists them.
"""

from stanchion.evidence.acceptance import Accepted, accept, acceptable, with_acceptance
from stanchion.evidence.clipping import clipped
from stanchion.evidence.copies import used_twice
from stanchion.evidence.doubts import Channel, Doubt, checks_of, prefixed, spans_of
from stanchion.evidence.levels import machine_travel, offset, wrong_unit
from stanchion.evidence.outliers import MARKER, screened, without_first_spike, without_markers, without_spikes
from stanchion.evidence.outputs import CHECK_KEYS, RESULT_KEYS
from stanchion.evidence.response import dead, lead_off, left_out, little_travel
from stanchion.evidence.scatter import noise, resolution
from stanchion.evidence.span import cut_off, too_short

__all__ = [
    "CHECK_KEYS",
    "MARKER",
    "RESULT_KEYS",
    "Accepted",
    "Channel",
    "Doubt",
    "accept",
    "acceptable",
    "checks_of",
    "clipped",
    "cut_off",
    "dead",
    "lead_off",
    "left_out",
    "little_travel",
    "machine_travel",
    "noise",
    "offset",
    "prefixed",
    "resolution",
    "screened",
    "spans_of",
    "too_short",
    "used_twice",
    "with_acceptance",
    "without_first_spike",
    "without_markers",
    "without_spikes",
    "wrong_unit",
]
