"""Which channels of a machine's file are taken: in any language, whatever their inputs, and only if they move."""

import json
import random
import re

import pytest
from marshmallow import ValidationError

from stanchion.tables import Column, Form, Measurements
from stanchion.tables.columns import vocabulary
from stanchion.tables.columns.headers import header
from stanchion.tables.columns.matching import Matcher
from stanchion.tables.columns.questions import Unmatched
from stanchion_fastenings.common.request import columns as c
from tests.tables.reading import STATIC, TREND, refusal

ACCELERATION = Column("acceleration_g", "", vocabulary.ACCELERATION)
EVERY_KIND = (
    *(c.TIME, c.FORCE, c.DISPLACEMENT, c.CYCLE, c.TEMPERATURE, c.STRAIN_TOP, c.STRAIN_BOTTOM),
    *(c.VOLTAGE, c.CURRENT, c.RESISTANCE, c.MOMENT, c.ANGLE, ACCELERATION),
)

# One header for each of EVERY_KIND, and then a set point.
LANGUAGES = {
    "German": "Prüfzeit [Sekunden];Kraft [N];Verschiebung [mm];Schwingspiele;Temperatur [˚C];Dehnung oben [µm/m];"
    "Dehnung unten [µm/m];Spannung [V];Strom [mA];Widerstand [kΩ];Drehmoment [Nm];Winkel [Grad];"
    "Beschleunigung [m/s²];Sollkraft [N]",
    "French": "Temps en s;Charge (N);Déplacement (mm);Cycles;Température (°C);Déformation haut (µdef);"
    "Déformation bas (µdef);Tension (V);Intensité (mA);Résistance (kOhm);Couple (N.m);Angle (degrés);"
    "Accélération (m/s²);Consigne charge (N)",
    "Spanish": "Tiempo (seg);Fuerza (N);Desplazamiento (mm);Ciclos;Temperatura (ºC);Deformación superior (µε);"
    "Deformación inferior (µε);Tensión (V);Corriente (mA);Resistencia (kΩ);Par (Nm);Ángulo (grados);"
    "Aceleración (m/s2);Consigna de fuerza (N)",
    "Italian": "Tempo [s];Carico [N];Spostamento [mm];Cicli;Temperatura [°C];Deformazione superiore [µm/m];"
    "Deformazione inferiore [µm/m];Tensione [V];Corrente [mA];Resistenza [kΩ];Coppia [Nm];Angolo [gradi];"
    "Accelerazione [m/s²];Comando carico [N]",
    "Polish": "Czas [s];Siła [N];Przemieszczenie [mm];Liczba cykli;Temperatura [°C];Odkształcenie górne [µm/m];"
    "Odkształcenie dolne [µm/m];Napięcie [V];Prąd [mA];Rezystancja [kΩ];Moment [Nm];Kąt [stopnie];"
    "Przyspieszenie [m/s²];Siła zadana [N]",
    "Chinese": "时间（秒）;试验力/牛;位移mm;循环次数;温度（℃）;上表面应变【微应变】;下表面应变【微应变】;"
    "电压（伏）;电流（毫安）;电阻（千欧）;扭矩（N·m）;转角（度）;加速度（m/s²）;试验力设定值（N）",
}
UNITS = ["s", "N", "mm", None, "°C", "µm/m", "µm/m", "V", "mA", "kOhm", "Nm", "deg", "m/s2"]


def match(titles, form, constant=(), given=None):
    headers = [header(title) for title in titles]
    return Matcher(headers, range(len(titles)), (), given or {}, lambda index: titles[index] in constant).match([form])


def taken(titles, constant=()):
    """The titles that are taken for the displacement, beside a force."""
    titles = ["Force [kN]", *titles]
    found = match(titles, Form((c.FORCE, c.DISPLACEMENT)), constant)
    return {name: titles[source.position] for name, source in found.items() if name != "force_kN"}


