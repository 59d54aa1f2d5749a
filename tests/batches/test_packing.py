"""How a batch is cut into chunks, and how their cases and any job's working are stored."""

import math
from dataclasses import replace
from itertools import accumulate

import numpy as np
import orjson
import pytest

from stanchion import calculate, registry
from stanchion.batches import batch, chunk, packing
from stanchion.batches.plan import Plan
from stanchion.tables import sources
from stanchion.working import Working, rows_of


def results(calculation, count, items=({},)):
    done = chunk.run(calculation, Plan(calculation.example), count, 0, items, sources.local, lambda _: None)
    return list(packing.lines(done.results))


@pytest.mark.parametrize(
    "name", ["columns/check", "walls/check", "walls/size", "beams/studs", "creep/beam", "track/formation"]
)
def test_a_case_of_a_large_batch_is_its_single_run_to_the_byte(name):
    calculation = registry.find(name)
    good, bad = results(calculation, 1001, [{}, {"label": 1}])
    assert orjson.dumps(packing.as_json(good)) == orjson.dumps(calculate(name, calculation.example))
    assert packing.parsed(bad) is None


def test_any_number_of_a_working_comes_back_as_a_float_or_null():
    working = Working()
    for value in (2, True, np.float32(0.5), np.int64(3), np.array(1.5), math.inf, np.float64("nan")):
        working.given("a", "A", value, when=np.True_)
    working.given("b", "B", 1.0, when=np.False_)
    lines = packing.parsed(packing.as_line(({}, rows_of(working))))["working"]
    assert repr([line["value"] for line in lines]) == "[2.0, 1.0, 0.5, 3.0, 1.5, None, None]"


def test_stored_rows_keep_their_meaning():
    stored = b'[{"verdict":null},[["Member","L","Length","given",5,"m","input",true]]]'
    line = {"section": "Member", "symbol": "L", "title": "Length", "formula": "given", "value": 5, "unit": "m"}
    assert packing.parsed(stored) == {"verdict": None, "working": [line | {"clause": "input"}]}


def test_main_values_see_the_working_in_a_batch_of_any_size():
    calculation = replace(registry.find("columns/check"), main_values=lambda result: {"n": len(result["working"])})
    assert results(calculation, 1001) == results(calculation, 1) != [b"null"]


@pytest.mark.parametrize("count", [1, 100, 101, 1499, 10_000])
def test_chunks_hold_every_case_once_and_never_grow(column, count):
    cases = [{"label": str(k)} for k in range(count)]
    firsts, items = zip(
        *batch.prepare(registry.find("columns/check"), {"base": column, "cases": cases}).chunks(), strict=True
    )
    sizes = list(map(len, items))
    assert [case for own in items for case in own] == cases
    assert list(firsts) == [0, *accumulate(sizes[:-1])]
    assert sizes == sorted(sizes, reverse=True)
    assert 0 < sizes[-1] <= 100
