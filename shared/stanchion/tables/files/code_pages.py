"""Tells in which Windows code pages some words make sense.

A table often has only a few words that are not ASCII, which is too little for statistics. So each code page is first
tested against the spelling of its script. charset-normalizer then decides among those that remain, if it can.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence

_VALID_SHARE = 0.8
"""This share of the words must make sense in a code page."""

_LONGEST_TEXT = 20_000
_CLEAR_LEAD = 0.15
"""A code page wins by this lead in charset-normalizer's measures of chaos and coherence, which run from 0 to 1."""

_FEWEST_BYTES = 120
"""On less text, charset-normalizer only orders the code pages."""

_KOREAN_ODDS = 300
"""Korean is also valid Chinese. It is taken for Korean without a question at these odds."""

_SIGNS = "°±²³µ·×÷§«»–—‘’“”„…‰€£¥©®™№½¼¾º•´\u00a0\u00ad"
_LONE_CAPITALS = "ÄÖÜÅØÉÀČĆŠŽĐŁ"

_CENTRAL_EUROPEAN_SPELLINGS = (
    rb"[\x8a\x8d\x8e\x8f\x9a\x9d\x9e\x9f\xd0\xf0\xc6]",  # Š, Ť, Ž, Ź, š, ť, ž, ź, Đ, đ and Ć
    rb"[\x8c\x9c](?![uiUI])",  # Ś and ś, but not the œ of "nœud"
    rb"(?<![A-Z])\xc8|\xc8(?![A-Z]{1,2}E|S$)",  # Č, but not the È of "PIÈCE"
    rb"(?:^|[aeiou])\xe6|\xe6(?:[aiu]|$)",  # ć, but not the æ of "væg"
    rb"i\xe8(?![a-z]{1,2}e)|\xe8[aeiouk\xed]|a\xe8$",  # č, but not the è of "pièce"
    rb"[a-z][\xb3\xb9][a-z]|\xb3[a-z]{2}|[aoy\xf3]\xb3|[a-z]{2}\xb9",  # ł and ą, but not m³
    rb"[a-z]\xbf|\xa3[a-z\xf3]",  # ż and Ł
    rb"\xf8[\xed\xe1\xec]|[bdmnptv]\xec[a-z\xf8]",  # ř and ě
    rb"\xfe\xe3|[a-z]\xe3$",  # Romanian ă
)
_CENTRAL_EUROPEAN = re.compile(b"|".join(_CENTRAL_EUROPEAN_SPELLINGS))
# The patterns with wide ranges are compiled only when they are needed, since that takes long.
_SCRIPTS = (
    rf"[\x00-\x7f{_SIGNS}\u00c0-\u017f\u0218-\u021b]*",
    rf"[\x00-\x7f{_SIGNS}\u0386-\u03ce]*",
    rf"[\x00-\x40\x5b-\x60{_SIGNS}\u0401-\u045f\u0490\u0491]*",
    rf"[\x00-\x7f{_SIGNS}\u2000-\u27ff\u3000-\ud7a3\uff00-\uffef]*",
)
_LETTERS = re.compile(r"[^\W\d_²³¹µº½¼¾]+")
_SIMPLE_SYLLABLE = re.compile(
    "[^\u1101\u1104\u1108\u110a\u110d]"
    "[^\u1164\u1168\u116b\u116c\u116f\u1170\u1171\u1174]"
    "[\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?"
)
_KANJI_PAIR = re.compile(rb"[\x88-\x98][\x40-\xff][\x82-\x98]|[\x88-\x98][\x80-\x9f]")
_LONE_KANJI = re.compile(rb"[\x88-\x8f][\x40-\x7e][A-Z]?")
_PUNCTUATED = re.compile(rb"(?:[\x40-\x7f\x91-\x97]|[\x8c\x9c][uiUI])+")
"""Plain letters and the French œ, with dashes and quotation marks."""

_GREEK_VOWELS = re.compile("[αεηιουω]+")
_NOT_GREEK = re.compile("(?<![αεηοΑΕΗΟυΥ])[ΐΰ]|[βγδζθκλμνξπρστφχψ]{5}|[Α-Ω][ΆΈΉΊΌΎΏ]")
"""A diaeresis follows a vowel, consonants come at most in fours, and only a first capital has an accent."""


