"""Electrical resistance, EN 13146-5: the least resistance between the rails as the fastening is sprayed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from stanchion import evidence
from stanchion.calculation import Context, Correction
from stanchion.evidence import Finding
from stanchion.results import Array, Check, Result
from stanchion.schema import Choice, Data, Derived, Either, Items, Loaded, Report, rule
from stanchion.working import SOLVED, Working
from stanchion_fastenings import assessment, duplicates, fields, requirements, spraying
from stanchion_fastenings.assessment import Limit, OtherReading, Outcome, Recalled
from stanchion_fastenings.columns import TIME
from stanchion_fastenings.spraying import Spraying

CLAUSE = "EN 13146-5"
USUAL_KOHM = 5

CORRECTIONS = (
    Correction(
        version="0.3.0",
        inputs="Sprayings in which the voltage falls below half of its largest value while a large current flows.",
        fault="The rows of the short circuit were skipped, so the resistance was too high and could pass.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Sprayings with a spike or an overflow marker.",
        fault="The false reading could set the least resistance, or hide the true one.",
        direction="either",
    ),
    Correction(
        version="0.3.0",
        inputs="Sprayings with an open lead, a clipped current, an offset, a wrong unit, a break at the minimum, under "
        "2 minutes of readings, or a resistance column above the voltage over the current.",
        fault="The record did not show the least resistance, but could pass.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Sprayings that repeat one record, that differ by a factor of 3 or more with one below the limit, or "
        "whose mean passes only by one high spraying.",
        fault="Their mean could pass with a warning.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="A lowered required_kOhm or n_tests, a widened conductivity_range_mS_m, or a raised correction_m_mS.",
        fault="A test could pass only because its requirement was eased.",
        direction="unsafe",
    ),
)

_USUAL_TESTS = 3
_USUAL_WATER = {"2012": (45.0, 55.0), "2002": (20.0, 80.0)}
_USUAL_CORRECTION = 0.03
_MOST_SPREAD = 3
_ODD = 1.25


class ElectricalRequest(fields.Judged):
    """The request of `fastenings/electrical-resistance`."""

    records = fields.records("One record for each spraying.", *spraying.FORMS)
    conductivity_mS_m = Either(
        "Conductivity of the water.",
        Items("One for each record.", fields.positive("A conductivity.", 10_000), 1, 20),
        fields.positive("One for all.", 10_000),
        lambda value: hasattr(value, "__len__") and not isinstance(value, str),
    )
    edition = Choice(
        "Edition of the standard. That of 2002 corrects for the conductivity.", ("2012", "2002"), default="2012"
    )
    required_kOhm = fields.positive("The least resistance that passes.", 1e6, USUAL_KOHM)
    n_tests = fields.recalled_count("Sprayings needed.", _USUAL_TESTS, high=20)
    conductivity_range_mS_m = fields.Span(
        "The conductivities allowed for the water.", 10_000, default=Derived("[45, 55]; 2002: [20, 80]")
    )
    correction_m_mS = fields.recalled(
        "The resistance is multiplied by this times the conductivity; 2002 only.", 10, "0.03"
    )

    @rule("edition", "correction_m_mS")
    def by_edition(self, data: Data, fault: Report) -> None:
        """Fills in the edition's defaults."""
        data.setdefault("conductivity_range_mS_m", list(_USUAL_WATER[data["edition"]]))
        if data["edition"] == "2002":
            data.setdefault("correction_m_mS", _USUAL_CORRECTION)
        elif "correction_m_mS" in data:
            fault("correction_m_mS", 'Only the edition "2002" corrects for the conductivity.')

    @rule("records", "conductivity_mS_m")
    def one_for_each(self, data: Data, fault: Report) -> None:
        """Refuses a list of conductivities that does not fit the records."""
        if isinstance(given := data["conductivity_mS_m"], list) and len(given) not in (1, len(data["records"])):
            fault("conductivity_mS_m", f"Give one, or one for each of the {len(data['records'])} records.")


def limit(required: float) -> Limit:
    """The least resistance that passes, in kΩ."""
    return Limit("electrical_resistance", "Electrical resistance", "EN 13481-2:2022 5.9", required, "kΩ")


