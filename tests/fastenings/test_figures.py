import numpy as np
import orjson
import pytest
from pytest import approx

from stanchion import registry
from stanchion.figures import Band, Bars, Level, Line, Note, Points
from stanchion.reports import sheet_results
from stanchion_fastenings.common.report.figures import MOST_POINTS, Stretch, trace_of
from stanchion_fastenings.repeated_load.method.log import Envelope
from tests.fastenings import rig
from tests.fastenings.rig import table
from tests.fastenings.samples import with_made_readings
from tests.fastenings.warned import example, trend
from tests.support import sheets
from tests.support.sheets import marks

TESTS = [item.name.partition("/")[2] for item in registry.calculations(["fastenings"]) if "approval" not in item.name]


@pytest.fixture
def rng():
    return np.random.default_rng(3)


def figures(name, drawn=False, **request):
    sent = orjson.loads(orjson.dumps(request, default=np.ndarray.tolist))
    return sheets.figures(f"fastenings/{name}", sent, drawn)


def one(plot, kind, label=None):
    (mark,) = marks(plot, kind, label)
    return mark


def slope(line):
    return (line.y[1] - line.y[0]) / (line.x[1] - line.x[0])


def own(name):
    return {key: value for key, value in example(name).items() if key not in ("category", "claimed")}


def with_records():
    pairs = ("longitudinal-restraint", "static-stiffness", "clamping-force")
    return example("approval") | {
        name.replace("-", "_"): {"before": own(name), "after": own(name)} if name in pairs else own(name)
        for name in TESTS
    }


@pytest.mark.parametrize("rows", [50, 20_000])
def test_restraint_tells_the_cycles_used_from_the_first(rng, rows):
    record = rig.restraint(rng, [24, 21, 20.5, 20], rows=rows, noise=0.1)
    plots, result = figures("longitudinal-restraint", record=table(record))
    for plot in plots.values():
        assert one(plot, Points, "Read and used").y == approx(0.55 * np.array([21, 20.5, 20]), rel=2e-3)
        assert one(plot, Points, "Read, not used").y == approx([0.55 * 24], rel=2e-3)
        assert np.nanmax(one(plot, Line, "Discarded").y) == approx(1.1 * 24, abs=0.005)
        assert np.nanmax(one(plot, Line, "Used").y) == approx(1.1 * 21, abs=0.005)
    assert [note.text for note in marks(plots["record"], Note)] == ["1", "2", "3", "4"]
    assert [level.value for level in marks(plots["curve"], Level)] == [7, result["values"]["F_kN"]]
    assert ("thinned" in plots["record"].caption) == (rows > 50)
    assert len(orjson.dumps(result["traces"])) < 50_000


def test_the_secant_is_that_of_the_last_loading(rng):
    plots, _ = figures("static-stiffness", category="C", record=table(rig.static(rng, [78, 85, 87, 88], noise=0)))
    assert one(plots["curve"], Points).y == approx([1, 51.2])
    assert slope(marks(plots["curve"], Line)[-1]) == approx(88, rel=0.01)
    assert one(plots["record"], Line, "Used").x[[0, -1]] == approx([361, 421])
    assert np.isnan(one(plots["record"], Line, "Discarded").x).sum() == 2


def test_the_loops_of_a_long_record_keep_their_area(rng):
    record = rig.dynamic(rng, 120, 0.16, cycles=600, rows=400, noise=0)
    plots, result = figures("dynamic-stiffness", category="C", record=table(record))
    loops, diagonal = marks(plots["curve"], Line)
    area = np.nansum(np.diff(loops.x) * (loops.y[1:] + loops.y[:-1]) / 2)
    assert area / 10 == approx(np.pi * 25.1**2 / 120 * np.sin(0.16), rel=0.01)
    assert slope(diagonal) == approx(result["values"]["k_kN_mm"])
    assert np.ptp(one(plots["cycles"], Line).x) == approx(10 / 5, abs=0.01)


def test_clamping_runs_are_counted_across_the_records(rng):
    records = [table(rig.clamping(rng, P_0, runs=2, noise=0)) for P_0 in (18, 20)]
    plots, _ = figures("clamping-force", records=records, weight_correction_kN=1)
    assert one(plots["curve_1"], Points, "Read, not used").y == approx([18])
    assert one(plots["curve_1"], Points, "Read and used").x == approx([0])
    assert one(plots["curve_2"], Points).y == approx([20, 20])
    assert [note.text for note in marks(plots["record_2"], Note)] == ["3", "4"]
    assert "correction of 1 kN" in plots["curve_2"].caption