def likely(words: Sequence[bytes]) -> list[str]:
    """Lists the code pages in which the words make sense, the likeliest first. It may be empty."""
    western = latin(words)
    if _makes_sense(words, western, _is_latin):
        return ["cp932", western] if _may_be_kanji(words) else [western]
    tests = {
        "cp1251": _is_cyrillic,
        "cp1253": _is_greek,
        "cp949": _is_korean,
        "gbk": _is_simplified_chinese,
        "cp932": _is_japanese,
        "cp950": _is_traditional_chinese,
    }
    pages = [page for page, test in tests.items() if _makes_sense(words, page, test)]
    pages = [page for page in pages if re.search(r"[^\W\x00-\xff]", b" ".join(words).decode(page, "ignore"))]
    if "cp932" not in pages and _has_half_width_kana(words):
        pages.append("cp932")
    if "cp949" in pages and _korean_odds(words) >= _KOREAN_ODDS:
        pages = [page for page in pages if page not in ("gbk", "cp950")]
    # Big5 has a second byte below 0x7f in four characters of ten. Without any, the text is in another code page.
    if len(pages) > 1 and not any(re.search(rb"^(?:[\x80-\xff]{2})*[\x80-\xff][\x40-\x7e]", word) for word in words):
        pages = [page for page in pages if page != "cp950"]
    return _ranked(words, pages) if len(pages) > 1 else pages


def latin(words: Sequence[bytes]) -> str:
    """Gives cp1250 if a letter stands where only a Central European language has it, and otherwise cp1252."""
    return "cp1250" if any(map(_CENTRAL_EUROPEAN.search, words)) else "cp1252"


def has_alternative(page: str, words: Sequence[bytes]) -> bool:
    """Tells whether another code page would give other text that is also possible. ä, ° and µ leave no choice."""
    if page not in ("cp1250", "cp1252"):
        return True
    if any(map(_LONE_KANJI.fullmatch, words)):
        return True
    return any(_differs(word) or (len(word) == 1 and word.decode(page, "replace").isupper()) for word in words)


def sample_word(page: str, words: Sequence[bytes]) -> bytes:
    """Picks a word by which a reader can see whether the code page is the right one."""
    differing = [word for word in words if _differs(word)] if page in ("cp1250", "cp1252") else []
    return max((differing or words)[:20], key=lambda word: sum(byte > 127 for byte in word))


def is_one_script(word: str) -> bool:
    """Tells whether a word's letters are the usual ones of a single script."""
    return any(re.fullmatch(script, word) for script in _SCRIPTS)


def _differs(word: bytes) -> bool:
    readings = {word.decode(page, "replace") for page in ("cp1250", "cp1252", "cp1254")}
    return len(readings) > 1 and not re.search(rb"m[\xb2\xb3]", word)


def _makes_sense(words: Sequence[bytes], page: str, is_valid: Callable[[str], bool]) -> bool:
    texts = [word.decode(page, "replace") for word in words]
    return sum("\ufffd" not in text and is_valid(text) for text in texts) >= _VALID_SHARE * len(texts)


def _ranked(words: Sequence[bytes], pages: list[str]) -> list[str]:
    """Leaves only the best code page if charset-normalizer finds it clearly better than the others."""
    from charset_normalizer import from_bytes

    text = b" ".join(words)[:_LONGEST_TEXT].rpartition(b" ")[0] if len(words) > 100 else b" ".join(words)
    scores = dict.fromkeys(pages, -1.0)
    for page in pages:
        if match := from_bytes(text, cp_isolation=[page], threshold=1, preemptive_behaviour=False).best():
            scores[page] = match.coherence - match.chaos
    ranked = sorted(pages, key=lambda page: -scores[page])
    is_clear = len(text) >= _FEWEST_BYTES and scores[ranked[0]] - scores[ranked[1]] >= _CLEAR_LEAD
    return ranked[:1] if is_clear else ranked


def _has_usual_case(letters: str) -> bool:
    return letters.islower() or letters.isupper() or letters.istitle()


def _is_latin(word: str) -> bool:
    """Accented letters stand among plain ones, and signs beside them."""
    if re.search(r"[^\x00-\x7f]{5}", word):
        return False
    bare = word.strip("‘’“”„«»\u00a0")
    if len(bare) > 1 and _LETTERS.search(bare) and not re.search("[A-Za-z]", bare):
        return bare.strip("[]_") in ("çà", "žíž", "öö", *_LONE_CAPITALS, *_LONE_CAPITALS.lower())
    for run in re.findall(r"[^\x00-\x7f]+", word):
        signs = [character for character in run if not _LETTERS.fullmatch(character)]
        if any(sign not in _SIGNS + "¿¡¹˚" for sign in signs) or "ƒ" in run or len(signs) > 2:
            return False
        if len(run) > 1 and any(sign in "±²³·×÷§‰£¥©®½¼¾•" for sign in signs) and run not in ("±°", "±µ", "·°", "²·"):
            return False
    if re.search(r"[A-Za-z][„‰”][a-z]", word):
        return False
    return all(_is_latin_spelling(letters) for letters in _LETTERS.findall(word) if not letters.isascii())


def _is_latin_spelling(letters: str) -> bool:
    if len(letters) == 1:
        return letters.islower() or letters in _LONE_CAPITALS
    if not any(map(str.isascii, letters)):
        return False
    accented = re.findall(r"[^\x00-\x7f]{2,}", letters)
    return all(_has_usual_case(run.replace("ß", "")) for run in accented if run.strip("ß"))


