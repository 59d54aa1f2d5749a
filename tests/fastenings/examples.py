"""Writes the fastening examples from the simulated rig: `python -m tests.fastenings.examples`."""

import json
import re

import numpy as np

from tests.fastenings import rig
from tests.support.server import ROOT

INLINE = ROOT / "services" / "stanchion_fastenings" / "examples"
FOLDER = ROOT / "examples" / "fastening-approval"
LABEL = "Synthetic records, not measurements"
BURSTS = np.r_[1:12, 991:1001, 150_000:3_000_000:150_000, 2_999_991:3_000_001]

TITLES = {"time_s": "Time [s]", "force_kN": "Force [kN]", "displacement_mm": "LVDT [mm]", "cycle": "Cycle"}
TITLES |= {"displacement_1_mm": "LVDT 1 [mm]", "displacement_2_mm": "LVDT 2 [mm]", "temperature_C": "Pad [°C]"}
TITLES |= {"voltage_V": "Voltage [V]", "current_mA": "Current [mA]"}
TITLES |= {"strain_top_um_m": "Strain top [µm/m]", "strain_bottom_um_m": "Strain bottom [µm/m]"}

LINE_OF_LOAD = {"alpha_deg": 33, "X_mm": 15}
DECLARED = {
    "salt_spray_passed": True,
    "within_envelope": True,
    "gauge_variation_mm": 0.6,
    "pull_out": {"load_kN": 60, "undamaged": True},
}
LINE = {"category": "C", "line": {"axle_load_kN": 225, "radius_m": 400, "speed_km_h": 160}}
REPORT = {
    "number": "EXAMPLE-1",
    "laboratory": "A simulated rig",
    "item": "Elastic clips and a rubber pad on a concrete sleeper, all simulated",
    "tested_from": "2025-03-03",
    "tested_until": "2025-03-21",
    "ambient_temperature_C": 22,
    "equipment": [{"name": "Load cell, 250 kN", "calibrated_on": "2024-11-04", "calibration_due": "2025-11-03"}],
}


def write_json(path, request):
    text = json.dumps({"label": LABEL} | request, indent=2)
    path.write_text(re.sub(r"\[[-\d.,e\s]+\]", lambda found: json.dumps(json.loads(found[0])), text) + "\n")


def inline(columns, *, time=False):
    kept = {name: np.round(values, 4).tolist() for name, values in columns.items() if time or name != "time_s"}
    return {"columns": kept}


def write_inline(rng):
    one = {"channels": 1}
    requests = {
        "longitudinal_restraint": {
            "category": "C",
            "record": inline(rig.restraint(rng, [24, 21, 20.5, 20], rows=30, **one)),
        },
        "torsional_resistance": {
            "lever_arm_m": 0.3,
            "gauge_arm_mm": 250,
            "records": [inline(rig.torsion(rng, M, rows=16)) for M in (1.05, 1.15)],
        },
        "impact_attenuation": {
            "claimed": "medium",
            **{
                pad: [inline(rig.impact(rng, 400 * size, 300 * size, rows=40)) for _ in range(3)]
                for pad, size in (("reference", 1), ("test", 0.76))
            },
        },
        "repeated_load": {
            "category": "C",
            "k_LF_kN_mm": 120,
            "components_intact": True,
            **LINE_OF_LOAD,
            "record": inline(rig.repeated(rng, BURSTS, rows=4), time=True),
        },
        "electrical_resistance": {
            "conductivity_mS_m": 50,
            "records": [inline(rig.spraying(rng, R, rows=19), time=True) for R in (8.1, 7.6, 7.9)],
        },
        "clamping_force": {"records": [inline(rig.clamping(rng, 19.5, rows=10, **one))]},
        "static_stiffness": {"category": "C", "record": inline(rig.static(rng, [78, 85, 87, 88], rows=15, **one))},
        "dynamic_stiffness": {
            "category": "C",
            "record": inline(rig.dynamic(rng, 120, 0.16, rows=16, **one), time=True),
        },
        "approval": {
            **LINE,
            "longitudinal_restraint": {"before": {"F_kN": 11.3}, "after": {"F_kN": 10.1}},
            "static_stiffness": {"before": {"k_kN_mm": 88}, "after": {"k_kN_mm": 99}},
            "clamping_force": {"before": {"P0_kN": 19.5}, "after": {"P0_kN": 17.8}},
            "dynamic_stiffness": {"k_kN_mm": 120},
            "torsional_resistance": {"M_kNm": 1.1},
            "electrical_resistance": {"R_kOhm": 7.9},
            "repeated_load": {
                "cycles_at_load": 3_000_000,
                "components_intact": True,
                "P_max_kN": 75,
                **LINE_OF_LOAD,
                "frequency_Hz": 4,
                "temperature_C": 40,
            },
            **DECLARED,
        },
    }
    for name, request in requests.items():
        write_json(INLINE / f"{name}.json", request)


def write_folder(rng):
    FOLDER.mkdir(parents=True, exist_ok=True)

    def saved(name, columns):
        lines = [LABEL, ",".join(TITLES[key] for key in columns)]
        lines += [",".join(f"{round(value, 5):.12g}" for value in row) for row in zip(*columns.values(), strict=True)]
        (FOLDER / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return {"path": f"{name}.csv"}

    states = {"before": 1.0, "after": 0.9}
    request = {
        **LINE,
        "longitudinal_restraint": {
            when: {
                "record": saved(f"restraint-{when}", rig.restraint(rng, size * np.array([24, 21, 20.5, 20]), rows=50))
            }
            for when, size in states.items()
        },
        "static_stiffness": {
            when: {"record": saved(f"static-{when}", rig.static(rng, np.array([78, 85, 87, 88]) / size, rows=25))}
            for when, size in states.items()
        },
        "clamping_force": {
            when: {"records": [saved(f"clamping-{when}", rig.clamping(rng, 19.5 * size, rows=20))]}
            for when, size in states.items()
        },
        "dynamic_stiffness": {"record": saved("dynamic", rig.dynamic(rng, 120, 0.16, rows=32))},
        "torsional_resistance": {
            "records": [saved(f"torsion-{n}", rig.torsion(rng, M, rows=30)) for n, M in ((1, 1.05), (2, 1.15))],
            "lever_arm_m": 0.3,
            "gauge_arm_mm": 250,
        },
        "impact_attenuation": {
            pad: [saved(f"impact-{pad}-{n}", rig.impact(rng, 400 * size, 300 * size, rows=80)) for n in (1, 2, 3)]
            for pad, size in (("reference", 1), ("test", 0.76))
        },
        "claimed_attenuation": "medium",
        "electrical_resistance": {
            "records": [
                saved(f"spraying-{n}", rig.spraying(rng, R, rows=37)) for n, R in enumerate((8.1, 7.6, 7.9), 1)
            ],
            "conductivity_mS_m": 50,
        },
        "repeated_load": {
            "record": saved("repeated-load", rig.repeated(rng, BURSTS, rows=8)),
            "components_intact": True,
            **LINE_OF_LOAD,
        },
        **DECLARED,
        "report": REPORT,
    }
    write_json(FOLDER / "approval.json", request)


if __name__ == "__main__":
    write_inline(np.random.default_rng(1))
    write_folder(np.random.default_rng(2))