def test_torsion_is_read_at_one_degree(rng):
    records = [table(rig.torsion(rng, M)) for M in (1.05, 1.15)]
    plots, _ = figures("torsional-resistance", records=records, lever_arm_m=0.3, gauge_arm_mm=250)
    read = [(points.x[0], points.y[0]) for points in marks(plots["curve"], Points)]
    assert np.array(read) == approx(np.array([(1, 1.05), (1, 1.15)]), abs=0.003)


def test_the_peaks_of_impacts_stand_on_their_pulses(rng):
    pads = {
        pad: [table(rig.impact(rng, top, 300, rows=5000)) for top in tops]
        for pad, tops in (("reference", [500, 400]), ("test", [300]))
    }
    plot = figures("impact-attenuation", n_impacts=1, **pads)[0]["top"]
    assert [max(line.y) for line in marks(plot, Line)] == approx([500, 400, 300], abs=1)
    assert [line.label for line in marks(plot, Line)] == ["Discarded", "Reference pad", "Test pad"]
    assert one(plot, Points).y == approx([max(line.y) for line in marks(plot, Line)[1:]], abs=0.01)


def test_a_spraying_is_blank_without_a_supply_and_keeps_a_short_dip(rng):
    record = rig.spraying(rng, 8, rows=50_000)
    record["current_mA"][30_001:30_004] = 30 / np.array([4, 4.2, 4.4])
    plots, _ = figures("electrical-resistance", records=[table(record)], conductivity_mS_m=50, edition="2002")
    line, least = one(plots["record"], Line), one(plots["record"], Points)
    assert (line.y[0], min(filter(None, line.y)), least.x[0], least.y[0]) == (None, 4, 30_002, 4)
    assert one(plots["sprayings"], Bars).values == approx([4 * 0.03 * 50])


def test_one_odd_cycle_in_a_long_trend_is_shown():
    numbers = np.arange(1, 50_001)
    high = np.select([numbers == 12_346, numbers == 33_334], [60, 99], 83)
    channel = {"displacement_max_mm": 3.5 + numbers / 1e5, "displacement_min_mm": 2 + 0 * numbers}
    plots, result = figures("repeated-load", category="C", record=trend(numbers, high, **channel))
    peaks, missed = marks(plots["force"], Band)[0], one(plots["force"], Points, "Not at load")
    assert (peaks.low.min(), peaks.high.max(), list(missed.y)) == (60, 99, [60, 99])
    assert (missed.x[0], plots["force"].x.unit) == (approx(12.346, abs=0.1), "thousands")
    assert [level.value for level in marks(plots["force"], Level)] == approx(
        [1.03 * 83, 0.97 * 83, 5 + 0.03 * 83, 5 - 0.03 * 83]
    )
    assert one(plots["range"], Points).y == approx([1.5 + 950 / 1e5, 2], abs=1e-3)  # Cycles 900 to 1000, and the last
    residual = result["values"]["displacement"]["residual_mm"]
    assert one(plots["movement"], Band).high[-1] == approx(residual, abs=1e-3)


def test_the_envelope_is_of_equal_groups_however_it_is_fed(rng):
    series, envelope = rng.normal(size=(2, 9600)), Envelope()
    for piece in np.split(series, [1, 2, 499, 501, 7001, 7002], axis=1):
        envelope.add(piece)
    groups = series.reshape(2, -1, 32)
    assert np.array_equal(envelope.bounds, [groups.min(axis=2), groups.max(axis=2)])


def test_a_trace_is_bounded_and_keeps_its_ends_and_extremes(rng):
    for count in rng.integers(2, 30_000, 40):
        columns = {"force_kN": rng.normal(size=count), "displacement_mm": 1e3 + rng.normal(size=count)}
        edges = np.unique(rng.integers(0, count, rng.choice([2, 10, 190, 3000])))
        stretches = [
            Stretch(1, start, end, rng.random() < 0.5, [start + 0.5])
            for start, end in zip(edges[::2], edges[1::2], strict=False)
        ]
        trace = trace_of(columns, stretches)
        assert len(trace["row"]) <= MOST_POINTS
        for name, values in columns.items():
            assert {0, count - 1, values.argmin(), values.argmax()} <= set(trace["row"] - 1)
            assert np.abs(trace[name] - values[trace["row"] - 1]).max() <= 1e-4 * np.ptp(values)


