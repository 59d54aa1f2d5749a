"""The screening of a network, beside the same rules applied to one segment at a time."""

import math
import random

import pytest
import xlsxwriter

from tests.support.server import ROOT
from tests.track import samples
from tests.track.samples import ABOVE, BELOW, by_id, faults, run, warning


def one_by_one(row, grind_max):
    R, seen, depth = abs(row["radius_m"] or math.inf), row["observed"], row["depth_mm"]
    rough = row["high_speed"] and (row["corrugation_mm"] or 0) >= 0.03
    found = {
        "head_checks": "high" if R <= 1500 and row["one_way"] else "possible" if R <= 3000 else "low",
        "squats": "low" if R < 3000 else "high" if row["traction_zone"] else "possible",
        "belgrospi": "high" if rough else "possible" if row["high_speed"] else "low",
    } | ({seen: "observed"} if seen else {})
    if seen and depth is None:
        action = "measure", None
    elif seen and (depth > grind_max or (seen == "squats" and depth >= 3)):
        action = "replace", None
    elif seen or rough:
        action = "corrective", max(depth if seen else 0, row["corrugation_mm"] if rough else 0)
    elif row["new_rail"]:
        action = "preventive", 0.3
    else:
        action = ("cyclic", 0.2) if "high" in found.values() else ("monitor", None)
    checks = found["head_checks"] != "low"
    return found | {
        "uic_codes": " ".join(["2223"] * checks + ["227"] * (found["squats"] != "low")),
        "detection": "visual ultrasonic" + " eddy_current" * checks,
        "aggravated": checks and (row["lubricated"] or row["head_hardened"]),
        "action": action[0],
        "removal_mm": action[1],
    }


def screened(segments, grind_max=2):
    return run("rail-defects", {"segments": segments, "grind_max_mm": grind_max})


@pytest.mark.parametrize("grind_max", [0, 2, 5])
def test_every_rule_on_a_random_network(grind_max):
    columns = samples.network(random.Random(grind_max), 3000)
    result = screened({"columns": columns}, grind_max)
    expected = [one_by_one({name: own[k] for name, own in columns.items()}, grind_max) for k in range(3000)]
    for name in expected[0]:
        assert result["tables"]["segments"][name] == [row[name] for row in expected], name
    actions, rules = result["values"]["actions"], result["tables"]["rules"]
    assert actions == {name: sum(row["action"] == name for row in expected) for name in actions}
    assert sum(rules["segments"]) == 3000 * len(set(rules["column"]))


def test_a_file_a_workbook_and_a_request_agree(tmp_path):
    columns = samples.network(random.Random(1), 200)
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for place, (name, cells) in enumerate(columns.items()):
            sheet.write_column(4, place, [name, *cells])
    sources = {"columns": columns}, samples.write_typed(tmp_path / "a.csv", columns), {"path": str(tmp_path / "a.xlsx")}
    tables = [screened(source)["tables"]["segments"] for source in sources]
    assert [table.pop("row")[0] for table in tables] == [1, 2, 6]
    assert tables[0] == tables[1] == tables[2]


def test_an_asset_register_in_its_own_words(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "Line 7;;;;;;;;\n\n"
        "ID;Segment;Rail;Curve radius (m);Unidirectional;HSL;Lubrication;Defect type;Crack depth (mm)\n"
        "1;Č 1;60E1;1.200;Yes;-;X;Head checking;0,8\n\n2;Č 2;60E1;∞;yes;;;none;n/a\n3;Č 3;49E1;Tangent;;;;Squat;?\n",
        "utf-8",
    )
    result = screened({"path": str(path)})
    assert {name: result["tables"]["segments"][name] for name in ("row", "label", "radius_m", "action")} == {
        "row": [4, 6, 7],
        "label": ["Č 1", "Č 2", "Č 3"],
        "radius_m": [1200, None, None],
        "action": ["corrective", "monitor", "measure"],
    }
    assert "not read: ID, Rail." in by_id(result["warnings"])["unread_columns"]["message"]


def test_the_example_network_has_every_action():
    result = screened({"path": str(ROOT / "examples/track-network/segments.csv")})
    assert (min(result["values"]["actions"].values()), result["warnings"]) == (1, [])


def test_what_the_rules_would_pass_over_is_warned_of():
    columns = {
        "label": ["Summit", None, "Total:"],
        "radius_m": [900, 0, 1.2],
        "one_way": [False] * 3,
        "high_speed": [False, True, False],
        "corrugation_mm": [None, 0.6, None],
        "depth_mm": [5, None, 0],
    }
    warnings = by_id(screened({"columns": columns}, 0.5)["warnings"])
    assert {id: item["message"][-6:] for id, item in warnings.items()} == {
        "depth_without_defect": "Row 1.",
        "beyond_grind": "Row 2.",
        "small_radius": "Row 3.",
        "summary_row": "Row 3.",
    }


def test_the_deepest_grind_is_needed_only_if_a_defect_is_observed():
    columns = {"radius_m": [0, 0], "one_way": [True] * 2, "high_speed": [False] * 2}
    assert run("rail-defects", {"segments": {"columns": columns}})["values"]["actions"]["monitor"] == 2
    [fault] = faults("rail-defects", {"segments": {"columns": columns | {"observed": [None, "squats"]}}})
    assert fault.startswith("/grind_max_mm: Required, since row 2")


def with_columns(grind_max=5, **given):
    """Two segments that differ in the columns that are given as pairs."""
    columns = {"radius_m": 0, "one_way": True, "high_speed": False} | given
    columns = {name: value if isinstance(value, list) else [value] * 2 for name, value in columns.items()}
    return run("rail-defects", {"segments": {"columns": columns}, "grind_max_mm": grind_max})


@pytest.mark.parametrize(
    ("given", "column", "expected"),
    [
        ({"radius_m": [1500, 1500 * ABOVE]}, "head_checks", ["high", "possible"]),
        ({"radius_m": [3000, 3000 * ABOVE]}, "head_checks", ["possible", "low"]),
        ({"radius_m": [3000, 3000 * BELOW]}, "squats", ["possible", "low"]),
        ({"radius_m": [3000, 3000 * BELOW], "traction_zone": True}, "squats", ["high", "low"]),
        ({"high_speed": True, "corrugation_mm": [0.03, 0.03 * BELOW]}, "belgrospi", ["high", "possible"]),
        ({"observed": "squats", "depth_mm": [3, 3 * BELOW]}, "action", ["replace", "corrective"]),
        ({"observed": "head_checks", "depth_mm": [5, 5 * ABOVE]}, "action", ["corrective", "replace"]),
        ({"radius_m": 900, "new_rail": [True, False]}, "removal_mm", [0.3, 0.2]),
    ],
)
def test_the_rules_for_rail_defects(given, column, expected):
    assert with_columns(**given)["tables"]["segments"][column] == expected


def test_what_the_screening_says_of_single_rows():
    assert warning(with_columns(radius_m=[15, 15 * BELOW]), "small_radius").endswith(" Row 2.")
    rough = with_columns(0.5, high_speed=True, corrugation_mm=[0.5, 0.5 * ABOVE])
    assert warning(rough, "beyond_grind").endswith(" Row 2.")
    assumptions = with_columns(high_speed=[True, False], corrugation_mm=0.1)["assumptions"]
    assert [line[-6:] for line in assumptions if line.startswith("Corrugation")] == ["Row 2."]
