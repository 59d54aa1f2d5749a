import random

import pytest
from marshmallow import ValidationError

import stanchion
from stanchion.documents import MAX_FAULTS
from stanchion.engineering import concrete, steel
from stanchion.engineering.profiles import CATALOGUE, profile_field
from stanchion_columns.request.member import CheckRequest


@pytest.mark.parametrize(
    ("field", "name", "typed"),
    [
        (profile_field(""), "HEB 260", ["HE260B", "heb260", " HE 260 B", "HE-B 260", "HEB\u00a0260"]),
        (steel.grade_field(), "S355", ["s 355", "S355J2H", "S355 ML"]),
        (concrete.class_field(), "C40/50", ["c40/50", "C 40 / 50", "C40-50"]),
    ],
)
def test_designations_are_read_as_people_type_them(field, name, typed):
    assert {field.read(text) for text in typed} == {name}


def test_the_catalogue_has_four_whole_series():
    series = [name.split()[0] for name in CATALOGUE]
    assert [series.count(name) for name in ("IPE", "HEA", "HEB", "HEM")] == [18, 24, 24, 24]


def test_the_quick_reading_agrees_with_marshmallow():
    schema, rng = CheckRequest().typed_fields["loads"].item.schema, random.Random(1)
    names, values = [*schema.typed_fields, "other"], [0, 5, 7.5, 20, 3, -1, True, None, "5", float("nan"), [], 10**400]

    def outcome(read, row):
        try:
            return read(dict(row))
        except ValidationError as error:
            return [(fault.path, str(fault.detail)) for fault in error.messages]

    rows = [{"N_Ed_kN": 10} | {name: rng.choice(values) for name in rng.sample(names, 2)} for _ in range(1000)]
    assert [outcome(schema.read_fully, row) for row in rows] == [outcome(schema.read, row) for row in rows]
    assert sum(isinstance(outcome(schema.read, row), dict) for row in rows) > 50


def test_a_flood_of_faults_is_cut_short_and_says_so(column):
    with pytest.raises(stanchion.InvalidInput) as refusal:
        stanchion.calculate("columns/check", column | {"loads": [{f"x{i}": 1 for i in range(50)}] * 1000})
    assert len(refusal.value.errors) == MAX_FAULTS + 1
    assert "Only the first" in refusal.value.errors[-1]["detail"]
