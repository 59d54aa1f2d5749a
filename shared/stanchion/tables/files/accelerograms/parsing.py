"""The lines of an accelerogram's file, and the numbers in them as Fortran programs write them."""

import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from stanchion.results import Array
from stanchion.tables.errors import BadFile
from stanchion.tables.files.accelerograms.record import check_count, peak_mismatch
from stanchion.tables.files.text import is_cut_short

NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[EeDd][-+]?[0-9]{1,3})?"
EDITED = 'The file is damaged or was edited. Download it again. To scale a record, use "scale".'

_NUMBER = re.compile(NUMBER)
_BEFORE_SIGN = re.compile(r"(?<=[0-9.])(?=[-+])")
_SEPARATORS = str.maketrans({**dict.fromkeys(',;"\x1a\0', " "), "−": "-"})
_FORTRAN_EXPONENT = str.maketrans("Dd", "EE")
_COMMA_NUMBER = re.compile(r"[-+]?[0-9]*,[0-9]+(?:[EeDd][-+]?[0-9]+)?|[-+]?[0-9]+")
_LONGEST_HEADER_LINE = 1000


def split_lines(text: str) -> list[str]:
    """Splits at any line end. Files that passed through two systems have CR CR LF, which is one line end."""
    text = text.removeprefix("\ufeff").replace("\u00a0", " ")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").split("\n")


def header_lines(lines: Sequence[str]) -> list[str]:
    """Shortens the lines of a header, and removes what a spreadsheet adds around them."""
    return [line[:_LONGEST_HEADER_LINE].rstrip(",;\t ").strip('"') for line in lines]


def to_float(text: str) -> float:
    """Reads a text that matches `NUMBER`. Fortran may write D for E."""
    return float(text.translate(_FORTRAN_EXPONENT))


def stated_number(text: str, name: str) -> float:
    """Reads a header's number. Raises `BadFile`, which gives the `name` of the entry."""
    plain = text.strip().replace(",", ".")
    if not _NUMBER.fullmatch(plain):
        raise BadFile(f"The header must give a number for {name}, not {text.strip()[:40]!r}.")
    return to_float(plain)


def stated_peak_mismatch(values: Array, stated: str, unit: str) -> str | None:
    """Compares the largest value with a peak as a header writes it. A text that is no number states no peak."""
    plain = stated.strip().replace(",", ".").translate(_FORTRAN_EXPONENT)
    if not _NUMBER.fullmatch(plain):
        return None
    last_digit = 10.0 ** min(int(Decimal(plain).as_tuple().exponent), 0)
    return peak_mismatch(values, float(plain), last_digit, unit)


def check_peak(values: Array, stated: str, unit: str) -> None:
    """Raises `BadFile` if the values do not have the peak that the header states."""
    if mismatch := stated_peak_mismatch(values, stated, unit):
        raise BadFile(f"{mismatch} {EDITED}")


def is_values(line: str) -> bool:
    """Tells whether a line holds numbers and nothing else."""
    return bool(_words(line[:_LONGEST_HEADER_LINE].rstrip("+-EeDd.")))


def rows_of(lines: Sequence[str], first: int, decimal: str | None) -> list[list[str]]:
    """Splits each line into its numbers, and leaves out empty lines. The first line has the number `first`."""
    has_commas = decimal == "," or (decimal is None and _shows_decimal_commas(lines))
    rows = []
    for line_number, line in enumerate(lines, first):
        words = _words(line.replace(",", ".") if has_commas else line)
        if words is None:
            odd = next(word for word in _split(line) if not _NUMBER.fullmatch(word))
            raise BadFile(f"Line {line_number}: {odd[:40]!r} is not a number.")
        if words:
            rows.append(words)
    if lines and lines[-1].strip() and is_cut_short([word for row in rows[-10:] for word in row]):
        raise BadFile("The file is cut off within its last number. Copy it again.")
    return rows


def values_of(rows: list[list[str]]) -> Array:
    """Gives the numbers along each line, and then down the file."""
    return np.array([to_float(word) for row in rows for word in row])


def counted_values(lines: Sequence[str], first: int, count: float, decimal: str | None) -> Array:
    """Reads the values of a record whose header announces their `count`. The last line may be filled with zeros."""
    check_count(count)
    values = values_of(rows_of(lines, first, decimal))
    if len(values) < count or values[int(count) :].any():
        cause = "is cut off or damaged" if len(values) < count else "is damaged, or holds more than one record"
        raise BadFile(f"The header announces {count:.0f} values, but the file has {len(values)} values. It {cause}.")
    return values[: int(count)]


def _split(line: str) -> list[str]:
    return _BEFORE_SIGN.sub(" ", line.translate(_SEPARATORS)).split()


def _words(line: str) -> list[str] | None:
    """Gives the numbers of a line, or None if it holds anything else."""
    words = _split(line)
    if all(map(_NUMBER.fullmatch, words)):
        return words
    # Numbers that fill their fields touch each other. The fields are of one width, and each has one decimal point.
    line = line.rstrip()
    fields = line.count(".")
    if fields < 2 or len(line) % fields:
        return None
    width = len(line) // fields
    words = [line[start : start + width] for start in range(0, len(line), width)]
    if len({word.find(".") for word in words}) == 1 and all(_NUMBER.fullmatch(word.lstrip()) for word in words):
        return [word.lstrip() for word in words]
    return None


def _shows_decimal_commas(lines: Sequence[str]) -> bool:
    """Commas are decimal marks if the values have no points, and every comma stands within one number."""
    if any("." in line for line in lines):
        return False
    words = [word for line in lines[:2000] for word in _BEFORE_SIGN.sub(" ", re.sub('[;"]', " ", line)).split()]
    return any("," in word for word in words) and all(map(_COMMA_NUMBER.fullmatch, words))
