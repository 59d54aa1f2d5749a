"""Frames beside OpenSeesPy, and the cost of a step as a frame grows."""

import json
import subprocess
import sys
from functools import partial
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import Any

from benchmarks.measure import Report, Row, in_turn
from stanchion import calculate
from tests.frames import samples
from tests.support import cases

PEER = samples.SHARED / "tools" / "peer-frames.py"
HISTORY = samples.SHARED / "cases" / "frames" / "time-history-concentric.json"
VOGEL = cases.FOLDER / "frames" / "vogel-portal.json"

METHOD = """
The peer is OpenSeesPy, with the same fibres and steel; its mesh is elements a member × sections an element.
Ours is the service's own mesh, with the solver already compiled. The history has five storeys with chevron braces that
buckle, and 2600 steps of a record of Loma Prieta; the peer runs it once. Each side's error is the largest share that
it uses of any of the case's tolerances. A step's cost is that of 400 steps less that of 100, for a braced frame of two
bays that stays elastic. Ten times the storeys may take 12 times as long and still count as linear.

Our time for Vogel's portal includes the runs with equivalent imperfections that a `pass` needs. They take about two
thirds of it, and the peer does not make them.

The peer's script and the record are not in this repository. They are looked for in `../shared`, and OpenSeesPy needs
Debian's `libblas3` and `liblapack3`.
"""


def peer(file: Path, mesh: tuple[int, int]) -> Any:
    done = subprocess.run([sys.executable, PEER, file, *map(str, mesh)], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"The peer did not run. Are libblas3 and liblapack3 installed?\n{done.stderr}")
    return json.loads(done.stdout)


def error(values: dict[str, Any], expect: dict[str, Any]) -> float:
    """The largest error of any expected value, in per cent of its tolerance."""
    wanted = {path.removeprefix("values."): rule for path, rule in expect.items() if "value" in rule}
    return float(max(100 * abs(values[name] - rule["value"]) / cases.allowance(rule) for name, rule in wanted.items()))


def beside(what: str, file: Path, mesh: tuple[int, int], times: float, rounds: int) -> list[Row]:
    absent = [path.name for path in (PEER, file) if not path.exists()]
    if not find_spec("openseespy"):
        absent.append("openseespy")
    if absent:
        return [Row(what, "", "", f"not run: {' and '.join(absent)} not found", f"≥ {times:g} ×", None)]
    case = cases.load(file)
    ours = partial(calculate, case["calculation"], case["request"])
    result = ours()
    if missed := cases.misses(result, case["expect"]):
        raise RuntimeError(f"{what} misses its case: {missed}")
    theirs = sorted((peer(file, mesh) for _ in range(rounds)), key=lambda run: run["cpu_s"])[rounds // 2]
    errors = [error(values, case["expect"]) for values in (result["values"], theirs["results"])]
    return [
        Row.faster(
            f"{what}, beside a mesh of {mesh[0]} × {mesh[1]}", in_turn(5 * rounds, ours)[0], theirs["cpu_s"], times
        ),
        Row(
            "Its error, of the tolerance", f"{errors[0]:.0f} %", f"{errors[1]:.0f} %", "", "≤ 100 %", max(errors) <= 100
        ),
    ]


def history_request(storeys: int, seconds: float) -> dict[str, Any]:
    model = samples.building(storeys, (6, 6), "chevron", mass=0.5, spread=False)
    return {"model": model, "record": samples.shaking(1, 0.2), "duration_s": seconds}


def run() -> Report:
    rows = beside("Vogel's portal", VOGEL, (4, 5), 3, 5) + beside("A time history", HISTORY, (6, 4), 20, 1)
    runs = [partial(calculate, "frames/time-history", history_request(*size)) for size in product((50, 5), (4, 1))]
    runs[-1]()
    tall, tall_start, low, low_start = in_turn(5, *runs)
    rows.append(Row.no_slower("A step of 50 storeys, beside 5", (tall - tall_start) / 300, (low - low_start) / 300, 12))
    return Report("Frames", METHOD, rows)