def offered(detail):
    return json.loads(re.search(r'Add "map": (.*)\.', detail)[1])


def record(*titles, constant=()):
    rows = [[0 if title in constant else step * place for place, title in enumerate(titles, 1)] for step in range(3)]
    return "\n".join(";".join(map(str, row)) for row in [titles, *rows]) + "\n"


@pytest.mark.parametrize("spell", [str, str.upper, vocabulary.plain], ids=["as written", "upper case", "no accents"])
@pytest.mark.parametrize("language", LANGUAGES)
def test_every_kind_of_column_is_known_in_each_language(language, spell):
    found = match(spell(LANGUAGES[language]).split(";"), Form(EVERY_KIND))
    assert [(source.position, source.unit and source.unit.symbol) for source in found.values()] == [*enumerate(UNITS)]


@pytest.mark.parametrize(
    ("largest", "least"),
    [("Force maxi", "Force mini"), ("Carga máxima", "Carga mínima"), ("Siła maks.", "Siła min."), ("最大力", "最小力")],
)
def test_the_extremes_are_known_in_each_language(largest, least):
    found = match([f"{least} [kN]", f"{largest} [kN]"], Form((c.FORCE_MAX, c.FORCE_MIN)))
    assert [source.position for source in found.values()] == [1, 0]


def test_a_word_inside_another_is_no_translation():
    with pytest.raises(Unmatched, match="No column was recognised as voltage_V"):
        match(["Extension [V]"], Form((c.VOLTAGE,)))


def test_wavematrix_gives_its_totals_and_its_position(read):
    source = "(8800 (0,1):{0})"
    titles = [
        *("Cycle Elapsed Time (s)", "Total Time (s)", "Elapsed Cycles", "Total Cycles"),
        *(f"Position{source.format('Position')}:{end} (mm)" for end in ("Maximum", "Minimum")),
        *(f"Load{source.format('Load')}:{end} (kN)" for end in ("Maximum", "Minimum", "Amplitude")),
    ]
    table = read(record(*titles), field=TREND)
    assert [item["number"] for item in table.reading()["columns"]] == [4, 7, 8, 5, 6, 2]
    assert list(table.machine_travel) == ["displacement_max_mm", "displacement_min_mm"]


@pytest.mark.parametrize("tag", ["CH=6", "Ch 1", "AI3", "Dev1/ai3", "Kanal 2", "1470533-2", "SN 12-4", "通道2"])
def test_an_input_is_not_a_transducers_number(tag):
    assert taken([f"Weg {tag} [mm]", "LVDT 3 [mm]"], [f"Weg {tag} [mm]"]) == {"displacement_3_mm": "LVDT 3 [mm]"}
    assert taken([f"Weg {tag} [mm]"]) == {"displacement_mm": f"Weg {tag} [mm]"}
    assert taken([f"LVDT 4 {tag} [mm]", "Traverse [mm]"]) == {"displacement_4_mm": f"LVDT 4 {tag} [mm]"}


def test_transducers_of_one_name_are_told_apart_by_their_inputs():
    titles = ["Weg Kolben CH=2 [mm]", "LVDT_a CH=11 [mm]", "LVDT_b CH=12 [mm]"]
    assert taken(titles) == {"displacement_1_mm": titles[1], "displacement_2_mm": titles[2]}


@pytest.mark.parametrize(
    "titles",
    [
        ["LVDT vertical CH=3 [mm]", "LVDT lateral CH=4 [mm]"],
        ["Weg CH=2 [mm]", "LVDT CH=3 [mm]"],
        ["Stroke [mm]", "AMP_1_CH 6 [mm]"],
        ["LVDT 1 CH=3 [mm]", "Clip CH=4 [mm]"],
    ],
)
def test_other_lengths_on_numbered_inputs_are_never_averaged_unasked(titles):
    with pytest.raises(Unmatched, match=re.escape(titles[1])):
        taken(titles)


