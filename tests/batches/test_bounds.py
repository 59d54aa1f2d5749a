"""JSON with too many values is refused before it is parsed, and no sound request has too many."""

import io
import json
import random
import tracemalloc

import pytest

from stanchion import InvalidInput, documents, registry
from stanchion.batches import intake

EMPTY = "{}," * 150_000 + "{}"
TOO_MANY = "more than 10,000 objects, lists and texts"
CASES = "at most 100,000 cases"


@pytest.fixture
def low_bound(monkeypatch):
    """Tracing memory is slow, so these tests are small."""
    monkeypatch.setattr(documents, "MAX_VALUES", 10_000)


def refusal_and_peak(read, text):
    file = io.BytesIO(text.encode())
    tracemalloc.start()
    try:
        with pytest.raises(InvalidInput) as refusal:
            read(file)
        return refusal.value.errors, tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("items", [EMPTY, EMPTY.replace("{}", "[]"), EMPTY.replace("{}", '"ab"')], ids=range(3))
def test_a_request_of_too_many_values_is_refused_unparsed(low_bound, items):
    text = f'{{"bars": [{items}]}}'
    (error,), peak = refusal_and_peak(lambda file: documents.read(file.read(), is_bounded=True), text)
    assert TOO_MANY in error["detail"]
    assert peak < 10 * len(text)  # Parsed, an empty object takes 24 times its bytes.


@pytest.mark.parametrize(
    ("form", "pointer", "cause"),
    [
        ("[%s]", "", TOO_MANY),
        ('{"cases": [%s]}', "/cases", CASES),
        ('{"cases": [{}, {"bars": [%s]}]}', "/cases/1", TOO_MANY),
        ('{"base": {"bars": [%s]}}', "/base", TOO_MANY),
        ('{"sweep": {"a": [%s]}}', "/sweep/a", CASES),
        ('{"table": {"columns": {"a": [%s]}}}', "/table/columns/a", CASES),
    ],
)
def test_so_is_a_batch_wherever_they_stand(low_bound, form, pointer, cause):
    (error,), peak = refusal_and_peak(intake.read, form % EMPTY)
    assert error["pointer"] == pointer
    assert cause in error["detail"]
    assert peak < 18 * len(EMPTY)


@pytest.fixture
def cases(low_bound):
    """3000 cases, one to a line, which together pass a lowered bound."""
    return ",\n".join(['{"label": "a", "loads": [{"N_kN": 1}]}'] * 3000)


@pytest.mark.parametrize("form", ['{"cases": [%s]}', '\ufeff\ufeff{"cases": [%s]}\r\n\x1a', '{"sweep": {"a": [%s]}}'])
def test_the_cases_of_a_batch_do_not_count_together(cases, form):
    value = intake.read(io.BytesIO((form % cases).encode())).value
    assert list(value.get("cases") or value["sweep"]["a"]) == json.loads(f"[{cases}]")


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        ('{"a" 1}', "line 3001: Expecting ':' delimiter"),
        ("1, tru, 2", "line 3001: Expecting value"),
        ('{"a": 1, "a": 2}', "/cases/3000: The key 'a' stands twice"),
        ("[" * 31 + "]" * 31, "nested at most 32 deep"),
    ],
)
def test_a_batch_that_is_too_large_to_read_whole_is_refused_for_its_real_fault(cases, last, cause):
    with pytest.raises((InvalidInput, documents.Unreadable), match=cause):
        intake.read(io.BytesIO(f'{{"cases": [{cases},\n{last}]}}'.encode()))


def test_long_columns_of_numbers_are_not_counted(low_bound):
    raw = b'{"columns": {"force_kN": [' + b"0," * 50_000 + b"0]}}"
    assert len(documents.read(raw, is_bounded=True).value["columns"]["force_kN"]) == 50_001


def test_brackets_and_quotation_marks_within_texts_are_not_counted():
    rng = random.Random(1)
    texts = ["".join(rng.choices('[]{}"\\č ', k=rng.randrange(9))) for _ in range(20_000)]
    text = json.dumps([{text: [text, 1]} for text in texts], ensure_ascii=False)
    assert documents.extent(text + "[[[[[") == (1 + 4 * len(texts), 3)


def most_values(schema):
    """Counts the objects, lists and texts of the largest value that a JSON Schema allows."""
    if forms := schema.get("anyOf") or schema.get("oneOf"):
        return max(map(most_values, forms))
    if "items" in schema:
        return 1 + schema["maxItems"] * most_values(schema["items"])
    if "properties" in schema:
        return 1 + sum(1 + most_values(member) for member in schema["properties"].values())
    return int("string" in schema["type"])


def test_no_calculation_takes_more_values_than_the_bound():
    """Only a sizing could, with its layouts of bars. They are held by the size of a request, as is shown below."""
    counts = {item.name: most_values(item.schema.json_schema()) for item in registry.calculations()}
    assert [name for name, count in counts.items() if count > documents.MAX_VALUES] == ["columns/size"]


def test_a_request_that_is_full_of_bars_is_within_the_bound():
    layout = "[" + ",".join(['{"y_mm":0,"z_mm":0,"d_mm":8}'] * 116) + "]"
    layouts = documents.MAX_BYTES // (len(layout) + 1)
    assert layouts * documents.extent(f"[{','.join([layout] * 10)}]").values / 10 < documents.MAX_VALUES


def test_a_body_of_empty_objects_is_refused_at_the_real_bound():
    with pytest.raises(InvalidInput, match="more than 1,250,000 objects"):
        documents.read(b"[" + b"{}," * documents.MAX_VALUES + b"{}]", is_bounded=True)
