"""The same numbers however they were saved, and a plain refusal where a file does not tell."""

import json
import random
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
from marshmallow import ValidationError
from pytest import approx

from stanchion.tables.files import arrow_csv
from stanchion.tables.files.workbooks import xlsx_parts
from tests.tables.reading import FIELD, HEAD, opened, refusal

EXPORTS = Path(__file__).parents[4] / "shared" / "cases" / "fastenings" / "real-exports"


def saved_at_random(rng, folder, true):
    """The columns, in kN, mm and s, in a random dialect."""
    names = {
        "time_s": (["Time", "Zeit", "Running Time", "Prüfzeit"], {"s": 1, "sec": 1, "ms": 1e-3, "min": 60}),
        "force_kN": (["Force", "Load", "Kraft", "Axial Force"], {"kN": 1, "N": 1e-3, "lbf": 4.4482216152605e-3}),
        "displacement_mm": (
            ["Displacement", "Weg", "Stroke", "Extension"],
            {"mm": 1, "µm": 1e-3, "um": 1e-3, "in": 25.4},
        ),
    }
    separator, case = rng.choice([",", ";", "\t", " ", "   ", "xlsx"]), rng.choice([str, str.upper, str.lower])
    is_spaced = separator.startswith(" ")
    quote = '"' * (separator != "xlsx" and rng.random() < 0.3)
    decimal = rng.choice(".,") if separator != "," or quote else "."
    thousands = rng.choice(["", "", "'", "." if decimal == "," else "," if separator != "," or quote else ""])
    style = rng.choice(["{} [{}]", "{} ({})", "row", "(row)", *(["{}/{}", "{} in {}", "{}_{}"] * (not is_spaced))])
    columns = [("Operator", "", ["Kostić"] * len(true["time_s"]))] * (
        rng.random() < 0.3 and not (is_spaced and "row" in style)
    )
    for name, (titles, units) in names.items():
        title, unit = rng.choice([t for t in titles if " " not in t or not is_spaced]), rng.choice(list(units))
        columns.append((title, unit, list(true[name] / units[unit])))
    rng.shuffle(columns)

    def cell(value):
        if separator == "xlsx" or isinstance(value, str):
            return value
        return f"{value:_.9f}".replace(".", decimal).replace("_", thousands)

    rows = rng.choice(
        [
            [],
            [["Static test no. 7"]],
            [["Specimen", "A 17"], ["Rate", cell(10.0), "kN/min"], ["Width", cell(150.0), "mm"], []],
        ]
    )
    if "row" in style:
        rows += [
            [case(title) for title, _, _ in columns],
            [case(style.replace("row", unit)) if unit else "" for _, unit, _ in columns],
        ]
    else:
        rows += [[case(style.format(title, unit) if unit else title) for title, unit, _ in columns]]
    for values in zip(*(values for _, _, values in columns), strict=True):
        rows += [[]] * (rng.random() < 0.03) + [list(map(cell, values))]
    rows += rng.choice([[], [[], []], [[], ["End of test"]]])
    if separator == "xlsx":
        with xlsxwriter.Workbook(folder / "file") as book:
            book.add_worksheet("Notes").write(0, 0, "Nothing here")
            sheet, top, left = book.add_worksheet("Data"), rng.randrange(3), rng.randrange(2)
            for index, row in enumerate(rows):
                sheet.write_row(top + index, left, row)
    else:
        trailing = separator * (rng.random() < 0.2)
        text = rng.choice(["\n", "\r\n", "\r"]).join(
            separator.join(f"{quote}{item}{quote}" for item in row) + trailing for row in rows
        )
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250", "cp1252"])
        (folder / "file").write_bytes(text.replace("Μ", "µ").encode(encoding, "replace"))
    return folder / "file"


@pytest.mark.parametrize("seed", range(10))
def test_seeded_tables_in_random_dialects(tmp_path, seed):
    rng = random.Random(seed)
    for trial in range(40):
        rows = 9000 if trial == 0 else rng.choice([3, 20, 200])
        draw = np.random.default_rng(trial)
        true = {
            "time_s": np.arange(rows) / 4,
            "force_kN": draw.uniform(-80, 80, rows),
            "displacement_mm": draw.normal(0, 3, rows),
        }
        path = saved_at_random(rng, tmp_path, true)
        try:
            found = opened(path).whole()
        except ValidationError as error:
            pytest.fail(f"{error.messages}\n{path.read_bytes()[:400]}")
        for name, values in true.items():
            assert found[name] == approx(values, abs=1e-7), path.read_bytes()[:400]


