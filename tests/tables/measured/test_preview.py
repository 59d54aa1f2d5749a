"""The preview of a file reports what a run would refuse in it."""

import pytest

from stanchion.tables.files.options import Options
from stanchion.tables.measured.preview import preview
from tests.platform.web.test_http import faults
from tests.tables.measured.test_specimens import LAYOUTS
from tests.tables.reading import HEAD

STATIC = "calculation=fastenings/static-stiffness"


@pytest.fixture
def shown(tmp_path):
    def shown(content, **options):
        (tmp_path / "file").write_text(content)
        return preview(tmp_path / "file", Options(**options))

    return shown


@pytest.mark.parametrize(
    ("rows", "says"),
    [
        ("0;1;2\n1;n/a;2\n", "Row 3, column 2"),
        ("0;1;2\n1;;2\n", "Row 3, column 2"),
        ("0;1,500;2\n1;2,500;3\n", '"decimal"'),
    ],
)
def test_a_bad_or_ambiguous_cell_is_a_problem(shown, rows, says):
    found = shown(HEAD + rows)
    assert says in found["problem"]
    assert found["rows"] == 2


def test_gaps_in_a_temperature_and_errors_in_a_remark_are_no_problem(shown):
    assert shown("Force [kN];Pad [°C];Ratio\n1;21,5;#DIV/0!\n2;;1\n3;;2\n")["problem"] is None


def test_it_lists_the_specimens_and_shows_the_one_that_is_picked(shown):
    content = "\n".join(LAYOUTS["column"](20))
    found = shown(content)
    assert [(item["name"], item["first_row"]) for item in found["specimens"]] == [("A", 2), ("B", 22), ("C", 45)]
    assert '"specimen"' in found["problem"]
    picked = shown(content, specimen="B")
    assert [picked[key] for key in ("specimen", "rows", "first_row", "problem")] == [2, 23, 22, None]


def test_with_a_calculation_it_asks_about_the_columns(api):
    file = api.post("/v1/files", b"Force;Displacement [mm]\n1;2\n2;3\n").headers["Location"]
    assert api.get(file).json()["problem"] is None
    for query in (STATIC, f"{STATIC}&field=record", "calculation=fastenings/longitudinal-restraint&field=/record"):
        assert '"map"' in api.get(f"{file}?{query}").json()["problem"]


@pytest.mark.parametrize(
    ("query", "place"),
    [("field=record", "/field"), (f"{STATIC}&field=category", "/field"), ("calculation=no/such", "/calculation")],
)
def test_a_query_that_names_no_table_is_refused(api, query, place):
    file = api.post("/v1/files", b"1;2\n").headers["Location"]
    assert list(faults(api.get(f"{file}?{query}"))) == [place]
