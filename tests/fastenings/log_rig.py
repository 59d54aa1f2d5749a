"""Simulated repeated-load logs of a test from 5 to 75 kN, and the ways in which a rig or its sensors spoil them."""

from dataclasses import dataclass, field

import numpy as np

from stanchion import registry, running

REQUIRED = 3_000_000
REQUEST = {"category": "C", "k_LF_kN_mm": 120, "components_intact": True}
FORMS = ("waveform", "peak_valley", "trend")
PLANS = ("linear", "logarithmic", "bursts")


@dataclass
class Log:
    """Each reading has a row for each logged cycle. In a trend log the two columns are its valley and its peak."""

    form: str
    number: np.ndarray
    time: np.ndarray
    force: np.ndarray
    displacements: list
    temperature: np.ndarray
    sign: float
    request: dict = field(default_factory=dict)

    def keep(self, cycles):
        for name in ("number", "time", "force", "temperature"):
            setattr(self, name, getattr(self, name)[cycles])
        self.displacements = [values[cycles] for values in self.displacements]

    def columns(self):
        force = self.sign * self.force
        if self.form != "trend":
            moves = {f"displacement_{n}_mm": values for n, values in enumerate(self.displacements, 1)}
            readings = {"time_s": self.time, "force_kN": force, "temperature_C": self.temperature, **moves}
            counter = np.repeat(self.number, force.shape[1])
            return {"cycle": counter} | {name: values.ravel() for name, values in readings.items()}
        columns = {"cycle": self.number, "time_s": self.time[:, 0], "temperature_C": self.temperature[:, 0]}
        columns |= {"force_max_kN": force.max(axis=1), "force_min_kN": force.min(axis=1)}
        for n, values in enumerate(self.displacements, 1):
            columns |= {f"displacement_{n}_max_mm": values.max(axis=1), f"displacement_{n}_min_mm": values.min(axis=1)}
        return columns


def solve(columns, request=REQUEST, chunk_rows=None):
    """Runs the columns as if a file had given them, in chunks of this many rows."""
    head = {name: np.nan_to_num(values[:1]).clip(-1e6, 1e6) for name, values in columns.items()}
    prepared = running.prepare(registry.find("fastenings/repeated-load"), request | {"record": {"columns": head}})
    count = len(next(iter(columns.values())))
    size = chunk_rows or count
    chunks = [
        {name: values[start : start + size].astype(float) for name, values in columns.items()}
        for start in range(0, count, size)
    ]
    prepared.tables[0].chunks = lambda progress=None: iter(chunks)
    return running.execute(prepared)


def run(log):
    return solve(log.columns(), REQUEST | log.request)


def plan(rng, kind):
    if kind == "linear":
        return np.r_[1, np.linspace(0, REQUIRED, rng.choice([50, 100, 300]) + 1)[1:]]
    if kind == "logarithmic":
        return np.unique(np.round(np.geomspace(1, REQUIRED, rng.integers(65, 300))))
    ends = np.r_[20, 1000, np.linspace(0, REQUIRED, rng.choice([20, 30, 60]) + 1)[1:]]
    return np.r_[1:11, (ends[:, None] - np.arange(rng.integers(3, 11))[::-1]).ravel()]


