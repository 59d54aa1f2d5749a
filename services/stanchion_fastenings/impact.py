"""Attenuation of impact loads, EN 13146-3: how much less a sleeper strains than on the reference pad."""

from typing import Any

from stanchion import evidence
from stanchion.calculation import Context, Correction
from stanchion.results import Result
from stanchion.schema import Choice, Loaded
from stanchion.tables import Form
from stanchion.working import SOLVED, Working
from stanchion_fastenings import assessment, duplicates, fields, impact_evidence, pulses, requirements, traces
from stanchion_fastenings.assessment import Limit, Outcome, Recalled
from stanchion_fastenings.impact_evidence import Impacts
from stanchion_fastenings.pulses import GAUGES, Pulse

CLAUSE = "EN 13146-3"
CLASSES = {"medium": 15.0, "high": 30.0}

CORRECTIONS = (
    Correction(
        version="0.3.0",
        inputs="Impact records with a spike or an overflow marker.",
        fault="The false reading was taken for the peak, which changed the attenuation and could change the class.",
        direction="either",
    ),
    Correction(
        version="0.3.0",
        inputs="Impact records in which a gauge is dead, clipped, cut off, drifting, noisy or in a wrong unit.",
        fault="The lost strain counted as attenuation, so a claimed class could pass.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Impacts that repeat one record, that differ widely on one pad, or whose two gauges disagree.",
        fault="A claimed class could pass on the mean of such impacts, at most with a warning.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="A claimed class with an n_impacts that is not 3.",
        fault="The class could pass although the usual three impacts on each pad do not prove it.",
        direction="unsafe",
    ),
)

_PADS = ("reference", "test")
_FORM = Form(tuple(GAUGES.values()))
_USUAL_IMPACTS = 3
_MOST_POINTS = 800


class ImpactRequest(fields.Judged):
    """The request of `fastenings/impact-attenuation`."""

    reference = fields.records("Impacts on the reference pad, a record for each.", _FORM)
    test = fields.records("Impacts on the pad under test, a record for each.", _FORM)
    n_impacts = fields.recalled_count("Impacts averaged: the last this many on each pad.", _USUAL_IMPACTS, high=20)
    claimed = Choice("The class of attenuation to prove; a better one satisfies it.", CLASSES, default=None)


def limit(claimed: str) -> Limit:
    """The least attenuation of the class. The class `high` must exceed its limit."""
    title = f"Attenuation of impact, {claimed}"
    return Limit("impact_attenuation", title, "EN 13481-2:2022 5.8", CLASSES[claimed], "%", is_strict=claimed == "high")


def class_of(a: float | None) -> str | None:
    """The class of an attenuation in %: low, medium or high."""
    if a is None:
        return None
    if round(a, 9) > CLASSES["high"]:
        return "high"
    return "medium" if round(a, 9) >= CLASSES["medium"] else "low"


def solve(data: Loaded, context: Context) -> Result:
    """Reduces the impacts, and judges the attenuation if a class is claimed."""
    found = reduce(data, context)
    limits = []
    if "claimed" in data:
        a = found.values["a_percent"]
        context.working.section("Assessment")
        U = assessment.expanded(a, data)
        limits.append(limit(data["claimed"]).judge(a, U, assessment.guard_factor(data), context.working))
    return found.result(*limits, accepted=data.get("accepted"))


def reduce(data: Loaded, context: Context) -> Outcome:
    """The attenuation from the last `n_impacts` on each pad, with the findings about those records."""
    recalled = Recalled(data)
    n = recalled["n_impacts"]
    made = _read(data, context)
    used = {pad: impacts[-n:] for pad, impacts in made.items()}

    context.working.section("Attenuation of impact")
    top = _attenuation("top", used, context.working)
    bottom = _attenuation("bottom", used, context.working)
    a = assessment.mean("a", "Attenuation", {"a_top": top, "a_bottom": bottom}, "%", CLAUSE, context.working)

    enough = assessment.enough("impacts", "Impacts on each pad", CLAUSE, min(map(len, made.values())), n)
    repeats = _used_twice(data, n)
    findings = impact_evidence.findings(used, top, bottom) + [own for own in repeats if own.record in _last(data, n)]
    if a is None:
        enough = assessment.condition(
            "impacts", enough.title, CLAUSE, "A gauge shows no impact. Check it, and test again."
        )
    else:
        findings += _findings_of_class(used, a, data.get("claimed"))
    warnings = impact_evidence.warnings(used, top, bottom) | duplicates.warning(repeats)
    lowered = requirements.lowered(data, at_least={"n_impacts": _USUAL_IMPACTS})
    eased = []
    if n != _USUAL_IMPACTS and _meets_claim(used, data):
        usual = {pad: impacts[-_USUAL_IMPACTS:] for pad, impacts in made.items()}
        if not _is_proof(usual, data):
            reason = f"n_impacts is {n}, and the usual {_USUAL_IMPACTS} impacts do not prove the class."
            lowered = {"requirement_lowered": f"{reason} Use the usual value."}
            eased = requirements.as_checks(lowered)
    return Outcome(
        {"a_top_percent": top, "a_bottom_percent": bottom, "a_percent": a, "class": class_of(a)},
        [enough, *eased, *assessment.checks_of(findings)],
        {"impacts": _table(made, n)},
        warnings | lowered,
        assumed=recalled.used,
        traces=_traces(made, n),
    )


