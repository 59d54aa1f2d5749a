"""Small records of force and displacement whose results are known, and short ways to reduce them."""

import numpy as np

from stanchion import calculate
from tests.fastenings import rig
from tests.fastenings.rig import table
from tests.fastenings.warned import run
from tests.support import checker

SPIKE = "spike:record:displacement_mm"


def reduced(name, **request):
    result = calculate(f"fastenings/{name}", request)
    checker.follow(result)
    return result


def verdicts(result):
    return {check["id"]: check["verdict"] for check in result["checks"]}


def warning_ids(result):
    return [warning["id"] for warning in result["warnings"]]


def slipping(*slips, dips=False):
    """A spring of 10 kN/mm and a slider, so each cycle gives its slip force."""
    force = [0.0] * 4
    d = [0.0] * 4
    for F in slips:
        start = d[-1]
        force += [*np.linspace(0, F, 11)[1:], *F * np.array([0.65, 1, 0.65, 1, 1] if dips else [1] * 5), F / 2, 0, 0, 0]
        d += [*start + np.linspace(0, F / 10, 11)[1:], *start + F / 10 + 0.3 * np.arange(1, 6)]
        d += [start + 1.5 + F / 20, *[start + 1.5] * 3]
    return {"force_kN": np.array(force), "displacement_mm": np.array(d)}


def spiked(F):
    record = slipping(F, F, F, F)
    record["displacement_mm"][37] += 2
    return record


def spring(k, peaks=(52, 52, 52, 52), low=0.5):
    force = rig.ramps([low, *[level for peak in peaks for level in (peak, low)]], 20)
    return {"force_kN": force, "displacement_mm": force / k}


def restraint(record, **more):
    return run("longitudinal-restraint", {"record": table(record), **more})


def static(record, **more):
    return run("static-stiffness", {"category": "C", "record": table(record), **more})


def accepting(*ids):
    return [{"check": id, "reason": "Seen on the video."} for id in ids]


def stiffening(rows=30):
    """Four loadings of a pad that stiffens. Its secant from 1 to 51.2 kN is 116.7 kN/mm."""
    force = rig.ramps([0.5, *[64, 0.5] * 4], rows)
    return {"force_kN": force, "displacement_mm": 0.4 * np.log1p(0.04 * force)}


def cycling(rows):
    """Fourteen sine cycles at 5 Hz on 100 kN/mm."""
    time = np.arange(14 * rows + 1) / rows / 5
    force = 26.1 - 25.1 * np.cos(10 * np.pi * time)
    return {"time_s": time, "force_kN": force, "displacement_mm": force / 100}


def yielding(rest, drift, seed):
    """F = 8.7 tanh(20 d/8.7) unloads at 20 kN/mm, so the restraint is 8.7 tanh 1 = 6.63 kN."""
    loading = 1.5 * np.linspace(0, 1, 81)[1:] ** 1.5
    falling = np.linspace(8.7, 0, 21)[1:]
    slip = 1.5 - 8.7 / 20
    cycle = np.r_[loading, slip + falling / 20, [slip] * rest]
    force = np.r_[np.zeros(rest), np.tile(np.r_[8.7 * np.tanh(20 * loading / 8.7), falling, np.zeros(rest)], 4)]
    d = np.concatenate([np.zeros(rest), *(cycle + number * slip for number in range(4))])
    noise = np.random.default_rng(seed).normal(0, 0.003, len(d))
    return {"force_kN": force, "displacement_mm": d + drift * np.arange(len(d)) + noise}


def dynamic(record):
    return run("dynamic-stiffness", {"category": "C", "record": table(record)})


def with_made_readings(node, make, rng):
    """A request in which each record has a random number of rows, and `make` gives the readings for so many rows."""
    if isinstance(node, dict) and "columns" in node:
        rows = int(rng.choice([1, 2, 3, 40]))
        return table({key: np.sort(abs(make(rows))) if key == "cycle" else make(rows) for key in node["columns"]})
    if isinstance(node, dict):
        return {key: with_made_readings(item, make, rng) for key, item in node.items()}
    return [with_made_readings(item, make, rng) for item in node] if isinstance(node, list) else node
