"""Simulated test records whose true values are known. Each is a dict of columns, with noise from `rng`.

`python -m tests.fastenings.examples` writes the shipped examples from these.
"""

from itertools import pairwise

import numpy as np


def ramps(levels, rows):
    """Straight lines through the levels, `rows` rows each."""
    return np.concatenate([*(np.linspace(a, b, rows, endpoint=False) for a, b in pairwise(levels)), levels[-1:]])


def as_logged(rng, force, d, *, channels=2, noise=1.0, step=0.5, **more):
    """The machine's view: either sign, transducers with their own zeros and senses, and noise."""
    columns = {"time_s": step * np.arange(len(force))}
    columns["force_kN"] = rng.choice([-1, 1]) * force + noise * rng.normal(0, 0.004, len(force))
    for n in range(1, channels + 1):
        name = f"displacement_{n}_mm" if channels > 1 else "displacement_mm"
        columns[name] = rng.choice([-1, 1]) * d + rng.uniform(-3, 3) + noise * rng.normal(0, 3e-4, len(d))
    return columns | more


def restraint(rng, slips, *, rows=150, k=20.0, **logging):
    """A spring in series with a slider that lets go at each force of `slips` and hardens by a tenth.

    Unloading is twice as stiff, so D3 is half the peak's elastic travel: the true F is 0.55 of the slip force.
    """
    force, d, rest = [np.zeros(rows // 5)], [np.zeros(rows // 5)], 0.0
    for slip in slips:
        up, peak = np.linspace(0, 1.1 * slip, rows), 1.1 * slip
        loaded = rest + up / k + 1.5 * np.maximum(up - slip, 0) / (0.1 * slip)
        down = np.linspace(peak, 0, rows // 5)
        rest = loaded[-1] - peak / (2 * k)
        force += [up, down, np.zeros(rows // 5)]
        d += [loaded, rest + down / (2 * k), np.full(rows // 5, rest)]
    return as_logged(rng, np.concatenate(force), np.concatenate(d), **logging)


def static(rng, stiffnesses, *, low=0.5, high=52.0, rows=60, **logging):
    """A pad that stiffens: d = √(F·F₀)/k, whose secant from 1 to 51.2 kN is k."""
    force = ramps([low, *[high, low] * len(stiffnesses)], rows)
    k = np.append(np.repeat(stiffnesses, 2 * rows), stiffnesses[-1])
    return as_logged(rng, force, (np.sqrt(force) - np.sqrt(low)) * (np.sqrt(51.2) + 1) / k, **logging)


def dynamic(rng, k, lag, *, frequency=5.0, cycles=14, rows=64, **logging):
    """The displacement lags the force by `lag` radians, so the loss factor is tan(lag). The last cycle dies away."""
    phase = 2 * np.pi * np.arange(cycles * rows) / rows
    size = np.interp(phase, 2 * np.pi * np.array([0, cycles - 1.6, cycles - 1]), [25.1, 25.1, 12])
    return as_logged(
        rng, 26.1 - size * np.cos(phase), -size / k * np.cos(phase - lag), step=1 / (frequency * rows), **logging
    )


def clamping(rng, P_0, *, runs=3, rows=40, **logging):
    """Clips of 2 kN/mm with 0.4 kN of friction each way, on a pad that holds the rail at d = 0 until it lifts."""
    lift = np.linspace(0, 1.2 * P_0, 3 * rows)
    swings = ramps([1.2 * P_0, *[0.86 * P_0, 1.1 * P_0] * runs], rows)
    d = (swings - P_0 + 0.8 * (np.gradient(swings) < 0)) / 2
    return as_logged(rng, np.r_[lift, swings], np.r_[np.maximum(lift - P_0, 0) / 2, d], **logging)


def torsion(rng, M, *, rows=60):
    """M = M(1°)·√θ, through a lever of 0.3 m and a gauge arm of 250 mm."""
    angle = np.linspace(0, 1.5, rows)
    return as_logged(rng, M * np.sqrt(angle) / 0.3, 250 * np.tan(np.radians(angle)), channels=1, noise=0.3)


def impact(rng, top, bottom, *, rows=200):
    """A damped pulse of these peaks over a preload."""
    t = np.arange(rows) * 0.01 / rows
    pulse = np.where(t > 1e-3, np.exp(-(t - 1e-3) / 2e-3) * np.sin((t - 1e-3) * 1200), 0)
    strains = {
        "strain_top_um_m": -60 - top * pulse / pulse.max(),
        "strain_bottom_um_m": 70 + bottom * pulse / pulse.max(),
    }
    return {"time_s": t} | {name: strain + rng.normal(0, 0.2, rows) for name, strain in strains.items()}


def spraying(rng, least, *, rows=60):
    """The resistance dips to `least` and recovers. The supply is off in the first rows."""
    t = np.linspace(0, 720, rows)
    voltage = np.where(t > 30, 30.0, 0.0)
    current = voltage / (least * (1 + 8 * (np.log((t + 1) / 200)) ** 2)) + rng.normal(0, 3e-4, rows)
    return {"time_s": t, "voltage_V": voltage, "current_mA": current}


def repeated(rng, numbers, *, rows=16, peak=75.0, wear=0.5, **logging):
    """The logged cycles of a test at 4 Hz. The range is 1.5 mm, and the rail sinks evenly by `wear` in all."""
    cycle = np.repeat(numbers, rows)
    elapsed = cycle - 1 + np.tile(np.arange(rows) / rows, len(numbers))
    share = (1 - np.cos(2 * np.pi * elapsed)) / 2
    force = 5 + (np.repeat(np.broadcast_to(peak, len(numbers)), rows) - 5) * share
    columns = as_logged(rng, force, 0 * force, **{"channels": 1} | logging)
    columns["displacement_mm"] += 1.5 * share + wear * cycle / numbers[-1]
    return columns | {
        "time_s": elapsed / 4,
        "cycle": cycle.astype(float),
        "temperature_C": 22 + 18 * cycle / numbers[-1],
    }


def table(columns):
    return {"columns": columns}
