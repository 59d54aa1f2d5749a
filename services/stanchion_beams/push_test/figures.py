"""The load-slip curves, with the level and the slips that were read."""

from stanchion.figures import Axis, Level, Line, Listing, Mark, Plot, Points, Symbols
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion_beams.push_test.method.evaluation import DUCTILE_SLIP

_MOST_NAMED = 12


def listings(given: Data, result: Data) -> list[Listing]:
    values = result["values"]
    headers = ["Specimens", "P_mean, kN", "Deviation, %", "Rule", "P_Rk, kN", "P_Rd, kN", "δ_uk, mm"]
    row = [len(given["specimens"]), values["P_mean_kN"], 100 * values["deviation"], values["method"]]
    return [Listing("One connector", headers, [[*row, values["P_Rk_kN"], values["P_Rd_kN"], values["delta_uk_mm"]]])]


def plots(given: Data, result: Data) -> dict[str, Plot]:
    if not (curves := result.get("curves")):
        return {}
    marks: list[Mark] = [
        Line(curve["slip_mm"], curve["P_kN"], f"Specimen {k + 1}" if len(curves) <= _MOST_NAMED else "", k)
        for k, curve in enumerate(curves)
    ]
    if (P_Rk := result["values"]["P_Rk_kN"]) is not None:
        table, delta_uk = result["tables"]["specimens"], result["values"]["delta_uk_mm"]
        rows = list(zip(table["delta_u_mm"], table["ends_early"], table["P_max_kN"], strict=True))
        read = [slip for slip, ends_early, peak in rows if not ends_early and peak >= P_Rk]
        bounds = [slip for slip, ends_early, _ in rows if ends_early]
        marks += [
            Level(P_Rk, Symbols(f"P_Rk {typeset(P_Rk)} kN"), "ink"),
            Level(delta_uk, Symbols(f"δ_uk {typeset(delta_uk)} mm"), "muted", upright=True),
            Level(DUCTILE_SLIP, f"{DUCTILE_SLIP:g} mm, for ductility", upright=True),
        ]
        marks += [Points(read, [P_Rk] * len(read), Symbols("δ_u"))] * bool(read)
        marks += [Points(bounds, [P_Rk] * len(bounds), Symbols("δ_u, a lower bound"), shape="ring")] * bool(bounds)
    x, y = Axis("Slip", "mm"), Axis("Load on one connector", "kN")
    return {"load_slip": Plot("Load against slip", x, y, marks, wide=True)}