@pytest.mark.skipif(not EXPORTS.exists(), reason="the third-party exports are not beside this checkout")
@pytest.mark.parametrize(
    ("name", "rows", "columns", "largest", "row"),
    [
        ("mts793-german-cube.dat", 327, ["Laufzeit", "Ch 1 Prüfkraft", "Ch 1 Weg"], -719.35474, 315),
        ("bluehill-universal-plain.csv", 89, ["Time", "Force", "Displacement"], 0.0800188, 89),
        ("bluehill-universal-results.csv", 340, ["Time", "Force", "Displacement"], 0.2853, 338),
        ("bluehill2-cyclic.csv", 800, ["Time", "Load", "Extension"], -0.00184269, 11),
        ("zwick-german.txt", 600, ["Prüfzeit", "Standardkraft", "Standardweg"], 0.045725, 600),
    ],
)
def test_real_exports(name, rows, columns, largest, row):
    table = opened(EXPORTS / name)
    force = table.whole()["force_kN"]
    assert [item["column"] for item in table.reading()["columns"]] == columns
    assert (len(force), abs(force).argmax() + 1, force[row - 1]) == (rows, row, approx(largest))


TWIN_ROWS = [(0.0, 0.0, 0.0), (0.5, 1.25, 0.1), (1.0, -2.5, 0.2), (1.5, 0.75, 0.3)]
"""A time in s, a force and a displacement in mm, in the layouts of the real exports."""

TWINS = {
    "MTS 793": (
        "MTS793|MPT|DEU|1|2|,|.|:|49|1|1|A\n\nBediener Information\t\t\tDruck\t\t\tZeit:\t7,5\ts\t02.01.2024 10:00:00\n"
        "Probe\tW1\nBreite [mm]:\t100\nBediener Information Ende\n\n"
        "Datenerfassung\t\t\t\t\t\tZeit:\t9,5\ts\t02.01.2024 10:00:02\nLaufzeit\tCh 1 Prüfkraft\tCh 1 Weg\ns\tkN\tmm\n",
        "{t}\t{F}\t{d}\n",
        ",",
        1,
    ),
    "Bluehill Universal": ("Time,Displacement,Force\n(s),(mm),(N)\n", '"{t}","{d}","{F}"\n', ".", 1e-3),
    "Bluehill Universal with results": (
        'Results Table 1\n,Maximum Force,Time at Maximum Force\n,(N),(s)\n"1","1250.00","0.50"\n\nResults Table 2\n\n\n'
        "1,Time,Displacement,Force,Tensile displacement\n,(s),(mm),(kN),(mm)\n",
        '"","{t}","{d}","{F}","{d}"\n',
        ".",
        1,
    ),
    "Bluehill 2": (
        'Dimension : Area,"100.0",mm^2\nDimension : Geometry,Rectangular\n\n'
        "Time,Extension,Load,Cycle Count\n(sec),(mm),(N),\n",
        '"{t}","{d}","{F}","0.0"\n',
        ".",
        1e-3,
    ),
    "Zwick": (
        '"aktuelle Probe"\t"3"\n"Messlänge"\t"nicht bekannt"\n"Vorkraft"\t0.5\t"N"\n'
        '"Prüfzeit"\t"Standardweg"\t"Standardkraft"\n"s"\t"mm"\t"N"\n',
        "{t}\t{d}\t{F}\n",
        ".",
        1e-3,
    ),
}


@pytest.mark.parametrize("machine", TWINS)
def test_synthetic_twins_of_the_real_exports(read, machine):
    head, line, decimal, to_kN = TWINS[machine]
    rows = "".join(line.format(t=t, F=F, d=d) for t, F, d in TWIN_ROWS).replace(".", decimal)
    found = read((head + rows).encode("cp1252")).whole()
    times, forces, displacements = np.array(TWIN_ROWS).T
    assert found["time_s"] == approx(times)
    assert found["force_kN"] == approx(forces * to_kN)
    assert found["displacement_mm"] == approx(displacements)