def solve(data: Loaded, context: Context) -> Result:
    """Reduces the sprayings, and judges their mean."""
    found = reduce(data, context)
    R = found.values["R_kOhm"]
    U = assessment.expanded(R, data)
    guard_factor = assessment.guard_factor(data)
    context.working.section("Assessment")
    check = limit(data["required_kOhm"]).judge(R, U, guard_factor, context.working)
    eased = _eased(data, required_kOhm=USUAL_KOHM)
    found = replace(found, warnings={**found.warnings, **eased})
    at_usual_limit = limit(USUAL_KOHM).judge(R, U, guard_factor, Working(False))
    passes_as_usual = at_usual_limit.verdict == "pass" and len(data["records"]) >= _USUAL_TESTS
    if (check.verdict == "pass" and not passes_as_usual) or _uses_eased_water(data):
        found = replace(found, conditions=[*found.conditions, *requirements.as_checks(eased)])
    return found.result(check, accepted=data.get("accepted"))


def reduce(data: Loaded, context: Context) -> Outcome:
    """The mean of the sprayings' least resistances, with the findings about their records."""
    recalled = Recalled(data)
    required = data["required_kOhm"]
    records = {f"record_{number}": record for number, record in enumerate(data["records"], 1)}
    sprayings = [
        spraying.read(record, name, required, context.part(index, len(records)))
        for index, (name, record) in enumerate(records.items())
    ]
    minima = [found.least for found in sprayings]

    context.working.section("Electrical resistance")
    correction = recalled["correction_m_mS"] if data["edition"] == "2002" else None
    corrected = _corrected(minima, _conductivities(data), correction, context.working)
    mean = assessment.mean("R", "Electrical resistance", corrected, "kΩ", CLAUSE, context.working)
    each = list(corrected.values())

    water = _water(data, recalled["conductivity_range_mS_m"])
    findings = [finding for found in sprayings for finding in found.findings]
    if mean is not None:
        findings += limit(required).deciding(mean, _other_readings(sprayings, np.array(each, float)), data)
    findings += _spread(each, required)
    findings += duplicates.findings(data["records"])
    return Outcome(
        {"R_kOhm": mean},
        [
            assessment.enough("tests", "Sprayings", CLAUSE, len(records), recalled["n_tests"]),
            water,
            _minimum_reached(sprayings),
            *assessment.checks_of(findings),
        ],
        {"records": {"R_min_kOhm": minima, "R_kOhm": each}},
        _hidden_by_mean(each, mean, required)
        | spraying.warnings(sprayings)
        | duplicates.warning(findings)
        | _eased(data),
        assumed=recalled.used,
        assumptions=_untimed(data),
        traces={f"record_{number}": found.trace(number) for number, found in enumerate(sprayings, 1)},
    )


def _conductivities(data: Loaded) -> list[float]:
    each: list[float] = np.broadcast_to(data["conductivity_mS_m"], len(data["records"])).tolist()
    return each


def _corrected(
    minima: Sequence[float | None], conductivities: Sequence[float], correction: float | None, working: Working
) -> dict[str, float | None]:
    """Each spraying's result, by its symbol. The edition of 2002 has a `correction` for the water's conductivity."""
    corrected: dict[str, float | None] = {}
    for number, (least, gamma) in enumerate(zip(minima, conductivities, strict=True), 1):
        symbol = f"R_{number}"
        if least is None:
            corrected[symbol] = None
            continue
        working.step("R_min", f"Record {number}: least resistance", SOLVED, least, "kΩ", CLAUSE)
        if correction is None:
            title = f"Record {number}: with no correction"
            corrected[symbol] = working.step(symbol, title, "R_min", least, "kΩ", CLAUSE)
        else:
            title = f"Record {number}: corrected for conductivity"
            formula = f"R_min*{correction:.12g}*{gamma:.12g}"
            corrected[symbol] = working.step(symbol, title, formula, least * correction * gamma, "kΩ", CLAUSE)
    return corrected


def _water(data: Loaded, span: Sequence[float]) -> Check:
    low, high = span
    farthest = max(_conductivities(data), key=lambda gamma: max(low - gamma, gamma - high))
    return assessment.within(
        "conductivity", "Conductivity of the water", CLAUSE, farthest, span, "mS/m", "out_of_scope"
    )


