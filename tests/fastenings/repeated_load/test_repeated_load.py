import numpy as np
import pytest
from pytest import approx

from stanchion import Client, InvalidInput, calculate
from stanchion_fastenings.repeated_load.method import blocks, cycles
from tests.fastenings import log_rig, rig
from tests.fastenings.rig import table

REQUEST = log_rig.REQUEST | {"required_cycles": 300, "accepted": [{"check": "requirement_lowered", "reason": "Short."}]}


def run(columns, **changes):
    return calculate("fastenings/repeated-load", REQUEST | {"record": table(columns)} | changes)


def without(columns, *names):
    return {name: values for name, values in columns.items() if name not in names}


@pytest.fixture(params=range(2))
def log(request):
    """Cycles 101 to 110 fall short of the load."""
    numbers = np.arange(1, 321)
    return rig.repeated(
        np.random.default_rng(request.param + 1), numbers, peak=np.where((numbers - 1) // 10 == 10, 72, 75)
    )


def test_a_counted_waveform(log):
    result = run(log)
    values = result["values"]
    assert (result["verdict"], values["cycles"], values["cycles_at_load"], values["frequency_Hz"]) == (
        "pass",
        320,
        310,
        approx(4),
    )
    assert values["displacement"] == approx(
        {"dynamic_start_mm": 1.5, "dynamic_end_mm": 1.5, "residual_mm": 0.5 * 310 / 320}
        | {"start_first_cycle": 1, "start_last_cycle": 10, "end_first_cycle": 311, "end_last_cycle": 320},
        abs=1e-3,
    )
    assert run(log, required_cycles=311)["verdict"] == "incomplete"
    assert run({name: values[:-5] for name, values in log.items()})["values"]["cycles"] == 319


def test_without_a_counter_the_whole_cycles_are_numbered(log):
    values = run(without(log, "cycle"))["values"]
    assert (values["cycles"], values["cycles_at_load"], values["frequency_Hz"]) == (318, 308, approx(4))


def test_peak_valley_rows_and_a_trend_log_tell_the_same(log):
    sparse = {name: values[::8] for name, values in log.items()}
    force, d = (sparse[name].reshape(-1, 2) for name in ("force_kN", "displacement_mm"))
    trend = {"cycle": sparse["cycle"][::2], "force_max_kN": force.max(axis=1), "force_min_kN": force.min(axis=1)}
    trend |= {"displacement_1_max_mm": d.max(axis=1), "displacement_1_min_mm": d.min(axis=1)}
    whole = run(log)["values"]
    for values, channel in ((run(sparse)["values"], "displacement"), (run(trend)["values"], "displacement_1")):
        assert (values["cycles_at_load"], values[channel]) == (310, approx(whole["displacement"], abs=1e-3))


@pytest.mark.parametrize("dropped", [(), ("cycle",)])
def test_the_result_depends_on_neither_chunks_nor_blocks(log, dropped, monkeypatch):
    """The faults lie on the edges of the blocks of 500 rows."""
    columns = without({name: values[:2000] for name, values in log.items()}, *dropped)
    columns["displacement_mm"][[499, 1000]] += 5
    columns["force_kN"][1499:1501] = -1e6
    expected = log_rig.solve(columns, REQUEST)
    assert {check["id"]: check["where"]["rows"] for check in expected["checks"] if "where" in check} == {
        "overflow:record:force_kN": [[1500, 1501]],
        "spike:record:displacement_mm": [[500, 500], [1001, 1001]],
    }
    assert log_rig.solve(columns, REQUEST, chunk_rows=7) == expected
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 500)
    in_blocks = log_rig.solve(columns, REQUEST, chunk_rows=333)
    assert (in_blocks["values"], in_blocks["tables"]) == (expected["values"], expected["tables"])
    assert [check.get("where") for check in in_blocks["checks"]] == [check.get("where") for check in expected["checks"]]


def test_a_long_pause_is_carried_in_little_memory(log, monkeypatch):
    columns = {
        name: np.insert(values, 804, np.full(40_000, values[804])) for name, values in without(log, "cycle").items()
    }
    expected = log_rig.solve(columns, REQUEST)
    monkeypatch.setattr(cycles, "MOST_CARRIED_ROWS", 20_000)
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 5000)
    assert log_rig.solve(columns, REQUEST) == expected