def test_lengths_named_only_by_their_numbers_are_the_transducers():
    assert taken(["CH 1 [mm]", "CH 2 [mm]"]) == {"displacement_1_mm": "CH 1 [mm]", "displacement_2_mm": "CH 2 [mm]"}


@pytest.mark.parametrize(
    ("force", "travel", "unit"),
    [
        ("Força (N)", "Deformação (mm)", "N"),
        ("試験力 [N]", "ｽﾄﾛｰｸ [mm]", "N"),
        ("Fuerza [N]", "Desplaz. [mm]", "N"),
        ("Force [mN]", "Distance [mm]", "mN"),
    ],
)
def test_further_names_of_force_and_travel(force, travel, unit):
    found = match([force, travel], Form((c.FORCE, c.DISPLACEMENT)))
    assert [(source.position, source.unit.symbol) for source in found.values()] == [(0, unit), (1, "mm")]


def test_a_spare_input_is_never_taken():
    with pytest.raises(Unmatched, match="No column was recognised as displacement_mm"):
        taken(["AMP_0_CH 6 [mm]"], ["AMP_0_CH 6 [mm]"])


def test_a_constant_force_gives_way_or_is_asked_about(read):
    titles = "Force [kN]", "Load [kN]", "LVDT 1 [mm]"
    assert read(record(*titles, constant=titles[:1]), field=STATIC).reading()["columns"][0]["number"] == 2
    titles = "Force [kN]", "Side cell [kN]", "LVDT 1 [mm]"
    detail = refusal(read, record(*titles, constant=titles[:1]), field=STATIC)
    assert "'Force [kN]' never changes" in detail
    assert offered(detail) == {"force_kN": {"column": "Side cell [kN]"}}


def test_a_lone_dead_channel_reaches_the_checks_of_the_evidence(read):
    titles = "Force [kN]", "LVDT 1 [mm]"
    assert read(record(*titles, constant=titles), field=STATIC).names == ["force_kN", "displacement_1_mm"]


def test_a_steady_supply_and_steady_peaks_are_taken():
    titles = ["Voltage [V]", "Sensor output [V]", "Force max [kN]", "Mean [kN]"]
    found = match(titles, Form((c.VOLTAGE, c.FORCE_MAX)), titles[::2])
    assert [source.position for source in found.values()] == [0, 2]


def test_a_dead_transducer_is_told_of_until_the_map_leaves_it_out(read):
    titles = "Force [kN]", "LVDT 1 [mm]", "LVDT 2 [mm]", "AMP_0_CH 6 [mm]", "Gauge length [mm]"
    content = record(*titles, constant=titles[2:])
    assert read(content, field=STATIC).dead_channels == ["LVDT 2 [mm]"]
    assert read(content, field=STATIC, map={"displacement_mm": {"column": "LVDT 1"}}).dead_channels == []


@pytest.mark.parametrize(
    ("title", "is_machines"),
    [
        *((title, True) for title in ("Crosshead travel", "Displacement", "Ch 1 Weg", "Position(Linear:Position)")),
        *((title, True) for title in ("Kolbenweg 1", "Déplacement", "Course du vérin", "横梁位移", "Actuator LVDT")),
        *((title, False) for title in ("LVDT", "Weg 2", "Rail displacement", "Wegaufnehmer", "7001234", "位移计")),
        ("Displacement sensor", False),
    ],
)
def test_the_machines_own_travel_is_marked_also_when_it_is_mapped(read, title, is_machines):
    table = read(record("Force [kN]", f"{title} [mm]"), field=STATIC, map={"displacement_mm": {"column": 2}})
    assert table.machine_travel == ({"displacement_mm": f"{title} [mm]"} if is_machines else {})


