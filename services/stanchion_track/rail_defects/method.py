"""Where Popović et al. (2011) expect rolling contact fatigue, and what they do about it, for all segments at once."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stanchion.results import Array, is_within

Mask = NDArray[np.bool_]

PAPER = "Popović et al. 2011"
DEFECTS = ("head_checks", "squats", "belgrospi")
ACTIONS = ("replace", "measure", "corrective", "preventive", "cyclic", "monitor")
"""The most pressing first."""

R_TIGHT, R_WIDE = 1500.0, 3000.0
ROUGH = 0.03
SQUAT_TURNS = 3.0
PREVENTIVE, CYCLIC = 0.3, 0.2


@dataclass(frozen=True)
class Network:
    """An item for each segment. `R` is in m, and infinite on a straight. Depths are in mm, and NaN if not known."""

    R: Array
    one_way: Mask
    high_speed: Mask
    traction_zone: Mask
    lubricated: Mask
    head_hardened: Mask
    new_rail: Mask
    corrugation: Array
    observed: dict[str, Mask]
    depth: Array
    grind_max: float | None

    @property
    def is_observed(self) -> Mask:
        found: Mask = np.any(list(self.observed.values()), axis=0)
        return found

    @property
    def is_rough(self) -> Mask:
        return self.high_speed & at_least(self.corrugation, ROUGH)

    def is_past_grinding(self, depth: Array) -> Mask:
        return ~np.isnan(depth) & ~at_most(depth, np.inf if self.grind_max is None else self.grind_max)


class Rule(NamedTuple):
    """Of a column's rules, the first that `applies` to a segment gives its `outcome`."""

    outcome: Any
    condition: str
    applies: Any = True
    removal: Any = np.nan


def at_most(value: Array, limit: float) -> Mask:
    return np.asarray(is_within(value, -np.inf, limit))


def at_least(value: Array, limit: float) -> Mask:
    return np.asarray(is_within(value, limit, np.inf))


def first_match(rules: list[Rule], count: int) -> Any:
    """The index of each segment's rule."""
    return np.select([np.broadcast_to(rule.applies, count) for rule in rules], list(range(len(rules))))


def likelihood_rules(network: Network) -> dict[str, list[Rule]]:
    R, wide = network.R, f"R ≥ {R_WIDE:g} m or straight"
    expected = {
        "head_checks": [
            Rule("high", f"R ≤ {R_TIGHT:g} m, one-way traffic", at_most(R, R_TIGHT) & network.one_way),
            Rule("possible", f"R ≤ {R_WIDE:g} m", at_most(R, R_WIDE)),
        ],
        "squats": [
            Rule("high", f"{wide}, traction zone", at_least(R, R_WIDE) & network.traction_zone),
            Rule("possible", wide, at_least(R, R_WIDE)),
        ],
        "belgrospi": [
            Rule("high", f"Rough: high speed, corrugation ≥ {ROUGH} mm", network.is_rough),
            Rule("possible", "High speed", network.high_speed),
        ],
    }
    return {
        name: [Rule("observed", "Observed", network.observed[name]), *rules, Rule("low", "Otherwise")]
        for name, rules in expected.items()
    }


def action_rules(network: Network, is_high: Mask) -> list[Rule]:
    """`is_high` are the segments in which any defect is highly likely."""
    seen, rough = network.is_observed, network.is_rough
    depth = np.where(seen, network.depth, np.nan)
    deeper = np.fmax(depth, np.where(rough, network.corrugation, np.nan))
    return [
        Rule("measure", "Observed, with no depth", seen & np.isnan(depth)),
        Rule("replace", "Observed, deeper than the deepest grind", network.is_past_grinding(depth)),
        Rule(
            "replace", f"A squat ≥ {SQUAT_TURNS:g} mm deep", network.observed["squats"] & at_least(depth, SQUAT_TURNS)
        ),
        Rule("corrective", "Observed or rough: grind off the larger depth", seen | rough, deeper),
        Rule("preventive", f"New rail: grind off {PREVENTIVE} mm", network.new_rail, PREVENTIVE),
        Rule("cyclic", f"Any defect is high: grind off {CYCLIC} mm", is_high, CYCLIC),
        Rule("monitor", "Otherwise"),
    ]


def inspection_rules(network: Network, head_checks: Mask, squats: Mask) -> dict[str, list[Rule]]:
    """`head_checks` and `squats` are the segments in which these are not low. One of them always is."""
    is_aggravated = head_checks & (network.lubricated | network.head_hardened)
    return {
        "uic_codes": [
            Rule("2223 227", "Neither head checks nor squats are low", head_checks & squats),
            Rule("2223", "Head checks are not low", head_checks),
            Rule("227", "Squats are not low"),
        ],
        "detection": [
            Rule("visual ultrasonic eddy_current", "Head checks are not low: ultrasound can miss them", head_checks),
            Rule("visual ultrasonic", "Otherwise"),
        ],
        "aggravated": [
            Rule(True, "Head checks are not low; lubricated or head-hardened", is_aggravated),
            Rule(False, "Otherwise"),
        ],
    }