def test_a_log_whose_first_rows_mislead_is_read_again(log, monkeypatch):
    """The first eleven blocks are a rest with the other sign."""
    columns = {name: np.r_[np.full(1100, values[0]), values] for name, values in without(log, "cycle").items()}
    columns["force_kN"][:1100] *= -0.01
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 100)
    assert log_rig.solve(columns, REQUEST)["values"]["cycles_at_load"] == 308


def test_the_start_is_read_after_bedding_in():
    """The rail sinks by 0.5 mm in 2000 cycles. The middles of the start and the end are cycles 950 and 1995.5."""
    channel = run(rig.repeated(np.random.default_rng(0), np.arange(1, 2001), rows=4))["values"]["displacement"]
    assert (channel["start_first_cycle"], channel["start_last_cycle"], channel["end_first_cycle"]) == (900, 1000, 1991)
    assert channel["residual_mm"] == approx(0.5 * (1995.5 - 950) / 2000, abs=3e-4)


def test_two_rail_seats_halve_the_forces(log):
    doubled = log | {"force_kN": 2 * log["force_kN"] + 7}
    assert run(doubled, rail_seats=2, force_offset_kN=7)["values"] == run(log)["values"]
    assert run(doubled, force_offset_kN=7)["values"]["cycles_at_load"] == 0


def test_noise_neither_lifts_a_low_peak_nor_widens_a_range():
    """The raw extremes of these cycles are about 1.4 kN and 0.07 mm beyond the true ones."""
    rng = np.random.default_rng(0)
    columns = rig.repeated(rng, np.arange(1, 41), rows=200, peak=72.0, wear=0)
    columns["force_kN"] += rng.normal(0, 0.8, 8000)
    assert run(columns)["values"]["cycles_at_load"] <= 2
    columns = rig.repeated(rng, np.arange(1, 41), rows=200, wear=0)
    columns["displacement_mm"] += rng.normal(0, 0.02, 8000)
    assert run(columns)["values"]["displacement"]["dynamic_end_mm"] == approx(1.5, abs=0.015)


def test_a_long_trend_is_thinned_and_keeps_its_ends():
    numbers = run(rig.repeated(np.random.default_rng(0), np.arange(1, 9002), rows=2))["tables"]["trend"]["cycle"]
    assert (numbers[0], numbers[-1]) == (1, 9001)
    assert 1000 <= len(numbers) <= 2000


@pytest.mark.parametrize(
    ("changes", "verdict", "governing"),
    [
        ({"components_intact": False}, "fail", "inspection"),
        ({"max_temperature_C": 39}, "incomplete", "temperature"),
        ({"frequency_range_Hz": [4.2, 5]}, "incomplete", "frequency"),
        ({"k_LF_kN_mm": 200}, "incomplete", "cycles"),
    ],
)
def test_conditions(log, changes, verdict, governing):
    result = run(log, **changes)
    assert (result["verdict"], result["governing"]) == (verdict, governing)


def test_a_counter_that_starts_again_is_refused_with_no_job(api, log):
    log["cycle"][1600:] -= 100
    with pytest.raises(InvalidInput, match="/record: The cycle counter falls to 1 in data row 1601"):
        Client(api.url, api.key).run("fastenings/repeated-load", REQUEST | {"record": table(log)})
    assert api.get("/v1/jobs").json()["jobs"] == []


def test_a_long_file_runs_on_a_worker_and_a_late_bad_cell_fails_it(api, tmp_path):
    columns, file = rig.repeated(np.random.default_rng(0), np.arange(1, 10_001)), tmp_path / "log.csv"
    np.savetxt(file, np.column_stack(list(columns.values())), "%.4f", ",", header=",".join(columns), comments="")
    client, request = Client(api.url, api.key), REQUEST | {"record": {"path": file}}
    job = client.submit("fastenings/repeated-load", request)
    assert job["status"] in ("queued", "running")
    result = client.wait(job["id"])["result"]
    assert (result["values"]["cycles_at_load"], result["files"][0]["rows"]) == (10_000, 160_000)
    file.write_text(file.read_text() + "1,OVER,1,1,1\n")
    assert (
        "Row 160002, column 2 (force_kN)"
        in client.run("fastenings/repeated-load", request)["error"]["errors"][0]["detail"]
    )
