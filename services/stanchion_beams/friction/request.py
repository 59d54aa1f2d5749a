"""The request of `beams/tendon-friction`."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from stanchion.results import Array
from stanchion.schema import Data, Number, Report, Request, rule
from stanchion.tables import Spreadsheet


@dataclass(frozen=True)
class Survey:
    """An item of each array for each reading, in rad, m and kN. `k` is None where it is to be found.

    `tendons` are the different pairs of θ and L, and `tendon_of` has the index of each reading's pair.
    `may_have_summary` is true if a row that was read resembles a total or a mean.
    """

    theta: Array
    L: Array
    active: Array
    passive: Array
    tendons: Array
    tendon_of: NDArray[np.intp]
    k: float | None
    confidence: float
    mu_precision: float
    may_have_summary: bool

    @property
    def weights(self) -> Array:
        return self.active / float(self.active.max())

    @property
    def y(self) -> Array:
        return np.log(self.active / self.passive)


def _force_headers(*ends: str) -> list[str]:
    forms = ("{}", "{} end", "{} force", "{} end force", "force {}", "force {} end", "force at {}", "force at {} end")
    return [form.format(end) for end in ends for form in (*forms, "P {}", "F {}", "{} load")]


_COLUMNS = {
    "theta_deg": Number("Change of angle between the two ends: the sum of all turns.", 0, 3600),
    "length_m": Number("Length between the two ends.", 0.01, 5000),
    "P_active_kN": Number("Force at the jack.", 0.001, 1e6),
    "P_passive_kN": Number("Force at the far end.", 0.001, 1e6),
}

_ALIASES = {
    "theta_deg": [
        *("θ", "Σθ", "α", "Σα", "alpha", "angle", "total angle", "sum of angles", "angle change", "change of angle"),
        *("deviation", "deviation angle", "total deviation angle", "angular deviation", "angular change"),
        *("Winkel", "Umlenkwinkel", "ugao", "skretni ugao"),
    ],
    "length_m": ["L", "x", "tendon length", "cable length", "duct length", "Länge", "Spanngliedlänge", "dužina"],
    "P_active_kN": [
        *_force_headers("active", "live", "jack", "jacking", "stressing"),
        *("Pa", "Pmax", "aktiv", "Spannanker", "Spannkraft", "Pressenkraft", "aktivni kraj"),
    ],
    "P_passive_kN": [*_force_headers("passive", "dead", "fixed", "far"), "Pp", "passiv", "Festanker", "pasivni kraj"],
}


class FrictionRequest(Request):
    readings = Spreadsheet("A row for each tendon and load level.", _COLUMNS, aliases=_ALIASES, most_rows=10_000)
    k_rad_m = Number(
        "Unintentional angle: give it to fix k and find μ alone. A wobble coefficient K is μ times this.",
        0,
        0.5,
        default=None,
        unit="rad/m",
    )
    confidence = Number("The confidence level of the two-sided intervals.", 0.5, 0.9999, default=0.95)
    mu_precision = Number(
        "Required precision of μ: the widest half-interval at which μ and k count as separated.",
        0,
        1,
        default=0.04,
        exclusive=True,
    )

    @rule("readings")
    def losses_by_friction(self, data: Data, fault: Report) -> None:
        table = data["readings"].table
        columns = table.whole()
        active = columns["P_active_kN"]
        passive = columns["P_passive_kN"]
        if len(active) < 2:
            fault("readings", "At least two readings are needed, and there is one.")
        for row in np.flatnonzero(passive > active).tolist():
            forces = f"the passive force, {passive[row]:.10g} kN, is above the active one, {active[row]:.10g} kN"
            fault("readings", f"{table.place(row)}: {forces}. Friction can only lower the force.")


def survey_from(data: Data) -> Survey:
    columns = data["readings"].table.whole()
    theta = np.radians(columns["theta_deg"])
    tendons, tendon_of = np.unique(np.column_stack([theta, columns["length_m"]]), axis=0, return_inverse=True)
    return Survey(
        theta=theta,
        L=columns["length_m"],
        active=columns["P_active_kN"],
        passive=columns["P_passive_kN"],
        tendons=tendons,
        tendon_of=tendon_of.ravel(),
        k=data.get("k_rad_m"),
        confidence=data["confidence"],
        mu_precision=data["mu_precision"],
        may_have_summary="summary_row" in data["readings"].table.warnings,
    )
