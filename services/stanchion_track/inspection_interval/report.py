"""The figures of an inspection interval's sheet: breaks and cost against the interval."""

from stanchion.figures import Axis, Level, Line, Listing, Mark, Plot, Points, Tone
from stanchion.rounding import significant
from stanchion.schema import Data
from stanchion_track.inspection_interval.request import RATE

_BASES: dict[str, tuple[str, Tone]] = {"risk": ("By risk", 1), "cost": ("Cheapest", 2), "adopted": ("Adopted", "ink")}


def listings(request: Data, result: Data) -> list[Listing]:
    table = result["tables"]["intervals"]
    columns = {
        "Interval": [_BASES[basis][0] for basis in table["basis"]],
        "Years": table["interval_years"],
        "Days": [365 * tau for tau in table["interval_years"]],
        "Share missed": table["p_miss"],
        "Breaks per km·year": table["breaks_km_year"],
    } | ({"Cost per km·year": table["cost_km_year"]} if "cost_km_year" in table else {})
    return [Listing("Intervals", list(columns), list(zip(*columns.values(), strict=True)))]


def figures(request: Data, result: Data) -> dict[str, Plot]:
    curve, limit = result["curve"], request.get("breaks_max_km_year")
    x = Axis("Interval", "years", log=True)
    marks = _marks(result, "breaks_km_year") + ([Level(limit, "Limit")] if limit else [])
    # A perfect test misses nothing, which a logarithmic axis cannot show.
    is_log = min(curve["breaks_km_year"]) > 1e-30
    y = Axis("Breaks", RATE, log=is_log, low=None if is_log else 0)
    found = {"breaks": Plot("Breaks against the interval", x, y, marks)}
    if curve["cost_km_year"]:
        y = Axis("Cost", RATE, low=0)
        found["cost"] = Plot("Cost against the interval", x, y, _marks(result, "cost_km_year"))
    return found


def _marks(result: Data, key: str) -> list[Mark]:
    curve, table = result["curve"], result["tables"]["intervals"]
    marks: list[Mark] = [Line(curve["interval_years"], curve[key], overlaid=True)]
    for basis, tau, value in zip(table["basis"], table["interval_years"], table[key], strict=True):
        words, tone = _BASES[basis]
        marks.append(
            Points([tau], [value], f"{words}, {significant(tau, 3)}", tone, "cross" if tone == "ink" else "dot")
        )
    return marks