def sound(rng, form, kind):
    """Noise, rounding, wear, warming, a few pauses and an imperfect control of the load, each of a random size."""
    number = plan(rng, kind).astype(float)
    count = len(number)
    rows = rng.choice([8, 16, 25, 50]) if form == "waveform" else 2
    phase = np.arange(rows) / rows
    paused = np.searchsorted(np.sort(rng.uniform(1, REQUIRED, rng.integers(0, 5))), number) * rng.uniform(600, 50_000)
    time = (number[:, None] - 1 + phase) / rng.uniform(3, 5) + paused[:, None]

    def read(values, noise, steps):
        step = rng.choice(steps)
        return np.round((values + rng.normal(0, rng.uniform(0, noise), values.shape)) / step) * step

    def share(lag):
        return (1 - np.cos(2 * np.pi * phase - lag * (rows > 2))) / 2

    peak = 75 + rng.uniform(-0.7, 0.7) + rng.normal(0, 0.1, (count, 1))
    valley = 5 + rng.uniform(-0.5, 0.5) + rng.normal(0, 0.1, (count, 1))
    age = (number[:, None] / REQUIRED) ** rng.uniform(0.2, 1)
    displacements = []
    for size in (rng.uniform(1, 3), rng.uniform(0.2, 1)):
        true = size * (share(rng.uniform(0, 0.25)) * (1 + rng.uniform(-0.15, 0.25) * age) + rng.uniform(0.1, 0.6) * age)
        displacements.append(read(rng.uniform(-3, 3) + rng.choice([-1, 1]) * true, 0.005, [1e-5, 1e-3, 1e-2]))
    warmth = 22 + rng.uniform(5, 24) * (1 - np.exp(-number[:, None] / rng.uniform(5e3, 5e5))) + 0 * phase
    return Log(
        form,
        number,
        read(time, 0, [1e-3, 1e-2, 1 if form == "trend" else 1e-3]),
        read(valley + (peak - valley) * share(0), 0.2, [1e-4, 1e-2, 0.1]),
        displacements,
        read(warmth, 0.3, [0.01, 0.1, 1]),
        rng.choice([-1.0, 1.0]),
    )


def _later(rng, log):
    """The cycles after a random point between a fifth and four fifths of the test."""
    return log.number > rng.uniform(0.2, 0.8) * REQUIRED


def _cell(rng, values):
    return rng.integers(len(values)), rng.integers(values.shape[1])


def _transducer(rng, log):
    return log.displacements[rng.integers(2)]


def _marker(rng):
    return rng.choice([-1e6, 1e6, 9.9e37, -9.9e37])


def dead_load_cell(rng, log):
    later = _later(rng, log)
    log.force[later] = rng.uniform(0, 75) + rng.normal(0, rng.choice([0, 0.05]), log.force[later].shape)


def dead_transducer(rng, log):
    values = _transducer(rng, log)
    later = _later(rng, log) | (rng.random() < 0.5)
    values[later] = values[later][0, 0] + rng.normal(0, rng.choice([0, 0.001, 0.003]), values[later].shape)


def loose_transducer(rng, log):
    log.displacements[1] *= rng.uniform(0.001, 0.012)


def dead_thermocouple(rng, log):
    if rng.random() < 0.5:
        log.temperature[:] = rng.uniform(15, 45)
    else:
        log.temperature[_later(rng, log)] = rng.choice([0, -200])


def clipped_load_cell(rng, log):
    """The rig overloads, and the amplifier's range ends at the required force."""
    log.force = np.minimum(5 + (log.force - 5) * rng.uniform(1.25, 1.6), 75)