def test_transducers_displace_the_crosshead_and_set_points_and_dead_channels_are_skipped(read):
    head = "Zeit [s];Kraft Sollwert [kN];Kraft [kN];Traverse [mm];WA 1 [mm];LVDT 2 [mm];Weg 3 [mm];Ch 4 Weg [mm]\n"
    reading = read(head + "0;1;1;5;1;7;2;4\n1;2;2;6;2;7;3;5\n").reading()
    assert {item["name"]: item["number"] for item in reading["columns"]} == {
        "time_s": 1,
        "force_kN": 3,
        "displacement_1_mm": 5,
        "displacement_3_mm": 7,
    }
    assert "LVDT 2 [mm]" in reading["unused"]


def test_a_channel_that_only_starts_to_move_late_is_not_dead(read):
    rows = "".join(f"{i};1;{i % 5};{int(i > 4500)}\n" for i in range(5000))
    assert "displacement_2_mm" in read("Time [s];Force [kN];LVDT 1 [mm];LVDT 2 [mm]\n" + rows).names


@pytest.mark.parametrize(
    ("content", "says", "answer"),
    [
        (
            "Time [s];Force A [kN];Force B [kN];Stroke [mm]\n0;1;2;3\n",
            "Several columns could be force_kN",
            {"force_kN": {"column": "force b"}},
        ),
        ("Time [s];Force;Stroke [mm]\n0;2000;3\n", "unit of 'Force'", {"force_kN": {"column": "Force", "unit": "N"}}),
        (
            "Time [s];Zatížení č [kN];Stroke [mm]\n0;2;3\n".encode("cp1250"),
            "recognised as force_kN",
            {"force_kN": {"column": "Zatížení č"}},
        ),
        (
            "0;2;3\n1;2;4\n",
            "No row of names",
            {
                name: {"column": n, "unit": name.rpartition("_")[2]}
                for n, name in enumerate(("time_s", "force_kN", "displacement_mm"), 1)
            },
        ),
    ],
)
def test_an_unclear_file_is_answered_with_its_headers_and_the_map_to_send(read, content, says, answer):
    detail = refusal(read, content)
    assert says in detail
    assert "The headers are" in detail
    assert json.loads(re.search(r'"map": (.*)\.', detail)[1]).keys() == answer.keys()
    assert read(content, map=answer).whole()["force_kN"][0] == approx(2)


def test_a_number_that_reads_both_ways_is_asked_about(read):
    content = HEAD + "0;950;1\n1;1.020;2\n"
    assert '"decimal"' in refusal(read, content)
    assert [read(content, decimal=mark).whole()["force_kN"][1] for mark in ".,"] == [1.02, 1020]
    assert read(HEAD + "0,5;950;1\n1;1.020;2\n").whole()["force_kN"][1] == 1020


@pytest.mark.parametrize("padding", [3, 40_000], ids=["short", "compiled"])
@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("1.5;n/a;2", "column 2 (Force [kN]): 'n/a' is not a number"),
        ("NaN;NaN;NaN", "column 1"),
        ("1.5;2.5", "column 3 (Stroke [mm]): the cell is empty"),
        ("1.5;2,5;3", "decimal mark '.'"),
        ("1.5;9.9e37;3", "too large"),
        ("1.5;2;3;4", "has 4 cells"),
        ("paused;by;operator", "breaks into the table"),
        ("Mean;2;3", "breaks into the table"),
    ],
)
def test_a_bad_row_is_named(read, padding, line, says):
    rows = "0.25;10.5;0.125\n" * padding
    detail = refusal(read, f"{HEAD}{rows}{line}\n0.5;1.5;2.5\n")
    assert detail.startswith(f"Row {padding + 2}")
    assert says in detail


def test_a_bad_first_row_and_units_inside_cells_are_named_too(read):
    assert "Row 3, column 1" in refusal(read, f"Title\n{HEAD}about 0;1;2\n1;1;2\n2;1;2\n")
    assert "Row 2, column 2" in refusal(read, f"{HEAD}0;1 kN;2\n1;2 kN;2\n")


def test_dashes_under_the_names_are_not_data(read):
    assert read("No;Time;Force;Stroke\n-;s;N;mm\n---;---;---;---\n1;0;500;2\n").whole()["force_kN"] == [0.5]


def test_what_is_left_out_or_joined_is_said(read):
    first, second = (HEAD + "".join(f"{start + i}.5;1;2\n" for i in range(5)) for start in (0, 5))
    reading = read(f"{first}# paused\n{second}\nMean;1;2\n").reading()
    assert (reading["rows"], len(reading["notes"])) == (10, 3)
    assert "units change" in refusal(
        read, "Time;Force;Stroke\ns;kN;mm\n0;1;2\n1;1;2\n\nTime;Force;Stroke\ns;N;mm\n2;1;2\n"
    )