def _is_alphabetic(word: str, alphabet: str) -> bool:
    """Tells whether the word has only signs and whole words of one alphabet, in a usual mix of cases."""
    if not re.fullmatch(rf"[\x00-\x7f{alphabet}{_SIGNS}]+", word) or re.search(rf"[{_SIGNS}]{{2}}", word):
        return False
    if re.search(rf"[{alphabet}][±µ·§©®‰€][{alphabet}]|[a-z][{alphabet}]|[{alphabet}][a-z]", word):
        return False
    runs = re.findall(f"[{alphabet}]+", word)
    return all(
        _has_usual_case(run) or run in ("кН", "кНм", "МПа", "кПа", "ГПа", "мА", "мВ", "кВ", "кОм") for run in runs
    )


def _is_cyrillic(word: str) -> bool:
    is_misspelt = re.search(r"(?<![\u0401-\u045f])[ъыь]|[аеиоуыэюя][ъыь]", word.lower())
    return _is_alphabetic(word, "\u0401-\u045f\u0490\u0491") and not is_misspelt


def _is_greek(word: str) -> bool:
    """A word of several syllables has one accent unless it is in capitals, and a final sigma only at its end."""
    if not _is_alphabetic(word, "\u0386-\u03ce") or re.search(r"ς\w", word):
        return False
    accents = len(re.findall("[άέήίόύώΆΈΉΊΌΎΏ]", word))
    if _NOT_GREEK.search(word):
        return False
    return word.isupper() or accents == 1 or (not accents and len(_GREEK_VOWELS.findall(word.lower())) < 2)


def _is_within(word: str, page: str, *ranges: tuple[int, int]) -> bool:
    """Tells whether each character that is not ASCII has its two bytes within one of the ranges."""
    codes = [int.from_bytes(character.encode(page, "replace")) for character in word if not character.isascii()]
    return all(any(first <= code <= last for first, last in ranges) for code in codes)


def _is_in_euc_rows(word: str, page: str, last_row: int) -> bool:
    """GB 2312 and KS X 1001 both have signs in the first rows, and their everyday characters from row 0xB0 on."""
    pairs = [character.encode(page, "replace") for character in word if not character.isascii()]
    return all(pair[-1] >= 0xA1 and (0xA1 <= pair[0] <= 0xA7 or 0xB0 <= pair[0] <= last_row) for pair in pairs)


def _is_korean(word: str) -> bool:
    return _is_in_euc_rows(word, "cp949", 0xC8)


def _korean_odds(words: Sequence[bytes]) -> float:
    """Estimates the odds of Korean against Chinese. The factors are Stanchion's own rough ones.

    Most syllables of real Korean are simple: no double consonant, and no compound vowel. Chinese that is read as
    Korean gives syllables at random.
    """
    syllables = {letter for word in words for letter in word.decode("cp949", "ignore") if "가" <= letter <= "힣"}
    odds = 1.0
    for syllable in sorted(syllables)[:200]:
        odds *= 4 if _SIMPLE_SYLLABLE.fullmatch(unicodedata.normalize("NFD", syllable)) else 0.4
    return odds


def _is_simplified_chinese(word: str) -> bool:
    """One character in three may be a rarer one."""
    characters = [character for character in word if not character.isascii()]
    rare = sum(not _is_in_euc_rows(character, "gbk", 0xD7) for character in characters)
    return _is_in_euc_rows(word, "gbk", 0xF7) and 3 * rare <= len(characters)


def _is_japanese(word: str) -> bool:
    """The range holds the signs, the full-width kana and the everyday kanji."""
    return _is_within(word, "cp932", (0x8140, 0x9872))


def _may_be_kanji(words: Sequence[bytes]) -> bool:
    """The first bytes of the everyday kanji are Š, Œ, dashes and quotation marks in the Western code pages."""
    texts = [word.decode("cp932", "replace") for word in words]
    if any("\ufffd" in text or not _is_japanese(text) for text in texts):
        return False
    return any(_KANJI_PAIR.search(word) and not _PUNCTUATED.fullmatch(word) for word in words)


def _has_half_width_kana(words: Sequence[bytes]) -> bool:
    """Japanese machines mix them with kanji. Alone, they are how almost any other code page reads in cp932."""
    texts = [word.decode("cp932", "replace") for word in words]
    without_kana = [re.sub("[\uff61-\uff9f]", "", text) for text in texts]
    return (
        all("\ufffd" not in text and _is_japanese(text) for text in without_kana)
        and not "".join(without_kana).isascii()
    )


def _is_traditional_chinese(word: str) -> bool:
    return _is_within(word, "cp950", (0xA140, 0xC67E))