@pytest.mark.parametrize("name", TESTS)
def test_any_record_gives_figures(name, rng):
    sizes = 10 ** rng.uniform(-9, 11, 30)
    makers = [np.zeros, *(lambda rows, size=size: size * rng.integers(-3, 4, rows) for size in sizes)]
    for index, make in enumerate(makers):
        assert figures(name, index < 2, **with_made_readings(example(name), make, rng))[0]


def test_an_approval_has_the_figures_of_the_tests_given_as_records():
    assert figures("approval", **example("approval"))[0] == {}
    plots, _ = figures("approval", **with_records())
    for name in TESTS:
        prefix = name.replace("-", "_")
        for key, alone in figures(name, **example(name))[0].items():
            plot = plots.get(f"{prefix}_{key}") or plots[f"{prefix}_after_{key}"]
            assert repr(plot.marks) == repr(alone.marks)


@pytest.mark.parametrize("name", [*TESTS, "approval"])
def test_a_result_with_no_traces_still_prints(name):
    printed = sheets.printed(f"fastenings/{name}", with_records() if name == "approval" else example(name))
    del printed.job["result"]["traces"]
    assert printed.plots == {}
    assert (b"Test report" in sheets.document(printed, "html")) == (name == "approval")


def report(request):
    """Each table's rows by their first cells."""
    job = sheets.printed("fastenings/approval", request).job
    listings = registry.find("fastenings/approval").listings(job["input"], job["result"])
    assert [row[-1] for row in listings[0].rows] == [check["verdict"] for check in job["result"]["checks"]]
    assert len(list(sheet_results.listing(listings[0]))) == 1
    return {own.title.split()[0]: {row[0]: row[1:] for row in own.rows} for own in listings}


def test_the_conformity_table_gives_each_limit_without_its_guard_band():
    restraint = {"before": {"F_kN": 7.2, "U_percent": 5}, "after": {"F_kN": 6.48, "U_percent": 5}}
    changes = {
        "decision_rule": "guard_band",
        "longitudinal_restraint": restraint,
        "electrical_resistance": own("electrical-resistance") | {"n_tests": 4, "U_percent": 1},
        "repeated_load": {"cycles_at_load": 2_996_999, "components_intact": False},
        "clamping_force": {"before": {"P0_kN": 20}},
        "gauge_variation_mm": -1.00001,
    }
    tables = report(example("approval") | changes)
    rows = tables["Conformity"]
    assert rows["Longitudinal restraint (kN)"] == ("5.2", "7.2", "≥ 7", "0.36", "guard", "Conditional pass", "fail")
    assert rows["Change of longitudinal restraint (%)"][1:] == ("−10", "−20 to 20", "6.36", "guard", "Pass", "pass")
    assert rows["Electrical resistance (kΩ)"][-2:] == ("None", "incomplete")
    assert rows["Repeated load (cycles)"][1:] == ("2996999", "≥ 2997000", "–", "–", "Damage found", "fail")
    assert rows["Variation of the gauge (mm)"][1:] == ("−1.00001", "−1 to 1", "–", "simple", "Fail", "fail")
    assert tables["What"]["Change of clamping force"] == ("No test is given after the repeated load.",)
    assert tables["What"]["Electrical resistance"] == (
        "Sprayings: The test has 3 of the 4 needed. Give the records of the whole test, or repeat it.",
    )
    assert tables["The"]["Longitudinal restraint, after"] == ("EN 13146-1", "6.48 kN", "5 %", "Given as a value")


def test_a_report_with_any_evidence_left_out_lists_it(rng):
    complete = example("approval") | {"claimed_attenuation": "high", "impact_attenuation": {"a_percent": 30}}
    assert "What" not in report(complete)
    assert report(complete)["Conformity"]["Attenuation of impact, high (%)"][1:3] == ("30", "> 30")
    for _ in range(40):
        kept = {
            key: value if rng.random() < 0.7 or not isinstance(value, dict) else {} for key, value in complete.items()
        }
        request = {key: value for key, value in kept.items() if rng.random() < 0.7}
        assert "Trial in track" in report(request | {"category": "D", "in_service_required": True})["What"]