def test_the_map_or_our_own_name_says_that_a_travel_is_the_specimens(read):
    assert read(record("force_kN", "displacement_mm"), field=STATIC).machine_travel == {}
    for title, place, count in (("Weg", "specimen", 0), ("LVDT", "machine", 1)):
        given = {"displacement_mm": {"column": title, "measured_on": place}}
        assert len(read(record("force_kN", f"{title} [mm]"), field=STATIC, map=given).machine_travel) == count
    with pytest.raises(ValidationError, match="measured_on"):
        read(record("force_kN", "Weg [mm]"), field=STATIC, map={"force_kN": {"column": 1, "measured_on": "machine"}})


def test_a_column_that_is_taken_if_plain_is_never_asked_about(read):
    time = Column("time_s", "", vocabulary.TIME, sparse=True, if_plain=True)
    field = Measurements("", Form((c.VOLTAGE,), (time,)))
    assert read(record("Voltage [V]", "Time"), field=field).names == ["voltage_V"]
    assert read(record("Voltage [V]", "Time [s]", "Zeit [s]"), field=field).whole()["time_s"][1] == 2


def test_everything_unclear_is_asked_in_one_answer(read):
    content = record("Cycles (x2)", "Force max", "Bottom peak (kN)", "Ambient (°C)", "Run (h)", "Force min (kN)")
    detail = refusal(read, content, field=TREND, map={"force_min_kN": {"column": "Force min"}})
    assert offered(detail) == {
        "force_min_kN": {"column": "Force min"},
        "cycle": {"column": "Cycles (x2)", "unit": "<cycles, segments>"},
        "force_max_kN": {"column": "Force max", "unit": "<kN, N, daN, lbf, kip, kgf, gf, µN, MN, mN>"},
        "time_s": {"column": "Run (h)"},
        "temperature_C": "none",
    }


def test_the_map_that_is_offered_never_meets_a_second_question():
    choices = [
        ["Force [kN]", "Load [kN]", "Force", "Cell [kN]", "Carga [N]"],
        ["Stroke [mm]", "LVDT left [mm]", "LVDT right [mm]", "WA 1", "Rail [mm]", "LVDT 2 [mm]", "CH 3 [mm]"],
        ["Time [s]", "Time", "Run [h]", "Cycles (x2)", "N", "Temp", "Pad [°C]", "Ambient [°C]"],
    ]
    form = Form((c.FORCE, c.DISPLACEMENT), (c.CYCLE, c.TIME, c.TEMPERATURE))
    rng = random.Random(1)
    answered = 0
    for _ in range(300):
        titles = [title for group in choices for title in rng.sample(group, rng.randint(1, 3))]
        constant = rng.sample(titles, 1)
        try:
            match(titles, form, constant)
        except Unmatched as error:
            # The user takes the first of each choice.
            given = offered(re.sub(r"<([^>]*?)(?:(?: or |, )[^>]*)?>", r"\1", str(error)))
            if "its header" not in str(given):
                assert match(titles, form, constant, given).keys() >= {n for n in given if given[n] != "none"}, titles
                answered += 1
    assert answered > 200


@pytest.mark.parametrize(
    "odd", ["Lateral LVDT 3 [mm]", "Weg horizontal 3 [mm]", "Sleeper LVDT 3 [mm]", "横向位移3 [mm]"]
)
def test_another_movement_is_not_averaged_unasked(odd):
    titles = ["Force [kN]", "LVDT 1 [mm]", "LVDT 2 [mm]", odd]
    form = Form((c.FORCE, c.DISPLACEMENT))
    with pytest.raises(Unmatched, match="another movement") as asked:
        match(titles, form)
    answered = match(titles, form, given=offered(str(asked.value)))
    assert sorted(source.position for source in answered.values()) == [0, 1, 2]
    assert len(match(titles, Form((c.FORCE, c.EACH_DISPLACEMENT)))) == 4


def test_transducers_that_are_all_horizontal_are_taken():
    assert len(taken(["Horizontal LVDT 1 [mm]", "Horizontal LVDT 2 [mm]"])) == 2