def _read(data: Loaded, context: Context) -> dict[str, list[dict[str, Pulse]]]:
    records = [(pad, number, record) for pad in _PADS for number, record in enumerate(data[pad], 1)]
    made: dict[str, list[dict[str, Pulse]]] = {pad: [] for pad in _PADS}
    for index, (pad, number, record) in enumerate(records):
        columns = record.table.whole(context.part(index, len(records)))
        made[pad].append(pulses.read(columns, f"{pad}_{number}"))
    return made


def _attenuation(gauge: str, used: Impacts, working: Working) -> float | None:
    """None if the gauge is dead in an impact: a gauge that shows nothing is not a pad that absorbs everything."""
    means = {}
    for pad, impacts in used.items():
        title = f"Peak strain, {gauge}, {pad} pad"
        terms = {
            f"e_{k}": working.step(f"e_{k}", title, SOLVED, impact[gauge].peak, "µm/m", CLAUSE)
            for k, impact in enumerate(impacts, 1)
        }
        title = f"Mean peak, {gauge}, {pad} pad"
        means[pad] = assessment.mean(f"e_{gauge}_{pad}", title, terms, "µm/m", CLAUSE, working) or 0.0
    if any(impact[gauge].dead for impacts in used.values() for impact in impacts) or not means["reference"]:
        return None
    a = 100 * (1 - means["test"] / means["reference"])
    formula = f"100*(1 - e_{gauge}_test/e_{gauge}_reference)"
    return working.step(f"a_{gauge}", f"Attenuation at the {gauge}", formula, a, "%", CLAUSE)


def _meets_claim(used: Impacts, data: Loaded) -> bool:
    """Whether these impacts reach a claimed class, by the request's decision rule."""
    unrecorded = Working(False)
    top = _attenuation("top", used, unrecorded)
    bottom = _attenuation("bottom", used, unrecorded)
    if "claimed" not in data or top is None or bottom is None:
        return False
    return limit(data["claimed"]).is_met((top + bottom) / 2, data)


def _is_proof(usual: Impacts, data: Loaded) -> bool:
    """Whether the usual number of impacts was made, is sound, and reaches the claimed class."""
    if min(map(len, usual.values())) < _USUAL_IMPACTS or not _meets_claim(usual, data):
        return False
    if data["n_impacts"] > _USUAL_IMPACTS:
        # These impacts are among those that count, so their findings are reported already.
        return True
    top = _attenuation("top", usual, Working(False))
    bottom = _attenuation("bottom", usual, Working(False))
    repeats = {own.record for own in _used_twice(data, _USUAL_IMPACTS)}.intersection(_last(data, _USUAL_IMPACTS))
    return not (impact_evidence.findings(usual, top, bottom) or repeats)


def _findings_of_class(used: Impacts, a: float, claimed: str | None) -> list[evidence.Finding]:
    """The class that matters is the claimed one if the attenuation reaches it, and else the one that it has."""
    ranks = [None, "low", *CLASSES]
    needed = ranks.index(class_of(a))
    if claimed:
        needed = min(needed, ranks.index(claimed))
    return impact_evidence.of_class(used, lambda other: ranks.index(class_of(other)) >= needed)


def _used_twice(data: Loaded, n: int) -> list[evidence.Finding]:
    """The last `n` impacts on each pad come first, so they are compared only with each other."""
    tables = {f"{pad}_{number}": record.table for pad in _PADS for number, record in enumerate(data[pad], 1)}
    return evidence.used_twice({name: tables[name] for name in _last(data, n)} | tables)


def _last(data: Loaded, n: int) -> list[str]:
    return [f"{pad}_{number}" for pad in _PADS for number in range(1, len(data[pad]) + 1)[-n:]]


def _table(made: Impacts, n: int) -> dict[str, list[Any]]:
    table: dict[str, list[Any]] = {"pad": [], "top_um_m": [], "bottom_um_m": [], "used": []}
    for pad, impacts in made.items():
        for number, impact in enumerate(impacts, 1):
            table["pad"].append(pad)
            table["top_um_m"].append(impact["top"].peak)
            table["bottom_um_m"].append(impact["bottom"].peak)
            table["used"].append(number > len(impacts) - n)
    return table


def _traces(made: Impacts, n: int) -> dict[str, traces.Trace]:
    kept = {}
    for pad, impacts in made.items():
        for number, impact in enumerate(impacts, 1):
            strains = {pulse.strain.name: pulse.strain.values for pulse in impact.values()}
            whole = traces.Stretch(number, 0, len(impact["top"].strain.values), number > len(impacts) - n)
            kept[f"{pad}_{number}"] = traces.of(strains, [whole], _MOST_POINTS)
    return kept