def clipped_transducer(rng, log):
    values = log.displacements[0]
    values *= np.sign(values[0, values.shape[1] // 2] - values[0, 0])
    np.minimum(values, values.max() - rng.uniform(0.25, 0.5) * np.ptp(values[-1]), out=values)


def cut_off(rng, log):
    log.keep(log.number < rng.uniform(0.01, 0.998) * REQUIRED)


def marker_in_force(rng, log):
    log.force[_cell(rng, log.force)] = _marker(rng)


def marker_in_displacement(rng, log):
    values = _transducer(rng, log)
    values[_cell(rng, values)] = _marker(rng)


def marker_in_temperature(rng, log):
    log.temperature[rng.integers(len(log.number))] = rng.choice([_marker(rng), -300])


def spike_in_force(rng, log):
    log.force[rng.integers(len(log.number)), log.force.shape[1] // 2] += 10 ** rng.uniform(1.1, 3)


def spike_in_displacement(rng, log):
    values = _transducer(rng, log)
    cell = _cell(rng, values)
    values[cell] += rng.choice([-1, 1]) * np.ptp(values[cell[0]]) * 10 ** rng.uniform(0.55, 2)


def force_offset(rng, log):
    log.force += rng.choice([-1, 1]) * rng.uniform(3.5, 30)


def drifting_force(rng, log):
    log.force += rng.choice([-1, 1]) * rng.uniform(4.5, 20) * log.number[:, None] / REQUIRED


def force_in_another_unit(rng, log):
    log.force *= rng.choice([1000, 0.001, 224.8, 0.102, 2])


def displacement_in_another_unit(rng, log):
    _transducer(rng, log)[:] *= rng.choice([1000, 0.001])


def temperature_in_another_unit(rng, log):
    log.temperature = log.temperature + 273.15 if rng.random() < 0.5 else 32 + 1.8 * log.temperature


def time_in_another_unit(rng, log):
    log.time *= rng.choice([1000, 1 / 60, 1 / 3600])


def blank_temperature(rng, log):
    log.temperature[_later(rng, log) if rng.random() < 0.5 else slice(1, None)] = np.nan


def hot_pad(rng, log):
    log.temperature[rng.integers(len(log.number))] = rng.uniform(50.5, 90)


def wrong_peak(rng, log):
    later = _later(rng, log)
    log.force[later] = 5 + (log.force[later] - 5) * (1 + rng.choice([-1, 1]) * rng.uniform(0.06, 0.5))


def wrong_valley(rng, log):
    later = _later(rng, log)
    log.force[later] = 75 + (log.force[later] - 75) * (1 + rng.choice([-1, 1]) * rng.uniform(0.055, 0.4))


def hole(rng, log):
    start = rng.uniform(0, 0.6) * REQUIRED
    log.keep((log.number < start) | (log.number > start + rng.uniform(0.3, 0.39) * REQUIRED))


def counter_not_reset(rng, log):
    head_start = np.round(rng.uniform(0.06, 0.9) * REQUIRED)
    log.number = head_start + np.round(log.number * (1 - head_start / REQUIRED))
    log.time *= 1 - head_start / REQUIRED
    log.keep(np.diff(log.number, prepend=0) > 0)


def counter_jumps(rng, log):
    """The counter gains cycles that took no time."""
    start = rng.uniform(0, 0.5) * REQUIRED
    skipped = np.clip(log.number - start, 0, rng.uniform(0.25, 0.45) * REQUIRED)
    time = log.time[:, 0]
    log.time -= (np.interp(start + skipped, log.number, time) - np.interp(start, log.number, time))[:, None]


def wrong_frequency(rng, log):
    change = rng.uniform(0, 0.4) * REQUIRED
    number = log.number[:, None] + np.arange(log.time.shape[1]) / log.time.shape[1]
    later = rng.choice([rng.uniform(5.3, 30), rng.uniform(0.5, 2.8)])
    log.time = np.minimum(number, change) / 4 + np.maximum(number - change, 0) / later


def wrong_angle(rng, log):
    log.request["alpha_deg"] = 33 + rng.choice([-1, 1]) * rng.uniform(0.51, 33)


SPOILERS = (
    dead_load_cell,
    dead_transducer,
    loose_transducer,
    dead_thermocouple,
    clipped_load_cell,
    clipped_transducer,
    cut_off,
    marker_in_force,
    marker_in_displacement,
    marker_in_temperature,
    spike_in_force,
    spike_in_displacement,
    force_offset,
    drifting_force,
    force_in_another_unit,
    displacement_in_another_unit,
    temperature_in_another_unit,
    time_in_another_unit,
    blank_temperature,
    hot_pad,
    wrong_peak,
    wrong_valley,
    hole,
    counter_not_reset,
    counter_jumps,
    wrong_frequency,
    wrong_angle,
)