def test_the_compiled_parser_reads_a_long_log_with_repeated_headers(read, monkeypatch):
    parsed, parse = [], arrow_csv.parse
    monkeypatch.setattr(arrow_csv, "parse", lambda *args: parsed.append(parse(*args)) or parsed[-1])
    head = "\nData Acquisition\t\tTime:\t1,5\ts\nTime\tForce\tStroke\ns\tN\tmm\n"
    table = read(
        "".join(
            head + "".join(f"{1000 * block + i},5\t{block}\t-1,25e-003\n" for i in range(1000)) for block in range(40)
        )
    )
    assert table.whole()["force_kN"] == approx(np.repeat(np.arange(40), 1000) / 1000)
    assert sum(len(found[0]) for found in parsed if found) > 35_000


def test_catmans_rounded_time_is_rebuilt(read):
    rows = "".join(f"{i * 0.005:.2f}\t1\t{i}\t\n".replace(".", ",") for i in range(9))
    table = read(
        "HBM_CATMAN_DATAFILE_40\nMAXLINES: 9\n\nZeit  1\tKraft\tWA 1\ns\tkN\tmm\ndt =5 ms\tdt =5 ms\tdt =5 ms\n\n"
        + rows
    )
    assert table.whole()["time_s"] == approx(np.arange(9) * 0.005)


def test_a_workbook_with_two_records_needs_its_sheet(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "two.xlsx") as book:
        for name, force in (("Before", 1), ("After", 2)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, HEAD.strip().split(";"))
            sheet.write_row(1, 0, [0, force, 0])
    with pytest.raises(ValidationError, match=r"sheet.*Before.*After"):
        opened(tmp_path / "two.xlsx")
    assert opened(tmp_path / "two.xlsx", sheet="after").whole()["force_kN"] == [2]


def test_a_workbook_that_would_fill_the_memory_is_refused(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, 1)
        sheet.write(1_000_000, 16_000, 1)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", b" " * (xlsx_parts.MAX_UNPACKED + 1))
    for name, says in (("far.xlsx", "spans more than"), ("big.xlsx", "unpacks to more than")):
        with pytest.raises(ValidationError, match=says):
            opened(tmp_path / name)


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (b"", "No rows"),
        (HEAD, "No rows"),
        (b"PK\x03\x04 broken", "damaged"),
        (b"\xd0\xcf\x11\xe0", "old xls"),
        (bytes(range(256)) * 9, "neither"),
        ("1" * 200_000, "longer than"),
    ],
    ids=["empty", "header", "zip", "xls", "binary", "line"],
)
def test_what_is_no_table_is_refused(read, content, says):
    assert says in refusal(read, content)


def test_damaged_files_are_read_or_refused_but_never_crash(read):
    rng, samples = (
        random.Random(1),
        [
            path.read_bytes()[:1500]
            for path in sorted((Path(__file__).parents[2] / "cases" / "fastenings").glob("*.[adct]*"))
        ],
    )
    refused = 0
    for _ in range(400):
        content = bytearray(rng.choice(samples))
        for _ in range(rng.randrange(1, 6)):
            at = rng.randrange(len(content))
            content[at : at + rng.randrange(12)] = rng.choice(
                [b'"', b"\n", b"\0", b",", b";", b"\t", b"\xff", b"", b"e", b" ", b"#"]
            )
        try:
            assert np.isfinite(read(bytes(content)).whole()["force_kN"]).all()
        except ValidationError:
            refused += 1
    assert 0 < refused < 400


@pytest.mark.parametrize(
    ("value", "says"),
    [
        ({"columns": {"time_s": [1], "force_kN": [1, 2], "displacement_mm": [1]}}, "one length"),
        ({"columns": {"time_s": [1], "force_kN": [1]}}, "must include"),
        ({"columns": {"time_s": [1], "force_kN": [1], "displacement_mm": [1], "displacement_1_mm": [1]}}, "not both"),
        ({"columns": {"time_s": [1], "force_kN": [None], "displacement_mm": [1]}}, "not null"),
        ({"file": "a", "path": "b"}, "Give one of"),
    ],
)
def test_faulty_columns(value, says):
    with pytest.raises(ValidationError, match=says):
        FIELD.read(value)