def _eased(data: Loaded, **least: float) -> dict[str, str]:
    """The warning `requirement_lowered`. `least` holds the usual values of further fields, which are minima."""
    lower = "the lower bound of conductivity_range_mS_m"
    upper = "the upper bound of conductivity_range_mS_m"
    low, high = data["conductivity_range_mS_m"]
    usual_low, usual_high = _USUAL_WATER[data["edition"]]
    return requirements.lowered(
        {**data, lower: low, upper: high},
        at_least={**least, "n_tests": _USUAL_TESTS, lower: usual_low},
        at_most={upper: usual_high, "correction_m_mS": _USUAL_CORRECTION},
    )


def _uses_eased_water(data: Loaded) -> bool:
    """Whether the water is outside the edition's own range, or is credited with more than its correction."""
    is_outside = _water(data, _USUAL_WATER[data["edition"]]).verdict != "pass"
    is_allowed = _water(data, data["conductivity_range_mS_m"]).verdict == "pass"
    return (is_outside and is_allowed) or data.get("correction_m_mS", 0) > _USUAL_CORRECTION


def _minimum_reached(sprayings: list[Spraying]) -> Check:
    """An engineer may accept a resistance that has not risen again, but not a record that gives none."""
    negative = []
    falling = []
    for number, found in enumerate(sprayings, 1):
        if found.is_negative:
            negative.append(str(number))
        elif not found.recovers:
            falling.append(str(number))
    faults = {
        "holds a negative resistance, which is impossible: check the instrument and the column.": negative,
        f"does not end over {100 * spraying.RECOVERY:g} % above its minimum: measure until it rises again.": falling,
    }
    unmet = " ".join(f"Record {', '.join(numbers)} {fault}" for fault, numbers in faults.items() if numbers)
    check = assessment.condition("minimum_reached", "Each record passes its minimum", CLAUSE, unmet or None)
    return check if any(found.least is None for found in sprayings) else evidence.acceptable(check)


def _is_low(resistance: float, required: float) -> bool:
    return round(resistance / required, 9) < 1


def _other_readings(sprayings: Sequence[Spraying], each: Array) -> Iterator[OtherReading]:
    """The mean without the meters' suspected zero errors, and the median if one spraying is far above it."""
    zeroed = float(np.mean(each * [1 - found.zero_share for found in sprayings]))
    yield from (OtherReading(zeroed, finding) for found in sprayings for finding in found.offset)
    median = float(np.median(each))
    if _ODD * median < each.max() < _MOST_SPREAD * each.min():
        observation = f"The spraying gives {each.max():.3g} kΩ, but the median is {median:.3g} kΩ and does not pass."
        yield OtherReading(median, _finding_of_spread(int(each.argmax()) + 1, observation))


def _spread(each: Sequence[float | None], required: float) -> Iterator[Finding]:
    """Finds the sprayings below the limit of which another is several times as high."""
    highest = max((own for own in each if own is not None), default=0.0)
    for number, own in enumerate(each, 1):
        if own is not None and _is_low(own, required) and highest >= _MOST_SPREAD * own and highest > 0:
            observation = f"The spraying gives {own:.3g} kΩ, below the limit, while another gives {highest:.3g} kΩ."
            yield _finding_of_spread(number, observation)


def _finding_of_spread(number: int, observation: str) -> Finding:
    remedy = "These are not repeats of one measurement. Find the cause, and repeat the sprayings."
    return Finding("spread", "Sprayings that differ widely", f"record_{number}", "", [], observation, remedy)


def _hidden_by_mean(each: Sequence[float | None], R: float | None, required: float) -> dict[str, str]:
    low = [
        f"record {number} has {own:.4g} kΩ"
        for number, own in enumerate(each, 1)
        if own is not None and _is_low(own, required)
    ]
    if not low or R is None or _is_low(R, required):
        return {}
    return {
        "record_below_limit": f"The mean reaches the {required:g} kΩ required, but {', '.join(low)}. "
        "Find why the sprayings differ before relying on their mean."
    }


def _untimed(data: Loaded) -> list[str]:
    if all(TIME.name in record.table.names for record in data["records"]):
        return []
    return [f"A spraying's record without {TIME.name} is taken to cover the {spraying.SPRAYING_S:g} s of the spraying."]
