"""The request of `fastenings/electrical-resistance`."""

from dataclasses import replace

from stanchion.schema import Choice, Data, Derived, Either, Items, Report, rule
from stanchion.tables import Form
from stanchion.tables.columns import vocabulary
from stanchion_fastenings.common.request import fields
from stanchion_fastenings.common.request.columns import CURRENT, RESISTANCE, VOLTAGE
from stanchion_fastenings.common.request.fields import PLAIN_TIME, Judged, Span

USUAL_KOHM = 5
USUAL_TESTS = 3
USUAL_WATER = {"2012": (45.0, 55.0), "2002": (20.0, 80.0)}
USUAL_CORRECTION = 0.03

_FORMS = (
    Form((VOLTAGE, CURRENT), (replace(RESISTANCE, words=vocabulary.RESISTANCE), PLAIN_TIME)),
    Form((RESISTANCE,), (PLAIN_TIME,)),
)
"""Beside a voltage and a current, a column in ohms may be a shunt: it must be named as a resistance, or be mapped."""


class ElectricalRequest(Judged):
    """The request of `fastenings/electrical-resistance`."""

    records = fields.records("One record for each spraying.", *_FORMS)
    conductivity_mS_m = Either(
        "Conductivity of the water.",
        Items("One for each record.", fields.positive("A conductivity.", 10_000), 1, 20),
        fields.positive("One for all.", 10_000),
        lambda value: hasattr(value, "__len__") and not isinstance(value, str),
    )
    edition = Choice(
        "Edition of the standard. The edition of 2002 corrects for the conductivity.", ("2012", "2002"), default="2012"
    )
    required_kOhm = fields.positive("The least resistance that passes.", 1e6, USUAL_KOHM)
    n_tests = fields.recalled_count("Sprayings needed.", USUAL_TESTS, high=20)
    conductivity_range_mS_m = Span(
        "The conductivities allowed for the water.", 10_000, default=Derived("[45, 55]; 2002: [20, 80]")
    )
    correction_m_mS = fields.recalled(
        "Correction of 2002: the resistance is multiplied by it and by the conductivity.", 10, "0.03"
    )

    @rule("edition", "correction_m_mS")
    def by_edition(self, data: Data, fault: Report) -> None:
        """Fills in the edition's defaults."""
        data.setdefault("conductivity_range_mS_m", list(USUAL_WATER[data["edition"]]))
        if data["edition"] == "2002":
            data.setdefault("correction_m_mS", USUAL_CORRECTION)
        elif "correction_m_mS" in data:
            fault("correction_m_mS", 'Only the edition "2002" corrects for the conductivity.')

    @rule("records", "conductivity_mS_m")
    def one_for_each(self, data: Data, fault: Report) -> None:
        """Refuses a list of conductivities that does not fit the records."""
        if isinstance(given := data["conductivity_mS_m"], list) and len(given) not in (1, len(data["records"])):
            fault("conductivity_mS_m", f"Give one value, or one for each of the {len(data['records'])} records.")
