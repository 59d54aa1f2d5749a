import numpy as np
import pytest
from pytest import approx

from stanchion import Client, InvalidInput, calculate, registry, running
from stanchion_fastenings import cycles
from tests.fastenings import rig
from tests.fastenings.rig import table

REQUEST = {"category": "C", "k_LF_kN_mm": 120, "components_intact": True, "required_cycles": 300}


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
        {"dynamic_start_mm": 1.5, "dynamic_end_mm": 1.5, "residual_mm": 0.5 * 310 / 320}, abs=1e-3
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
@pytest.mark.parametrize("size", [1, 7, 1000])
def test_the_result_does_not_depend_on_where_chunks_end(log, dropped, size):
    columns = without({name: values[:2000] for name, values in log.items()}, *dropped)
    prepared = running.prepare(registry.find("fastenings/repeated-load"), REQUEST | {"record": table(columns)})
    prepared.tables[0]._kept = [
        {name: values[i : i + size] for name, values in columns.items()} for i in range(0, 2000, size)
    ]
    assert running.execute(prepared) == run(columns)


def test_a_long_pause_is_carried_in_little_memory(log, monkeypatch):
    columns = {
        name: np.insert(values, 804, np.full(40_000, values[804])) for name, values in without(log, "cycle").items()
    }
    expected = run(columns)
    monkeypatch.setattr(cycles, "_MOST_CARRIED", 20_000)
    prepared = running.prepare(registry.find("fastenings/repeated-load"), REQUEST | {"record": table(columns)})
    prepared.tables[0]._kept = [
        {name: values[i : i + 5000] for name, values in columns.items()} for i in range(0, 45_120, 5000)
    ]
    assert running.execute(prepared) == expected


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
    assert job["status"] == "queued"
    result = client.wait(job["id"])["result"]
    assert (result["values"]["cycles_at_load"], result["files"][0]["rows"]) == (10_000, 160_000)
    file.write_text(file.read_text() + "1,OVER,1,1,1\n")
    assert (
        "Row 160002, column 2 (force_kN)"
        in client.run("fastenings/repeated-load", request)["error"]["errors"][0]["detail"]
    )
