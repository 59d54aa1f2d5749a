"""Text is decoded as it was written, or the answer asks. A choice of code page is never made in silence."""

import pytest

from stanchion.tables.files.encodings import detect
from tests.tables.reading import HEAD


@pytest.fixture
def detected(tmp_path):
    def detected(content, stated=None):
        (tmp_path / "file").write_bytes(content)
        return detect(tmp_path / "file", stated)

    return detected


def labels(words):
    return "label,height_m\n" + "".join(f"{word},3\n" for word in words.split(";"))


@pytest.mark.parametrize("padding", [0, 300_000], ids=["first", "deep"])
@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1251", "Подпорная стенка;Участок северный"),
        ("gbk", "挡土墙 北侧;试样 时间"),
        ("cp932", "擁壁 北側;トンネル区間"),
        ("cp949", "북측 옹벽;남측 교대 구간"),
        ("cp1251", "Колонна К1;Колонна К2"),
        ("cp1250", "Kostić"),
        ("cp1250", "Obciążenie;Długość"),
        ("cp1250", "Opěrná stěna"),
        ("cp1252", "pièce arrière"),
        ("cp1252", "Støttemur Næstved"),
    ],
)
def test_a_code_page_is_detected_and_named(detected, encoding, words, padding):
    found = detected(b"a,1\n" * padding + labels(words).encode(encoding))
    assert (found.name, found.question) == (encoding, None)
    assert f"detected as {encoding}" in found.notes[0]


@pytest.mark.parametrize("words", ["°C", "µm", "ä", "Größe;Süd", "kN/m³", "Déplacement", "±5", "A–B–C"])
def test_a_western_sign_or_letter_needs_no_word(detected, words):
    assert detected(labels(words).encode("cp1252")) == ("cp1252", (), None)


@pytest.mark.parametrize(
    ("encoding", "words"), [("cp1251", "К1;Б2"), ("gbk", "桥台"), ("cp949", "옹벽"), ("cp850", "Länge")]
)
def test_too_little_text_is_asked_about(detected, encoding, words):
    content = labels(words).encode(encoding)
    assert encoding in detected(content).question
    assert detected(content, encoding) == (encoding, (), None)


@pytest.mark.parametrize("words", ["Kostić", "Стена", "挡土墙"])
def test_one_stray_byte_does_not_garble_utf8(detected, words):
    found = detected(labels(words).encode() + b"20 \xb0C,3\n")
    assert (found.name, found.question) == ("utf-8", None)
    assert "'°C'" in found.notes[0]


def test_a_stated_encoding_that_does_not_fit_leaves_a_note(detected):
    assert "not valid" in detected(labels("Länge").encode("cp1252"), "utf-8").notes[0]


def test_a_record_says_its_encoding_and_is_not_refused_for_a_word_in_its_preamble(read):
    reading = read(f"桥台\n{HEAD}0;1;2\n".encode("gbk")).reading()
    assert f"detected as {reading['encoding']}" in reading["notes"][0]


@pytest.mark.parametrize("words", ["1階柱C1;2階柱C2", "ﾊｼﾗ1;ﾊｼﾗ2"])
def test_japanese_is_not_taken_for_a_european_script(detected, words):
    assert "cp932" in detected(labels(words).encode("cp932")).question


def test_a_lone_kanji_is_not_misread_in_silence(detected):
    assert detected(labels("階1").encode("cp932")).notes
